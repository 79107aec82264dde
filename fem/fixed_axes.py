"""The field of a cylinder whose tensors are wrongly held constant in x and y. It has no exact solution."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from skfem.refdom import RefTri

from ..cases import Case, limits
from ..cases.geometry import Local
from ..meshes.grid import Grid, grid_for
from ..meshes.lagrange import lagrange, nodes_of, shape_functions
from ..meshes.structured import structured_mesh
from .discretisation import space_on
from .equations import Equations
from .field import solved
from .models.formulation import rotated
from .models.planar import Planar
from .patch import Patch
from .wave import waves_of

# A mesh on which the error is far below that of any result that this is set beside
ORDER = 4
SIZE = 0.5
MOST_CELLS = 20_000  # a diagnosis must not take minutes
INSET = 1e-9  # of a node towards its cell's centre, since the local axes have no meaning on the axis
OVERHANG = 0.5  # of a row: as far as its polynomial is continued, to the points of a straight cell beyond its layer


class FixedTensorAxes(Planar):
    """A common mistake, solved so that it can be recognised."""

    repeats_along_layers = False

    def reluctivity(self, patch: Patch) -> np.ndarray:
        cos, sin = patch.e1
        return rotated(super().reluctivity(patch), np.array([cos, -sin]))


def fixed_axes_field(case: Case) -> Callable[[np.ndarray, np.ndarray], dict[str, np.ndarray]]:
    """A function from points (n, 3) and their layers to Cartesian A, B and J, each (n, 3)."""
    grid = grid_for(case, 2, SIZE, sector=False)
    nodal = _at_nodes(case, grid)

    def field(points: np.ndarray, layers: np.ndarray) -> dict[str, np.ndarray]:
        at = case.coordinates.local(points)
        cells, reference = _located(case, grid, at, layers)
        weights = shape_functions(lagrange(RefTri, ORDER), reference).T
        A, J, B1, B2 = (nodal[:, cells] * weights).sum(axis=-1)
        zero = np.zeros_like(A)
        vectors = {"A": [zero, zero, A], "B": [B1, B2, zero], "J": [zero, zero, J]}
        return {name: case.coordinates.to_cartesian(np.array(vector), at).T for name, vector in vectors.items()}

    return field


def _at_nodes(case: Case, grid: Grid) -> np.ndarray:
    """A, J, B1 and B2 at the nodes of each cell of the grid's structured mesh, (4, cells, nodes)."""
    mesh = replace(structured_mesh(case, grid), order=ORDER)
    limits.require_within(len(mesh), MOST_CELLS, "cells")
    formulation = FixedTensorAxes(case, ORDER)
    space = space_on(mesh.section, formulation)
    (part,) = mesh.section.parts

    nodes = nodes_of(lagrange(RefTri, ORDER))
    inside = (nodes + INSET * (1 / 3 - nodes), np.ones(nodes.shape[1]))
    patches = []
    for layer in np.unique(part.layers):
        cells = np.flatnonzero(part.layers == layer)
        patches.append(space.patch(part, layer, cells, inside))
    nodal = np.zeros((4, len(mesh), nodes.shape[1]), complex)
    for wave in waves_of(case):
        field = solved(Equations(space, formulation, wave, batched=True))
        for patch in patches:
            A, B, _, E = field.at(patch)
            J = field.conductivity(patch) * E
            nodal[:, patch.basis.tind] += np.array([A[2], J[2], B[0], B[1]])
    return nodal


def _located(case: Case, grid: Grid, at: Local, layers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The cells of the structured mesh that hold the points, and the points (2, n) in the reference triangle."""
    first_row = int(case.solid)
    lowest = np.maximum(np.searchsorted(grid.regions, layers), first_row)
    highest = np.searchsorted(grid.regions, layers, "right") - 1
    row = np.clip(np.searchsorted(grid.rows, at.x1) - 1, lowest, highest)
    u = (at.x1 - grid.rows[row]) / np.diff(grid.rows)[row]
    u = np.clip(u, -OVERHANG, 1 + OVERHANG)

    x2 = at.x2 % (2 * np.pi)
    column_count = len(grid.columns) - 1
    column = np.clip(np.searchsorted(grid.columns, x2) - 1, 0, column_count - 1)
    v = (x2 - grid.columns[column]) / np.diff(grid.columns)[column]

    # The sorted corners are (0,0), (1,0), (1,1) below the diagonal, and (0,0), (0,1), (1,1) above it.
    below = 2 * ((row - first_row) * column_count + column)
    cells = np.where(v > u, below + 1, below)
    return cells, np.array([np.abs(u - v), np.minimum(u, v)])
