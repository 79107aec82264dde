"""Solving one wave's linear system."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu
from skfem import condense, solve
from threadpoolctl import LibController, ThreadpoolController

from .constraints import Constraints

# A pivot stays on the diagonal unless it is below this share of its column. Any other would fill the factors in.
SMALLEST_PIVOT = 1e-3
PANEL = 8  # columns that SuperLU updates together; its default of 20 suits the wider fronts of 3-D meshes


@cache
def _thread_pools() -> list[LibController]:
    return ThreadpoolController().lib_controllers


@contextmanager
def one_thread() -> Iterator[None]:
    """BLAS is held to one thread: with more, SuperLU can be a hundred times slower on a busy machine."""
    parallel = [(pool, count) for pool in _thread_pools() if (count := pool.num_threads or 1) > 1]
    try:
        for pool, _ in parallel:
            pool.set_num_threads(1)
        yield
    finally:
        for pool, count in parallel:
            pool.set_num_threads(count)


def solve_constrained(matrix: sparse.csr_matrix, load: np.ndarray, constraints: Constraints) -> np.ndarray:
    """The unknowns a of matrix @ a = load, among those that the constraints allow."""
    system = condense(constraints.tied_matrix(matrix), constraints.tied_load(load), D=constraints.held)
    return constraints.tie @ solve(*system, solver=_superlu)  # type: ignore


def constrained_solver(matrix: sparse.csr_matrix, constraints: Constraints) -> Callable[[np.ndarray], np.ndarray]:
    """`solve_constrained` for many loads, with one factorisation."""
    free = np.delete(np.arange(matrix.shape[0]), constraints.held)  # type: ignore
    trial = constraints.tie[:, free]
    test = trial.conj().T.tocsr()
    solution = factorised(test @ matrix @ trial)
    return lambda load: trial @ solution(test @ load)


def _superlu(matrix: sparse.csr_matrix, load: np.ndarray) -> np.ndarray:
    return factorised(matrix)(load)


def factorised(
    matrix: sparse.csr_matrix, smallest_pivot: float = SMALLEST_PIVOT, elimination: np.ndarray | None = None
) -> Callable[[np.ndarray], np.ndarray]:
    """A function that solves the system for any load, from SuperLU's factors.

    The matrix is scaled to a unit diagonal and ordered as a symmetric one, a few times faster than the default.
    SuperLU's minimum degree can take ten times as long on a refined mesh's numbering, so that is made banded first.
    `elimination` lists the unknowns in an order that takes its place.
    """
    order = reverse_cuthill_mckee(matrix, symmetric_mode=True) if elimination is None else elimination
    scale = np.abs(matrix.diagonal()[order]) ** -0.5
    scaled = matrix[order][:, order].tocsc()
    scaled.data *= scale[scaled.indices] * np.repeat(scale, np.diff(scaled.indptr))
    factors = splu(
        scaled,
        permc_spec="MMD_AT_PLUS_A" if elimination is None else "NATURAL",
        diag_pivot_thresh=smallest_pivot,
        relax=1,  # no zeros are stored to make supernodes larger
        panel_size=PANEL,
        options={"SymmetricMode": True},
    )

    def solution(load: np.ndarray) -> np.ndarray:
        unknowns = np.empty(len(load), complex)
        unknowns[order] = scale * factors.solve(scale * load[order])
        return unknowns

    return solution
