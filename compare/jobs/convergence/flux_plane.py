"""The exact field over the plane that is drawn, at one instant."""

from typing import NamedTuple

import numpy as np

from ....analytic import ExactSolution, Instant
from ....cases import Case
from ....cases.geometry import Local
from ....cases.results import Fields

# Points across each layer, crowded at its edges where a skin lies, and along the layers.
POINTS = (21, 145)

# The outermost points lie this share of their layer inside it. Nearer to a band's edge, a series is slow to converge.
INSET = 1e-6
INSET_UNDER_BAND = 0.1

LINES = 18


class _Grid(NamedTuple):
    """Arrays (across, along) over the plane that is drawn."""

    x: np.ndarray
    y: np.ndarray
    points: np.ndarray  # (across, along, 3), Cartesian
    layers: np.ndarray
    x2: np.ndarray


class FluxPlane(NamedTuple):
    """Arrays (across, along), in SI units."""

    x: np.ndarray
    y: np.ndarray
    density: np.ndarray  # of the current across the plane
    flux: np.ndarray  # its contours are the flux lines, unless the case is a sphere with pole pairs
    interfaces: list[np.ndarray]  # each layer's two edges, as lines (along, 2)

    @property
    def levels(self) -> np.ndarray:
        """The flux on each line; none if it is the same everywhere."""
        count = LINES if np.ptp(self.flux) else 0
        return np.linspace(self.flux.min(), self.flux.max(), 2 * count + 1)[1::2]


def plane_of(case: Case) -> tuple[str, str]:
    """The axes of the picture: the section's, but those of the equator's plane for a sphere with pole pairs."""
    return case.coordinates.axes if case.axisymmetric else ("x", "y")


def solution_at(case: Case, time: float | None) -> ExactSolution | Instant:
    """That of a run from rest at `time` in seconds, or else the phasor."""
    exact = ExactSolution(case)
    return exact.at(time) if time and case.from_rest else exact


def flux_plane(exact: ExactSolution | Instant, points: tuple[int, int] = POINTS) -> FluxPlane:
    """Of a phasor, at t = 0."""
    case = exact.case
    grid = _grid(case, *points)
    fields = _real(exact.fields(grid.points, grid.layers))
    across = 1 if case.axisymmetric else 2  # the Cartesian component
    density = fields.J[..., across] + _source_density(exact, grid)
    flux = fields.A[..., across] * (grid.x if case.axisymmetric else 1)
    rows = np.stack([grid.x, grid.y], axis=-1)
    interfaces = [layer[edge] for layer in np.split(rows, len(case.layers)) for edge in (0, -1)]
    return FluxPlane(grid.x, grid.y, density, flux, interfaces)


def _grid(case: Case, across: int, along: int) -> _Grid:
    inset = INSET_UNDER_BAND if case.sharp_band else INSET
    shares = np.clip((1 - np.cos(np.linspace(0, np.pi, across))) / 2, INSET, 1 - INSET)
    edges = np.array(case.edges)
    x1 = edges[:-1, None] + np.diff(edges)[:, None] * shares
    x1[-1] = edges[-2] + (x1[-1] - edges[-2]) * (1 - inset)
    if case.axisymmetric:
        x1, colatitude = np.meshgrid(x1, np.linspace(0, np.pi, along), indexing="ij")
        x2 = np.zeros_like(x1)
    else:
        period = 2 * np.pi / (1 if case.coordinates.curved else case.fundamental)
        x1, x2 = np.meshgrid(x1, np.linspace(0, period, along), indexing="ij")
        colatitude = np.full_like(x1, np.pi / 2)
    points = case.coordinates.points(Local(x1, x2, colatitude))
    layers = np.repeat(np.arange(len(case.layers)), across * along).reshape(x1.shape)
    return _Grid(points[..., 0], points[..., 2 if case.axisymmetric else 1], points, layers, x2)


def _real(fields: Fields) -> Fields:
    return Fields(*(np.nan_to_num(np.real(field)) for field in fields))


def _source_density(exact: ExactSolution | Instant, grid: _Grid) -> np.ndarray:
    """That of the belts, in A/m²."""
    case = exact.case
    density = np.zeros(grid.x.shape, complex)
    for index in range(len(case.layers)):
        density[grid.layers == index] = case.source_current(index, grid.x2[grid.layers == index])
    if isinstance(exact, Instant):
        density *= case.envelope(exact.time) * np.exp(1j * case.pulsation * exact.time)
    return np.real(density)
