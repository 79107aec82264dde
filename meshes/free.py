"""gmsh's own mesh of the true shape, as a user would make it: arcs and lines, a cell size, and nothing aligned."""

import math
from functools import cache
from itertools import pairwise

import numpy as np

from ..cases import Case, limits
from ..cases.models import model_of
from .drawing import Drawing, Triangles, triangulated
from .grid import Grid
from .mesh import Mesh
from .spacing import spaced
from .structured import structured_mesh

GROWTH = 0.4  # of the cells' size, per unit of distance; faster growth gives poor angles
LONGEST_CELL = 2.0  # in thicknesses of its layer, which keeps the angles in a thin gap below 90°
TRIANGLES_PER_SQUARE = 4 / math.sqrt(3)  # equilateral ones, in a square of their side
SMALLEST_HOLE = 1e-4  # of a solid rotor's radius: gmsh cannot tell points apart at much greater ratios of size
FARTHEST = 3e4  # of the outer radius, for the same reason; a boundary there changes the field by 1e-9
MOST_CELLS = limits.UNKNOWNS // 30  # three levels at order 2 have about 30 unknowns for each
ON_LINE = 1e-9  # relative; gmsh places a vertex on an arc or a line to rounding


def free_mesh(case: Case, grid: Grid) -> Mesh:
    """Triangles of about equal sides, as small as the `grid` asks for across the layers and along them.

    A model whose latitudes are independent gets the structured mesh. Triangles that are not aligned with its rays
    couple them, and A then falls at an irregular rate that no verdict can rest on.
    """
    if model_of(case).independent_latitudes:
        return structured_mesh(case, grid)
    edges = _region_edges(case, grid)
    places, sizes = _cell_sizes(case, grid, edges)
    _require_few_cells(case, grid, places, sizes)
    stations = _stations(case, grid)
    drawing = Drawing(places.tolist(), sizes.tolist(), radial=case.coordinates.curved)
    blocks = _draw_regions(case, drawing, edges, stations)

    triangles = triangulated(drawing)
    regions, middles = np.array(blocks)[triangles.surfaces].T
    x1, along = _unfolded(case, triangles, middles)
    x1 = _snapped(x1, edges, scale=np.abs(x1) + sizes.min())
    along = _snapped(along, stations, scale=stations[-1])
    cells = np.sort(triangles.cells, axis=0)
    mesh = Mesh(case, np.array([x1, along]), cells, regions.astype(int), grid.span, family="free")
    return mesh.with_fan() if case.solid else mesh


def _region_edges(case: Case, grid: Grid) -> np.ndarray:
    """x1 of the lines between regions. Around the axis a small hole is left, for a fan of cells."""
    edges = list(case.edges)
    if case.solid:
        edges[0] = max(grid.rows[1], SMALLEST_HOLE * edges[1])
    if case.exterior == "open":
        farthest = FARTHEST * edges[-1] if case.coordinates.curved else math.inf
        edges.append(min(grid.rows[-1], farthest))
    return np.array(edges)


def _cell_sizes(case: Case, grid: Grid, edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Rising places x1, and the cells' size at each, in metres."""
    places = np.union1d(np.clip(grid.rows, edges[0], edges[-1]), edges)
    row = np.minimum(np.searchsorted(grid.rows, places, "right"), len(grid.regions)) - 1
    across = np.diff(grid.rows)[row] / grid.resolution[row]
    along = np.diff(grid.columns).max() * case.coordinates.lever(places)
    sizes = np.minimum(across, along)
    for inner, outer in pairwise(edges):
        inside = (places >= inner) & (places <= outer)
        sizes[inside] = np.minimum(sizes[inside], LONGEST_CELL * (outer - inner))
    distances = np.abs(places[:, None] - places)
    return places, (sizes + GROWTH * distances).min(axis=1)


def _require_few_cells(case: Case, grid: Grid, places: np.ndarray, sizes: np.ndarray) -> None:
    """Refuse a mesh that would leave no room for refinement, before gmsh is asked for it."""
    # ∫ dx1 / h² over an interval in which h is linear is its length over the product of the two ends' h.
    areas = case.coordinates.lever(places[1:]) * np.ptp(grid.span) * np.diff(places)
    squares = sizes[:-1] * sizes[1:]
    count = TRIANGLES_PER_SQUARE * np.sum(areas / squares)
    what = f"{case.name}: the free mesh family cannot stretch its cells, and the number in the coarsest mesh"
    limits.require_within(count, MOST_CELLS, what)


def _stations(case: Case, grid: Grid) -> np.ndarray:
    """The places along the layers at which every line of constant x1 has a vertex. gmsh's arcs stay below 180°."""
    stations = []
    for start, end in pairwise(grid.breaks):
        pieces = math.ceil((end - start) / (np.pi / 2) - ON_LINE) if case.coordinates.curved else 1
        stations += list(np.linspace(start, end, max(pieces, 1), endpoint=False))
    return np.array([*stations, grid.span[1]])


def _draw_regions(case: Case, drawing: Drawing, edges: np.ndarray, stations: np.ndarray) -> list[tuple[int, float]]:
    """Draw each region as one surface or a few. Gives each surface's region, and its middle along the layers."""
    geometry = case.coordinates
    centre = drawing.point(0, 0) if geometry.curved else 0

    @cache
    def point(x1: float, station: int) -> int:
        return drawing.point(*geometry.section(np.array(x1), stations[station]))

    @cache
    def along(edge: int, station: int) -> int:
        return drawing.curve(point(edges[edge], station), point(edges[edge], station + 1), centre)

    @cache
    def across(region: int, station: int) -> list[int]:
        """Divided here, so that a sector's sides match: gmsh's own copy of a steeply graded line loses vertices."""
        places = spaced(edges[region], edges[region + 1], drawing.size_at)
        return [drawing.curve(point(a, station), point(b, station), segments=1) for a, b in pairwise(places)]

    blocks = []
    for region in range(len(edges) - 1):
        for start, end in pairwise(_cuts(case, region, stations)):
            there = across(region, start) + [along(region + 1, station) for station in range(start, end)]
            other_way = [along(region, station) for station in range(start, end)] + across(region, end)
            drawing.surface(there + [-curve for curve in reversed(other_way)])
            blocks.append((region, (stations[start] + stations[end]) / 2))
    return blocks


def _cuts(case: Case, region: int, stations: np.ndarray) -> list[int]:
    """The stations at which a line crosses a region: its two ends, and the edges of its belts."""
    last = len(stations) - 1
    if region < len(case.layers) and case.layers[region].belts:
        return list(range(last + 1))
    if case.coordinates.closed and stations[-1] > np.pi:  # a surface must not touch itself
        return [0, int(np.abs(stations - stations[-1] / 2).argmin()), last]
    return [0, last]


def _unfolded(case: Case, triangles: Triangles, middles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(x1, along) of each vertex. An angle is the one nearest to the `middles` of its cells' surfaces."""
    x1, along = case.coordinates.unfold(triangles.points)
    if not case.coordinates.closed:
        return x1, along
    nearby = np.empty(len(along))
    nearby[triangles.cells] = middles
    turns = np.round((nearby - along) / math.tau)
    return x1, along + math.tau * turns


def _snapped(values: np.ndarray, lines: np.ndarray, scale: np.ndarray) -> np.ndarray:
    """The values, with those that are one of the rising `lines` to rounding made exactly so."""
    nearest = lines[np.searchsorted((lines[:-1] + lines[1:]) / 2, values)]
    return np.where(np.abs(values - nearest) <= ON_LINE * scale, nearest, values)
