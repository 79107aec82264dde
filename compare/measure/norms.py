"""Relative L2 errors of a numerical field, taken a part at a time so that memory stays level."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ...analytic import ExactSolution
from ...cases import Case
from ...cases.results import Samples
from ...cases.scales import conducts
from .moments import Moments, modes
from .numerical import Numerical

KEPT_POINTS = 40_000  # of each level, for diagnoses
DRAWN_CELLS = 2_600
LARGEST = 1e100  # beyond this an error is only "huge", and its square stays finite

FieldArrays = dict[str, np.ndarray]


@dataclass(frozen=True)
class Picture:
    """Each cell's place in the section, with its root-mean-square field and error."""

    quantity: str
    outlines: list[np.ndarray]  # (cells, corners, 2) for each part; with one corner, points
    layers: np.ndarray
    field: np.ndarray
    error: np.ndarray


@dataclass(frozen=True)
class Measurement:
    errors: dict[str, float]
    layer_errors: dict[int, dict[str, float]]
    shares: dict[str, np.ndarray]  # each layer's share of the squared error
    best: dict[str, float]  # the least error that the cells' polynomials could have
    moments: Moments  # of the error, relative to the exact field's norm
    exact_moments: Moments
    grams: Moments
    kept: list[tuple[Samples, FieldArrays]]  # some of the cells, with their exact fields
    complete: bool  # whether `kept` has every cell
    picture: Picture | None
    offset: complex  # taken from A, where its constant is free


def window(case: Case, points: np.ndarray) -> np.ndarray:
    """The weight of each point: 1, except that it falls to 0 halfway across a layer that a band's edges touch."""
    weight = np.ones(points.shape[:-1])
    if case.sharp_band:
        radius = np.linalg.norm(points, axis=-1)
        for far, near in [case.edges[-2:]] + [case.edges[1::-1]] * bool(case.rotor.mmf):
            weight *= (1 + np.cos(np.pi * np.clip(2 * (radius - far) / (near - far), 0, 1))) / 2
    return weight


def graded_layers(case: Case, name: str) -> list[int]:
    """J exists only where there are eddy currents. In 3-D so does A, which elsewhere depends on the gauge."""
    everywhere = name == "B" or (name == "A" and case.model != "maxwell")
    return [index for index in range(len(case.layers)) if everywhere or conducts(case, index)]


def exact_fields(exact: ExactSolution, samples: Samples) -> FieldArrays:
    """At the points that have weight, each by its own cell's layer; zero at the others.

    At zero frequency, a result without an imaginary part is the steady field itself: the phasor's real part.
    """
    found = _phasors(exact, samples)
    if exact.case.frequency or any(np.imag(field).any() for field in samples.fields.values()):
        return found
    return {name: np.real(field) + 0j for name, field in found.items()}


def _phasors(exact: ExactSolution, samples: Samples) -> FieldArrays:
    counts = (samples.weights > 0) & (window(exact.case, samples.points) > 0)
    layers = np.broadcast_to(samples.layers[:, None], counts.shape)
    if counts.all():
        found = exact.fields(samples.points, layers)
        return {name: np.nan_to_num(getattr(found, name), copy=False) for name in samples.fields}
    found, arrays = exact.fields(samples.points[counts], layers[counts]), {}
    for name in samples.fields:
        arrays[name] = np.zeros(samples.points.shape, complex)
        arrays[name][counts] = np.nan_to_num(getattr(found, name))
    return arrays


def squared(field: np.ndarray) -> np.ndarray:
    return (np.real(field) ** 2 + np.imag(field) ** 2).sum(axis=-1)


