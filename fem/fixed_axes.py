"""The field of a cylinder whose tensors are wrongly held constant in x and y, at any points."""

from collections.abc import Callable

import numpy as np

from ..cases import Case, limits
from ..cases.geometry import Local
from ..meshes.grading import grid_for
from ..meshes.ladder import mesh_on
from .elements import TRIANGLES, nodes_of, shape_functions
from .forces import Solved
from .forms import Forms
from .formulations import FixedTensorAxes, Wave
from .quadrature import CORNERS, Points, Rule
from .space import Space
from .system import solve_wave

ORDER = 4


def fixed_axes_field(case: Case) -> Callable[[np.ndarray, np.ndarray], dict[str, np.ndarray]]:
    """From points (n, 3) and their layers to Cartesian A, B and J."""
    grid = grid_for(case, 2, 0.5, sector=False)
    mesh, formulation = mesh_on(case, grid, ORDER, "structured"), FixedTensorAxes(case, ORDER)
    limits.require_within(len(mesh), 20_000, "cells")
    space, nodes = Space(mesh, formulation), nodes_of(TRIANGLES[ORDER])
    # Each field at the nodes of each cell, a little inside it, since the local axes have no meaning on the axis.
    at = Points(mesh, np.arange(len(mesh)), Rule(nodes + 1e-9 * (CORNERS.mean() - nodes), np.ones(nodes.shape[1])))
    nodal = np.zeros((4, *at.x1.shape), complex)
    for order in [None] if case.wound else case.stator_waves:
        forms = Forms(formulation, Wave(case, order))
        u = Solved(space, forms, solve_wave(space, forms)[0]).field(at)
        nodal += [u.A[2], forms.current(u, at)[2], u.B[0], u.B[1]]

    def field(points: np.ndarray, layers: np.ndarray) -> dict[str, np.ndarray]:
        local = case.coordinates.local(points)
        cells, reference = _located(case, grid.rows, grid.regions, grid.columns, local, layers)
        A, J, B1, B2 = (nodal[:, cells] * shape_functions(TRIANGLES[ORDER], reference)[0].T).sum(axis=-1)
        vectors = {"A": [0 * A, 0 * A, A], "B": [B1, B2, 0 * A], "J": [0 * A, 0 * A, J]}
        return {name: case.coordinates.to_cartesian(np.array(vector), local).T for name, vector in vectors.items()}

    return field


def _located(
    case: Case, rows: np.ndarray, regions: np.ndarray, columns: np.ndarray, at: Local, layers: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The cells of a structured mesh that hold the points, and the points in the reference triangle."""
    first, count, x2 = int(case.solid), len(columns) - 1, at.x2 % (2 * np.pi)
    lowest, highest = np.maximum(np.searchsorted(regions, layers), first), np.searchsorted(regions, layers, "right") - 1
    row = np.clip(np.searchsorted(rows, at.x1) - 1, lowest, highest)
    column = np.clip(np.searchsorted(columns, x2) - 1, 0, count - 1)
    u = np.clip((at.x1 - rows[row]) / np.diff(rows)[row], -0.5, 1.5)
    v = (x2 - columns[column]) / np.diff(columns)[column]
    # The sorted corners are (0,0), (1,0), (1,1) below the diagonal, and (0,0), (0,1), (1,1) above it.
    return 2 * ((row - first) * count + column) + (v > u), np.array([np.abs(u - v), np.minimum(u, v)])
