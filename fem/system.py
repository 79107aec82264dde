"""Assembling and solving one wave's linear system."""

from functools import cache

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from threadpoolctl import ThreadpoolController

from .constraints import Constraints, constraints
from .forms import Forms
from .quadrature import on_cells, on_line
from .space import Space


@cache
def thread_pools() -> ThreadpoolController:
    """BLAS is held to one thread: with more, SuperLU can be a hundred times slower on a busy machine."""
    return ThreadpoolController()


def degree_of_rule(space: Space) -> int:
    """A sphere's weights are not polynomials, and ρ raises the degree of A."""
    return 2 * space.formulation.order + 2 * (space.mesh.case.geometry == "sphere")


def cell_system(space: Space, forms: Forms) -> tuple[np.ndarray, np.ndarray]:
    """Every cell's matrix and load, with the terms of its boundary edges."""
    mesh, case, m, degree = space.mesh, space.mesh.case, forms.wave.m, degree_of_rule(space)
    matrices = np.empty((*space.dofs.shape, space.dofs.shape[1]), complex)
    loads = np.zeros(space.dofs.shape, complex)
    for at in on_cells(mesh, degree):
        matrices[at.cells] = space.matrices(forms.magnetic, at, m)
        if at.conductivity.any():
            matrices[at.cells] += space.matrices(forms.eddy, at, m)
        if case.wound:
            loads[at.cells] = space.vectors(forms.belts, at, m)
    for at in on_line(mesh, degree + 4, "bore"):
        loads[at.cells] += space.vectors(forms.stator, at, m)
    for at in on_line(mesh, degree + 4, "core") if case.rotor.mmf or case.rotor.sheet_conductance else ():
        loads[at.cells] += space.vectors(forms.rotor, at, m)
        matrices[at.cells] += space.matrices(forms.sheet, at, m)
    return matrices, loads


def solve_wave(space: Space, forms: Forms) -> tuple[np.ndarray, int]:
    """All the unknowns, and how many of them were free."""
    ties = constraints(space, forms.wave)
    matrix, load = _global_system(space.dofs, *cell_system(space, forms), ties)
    solution = ties.factor * _solved(matrix, load)[ties.number]
    if ties.floating:
        solution -= _mean(space, solution)
    return solution, ties.count


def _global_system(
    dofs: np.ndarray, matrices: np.ndarray, loads: np.ndarray, ties: Constraints
) -> tuple[sparse.csc_array, np.ndarray]:
    number, factor = ties.number.astype(np.int32)[dofs], ties.factor[dofs]
    tied = (factor != 1).any(axis=1)
    matrices[tied] *= factor[tied].conj()[:, :, None] * factor[tied][:, None, :]
    rows, columns = np.broadcast_arrays(number[:, :, None], number[:, None, :])
    matrix = sparse.csc_array((matrices.ravel(), (rows.ravel(), columns.ravel())), shape=(ties.count, ties.count))
    if not factor.all():
        matrix.eliminate_zeros()
    load = np.zeros(ties.count, complex)
    np.add.at(load, number, loads * factor.conj())
    return matrix, load


def _solved(matrix: sparse.csc_array, load: np.ndarray) -> np.ndarray:
    """Scaled to a unit diagonal, so that the pivots can stay on it."""
    scale = np.abs(matrix.diagonal()) ** -0.5
    matrix.data *= scale[matrix.indices] * np.repeat(scale, np.diff(matrix.indptr))
    factors = splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.001, options={"SymmetricMode": True})
    return scale * factors.solve(scale * load)


def _mean(space: Space, solution: np.ndarray) -> complex:
    machine = np.flatnonzero(space.mesh.regions < len(space.mesh.case.layers))
    points = list(on_cells(space.mesh, degree_of_rule(space), machine))
    return sum(at.integral(space.field(solution, at, 0).A[2]) for at in points) / sum(at.measure.sum() for at in points)
