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
from skfem.refdom import RefLine

from ..meshes.curved import CellMapping, FacetMapping, Jacobian
from ..meshes.lagrange import lagrange
from ..meshes.tables import Table, tabulated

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
    def jacobian(self) -> Jacobian:
        return self.mapping.jacobian(self.reference, self.tind)

    @property
    def coordinate_gradients(self) -> np.ndarray:
        """∇ξ and ∇η, (2, 2, cells, points)."""
        return self.jacobian.inverse

    def field(self, unknowns: np.ndarray) -> DiscreteField:
        """`interpolate(unknowns)`, to rounding."""
        value, d_dxi, d_deta = self.table.combined(unknowns[self.element_dofs.T])
        grad_xi, grad_eta = self.coordinate_gradients
        return DiscreteField(value, grad=d_dxi * grad_xi + d_deta * grad_eta)


class OnCells(LagrangeBasis, CellBasis):  # type: ignore
    def __init__(self, dofs: Dofs, cells: np.ndarray, quadrature: Quadrature) -> None:
        self._set_up(dofs, CellMapping(dofs.topo), cells, quadrature)
        self.reference = self.X
        self.dx = np.abs(self.jacobian.determinant) * self.W


class OnFacets(LagrangeBasis, FacetBasis):  # type: ignore
    mapping: FacetMapping  # type: ignore

    def __init__(self, dofs: Dofs, mapping: FacetMapping, quadrature: Quadrature) -> None:
        self._set_up(dofs, mapping, mapping.cells, quadrature)
        self.find = mapping.facets
        self.tind_normals = mapping.cells

    @property
    def reference(self) -> np.ndarray:  # type: ignore
        return self.mapping.reference

    @cached_property
    def normals(self) -> DiscreteField:  # type: ignore
        return DiscreteField(self.mapping.outward_normals(self.coordinate_gradients))

    @cached_property
    def dx(self) -> np.ndarray:  # type: ignore
        return self.mapping.detDG(self.X, self.find) * self.W

    def along_facets(self, values: np.ndarray) -> np.ndarray:
        """∫ values dv for each function v, along each facet from its lower vertex. It needs no cell's shape."""
        line = lagrange(RefLine, self.elem.facet_dofs + 1)
        (slopes,) = tabulated(line, self.X).slopes.quantities
        integrals = np.zeros(self.N, values.dtype)
        on_each = (values * self.W) @ slopes.T
        np.add.at(integrals, self.mapping.numbers_in(self.dofs).ravel(), on_each.ravel())
        return integrals
