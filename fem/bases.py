"""scikit-fem's bases for a Lagrange element, which map their functions to the cells only if a form asks for them.

Mapping them one by one is most of the cost of a basis. A field's values, and the batched assembler, need only the
element's table in the reference cell and the gradients of ξ and η.
"""

from functools import cached_property

import numpy as np
from skfem import CellBasis, FacetBasis
from skfem.assembly import Dofs
from skfem.assembly.basis import AbstractBasis
from skfem.element import DiscreteField

from ..meshes.curved import CellMapping, FacetMapping
from ..meshes.tables import Table

Quadrature = tuple[np.ndarray, np.ndarray]  # points (dimension, n) and weights (n,)


class LagrangeBasis(AbstractBasis):
    """What the bases on cells and on facets share."""

    mapping: CellMapping  # type: ignore
    reference: np.ndarray  # the quadrature points in the reference cell

    def _set_up(self, dofs: Dofs, mapping: CellMapping, cells: np.ndarray, quadrature: Quadrature) -> None:
        AbstractBasis.__init__(
            self, dofs.topo, dofs.element, mapping, quadrature=quadrature, dofs=dofs, disable_doflocs=True
        )
        self.tind = cells
        self.nelems = len(cells)

    @cached_property
    def basis(self) -> list[tuple[DiscreteField, ...]]:  # type: ignore
        return [self.elem.gbasis(self.mapping, self.reference, index, tind=self.tind) for index in range(self.Nbfun)]

    @cached_property
    def table(self) -> Table:
        return self.mapping.table(type(self.elem), self.reference)  # type: ignore

    @cached_property
    def coordinate_gradients(self) -> np.ndarray:
        """∇ξ and ∇η, (2, 2, cells, points)."""
        return self.mapping.invDF(self.reference, self.tind)

    def field(self, unknowns: np.ndarray) -> DiscreteField:
        """`interpolate(unknowns)`, to rounding."""
        value, d_dxi, d_deta = self.table.combined(unknowns[self.element_dofs.T])
        grad_xi, grad_eta = self.coordinate_gradients
        return DiscreteField(value, grad=d_dxi * grad_xi + d_deta * grad_eta)


class OnCells(LagrangeBasis, CellBasis):  # type: ignore
    def __init__(self, dofs: Dofs, cells: np.ndarray, quadrature: Quadrature) -> None:
        self._set_up(dofs, CellMapping(dofs.topo), cells, quadrature)
        self.reference = self.X
        self.dx = np.abs(self.mapping.detDF(self.X, cells)) * self.W


class OnFacets(LagrangeBasis, FacetBasis):  # type: ignore
    def __init__(self, dofs: Dofs, mapping: FacetMapping, quadrature: Quadrature) -> None:
        self._set_up(dofs, mapping, mapping.cells, quadrature)
        self.reference = mapping.reference
        self.find = mapping.facets
        self.tind_normals = mapping.cells
        self.normals = DiscreteField(mapping.outward_normals())
        self.dx = mapping.detDG(self.X, self.find) * self.W
