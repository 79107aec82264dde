"""Where a field is graded, and the exact field that it is held against there."""

from collections.abc import Collection

import numpy as np

from ...analytic import ExactSolution
from ...cases import Case, InputError
from ...cases.models import model_of
from ...cases.results import Samples
from ...cases.scales import conducts

# "A", "B" or "J": Cartesian phasors (cells, points per cell, 3), in SI units
FieldArrays = dict[str, np.ndarray]


def graded_layers(case: Case, name: str) -> list[int]:
    """The indices of the layers in which a field is graded.

    J exists only where there are eddy currents. So does an A of several components, as elsewhere it depends on the
    gauge.
    """
    layers = range(len(case.layers))
    is_unique_potential = name == "A" and model_of(case).scalar_potential
    if name == "B" or is_unique_potential:
        return list(layers)
    return [layer for layer in layers if conducts(case, layer)]


def gradable(case: Case, source: str, given: Collection[str]) -> list[str]:
    """Those of a result's fields that are graded in some layer. A result without any is refused."""
    if case.wound and "J" in given:
        raise InputError(f"{source}: under belts J cannot be graded, as it may hold their own current; write A or B")
    names = [name for name in sorted(given) if graded_layers(case, name)]
    if not names:
        raise InputError(f"{source}: this case has no eddy currents by which to fix J or the gauge of A; write B")
    return names


def band_layers(case: Case) -> list[int]:
    """The indices of the layers that touch the edges of a band, at which B has no norm."""
    if not case.sharp_band:
        return []
    outermost = len(case.layers) - 1
    return [outermost, 0] if case.rotor.mmf else [outermost]


def window(case: Case, points: np.ndarray) -> np.ndarray:
    """The weight (...) of points (..., 3): 1, except that it falls to 0 halfway across a layer that a band touches."""
    weight = np.ones(points.shape[:-1])
    if case.sharp_band:
        radius = np.linalg.norm(points, axis=-1)
        weight *= _taper(radius, far=case.edges[-2], band=case.edges[-1])
        if case.rotor.mmf:
            weight *= _taper(radius, far=case.edges[1], band=case.edges[0])
    return weight


def _taper(radius: np.ndarray, far: float, band: float) -> np.ndarray:
    """(1 + cos πt)/2, where t runs from 0 at the radius `far` to 1 halfway to the `band`."""
    t = np.clip(2 * (radius - far) / (band - far), 0, 1)
    return (1 + np.cos(np.pi * t)) / 2


def exact_fields(exact: ExactSolution, samples: Samples) -> FieldArrays:
    """The exact fields at the points that have weight, each by its own cell's layer; zero at the others.

    At zero frequency, a result without an imaginary part is the steady field itself: the phasor's real part.
    """
    phasors = _phasors(exact, samples)
    if exact.case.frequency or any(np.imag(field).any() for field in samples.fields.values()):
        return phasors
    return {name: np.real(field) + 0j for name, field in phasors.items()}


def _phasors(exact: ExactSolution, samples: Samples) -> FieldArrays:
    has_weight = (samples.weights > 0) & (window(exact.case, samples.points) > 0)
    layers = np.broadcast_to(samples.layers[:, None], has_weight.shape)
    if has_weight.all():
        fields = exact.fields(samples.points, layers)
        return {name: np.nan_to_num(getattr(fields, name), copy=False) for name in samples.fields}

    fields = exact.fields(samples.points[has_weight], layers[has_weight])
    phasors = {}
    for name in samples.fields:
        phasors[name] = np.zeros(samples.points.shape, complex)
        phasors[name][has_weight] = np.nan_to_num(getattr(fields, name))
    return phasors
