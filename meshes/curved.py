"""scikit-fem meshes of triangles or quadrilaterals that are curved to any order, with their corners in any order."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
import skfem
from skfem.assembly import Dofs
from skfem.element import ElementH1
from skfem.generic_utils import hash_args
from skfem.mapping import MappingIsoparametric
from skfem.refdom import RefLine, RefTri

from .lagrange import Shape, lagrange
from .tables import KEPT_TABLES, Table, tabulated


def oriented_dofs(mesh: skfem.Mesh, element: skfem.Element) -> Dofs:
    """scikit-fem's numbering, with the unknowns on each edge running from its lower vertex to its higher.

    scikit-fem runs them in each cell's own direction. Where an edge has several, two neighbours then disagree on
    which is which, and the solution is silently wrong.
    """
    dofs = Dofs(mesh, element)
    row = element.nodal_dofs * mesh.refdom.nnodes
    for start, end in mesh.refdom.facets:  # type: ignore
        backwards = mesh.t[start] > mesh.t[end]
        for field in getattr(element, "elems", [element]):
            on_edge = dofs.element_dofs[row : row + field.facet_dofs]
            on_edge[:, backwards] = on_edge[::-1, backwards]
            row += field.facet_dofs
    return dofs


@dataclass(frozen=True, eq=False)
class Jacobian:
    matrix: np.ndarray  # ∂(x, y)/∂(ξ, η), (2, 2, cells, points)
    determinant: np.ndarray

    @cached_property
    def inverse(self) -> np.ndarray:
        (a, b), (c, d) = self.matrix
        return np.array([[d, -b], [-c, a]]) / self.determinant


class CellMapping(MappingIsoparametric):
    """scikit-fem's mapping, with each sum over the nodes as one matrix product.

    It inverts the Jacobian once for a basis, and not once for each of its functions.
    """

    def __init__(self, mesh: skfem.Mesh) -> None:
        super().__init__(mesh, mesh.elem(), mesh.bndelem)  # type: ignore
        self._jacobians: dict[tuple[int, ...], Jacobian] = {}

    def table(self, element: type[ElementH1], X: np.ndarray) -> Table:
        return tabulated(element, X)

    def _nodes(self, cells: np.ndarray | None) -> np.ndarray:
        """(2, cells, nodes), in metres."""
        numbers = self.mesh.dofs.element_dofs.T
        return self.mesh.doflocs.take(numbers if cells is None else numbers[cells], axis=1)

    def F(self, X: np.ndarray, tind: np.ndarray | None = None) -> np.ndarray:
        return self.table(self.mesh.elem, X).values.combined(self._nodes(tind))[:, 0]  # type: ignore

    def jacobian(self, X: np.ndarray, cells: np.ndarray | None) -> Jacobian:
        key = hash_args(X, cells)
        if key not in self._jacobians:
            matrix = self.table(self.mesh.elem, X).slopes.combined(self._nodes(cells))  # type: ignore
            (a, b), (c, d) = matrix
            determinant = a * d - b * c
            if not determinant.all():
                raise ValueError("a cell's Jacobian determinant is zero")
            self._jacobians[key] = Jacobian(matrix, determinant)
        return self._jacobians[key]

    def J(self, i: int, j: int, X: np.ndarray, tind: np.ndarray | None = None) -> np.ndarray:
        return self.jacobian(X, tind).matrix[i, j]

    def detDF(self, X: np.ndarray, tind: np.ndarray | None = None, J: Any = None) -> np.ndarray:
        return self.jacobian(X, tind).determinant

    def invDF(self, X: np.ndarray, tind: np.ndarray | None = None) -> np.ndarray:
        return self.jacobian(X, tind).inverse


class _Paths(NamedTuple):
    """The sides of the reference cell, first in their own directions and then backwards."""

    ends: np.ndarray  # (2, sides): the corners
    points: np.ndarray  # (2, paths, points)


@lru_cache(KEPT_TABLES)
def _paths_of(shape: Shape, along: bytes) -> _Paths:
    ends = np.transpose(shape.facets)  # type: ignore
    start, end = shape.p.T[np.hstack([ends, ends[::-1]])]
    return _Paths(ends, start.T[..., None] + (end - start).T[..., None] * np.frombuffer(along))


class FacetMapping(CellMapping):
    """The mapping for a `FacetBasis` on some sides of cells, whose points in the reference cell are known.

    scikit-fem seeks them by Newton's method, which does not converge in a cell that is thin and curved.
    """

    def __init__(self, mesh: skfem.Mesh, sides: np.ndarray, cells: np.ndarray, along: np.ndarray) -> None:
        """Each facet is one of the `sides` of one of the `cells`. The points lie `along` it from its lower vertex."""
        super().__init__(mesh)
        self.sides = sides
        self.cells = cells
        self.facets = np.asarray(mesh.t2f)[sides, cells]

        self._along = along
        self._tables: dict[type[ElementH1], Table] = {}

    @cached_property
    def _paths(self) -> _Paths:
        return _paths_of(self.mesh.refdom, np.asarray(self._along, float).tobytes())

    @cached_property
    def _own_paths(self) -> np.ndarray:
        first, second = self.mesh.t[self._paths.ends[:, self.sides], self.cells]
        return self.sides + self.mesh.refdom.nfacets * (first > second)

    @cached_property
    def reference(self) -> np.ndarray:
        """The points in the reference cell, (2, facets, points)."""
        return self._paths.points[:, self._own_paths]

    def invF(self, x: np.ndarray, tind: np.ndarray | None = None) -> np.ndarray:  # type: ignore
        return self.reference

    def table(self, element: type[ElementH1], X: np.ndarray) -> Table:
        if X is not self.reference:
            return super().table(element, X)
        if element not in self._tables:
            points = self._paths.points
            quantities = tabulated(element, points.reshape(2, -1)).quantities
            by_path = quantities.reshape(*quantities.shape[:2], *points.shape[1:])
            self._tables[element] = Table(by_path.swapaxes(1, 2)[:, self._own_paths])
        return self._tables[element]

    def numbers_in(self, dofs: Dofs) -> np.ndarray:
        """Those of a Lagrange element's nodes on each facet, in the order of its line element: (facets, nodes)."""
        numbers = dofs.nodal_dofs[0, self.mesh.facets[:, self.facets]]  # type: ignore
        if dofs.element.facet_dofs:
            numbers = np.concatenate([numbers, dofs.facet_dofs[:, self.facets]])  # type: ignore
        return numbers.T

    @cached_property
    def _on_facets(self) -> np.ndarray:
        """x and y, each with its derivative along the facet: (2, 2, facets, points)."""
        nodes = self.mesh.doflocs.take(self.numbers_in(self.mesh.dofs), axis=1)
        return tabulated(type(self.bndelem), self._along).combined(nodes)  # type: ignore

    @property
    def tangents(self) -> np.ndarray:
        """d(x, y)/ds, (2, facets, points), where s runs from 0 at the lower vertex to 1 at the higher."""
        return self._on_facets[:, 1]

    def G(self, X: np.ndarray, find: np.ndarray | None = None) -> np.ndarray:
        """At its own points and facets, which are all that its basis asks for."""
        return self._on_facets[:, 0]

    def detDG(self, X: np.ndarray, find: np.ndarray | None = None) -> np.ndarray:
        return np.hypot(*self.tangents)

    def outward_normals(self, coordinate_gradients: np.ndarray) -> np.ndarray:
        """Unit vectors, (2, facets, points), from ∇ξ and ∇η there."""
        n_xi, n_eta = self.mesh.refdom.normals[self.sides].T[..., None]  # type: ignore
        grad_xi, grad_eta = coordinate_gradients
        normals = n_xi * grad_xi + n_eta * grad_eta
        return normals / np.hypot(*normals)


