"""A faster assembler for high orders and large meshes, behind the same forms and bases.

scikit-fem calls a form once for each pair of basis functions: 625 times on a quadrilateral of order 4. But a form is
linear in the few quantities that each function has at a point, (φ, ∂φ/∂x, ∂φ/∂y) or (U_x, U_y, curl U). So it is called
once for each pair of those, and matrix products with the basis give every cell's matrix.

For a Lagrange element the quantities are (φ, ∂φ/∂ξ, ∂φ/∂η). Those are the same in every cell, so one table serves all.
And one call of the form serves all their pairs, as two more axes in front of the (cells, points).
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from skfem import BilinearForm, LinearForm
from skfem.assembly.basis import AbstractBasis
from skfem.assembly.form.form import Form, FormExtraParams
from skfem.element import DiscreteField

from .bases import LagrangeBasis, OnCells
from .cell_sums import CellMatrices, summed
from .patch import derivative_name
from .sum_factorisation import factors_of

Function = tuple[DiscreteField, ...]  # a basis function: one entry for each field of the element
Term = tuple[BilinearForm, dict[str, Any]]  # a form, and its parameters

QUANTITIES = 3  # of each field


def assemble(form: BilinearForm, basis: AbstractBasis, **parameters: Any) -> sparse.csr_matrix:
    """`form.assemble(basis, **parameters)`, to rounding."""
    cells = CellMatrices(cell_matrices(form, basis, **parameters), basis.element_dofs.T)
    return sparse.csr_matrix(summed([cells], basis.N), dtype=form.dtype)


def assemble_load(form: LinearForm, basis: AbstractBasis, **parameters: Any) -> np.ndarray:
    """`form.assemble(basis, **parameters)`, to rounding."""
    if not isinstance(basis, LagrangeBasis):
        return form.assemble(basis, **parameters)
    density = _integrand(form, parameters, basis, _reference_units(basis).with_axes(QUANTITIES)) * basis.dx
    load = np.zeros(basis.N, form.dtype)
    np.add.at(load, basis.element_dofs.T, basis.table.tested(density))
    return load


def cell_matrices(form: BilinearForm, basis: AbstractBasis, **parameters: Any) -> np.ndarray:
    """(cells, test functions, trial functions)."""
    if not isinstance(basis, OnCells):
        return _from_functions(form, parameters, basis)
    return matrices_of(weighted_density([(form, parameters)], basis), basis)


def weighted_density(terms: list[Term], basis: OnCells) -> np.ndarray:
    """The sum of some forms, times the points' weights: (test quantities, trial quantities, cells, points)."""
    units = _reference_units(basis)
    trials = units.with_axes(1, QUANTITIES)
    tests = units.with_axes(QUANTITIES, 1)
    first, *others = (_integrand(form, parameters, basis, trials, tests) for form, parameters in terms)
    return sum(others, first) * basis.dx


def matrices_of(density: np.ndarray, basis: OnCells) -> np.ndarray:
    """The matrices, from the `weighted_density` of any cells that have this basis's element and quadrature."""
    factors = factors_of(basis)
    return factors.matrices(density) if factors else _from_table(density, basis.table.quantities)


class _Parameters(FormExtraParams):
    """A form's `w`. It takes scikit-fem's own entries from the basis only if the form asks for them."""

    @property
    def x(self) -> DiscreteField:
        return self["basis"].global_coordinates()

    @property
    def h(self) -> DiscreteField:
        return self["basis"].mesh_parameters()

    @property
    def n(self) -> DiscreteField:
        return self["basis"].normals


def _integrand(form: Form, parameters: dict[str, Any], basis: AbstractBasis, *fields: DiscreteField) -> np.ndarray:
    assert form.form
    return form.form(*fields, _Parameters(parameters, basis=basis))


class _Units(NamedTuple):
    """Three functions. In each, one of φ, ∂φ/∂ξ and ∂φ/∂η is 1, and two are 0."""

    parts: np.ndarray  # (5, functions, cells, points): the value, the gradient and the curl

    def with_axes(self, *axes: int) -> DiscreteField:
        """As one field (*axes, cells, points)."""
        parts = self.parts.reshape(len(self.parts), *axes, *self.parts.shape[2:])
        return DiscreteField(parts[0], grad=parts[1:3], curl=parts[3:])


def _reference_units(basis: LagrangeBasis) -> _Units:
    parts = np.zeros((5, QUANTITIES, *basis.dx.shape))
    parts[0, 0] = 1
    parts[1:3, 1:] = basis.coordinate_gradients.swapaxes(0, 1)
    # scikit-fem's helper for the curl would take the further axes for a vector's.
    parts[3] = parts[2]
    parts[4] = -parts[1]
    return _Units(parts)


def _from_table(density: np.ndarray, table: np.ndarray) -> np.ndarray:
    """The cells' matrices, where all have the functions of one table (quantities, functions, points)."""
    count = table.shape[1]
    functions = np.ascontiguousarray(table.transpose(2, 0, 1))  # (points, quantities, functions)
    density = np.ascontiguousarray(density.transpose(3, 0, 2, 1))  # (points, test quantity, cells, trial quantity)
    on_trials = density.reshape(len(functions), -1, QUANTITIES) @ functions

    # The tests are real, so they act on the real and imaginary parts as on columns of their own.
    tests = functions.reshape(-1, count).T
    matrices = tests @ on_trials.reshape(tests.shape[1], -1).view(float)
    return matrices.view(density.dtype).reshape(count, -1, count).swapaxes(0, 1)


def _from_functions(form: BilinearForm, parameters: dict[str, Any], basis: AbstractBasis) -> np.ndarray:
    """The cells' matrices, from each one's own functions."""
    units = _unit_functions(basis.basis[0])
    integrands = [[_integrand(form, parameters, basis, *trial, *test) for trial in units] for test in units]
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