class Sums:
    """The integrals of one comparison, as they grow."""

    def __init__(self, case: Case, projected: tuple[str, ...]) -> None:
        self.case, self.projected = case, projected
        self.error, self.norm, self.best = (defaultdict(lambda: np.zeros(len(case.layers))) for _ in range(3))
        self.moments: Moments = defaultdict(float)  # type: ignore
        self.exact_moments: Moments = defaultdict(float)  # type: ignore
        self.grams: Moments = defaultdict(float)  # type: ignore

    def add(
        self, samples: Samples, exact: FieldArrays, errors: FieldArrays, remainders: FieldArrays | None = None
    ) -> None:
        """The `remainders` are errors that no solver on these cells can avoid. They are left out of the moments: in a
        layer that is one cell thick, they would look like a smooth error."""
        for name, error in errors.items():
            graded = np.isin(np.arange(len(self.case.layers)), graded_layers(self.case, name))
            terms = [(self.error, error), (self.norm, exact[name])]
            for total, field in terms + ([(self.best, remainders[name])] if remainders else []):
                per_cell = (samples.weights * squared(field)).sum(axis=1)
                total[name] += np.bincount(samples.layers, per_cell, len(graded)) * graded
        # Edge elements on squares hold much of that remainder, so there the errors stay as they are.
        on_squares = samples.reference is not None and samples.reference.sum(axis=1).max() > 1
        unavoidable = None if on_squares and self.case.model == "maxwell" else remainders
        avoidable = {name: errors[name] + (unavoidable[name] if unavoidable else 0) for name in self.projected}
        for layer in np.unique(samples.layers) if self.projected else ():
            self._project(int(layer), samples, exact, avoidable)

    def _project(self, layer: int, samples: Samples, exact: FieldArrays, errors: FieldArrays) -> None:
        case, geometry, cells = self.case, self.case.coordinates, samples.layers == layer
        at, weights = geometry.local(samples.points[cells].reshape(-1, 3)), samples.weights[cells].ravel()
        for name in (name for name in self.projected if layer in graded_layers(case, name)):
            local, error = (geometry.to_local(field[name][cells].reshape(-1, 3).T, at) for field in (exact, errors))
            for component in _components(case, name):
                shapes, key = modes(case, layer, at, local[component]), (name, layer, component)
                weighted = shapes.conj() * weights
                self.moments[key] += weighted @ error[component]
                self.grams[key] += weighted @ shapes.T
                self.exact_moments[key] += weighted @ local[component]

    def relative_errors(self) -> dict[str, float]:
        return {
            name: float(np.sqrt(self.error[name].sum() / norm.sum())) for name, norm in self.norm.items() if norm.any()
        }

    def relative(self, moments: Moments) -> Moments:
        """Divided by the exact field's squared norm, which makes levels and sectors comparable."""
        return {key: value / self.norm[key[0]].sum() for key, value in moments.items() if self.norm[key[0]].any()}


def _components(case: Case, name: str) -> tuple[int, ...]:
    if case.model == "maxwell":
        return (0, 1, 2) if name == "B" else (1, 2)
    return (0, 1) if name == "B" else (2,)


def projected_fields(numerical: Numerical) -> tuple[str, ...]:
    return tuple(name for name in numerical.orders if name != "J" or "A" not in numerical.orders)


def measure(exact: ExactSolution, numerical: Numerical) -> Measurement:
    case, rng = exact.case, np.random.default_rng(0)
    offset = _free_constant(exact, numerical)
    sums = Sums(case, projected_fields(numerical))
    kept, drawn, complete = [], [], True
    for samples in _prepared(case, numerical, offset):
        fields = exact_fields(exact, samples)
        errors = {name: samples.fields[name] - fields[name] for name in fields}
        sums.add(
            samples,
            fields,
            errors,
            {name: _remainder(samples, fields[name], numerical.orders[name] - 1) for name in fields},
        )
        share = KEPT_POINTS / (
            numerical.cells * samples.weights.shape[1] * len(case.stator_waves) ** case.coordinates.s
        )
        chosen = np.flatnonzero(rng.random(len(samples.layers)) < share)
        complete &= share >= 1
        kept.append((samples.take(chosen), {name: field[chosen] for name, field in fields.items()}))
        drawn.append(_drawn(case, samples, errors, chosen, numerical.cells))

    errors = sums.relative_errors()
    return Measurement(
        errors=errors,
        layer_errors={
            layer: {
                name: float(np.sqrt(sums.error[name][layer] / sums.norm[name][layer]))
                for name in errors
                if sums.norm[name][layer] > 1e-250
            }
            for layer in range(len(case.layers))
        },
        shares={name: sums.error[name] / max(sums.error[name].sum(), 1e-300) for name in errors},
        best={
            name: float(np.sqrt(sums.best[name].sum() / sums.norm[name].sum()))
            for name in errors
            if sums.best[name].any()
        },
        moments=sums.relative(sums.moments),
        exact_moments=sums.relative(sums.exact_moments),
        grams=sums.relative(sums.grams),
        kept=[part for part in kept if len(part[0].layers)],
        complete=complete,
        picture=_picture([part for part in drawn if part]),
        offset=offset,
    )


