"""Static condensation: each cell's inner unknowns are eliminated before the cells are joined.

With s for the unknowns that a cell shares, on its vertices and edges, and i for its inner ones:

    (K_ss − K_si K_ii⁻¹ K_is) a_s = f_s − K_si K_ii⁻¹ f_i,    a_i = K_ii⁻¹ (f_i − K_is a_s).

For a Lagrange element K_ii is the cell's problem with A given all around, so it is never singular.
Of cells that are copies of one another, only one is assembled and condensed.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from . import dense
from .cell_sums import CellMatrices, summed
from .constraints import Constraints
from .copies import originals
from .equations import Equations
from .system import solve_constrained


class Condensed(NamedTuple):
    """Some cells without their inner unknowns. Each array but `response` starts with the cells."""

    shared: np.ndarray  # the numbers of a_s
    inner: np.ndarray  # those of a_i
    matrices: np.ndarray  # K_ss − K_si K_ii⁻¹ K_is
    response: np.ndarray  # K_ii⁻¹ K_is, of the originals alone
    place: np.ndarray  # of each cell's original
    particular: np.ndarray  # K_ii⁻¹ f_i

    def inner_values(self, unknowns: np.ndarray) -> np.ndarray:
        return self.particular - (self.response[self.place] @ unknowns[self.shared, None])[..., 0]


def solve_condensed(equations: Equations, constraints: Constraints, on_bore: np.ndarray) -> np.ndarray:
    """The unknowns that solve the equations and have the values `on_bore` where those are given."""
    space = equations.space
    load = equations.load()
    groups = list(_condensed_cells(equations, load))
    on_shared = [CellMatrices(cells.matrices, cells.shared) for cells in groups] + _sheet(equations)
    if len(constraints.given):
        for matrices, dofs in on_shared:
            np.subtract.at(load, dofs, (matrices @ on_bore[dofs, None])[..., 0])

    count = space.shared_count
    unknowns = on_bore.copy()
    if count <= dense.MOST_UNKNOWNS:
        unknowns[:count] += dense.solve_dense(on_shared, load[:count], constraints, space.shared_x1)
    else:
        unknowns[:count] += _solve_sparse(on_shared, load[:count], constraints)
    for cells in groups:
        unknowns[cells.inner] = cells.inner_values(unknowns)
    return unknowns


def _condensed_cells(equations: Equations, load: np.ndarray) -> Iterator[Condensed]:
    """Those of the layers and of an open exterior, a batch of originals at a time, each with its copies."""
    space = equations.space
    for part, dofs in space.dofs.items():
        cells = np.arange(len(part.layers))
        repeats = equations.formulation.repeats_along_layers
        original = originals(part, space.section.case.coordinates.curved) if repeats else cells
        for batch in space.batches(part, cells[original == cells]):
            place = np.full(len(cells), -1)
            place[batch] = np.arange(len(batch))
            place = place[original]
            served = place >= 0
            K = equations.cell_matrices(part, batch)
            yield _condensed(K, place[served], dofs.element_dofs.T[served], dofs.element.interior_dofs, load)


def _condensed(K: np.ndarray, place: np.ndarray, dofs: np.ndarray, inner_count: int, load: np.ndarray) -> Condensed:
    """The cells with the unknowns `dofs` have the matrices K[place]. Takes K_si K_ii⁻¹ f_i off the `load`."""
    s = slice(dofs.shape[1] - inner_count)  # in scikit-fem's order the inner functions come last
    i = slice(s.stop, None)
    response = dense.solve_each(K[:, i, i], K[:, i, s])
    matrices = K[:, s, s] - K[:, s, i] @ response

    particular = load[dofs[:, i], None]
    if particular.any():  # on a plane section, only under belts
        particular = dense.solve_each(K[place, i, i], particular)
        np.subtract.at(load, dofs[:, s], (K[place, s, i] @ particular)[..., 0])
    return Condensed(dofs[:, s], dofs[:, i], matrices[place], response, place, particular[..., 0])


def _sheet(equations: Equations) -> list[CellMatrices]:
    """The eddy term of a sheet on the core, if there is one. The inner functions vanish there."""
    groups = []
    for patch in equations.space.line("core") if equations.wave.case.rotor.sheet_conductance else []:
        s = slice(patch.basis.Nbfun - patch.basis.elem.interior_dofs)
        groups.append(CellMatrices(equations.sheet_matrices(patch)[:, s, s], patch.basis.element_dofs.T[:, s]))
    return groups


def _solve_sparse(cells: list[CellMatrices], load: np.ndarray, constraints: Constraints) -> np.ndarray:
    """No inner unknown is held or tied, so the constraints lose only their last rows and columns."""
    count = len(load)
    matrix = sparse.csr_matrix(summed(cells, count), dtype=complex)
    return solve_constrained(matrix, load, constraints._replace(tie=constraints.tie[:count, :count]))
