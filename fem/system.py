"""Assembling and solving one wave's linear system."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from threadpoolctl import ThreadpoolController

from .constraints import Constraints, constraints
from .forms import Forms
from .ordering import elimination_order
from .quadrature import Points, on_cells, on_line
from .space import Space


class Part(NamedTuple):
    """The matrices (cells, n, n) and loads (cells, n) of some cells, on their unknowns `dofs` (cells, n)."""

    cells: np.ndarray
    dofs: np.ndarray
    matrices: np.ndarray
    loads: np.ndarray


class Interior(NamedTuple):
    """Unknowns inside cells, in terms of those on the cells' edges: `constant` − `coupling` @ edge values."""

    dofs: np.ndarray
    edge_dofs: np.ndarray
    coupling: np.ndarray
    constant: np.ndarray


@cache
def thread_pools() -> ThreadpoolController:
    """BLAS is held to one thread: with more, SuperLU can be a hundred times slower on a busy machine."""
    return ThreadpoolController()


def degree_of_rule(space: Space) -> int:
    """A sphere's weights are not polynomials, and ρ raises the degree of A."""
    return 2 * space.formulation.order + 2 * (space.mesh.case.geometry == "sphere")


def parts(space: Space, forms: Forms) -> Iterator[tuple[Points, Part]]:
    """The weak form, on the cells and then on the bore and the core."""
    mesh, case, m, degree = space.mesh, space.mesh.case, forms.wave.m, degree_of_rule(space)
    for at in on_cells(mesh, degree):
        dofs, matrices = space.dofs_at(at), space.matrices(forms.magnetic, at, m)
        if at.conductivity.any():
            matrices = matrices + space.matrices(forms.eddy, at, m)
        loads = space.vectors(forms.belts, at, m) if case.wound else np.zeros(dofs.shape)
        yield at, Part(at.cells, dofs, matrices, loads)
    for at in on_line(mesh, degree + 4, "bore"):
        dofs = space.dofs_at(at)
        yield at, Part(at.cells, dofs, np.zeros((*dofs.shape, dofs.shape[1])), space.vectors(forms.stator, at, m))
    for at in on_line(mesh, degree + 4, "core") if case.rotor.mmf or case.rotor.sheet_conductance else ():
        yield (
            at,
            Part(at.cells, space.dofs_at(at), space.matrices(forms.sheet, at, m), space.vectors(forms.rotor, at, m)),
        )


def solve_wave(space: Space, forms: Forms) -> tuple[np.ndarray, int]:
    """All the unknowns, and how many of them were free."""
    ties, condensed, interiors = constraints(space, forms.wave), [], []
    for at, part in parts(space, forms):
        inside = space.inside_cell(at)
        if inside.any():
            part, interior = _condensed(part, inside, eliminate=at.rule.tangent is None)
            interiors += [interior] if interior else []
        condensed.append(part)
    number = _numbered(space, condensed, ties)
    solution = ties.factor * _solved(*_global_system(condensed, number, ties.factor))[number]
    for dofs, edge_dofs, coupling, constant in interiors:
        solution[dofs] = constant - (coupling @ solution[edge_dofs][..., None])[..., 0]
    if ties.floating:
        solution -= _mean(space, solution)
    return solution, ties.count


def _condensed(part: Part, inside: np.ndarray, eliminate: bool) -> tuple[Part, Interior | None]:
    """Eliminate the unknowns inside each cell. In a boundary's terms they have no part."""
    (i,), (e,) = np.nonzero(inside), np.nonzero(~inside)
    K, f, dofs = part.matrices, part.loads, part.dofs
    K_ee = K[:, e[:, None], e]
    if not eliminate:
        return Part(part.cells, dofs[:, e], K_ee, f[:, e]), None
    right = np.concatenate([K[:, i[:, None], e], f[:, i, None]], axis=-1)
    solved = right / K[:, i[:, None], i] if len(i) == 1 else np.linalg.solve(K[:, i[:, None], i], right)
    fill = K[:, e[:, None], i] @ solved
    interior = Interior(dofs[:, i], dofs[:, e], solved[..., :-1], solved[..., -1])
    return Part(part.cells, dofs[:, e], K_ee - fill[..., :-1], f[:, e] - fill[..., -1]), interior


def _numbered(space: Space, condensed: list[Part], ties: Constraints) -> np.ndarray:
    """Each unknown's place in the global system; 0 for one that has none."""
    dofs = np.concatenate([part.dofs.ravel() for part in condensed])
    cells = np.concatenate([np.repeat(part.cells, part.dofs.shape[1]) for part in condensed])
    free = ties.factor[dofs] != 0
    return elimination_order(space.mesh, ties.number[dofs[free]], cells[free], ties.count)[ties.number]


def _global_system(
    condensed: list[Part], number: np.ndarray, factors: np.ndarray
) -> tuple[sparse.csc_array, np.ndarray]:
    count, entries = int(number.max()) + 1, []
    load = np.zeros(count, complex)
    for _, dofs, matrices, loads in condensed:
        place, factor, matrices = number[dofs], factors[dofs], matrices.astype(complex, copy=False)
        tied = (factor != 1).any(axis=1)
        matrices[tied] *= factor[tied].conj()[:, :, None] * factor[tied][:, None, :]
        entries.append([matrices, *np.broadcast_arrays(place[:, :, None], place[:, None, :])])
        if loads.any():
            np.add.at(load, place, loads * factor.conj())
    values, rows, columns = (np.concatenate(arrays, axis=None) for arrays in zip(*entries, strict=True))
    matrix = sparse.csc_array((values, (rows, columns)), shape=(count, count))
    if not factors.all():
        matrix.eliminate_zeros()
    return matrix, load


def _solved(matrix: sparse.csc_array, load: np.ndarray) -> np.ndarray:
    """Scaled to a unit diagonal, so that the pivots can stay on it."""
    scale = np.abs(matrix.diagonal()) ** -0.5
    matrix.data *= scale[matrix.indices] * np.repeat(scale, np.diff(matrix.indptr))
    factors = splu(matrix, permc_spec="NATURAL", diag_pivot_thresh=0.001, options={"SymmetricMode": True})
    return scale * factors.solve(scale * load)


def _mean(space: Space, solution: np.ndarray) -> complex:
    machine = np.flatnonzero(space.mesh.regions < len(space.mesh.case.layers))
    points = list(on_cells(space.mesh, degree_of_rule(space), machine))
    return sum(at.integral(space.field(solution, at, 0).A[2]) for at in points) / sum(at.measure.sum() for at in points)
