"""Two triangles in each cell of a grid."""

import numpy as np

from ..cases import Case
from .grid import Grid
from .mesh import Mesh


def structured_mesh(case: Case, grid: Grid) -> Mesh:
    """The cells go row by row, with the triangle below each diagonal first. A fan around the axis comes last."""
    first_row = int(case.solid)
    shape = (len(grid.rows) - first_row, len(grid.columns))
    number = np.arange(shape[0] * shape[1]).reshape(shape)
    # The corners of each cell of the grid, anticlockwise
    a = number[:-1, :-1].ravel()
    b = number[1:, :-1].ravel()
    c = number[1:, 1:].ravel()
    d = number[:-1, 1:].ravel()
    below_diagonal = [a, b, c]
    above_diagonal = [a, c, d]
    cells = np.stack([below_diagonal, above_diagonal], axis=-1).reshape(3, -1)
    lines = np.indices(shape).reshape(2, -1)
    lines[0] += first_row
    return mesh_on_grid(case, grid, lines, cells, "structured")


def mesh_on_grid(case: Case, grid: Grid, lines: np.ndarray, cells: np.ndarray, family: str) -> Mesh:
    """From triangles (3, cells) whose vertices (2, n) are given as numbers of the grid's lines, whole or not."""
    row, column = lines
    x1 = np.interp(row, np.arange(len(grid.rows)), grid.rows)
    along = np.interp(column, np.arange(len(grid.columns)), grid.columns)
    regions = grid.regions[row[cells].mean(axis=0).astype(int)]
    mesh = Mesh(case, np.array([x1, along]), np.sort(cells, axis=0), regions, grid.span, family=family)
    return mesh.with_fan() if case.solid else mesh
