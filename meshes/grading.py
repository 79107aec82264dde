"""Where the lines of a coarsest mesh lie: graded to the skin depth, and towards the points where the field is rough."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..cases import Case, limits
from ..cases.models import model_of
from ..cases.scales import decay_rates

WIDEST_ROW = 1.2  # in ln r
FINEST = 3e-6  # radians; thinner rows lose the solution's digits
WIDEST_ANGLE = 0.4  # radians


@dataclass(frozen=True)
class Grid:
    """Rows across the layers and columns along them."""

    rows: np.ndarray  # x1 of the lines, rising
    regions: np.ndarray  # the layer of each row; len(layers) is an open exterior
    columns: np.ndarray  # x2 of the lines; on a sphere, their colatitude
    resolution: np.ndarray  # each row's thickness over the thickness that its field asks for


def grid_for(case: Case, order: int, size: float, sector: bool) -> Grid:
    """`size` is a cell's extent in radians of the wave, or in decay lengths, where the field is strongest."""
    rows, regions, resolution, fastest = _Rows(case, order, size).lines()
    columns = _columns(case, order, size, sector, fastest)
    limits.require_within(len(rows) * len(columns), limits.UNKNOWNS, f"{case.name}: vertices of the coarsest mesh")
    return Grid(rows, regions, columns, resolution)


def gap_contour(case: Case) -> float:
    """x1 of the line in the middle of the gap, which every mesh has."""
    return (case.edges[case.gap] + case.edges[case.gap + 1]) / 2


def _negligible(order: int) -> float:
    """E-folds after which a part of the field lies below the errors that a ladder of this order reaches."""
    return (1 + 1.5 * order) * math.log(10)


