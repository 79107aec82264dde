"""A graded grid whose bulk gmsh fills with Delaunay triangles. Thin gaps and skins keep aligned ones.

gmsh works in the plane (row number, column number), where the wanted cells have the size one. Mapping its vertices
back stretches and grades them. In a thin row, vertices that were not aligned would make cells with angles near 180°,
or turn them over on a curve.
"""

from functools import cache
from itertools import pairwise, product

import numpy as np

from ..cases import Case
from ..cases.models import model_of
from .drawing import Drawing, triangulated
from .grid import Grid
from .mesh import Mesh
from .rows import gap_contour
from .structured import mesh_on_grid, structured_mesh

# Free triangles need cells of about equal sides, which stay so when mapped.
MOST_STRETCHED = 4  # a row's thickness over the columns' width, or its inverse
NARROWEST_COLUMN = 0.45  # of the widest; narrower ones are graded towards a rough point
THINNEST_ROW = 0.35  # of the thickness that its field asks for; a thinner one is squeezed by its layer
THICKEST_RING = 0.8  # in ln r; across a thicker row the columns' width more than doubles
ON_LINE = 1e-5  # gmsh places a vertex on a line of the grid only to about 1e-9 of the line's length

Corner = tuple[int, int]  # the numbers of a row's and a column's line


def graded_mesh(case: Case, grid: Grid) -> Mesh:
    """Where no block of the grid can take free triangles, it is the structured mesh, and its `family` says so."""
    free_rows = _free_rows(case, grid)
    free_columns = _free_columns(case, grid)
    first_row = int(case.solid)
    beyond_contour = grid.rows[:-1] >= gap_contour(case)
    row_breaks = first_row + _breaks(np.array([grid.regions, beyond_contour, free_rows])[:, first_row:])
    column_breaks = _breaks(np.array([free_columns, *_sources(case, grid.columns)]))

    drawing = Drawing(places=[0.0], sizes=[1.0])
    points = {(i, j): drawing.point(i - first_row, j) for i, j in product(row_breaks, column_breaks)}

    @cache
    def line(start: Corner, end: Corner) -> int:
        return drawing.curve(points[start], points[end], segments=sum(end) - sum(start))

    for rows, columns in product(pairwise(row_breaks), pairwise(column_breaks)):
        a, d, b, c = product(rows, columns)  # the block's corners, which run anticlockwise from a to d
        is_free = free_rows[rows[0]] and free_columns[columns[0]]
        drawing.surface([line(a, b), line(b, c), -line(d, c), -line(a, d)], aligned=not is_free)
    if all(aligned for _, aligned in drawing.surfaces):
        return structured_mesh(case, grid)

    lines, cells, _ = triangulated(drawing)
    lines[0] += first_row
    on_line = np.abs(lines - lines.round()) < ON_LINE
    if on_line.all():  # the free blocks were too narrow for a vertex of gmsh's own
        return structured_mesh(case, grid)
    return mesh_on_grid(case, grid, np.where(on_line, lines.round(), lines), cells, "gmsh")


def _free_rows(case: Case, grid: Grid) -> np.ndarray:
    thickness = np.diff(case.coordinates.depth(grid.rows))
    width = np.diff(grid.columns).max()
    stretch = np.maximum(thickness / width, width / thickness)
    free = (grid.resolution > THINNEST_ROW) & (stretch < MOST_STRETCHED)
    if case.coordinates.curved:
        # A chord of the angle w sags by w²/8 of the radius, which must be small against the row.
        free &= (thickness > width**2) & (thickness < THICKEST_RING)
    return free


def _free_columns(case: Case, grid: Grid) -> np.ndarray:
    widths = np.diff(grid.columns)
    if model_of(case).independent_latitudes:  # triangles would lose an order
        return np.zeros(len(widths), bool)
    return widths > NARROWEST_COLUMN * widths.max()


def _sources(case: Case, columns: np.ndarray) -> list[np.ndarray]:
    """For each belt and each edge of a band, the side of it that each column lies on. No cell may cross one."""
    middles = (columns[:-1] + columns[1:]) / 2
    in_belts = [belt.holds(case.fundamental * middles) for layer in case.layers for belt in layer.belts]
    beyond_edges = [middles > np.radians(edge) for edge in case.stator.band or ()]
    return in_belts + beyond_edges


def _breaks(kinds: np.ndarray) -> np.ndarray:
    """The first and last line, and those at which any property (properties, rows or columns) changes."""
    changes = (kinds[:, 1:] != kinds[:, :-1]).any(axis=0)
    return np.array([0, *(np.flatnonzero(changes) + 1), kinds.shape[1]])
