"""Solving a small system in a dense matrix, where setting up sparse ones would take longer than the solve.

The unknowns are numbered outwards, so each is coupled only to those of the next row of cells. Gauss's elimination
then takes a block at a time, and leaves out the zeros beyond that profile. A leading block is the problem with A given
on the other unknowns, so it is never singular.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.linalg import lapack

from .cell_sums import CellMatrices
from .constraints import Constraints

MOST_UNKNOWNS = 300  # with a full profile, LAPACK's n³ overtakes SuperLU and its set-up between 300 and 400
LEAST_BLOCK = 32  # unknowns; a smaller one costs more in calls than it saves in arithmetic
LEAST_ALONE = 32  # unknowns; from here, a call of LAPACK for each system is quicker than NumPy's loop over them


def solve_dense(
    cells: Sequence[CellMatrices], load: np.ndarray, constraints: Constraints, x1: np.ndarray
) -> np.ndarray:
    """As `solve_constrained`, for the cells' matrices and the first len(load) unknowns, which lie at `x1`."""
    count = len(load)
    leader = constraints.tie.indices[:count]  # each row of the tie has one entry
    phase = constraints.tie.data[:count]
    place = _outwards(x1, constraints.held)[leader]
    is_tied = (phase != 1).any()

    matrix = np.zeros(count * count, complex)
    reach = np.zeros(count, int)
    for matrices, dofs in cells:
        if is_tied:  # the trial functions take the phase, and the test functions its conjugate
            matrices = matrices * phase[dofs, None].conj() * phase[dofs][:, None]
        places = place[dofs]
        entries = count * places[:, :, None] + places[:, None, :]
        np.add.at(matrix, entries.ravel(), matrices.astype(complex, copy=False).ravel())
        np.maximum.at(reach, places.ravel(), places.max(axis=1).repeat(places.shape[1]))
    tied_load = np.zeros(count, complex)
    np.add.at(tied_load, place, phase.conj() * load)

    free = slice(len(constraints.held), None)
    unknowns = np.zeros(count, complex)
    unknowns[free] = _eliminated(matrix.reshape(count, count)[free, free], tied_load[free], reach[free] - free.start)
    return phase * unknowns[place]


def solve_each(matrices: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """`np.linalg.solve` for a stack of systems."""
    if matrices.shape[-1] < LEAST_ALONE:
        return np.linalg.solve(matrices, columns)
    return np.array([_solved(*system) for system in zip(matrices, columns, strict=True)])


def _outwards(x1: np.ndarray, held: np.ndarray) -> np.ndarray:
    """The new number of each unknown. Those that are held come first, and are left out of the solve."""
    x1 = x1.copy()
    x1[held] = -np.inf
    numbers = np.empty(len(x1), int)
    numbers[x1.argsort()] = np.arange(len(x1))
    return numbers


def _eliminated(K: np.ndarray, f: np.ndarray, reach: np.ndarray) -> np.ndarray:
    """K⁻¹ f, where `reach` is the last unknown that each is coupled to. K and f are overwritten."""
    steps = []
    for block, rest in _blocks(reach):
        solutions = _solved(K[block, block], np.concatenate([K[block, rest], f[block, None]], axis=1))
        passed_on = K[rest, block] @ solutions
        K[rest, rest] -= passed_on[:, :-1]
        f[rest] -= passed_on[:, -1]
        steps.append((block, rest, solutions))
    for block, rest, solutions in reversed(steps):
        f[block] = solutions[:, -1] - solutions[:, :-1] @ f[rest]
    return f


def _solved(matrix: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """By LAPACK itself, which for a few dozen columns takes two thirds of the time of NumPy's `solve`."""
    *_, solutions, zero_pivot = lapack.zgesv(matrix, columns)  # type: ignore
    if zero_pivot:
        raise np.linalg.LinAlgError("Singular matrix")
    return solutions


def _blocks(reach: np.ndarray) -> Iterator[tuple[slice, slice]]:
    """Each block, and the later unknowns that it is coupled to. It ends where the profile takes a step."""
    profile = np.maximum.accumulate(reach) + 1
    (steps,) = (profile[1:] > profile[:-1]).nonzero()
    start = 0
    for last in steps.tolist():
        if last + 1 - start >= LEAST_BLOCK:
            yield slice(start, last + 1), slice(last + 1, profile[last])
            start = last + 1
    yield slice(start, None), slice(0)