def _prepared(case: Case, numerical: Numerical, offset: complex) -> Iterator[Samples]:
    for samples in numerical.samples():
        fields = {name: samples.fields[name] for name in numerical.orders}
        for name, field in fields.items():
            if np.abs(np.real(field)).max() > LARGEST or np.abs(np.imag(field)).max() > LARGEST:
                fields[name] = np.clip(np.real(field), -LARGEST, LARGEST) + 1j * np.clip(
                    np.imag(field), -LARGEST, LARGEST
                )
        if offset:
            fields["A"] = fields["A"] - [0, 0, offset]
        yield replace(samples, weights=samples.weights * window(case, samples.points), fields=fields)


def _free_constant(exact: ExactSolution, numerical: Numerical) -> complex:
    """Where no current depends on it, A_z is fixed only up to a constant: the mean of its error."""
    case = exact.case
    steady = not case.frequency or not (
        graded_layers(case, "J") or case.rotor.sheet_conductance * case.slip_pulsation(1)
    )
    if case.geometry == "sphere" or "A" not in numerical.orders or not steady:
        return 0
    error = area = 0
    for samples in _prepared(case, numerical, 0):
        error += ((samples.fields["A"] - exact_fields(exact, samples)["A"])[..., 2] * samples.weights).sum()
        area += samples.weights.sum()
    return complex(error / area)


def _remainder(samples: Samples, field: np.ndarray, degree: int) -> np.ndarray:
    """The part of the exact field that polynomials of `degree` cannot hold, cell by cell; zero for bare points."""
    if samples.reference is None:
        return np.zeros_like(field)
    powers = [power for power in product(range(degree + 1), repeat=samples.reference.shape[1]) if sum(power) <= degree]
    whole = np.asarray(samples.weights.all(axis=1))
    if not whole.any():
        return np.zeros_like(field)
    root = np.sqrt((samples.weights[whole] / samples.weights[whole].sum(axis=1, keepdims=True)).mean(axis=0))[:, None]
    basis = np.linalg.qr(root * np.prod((samples.reference[:, None] - 0.3) ** np.array(powers), axis=-1))[0]
    projector = np.eye(len(basis)) - (basis / root) @ (basis * root).T
    return (projector @ np.ascontiguousarray(field).view(float)).view(complex) * whole[:, None, None]


def _drawn(case: Case, samples: Samples, errors: FieldArrays, chosen: np.ndarray, cells: int) -> Picture | None:
    """Every cell of a small mesh, or the centres of some cells of a large one."""
    name = "B" if "B" in errors else next(iter(errors))
    if samples.outlines is None and samples.reference is not None and samples.reference.shape[1] == 2:
        return None  # a further half-plane of a sphere
    if cells <= DRAWN_CELLS and samples.outlines is not None:
        chosen, outlines = np.arange(len(samples.layers)), samples.outlines
    else:
        centres = samples.points[chosen].mean(axis=1)
        meridian = np.column_stack([np.hypot(centres[:, 0], centres[:, 1]), centres[:, 2]])
        outlines = (meridian if case.geometry == "sphere" else centres[:, :2])[:, None]
    weights = samples.weights[chosen]
    field, error = (
        np.sqrt((weights * squared(values[chosen])).sum(axis=1) / np.maximum(weights.sum(axis=1), 1e-300))
        for values in (samples.fields[name], errors[name])
    )
    return Picture(name, [outlines], samples.layers[chosen], field, error)


def _picture(parts: list[Picture]) -> Picture | None:
    if not parts:
        return None
    layers, field, error = (
        np.concatenate([getattr(part, key) for part in parts]) for key in ("layers", "field", "error")
    )
    return Picture(parts[0].quantity, [part.outlines[0] for part in parts], layers, field, error)