class _Curved(skfem.Mesh):
    """What `Basis` and `FacetBasis` need of a mesh above order 2."""

    @cached_property
    def dofs(self) -> Dofs:  # type: ignore
        return oriented_dofs(self, self.elem())

    @property
    def bndelem(self) -> skfem.Element:  # type: ignore
        return lagrange(RefLine, self.elem.facet_dofs + 1)()

    def _init_facets(self) -> None:
        """scikit-fem's numbering, from a sort of whole numbers, which is ten times faster than its sort of pairs."""
        start, end = self.t[np.transpose(self.refdom.facets)]  # type: ignore
        square = (int(self.nvertices),) * 2
        keys = np.ravel_multi_index((np.minimum(start, end), np.maximum(start, end)), square)
        distinct, numbers = np.unique(keys, return_inverse=True)
        self._facets = np.array(np.unravel_index(distinct, square), self.t.dtype)
        self._t2f = numbers.reshape(keys.shape)

    def _mapping(self) -> MappingIsoparametric:  # type: ignore
        """A new one for each basis: a mapping keeps every Jacobian that it has computed."""
        return CellMapping(self)


class CurvedTriangles(_Curved, skfem.MeshTri1):  # type: ignore
    pass


class CurvedQuadrilaterals(_Curved, skfem.MeshQuad1):  # type: ignore
    pass


def curved_mesh(shape: Shape, order: int, corners: np.ndarray, nodes: np.ndarray) -> skfem.Mesh:
    """The mesh whose cells have the vertex numbers `corners` (corners, cells), counted from 0 without a gap.

    `nodes` (2, nodes, cells) are the places of the nodes of each cell's Lagrange element, in metres.
    """
    kind = CurvedTriangles if shape is RefTri else CurvedQuadrilaterals
    mesh = kind(
        np.empty((2, 0)),
        np.ascontiguousarray(corners),
        elem=lagrange(shape, order),  # type: ignore
        affine=False,
        sort_t=False,
        validate=False,
    )
    mesh.doflocs = np.empty((2, mesh.dofs.N))
    mesh.doflocs[:, mesh.dofs.element_dofs] = nodes
    return mesh