def _spaced(start: float, end: float, width: Callable[[float], float]) -> np.ndarray:
    """Lines from `start` to `end`, at most about `width(x)` apart."""
    direction, x, counts = math.copysign(1, end - start), [start], [0.0]
    while x[-1] != end:
        step, left = width(x[-1]), abs(end - x[-1])
        x.append(x[-1] + direction * step / 4 if step / 4 < left else end)
        counts.append(counts[-1] + min(1 / 4, left / step))
        limits.require_within(len(x) / 4, limits.UNKNOWNS // 30, "mesh lines in one direction")
    return np.interp(np.linspace(0, counts[-1], max(1, math.ceil(counts[-1] - 0.05)) + 1), counts, x)


class _Rows:
    """Marches inwards from the bore, counting by how many e-folds each wave has faded."""

    def __init__(self, case: Case, order: int, size: float) -> None:
        self.case, self.order, self.size = case, order, size
        self.geometry, self.orders = case.coordinates, case.leading_orders
        self.faded = np.zeros(len(self.orders))
        self.counting = np.zeros(len(self.orders), bool)  # a wave matters in full until it has met a conductor
        self.driven_inside = np.array([order == 1 and bool(case.rotor.mmf) for order in self.orders])
        self.fastest = 0.0

    def lines(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
        case, rows, regions, resolution = self.case, [self.case.edges[-1]], [], []
        for index in reversed(range(len(case.layers))):
            inner = [gap_contour(case)] * (index == case.gap) + [case.edges[index]]
            self._enter(index)
            for x1 in inner:
                lines, shares = self._across(index, rows[-1], x1)
                rows += [*lines[1:-1], x1]
                regions += [index] * len(shares)
                resolution += list(shares)
        outside = self._exterior() if case.exterior == "open" else []
        return (
            np.array([*rows[::-1], *outside]),
            np.array(regions[::-1] + [len(case.layers)] * len(outside)),
            np.array(resolution[::-1] + [1.0] * len(outside)),
            self.fastest,
        )

    def _enter(self, index: int) -> None:
        case = self.case
        if index >= case.gap:
            return
        slipping = np.array([bool(case.slip_pulsation(order)) for order in self.orders])
        deeper = any(layer.conductivity for layer in case.layers[:index]) or bool(case.rotor.sheet_conductance)
        self.counting |= bool(case.layers[index].conductivity) | ~(slipping & deeper)
        self.counting &= ~self.driven_inside

    def _across(self, index: int, outer: float, inner: float) -> tuple[np.ndarray, np.ndarray]:
        to_axis = index == 0 and self.case.solid and inner == 0
        start = float(self.geometry.depth(outer))
        end = self._depth_of_fan(start) if to_axis else float(self.geometry.depth(inner))
        visited, wanted, faded_here = [start], [], np.zeros(len(self.orders))

        def width(depth: float) -> float:
            rates = decay_rates(self.case, index, self.geometry.x1_at(depth))
            fading = rates.inward * (visited[-1] - depth)
            self.faded += fading * self.counting
            faded_here[:] += fading * ~self.driven_inside
            faded = np.maximum(self.faded, faded_here - 15)
            self.fastest = max(self.fastest, float((rates.fastest * np.exp(-faded)).max()))
            visited.append(depth)
            wanted.append(self._width(depth, rates.fastest, faded))
            return min(wanted[-1], self._near_sources(depth))

        depths = _spaced(start, end, width)
        width(end)
        shares = -np.diff(depths) / np.interp(-depths[:-1], -np.array(visited[1:]), wanted)
        lines = self.geometry.x1_at(depths)
        return (np.append(lines, 0), np.append(shares, 0)) if to_axis else (lines, shares)

    def _width(self, depth: float, fastest: np.ndarray, faded: np.ndarray) -> float:
        growth = np.minimum(1 + (faded / 4) ** 2, 1 + 0.8 * faded / self.size)
        width = float((self.size * growth / fastest).min()) / _latitude_spread(self.case)
        if self.geometry.curved:
            width = min(width, 0.6 * self.size * (1 + faded.min() / 4), WIDEST_ROW)
        return width

    def _near_sources(self, depth: float) -> float:
        """Rows shrink towards a surface on which the field has rough points."""
        inner, outer = self.geometry.depth([self.case.inner, self.case.edges[-1]])
        distance = min(outer - depth, depth - inner if self.case.rotor.mmf else np.inf)
        return self.size * (_finest_feature(self.case, self.order) / 2 + max(distance, 0))

    def _depth_of_fan(self, start: float) -> float:
        """Where rows end and a fan of cells runs to the axis: there, what is left of the field is negligible."""
        depth, faded = start, self.faded.copy()
        while (faded.min() < _negligible(self.order) or depth > start - 0.7) and depth > start - 80:
            depth -= 0.1
            faded += 0.1 * decay_rates(self.case, 0, math.exp(depth)).inward
        return depth

    def _exterior(self) -> list[float]:
        """Air, as far out as the longest wave counts. The mesh ends on a natural boundary."""
        q, start = model_of(self.case).wavenumbers(self.case), float(self.geometry.depth(self.case.edges[-1]))

        def width(depth: float) -> float:
            free = (self.size * (1 + (q * (depth - start) / 3) ** 2) / q).min()
            return min(free, WIDEST_ROW) if self.geometry.curved else free

        reach = (_negligible(self.order) + 1) / q.min()
        return list(self.geometry.x1_at(_spaced(start, start + reach, width)[1:]))


def _latitude_spread(case: Case) -> float:
    """By how much q exceeds its least value where the `latitude` model still has much field."""
    if case.model != "latitude":
        return 1.0
    return (case.stator.degree or case.fundamental) / case.fundamental


def _finest_feature(case: Case, order: int) -> float:
    """The size, in radians, down to which a sphere's rough points are resolved."""
    if case.sharp_band:
        inner, outer = case.coordinates.depth(case.edges[-2:])
        return float(outer - inner)
    if case.model != "latitude":
        return np.inf
    band = np.radians(case.stator.band or (0, 180))
    pole = math.exp(-_negligible(order) / model_of(case).pole_exponent(case))
    from_pole = min(band[0], np.pi - band[1])
    return 2 * from_pole / case.fundamental if from_pole else max(pole, FINEST)


def _wavenumber_along(case: Case) -> float:
    """How fast the field varies from column to column. A profile sin^m θ is as wide as 1/√m."""
    q = model_of(case).wavenumbers(case)
    if case.geometry != "sphere" or case.stator.band is not None:
        return float(q.max())
    m = np.abs(case.leading_orders) * case.fundamental
    degree = case.stator.degree or m
    return float(np.sqrt(2 * (degree * (degree + 1) - m**2)).max())


def _columns(case: Case, order: int, size: float, sector: bool, fastest: float) -> np.ndarray:
    base = size / _wavenumber_along(case)
    if case.coordinates.curved:
        # A cell's edge must stay within a fraction of a skin depth of the true curve.
        base = min(base, WIDEST_ANGLE * min(1, size / 0.6), (2 / fastest) ** (1 / 2 if order == 1 else 1 / 4))
    if case.wound and order > 1:
        base /= 2  # the corners of the belts limit the rate in A until the columns resolve the layers next to them
    if case.geometry == "sphere":
        return _colatitudes(case, order, size, base)

    period = 2 * np.pi / case.fundamental
    half_wave = sector and not case.wound and all(order % 2 for order in case.stator_waves)
    belts = [belt for layer in case.layers for belt in layer.belts]
    angles = {round((belt.angle + side * belt.width / 2) % 360, 9) for belt in belts for side in (-1, 1)}
    breaks = np.array(sorted(angles | {0, 180 if half_wave else 360})) / 360 * period
    pieces = [np.linspace(a, b, math.ceil((b - a) / base), endpoint=False) for a, b in itertools.pairwise(breaks)]
    periods = 1 if sector else case.pole_pairs or 1
    lines = np.concatenate(pieces) + period * np.arange(periods)[:, None]
    return np.append(lines, period * (periods - 1) + breaks[-1])


def _colatitudes(case: Case, order: int, size: float, base: float) -> np.ndarray:
    band = np.radians(case.stator.band or (0, 180))
    breaks = band if case.model == "latitude" else np.unique([0, *band, np.pi])
    rough, finest = band if case.sharp_band else np.array([0, np.pi]), _finest_feature(case, order)

    def width(theta: float) -> float:
        return min(base, size * (finest + np.abs(theta - rough).min()))

    lines = [breaks[:1]]
    for start, end in itertools.pairwise(breaks):
        middle = (start + end) / 2
        lines += [_spaced(start, middle, width)[1:], _spaced(end, middle, width)[-2::-1]]
    return np.concatenate(lines)
