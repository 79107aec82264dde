"""A faster assembler for high orders and large meshes, behind the same forms and bases.

scikit-fem calls a form once for each pair of basis functions: 625 times on a quadrilateral of order 4. But a form is
linear in the few quantities that each function has at a point, (φ, ∂φ/∂x, ∂φ/∂y) or (U_x, U_y, curl U). So it is called
once for each pair of those, and matrix products with the basis give every cell's matrix.
"""

from typing import Any

import numpy as np
from scipy import sparse
from skfem import BilinearForm
from skfem.assembly.basis import AbstractBasis
from skfem.assembly.form.form import FormExtraParams
from skfem.element import DiscreteField

from .patch import derivative_name

Function = tuple[DiscreteField, ...]  # a basis function: one entry for each field of the element

QUANTITIES = 3  # of each field


def assemble(form: BilinearForm, basis: AbstractBasis, **parameters: Any) -> sparse.csr_matrix:
    """`form.assemble(basis, **parameters)`, to rounding."""
    return sparse.csr_matrix(summed(cell_matrices(form, basis, **parameters), basis), dtype=form.dtype)


def cell_matrices(form: BilinearForm, basis: AbstractBasis, **parameters: Any) -> np.ndarray:
    """(cells, test functions, trial functions)."""
    assert form.form
    w = FormExtraParams(basis.default_parameters() | parameters)  # type: ignore
    units = _unit_functions(basis.basis[0])

    integrands = [[form.form(*trial, *test, w) for trial in units] for test in units]
    density = np.array(integrands) * basis.dx
    density = np.ascontiguousarray(density.transpose(2, 3, 0, 1))  # (cells, points, test quantity, trial quantity)
    functions = np.stack([_quantities(function) for function in basis.basis], axis=-1)
    functions = functions.transpose(1, 2, 0, 3)  # (cells, points, quantities, functions)

    shape = (basis.nelems, -1, basis.Nbfun)
    tests = functions.reshape(shape).swapaxes(1, 2)
    matrices = tests @ (np.real(density) @ functions).reshape(shape)
    if np.iscomplexobj(density):
        matrices = matrices + 1j * (tests @ (np.imag(density) @ functions).reshape(shape))
    return matrices


def summed(matrices: np.ndarray, basis: AbstractBasis) -> sparse.csr_matrix:
    """The cells' matrices, added up at their unknowns."""
    dofs = basis.element_dofs.T
    rows, columns = np.broadcast_arrays(dofs[:, :, None], dofs[:, None, :])
    entries = (matrices.ravel(), (rows.ravel(), columns.ravel()))
    return sparse.csr_matrix(entries, shape=(basis.N, basis.N))


def _quantities(function: Function) -> np.ndarray:
    """(quantities, cells, points): each field's value, and then its derivative."""
    arrays = [array for field in function for array in (np.asarray(field), getattr(field, derivative_name(field)))]
    return np.concatenate([array.reshape(-1, *array.shape[-2:]) for array in arrays])


def _unit_functions(like: Function) -> list[Function]:
    """For each quantity, a function in which that one is 1 everywhere and the others are 0."""
    count = QUANTITIES * len(like)
    cells, points = like[0].shape[-2:]
    identity = np.broadcast_to(np.eye(count)[..., None, None], (count, count, cells, points))

    def unit_field(quantities: np.ndarray, field: DiscreteField) -> DiscreteField:
        if derivative_name(field) == "grad":
            return DiscreteField(quantities[0], grad=quantities[1:])
        return DiscreteField(quantities[:2], curl=quantities[2])

    return [tuple(map(unit_field, np.split(row, len(like)), like)) for row in identity]
