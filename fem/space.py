"""scikit-fem's elements and numbering on a mesh, with forms assembled for all pairs of basis functions at once.

scikit-fem's own assembler calls a form once for each pair, which takes most of a solve at high order. A form is linear
in each element's three reference quantities, (φ, ∂φ/∂ξ, ∂φ/∂η) or (Uξ, Uη, curl U). So it is called once, on unit
vectors of those, and one matrix product with the reference basis gives every cell's matrix.
"""

from collections.abc import Callable
from functools import cache, cached_property
from typing import Any

import numpy as np
from skfem.assembly import Dofs
from skfem.element import ElementHcurl

from ..meshes import Mesh
from . import squares
from .elements import Element, nodes_of, on_square
from .formulations import Edge, Field, Planar, Scalar
from .quadrature import Points, Rule

Elements = tuple[Element, ...]


class Space:
    def __init__(self, mesh: Mesh, formulation: Planar) -> None:
        self.mesh, self.formulation, self.elements = mesh, formulation, formulation.elements
        self._numberings = numberings = [Dofs(mesh.topology, element()) for element in self.elements]
        offsets = np.cumsum([0] + [int(dofs.N) for dofs in numberings])
        self.dofs = np.vstack([dofs.element_dofs + first for dofs, first in zip(numberings, offsets, strict=False)]).T
        self.count, self.lagrange_count = int(offsets[-1]), int(offsets[1])
        self.lagrange_dofs = self.dofs[:, : nodes_of(self.elements[0]).shape[1]]

    @cached_property
    def _squares(self) -> tuple[np.ndarray, np.ndarray | None]:
        """Each quadrilateral's unknowns, and the signs with which its functions take them."""
        dofs = squares.lagrange_dofs(self.mesh, self.formulation.order, self.lagrange_dofs)
        if len(self.elements) == 1:
            return dofs, None
        edge_dofs, signs = squares.nedelec_dofs(self.mesh, self._numberings[1])
        return np.hstack([dofs, edge_dofs + self.lagrange_count]), np.hstack([np.ones(dofs.shape), signs])

    def unused(self) -> np.ndarray:
        """The Nédélec unknowns on the diagonals of quadrilaterals."""
        return np.setdiff1d(self.dofs[self.mesh.quadrilaterals.halves.ravel()], self._squares[0])

    def _signs_at(self, at: Points) -> np.ndarray | None:
        signs = self._squares[1] if at.rule.square else None
        return None if signs is None else signs[self.mesh.quadrilaterals.number[at.cells]]

    def dofs_at(self, at: Points) -> np.ndarray:
        return self._squares[0][self.mesh.quadrilaterals.number[at.cells]] if at.rule.square else self.dofs[at.cells]

    def inside_cell(self, at: Points) -> np.ndarray:
        """Which of a cell's unknowns no other cell shares, if they are all Lagrange unknowns."""
        if len(self.elements) > 1:
            return np.zeros(self.dofs_at(at).shape[1], bool)
        xi, eta = nodes_of(self._elements_at(at)[0])
        return (np.minimum(xi, eta) > 0) & ((np.maximum(xi, eta) if at.rule.square else xi + eta) < 0.999)

    def _elements_at(self, at: Points) -> Elements:
        return tuple(map(on_square, self.elements)) if at.rule.square else self.elements

    def field(self, solution: np.ndarray, at: Points, m: float) -> Field:
        """A and B of a vector of unknowns."""
        values, signs = solution[self.dofs_at(at)], self._signs_at(at)
        values = values if signs is None else values * signs
        return self._field(values @ _reference_basis(self._elements_at(at), at.rule), at, m)

    def matrices(self, form: Callable[[Field, Field, Points], np.ndarray], at: Points, m: float) -> np.ndarray:
        """(cells, test function, trial function)."""
        unit = np.eye(3 * len(self.elements))[..., None, None]
        density = form(self._field(unit[:, None], at, m), self._field(unit[:, :, None], at, m), at) * at.measure
        size = _reference_basis(self._elements_at(at), at.rule).shape[1]
        matrices, signs = (
            _contracted(density, _reference_products(self._elements_at(at), at.rule)).reshape(-1, size, size),
            self._signs_at(at),
        )
        return matrices if signs is None else matrices * signs[:, :, None] * signs[:, None, :]

    def vectors(self, form: Callable[[Field, Points], np.ndarray], at: Points, m: float) -> np.ndarray:
        """(cells, test function)."""
        density = form(self._field(np.eye(3 * len(self.elements))[..., None, None], at, m), at) * at.measure
        vectors, signs = (
            _contracted(density, _reference_basis(self._elements_at(at), at.rule).swapaxes(1, 2)),
            self._signs_at(at),
        )
        return vectors if signs is None else vectors * signs

    def _field(self, reference: np.ndarray, at: Points, m: float) -> Field:
        """Map each element's reference quantities to the section. Sorted vertices orient every edge alike."""

        def covariant(xi: np.ndarray, eta: np.ndarray) -> np.ndarray:
            return np.array([at.grad_xi[k] * xi + at.grad_eta[k] * eta for k in (0, 1)])

        unknowns: list[Any] = []
        for index, element in enumerate(self.elements):
            first, second, third = reference[3 * index : 3 * index + 3]
            if issubclass(element, ElementHcurl):
                unknowns.append(Edge(covariant(first, second), third / at.jacobian))
            else:
                unknowns.append(Scalar(first, covariant(second, third)))
        return self.formulation.field(tuple(unknowns), at, m)


@cache
def _reference_basis(elements: Elements, rule: Rule) -> np.ndarray:
    """(reference quantities, functions, points), with each element in its own block."""
    blocks = [rule.shapes(element) for element in elements]
    basis = np.zeros((3 * len(blocks), sum(block.shape[1] for block in blocks), len(rule.weights)))
    first = 0
    for index, block in enumerate(blocks):
        basis[3 * index : 3 * index + 3, first : first + block.shape[1]] = block
        first += block.shape[1]
    return basis


@cache
def _reference_products(elements: Elements, rule: Rule) -> np.ndarray:
    basis = _reference_basis(elements, rule)
    return np.einsum("aiq,bjq->abqij", basis, basis).reshape(len(basis) ** 2, len(rule.weights), -1)


def _contracted(density: np.ndarray, reference: np.ndarray) -> np.ndarray:
    """Σ over quantities and points of density (..., cells, points) times reference (quantities, points, n)."""
    density = density.reshape(-1, *density.shape[-2:])
    present = density.any(axis=(1, 2))
    left = density[present].transpose(1, 0, 2).reshape(density.shape[1], -1)
    right = reference[present].reshape(-1, reference.shape[-1])
    if not np.iscomplexobj(left):
        return left @ right
    return np.ascontiguousarray(np.real(left)) @ right + 1j * (np.ascontiguousarray(np.imag(left)) @ right)
