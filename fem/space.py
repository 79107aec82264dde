"""An element's unknowns on a section, and its bases on each layer and line."""

from collections.abc import Callable, Iterable, Iterator
from copy import copy
from functools import cache, cached_property

import numpy as np
from skfem import Basis, Element, FacetBasis
from skfem.assembly import Dofs
from skfem.element import ElementH1
from skfem.generic_utils import OrientedBoundary
from skfem.quadrature import get_quadrature
from skfem.refdom import RefLine

from ..meshes.curved import FacetMapping, oriented_dofs
from ..meshes.lagrange import Shape
from ..meshes.outline import outline_of
from ..meshes.section import Part, Section
from .bases import OnCells, OnFacets, Quadrature
from .patch import Patch

POINTS_PER_BASIS = 2**15  # a form's temporary arrays then stay in the processor's cache
LINE_DEGREE = 4  # above that on cells: the bore's wave is no polynomial, and lines cost little
OFF_CONTOUR = 1e-3  # of the gap's width: a vertex this near its middle is on it, whatever its rounding

quadrature_rule = cache(get_quadrature)  # points and weights, by the shape and the degree


class Space:
    """All the parts of the section share one numbering, so that their matrices simply add up.

    The unknowns on the vertices come first, then those on the edges, and then those inside each part's cells.
    """

    def __init__(self, section: Section, element: Callable[[Shape], Element], degree: int) -> None:
        """`element` gives the element on a shape of cell. Integrals on cells are exact to the polynomial `degree`."""
        self.section = section
        self.outline = outline_of(section)
        self.degree = degree
        self._patches: dict[int | str, list[Patch]] = {}

        elements = [element(part.mesh.refdom) for part in section.parts]
        self.is_lagrange = isinstance(elements[0], ElementH1)
        self.count = 0
        self.vertex_dofs = self._new_dofs(elements[0].nodal_dofs, section.points.shape[1])
        self.edge_dofs = self._new_dofs(elements[0].facet_dofs, section.edges.shape[1])
        self.shared_count = self.count  # of the unknowns that are not inside a cell
        self.dofs = {part: self._shared_dofs(part, own) for part, own in zip(section.parts, elements, strict=True)}
        for dofs in self.dofs.values():
            dofs.N = self.count

    def _new_dofs(self, each: int, entities: int) -> np.ndarray:
        """The next numbers, (each, entities)."""
        first = self.count
        self.count += each * entities
        return np.arange(first, self.count).reshape(entities, each).T

    def _shared_dofs(self, part: Part, element: Element) -> Dofs:
        """scikit-fem's unknowns on a part, with the section's numbers."""
        is_isoparametric = type(element) is part.mesh.elem  # the mesh has then numbered its nodes already
        dofs = part.mesh.dofs if is_isoparametric else oriented_dofs(part.mesh, element)
        if len(self.section.parts) == 1:  # the two numberings are the same
            self.count = int(dofs.N)
            return dofs
        dofs = copy(dofs)
        number = np.empty(dofs.N, np.int32)
        number[dofs.nodal_dofs] = self.vertex_dofs[:, part.vertices]
        if element.facet_dofs:
            number[dofs.facet_dofs] = self.edge_dofs[:, part.edges]
        number[dofs.interior_dofs] = self._new_dofs(element.interior_dofs, part.mesh.nelements)
        for name in ("nodal_dofs", "facet_dofs", "interior_dofs", "element_dofs"):
            setattr(dofs, name, number[getattr(dofs, name)])
        return dofs

    @property
    def shared_x1(self) -> np.ndarray:
        """x1 of the vertex, or of the middle of the edge, that each shared unknown belongs to."""
        x1 = self.section.unfolded[0]
        lower, higher = x1[self.section.edges]
        return np.concatenate([x1.repeat(len(self.vertex_dofs)), ((lower + higher) / 2).repeat(len(self.edge_dofs))])

    def on_edges(self, edges: np.ndarray) -> np.ndarray:
        """The unknowns (unknowns of each, edges) on some edges, each from its lower vertex to its higher."""
        lower, higher = self.section.edges[:, edges]
        return np.concatenate([self.vertex_dofs[:, lower], self.edge_dofs[:, edges], self.vertex_dofs[:, higher]])

    def on_sides(self) -> tuple[np.ndarray, np.ndarray]:
        """The unknowns at the start of a sector, and their partners at its end. A whole turn has none."""
        sides = self.outline.sides
        if not len(sides.start):
            return sides.start, sides.end
        end = self.on_edges(sides.end)
        return self.on_edges(sides.start), np.where(sides.opposed, end[::-1], end)

    def in_layers(self, layers: Iterable[int]) -> np.ndarray:
        """The unknowns of the cells in some layers."""
        chosen = list(layers)
        in_parts = [dofs.element_dofs[:, np.isin(part.layers, chosen)] for part, dofs in self.dofs.items()]
        return np.unique(np.concatenate(in_parts, axis=None))

    def cells(self, layers: Iterable[int]) -> Iterator[Patch]:
        """A `Basis` for each layer's cells of each shape, or several if they are many."""
        for layer in layers:
            if layer not in self._patches:
                self._patches[layer] = list(self.new_cells(layer, self.degree))
            yield from self._patches[layer]

    def new_cells(self, layer: int, degree: int, most_points: int = POINTS_PER_BASIS) -> Iterator[Patch]:
        """As `cells`, with another quadrature. These are not kept."""
        return self.cells_by_rule(layer, lambda shape: quadrature_rule(shape, degree), most_points)

    def cells_by_rule(
        self, layer: int, rule: Callable[[Shape], Quadrature], most_points: int = POINTS_PER_BASIS
    ) -> Iterator[Patch]:
        """The same, with the points and weights that `rule` gives for each shape of cell."""
        for part in self.section.parts:
            quadrature = rule(part.mesh.refdom)
            cells = np.flatnonzero(part.layers == layer)
            step = most_points // len(quadrature[1])
            for first in range(0, len(cells), step):
                yield self.patch(part, layer, cells[first : first + step], quadrature)

    def quadrature(self, part: Part) -> Quadrature:
        return quadrature_rule(part.mesh.refdom, self.degree)

    def batches(self, part: Part, cells: np.ndarray) -> Iterator[np.ndarray]:
        """Some cells in the order of their layers, as many at a time as a patch may have."""
        cells = cells[part.layers[cells].argsort(kind="stable")]
        step = POINTS_PER_BASIS // len(self.quadrature(part)[1])
        for first in range(0, len(cells), step):
            yield cells[first : first + step]

    def patch(self, part: Part, layer: int, cells: np.ndarray, quadrature: Quadrature) -> Patch:
        """The basis on some cells of one layer."""
        dofs = self.dofs[part]
        if self.is_lagrange:
            basis = OnCells(dofs, cells, quadrature)
        else:
            basis = Basis(
                part.mesh, dofs.element, elements=cells, quadrature=quadrature, dofs=dofs, disable_doflocs=True
            )
        return Patch(basis, layer, part, self.section.case.coordinates)

    def line(self, name: str, quadrature: Quadrature | None = None) -> list[Patch]:
        """A `FacetBasis` for each shape of cell on the "core", the "bore", the "rotor_surface" or the gap's "contour".

        The last two are seen from the cells outside them, so their normals point to the rotor. Those with a
        `quadrature` of their own are not kept.
        """
        if quadrature:
            return self._new_line(name, quadrature)
        if name not in self._patches:
            self._patches[name] = self._new_line(name, quadrature_rule(RefLine, self.degree + LINE_DEGREE))
        return self._patches[name]

    def _new_line(self, name: str, quadrature: Quadrature) -> list[Patch]:
        edges, layer = self._edges_of(name)
        patches = []
        for part in self.section.parts:
            cells = self.sheared(part) if name == "contour" else part.layers == layer
            sides = edges[part.cell_edges] & cells
            if sides.any():
                patches.append(self._on_sides(part, layer, sides, quadrature))
        return patches

    def _edges_of(self, name: str) -> tuple[np.ndarray, int]:
        """A line as a mask, and the layer from which it is seen."""
        case = self.section.case
        outline = self.outline
        if name == "contour":
            return self.with_rotor[self.section.edges].all(axis=0) & ~outline.axis, case.gap
        return {
            "core": (outline.core, 0),
            "bore": (outline.bore, len(case.layers) - 1),
            "rotor_surface": (outline.rotor_surface, case.gap),
        }[name]

    def _on_sides(self, part: Part, layer: int, sides: np.ndarray, quadrature: Quadrature) -> Patch:
        """`sides` (sides, cells) is a mask."""
        mesh = part.mesh
        side, cell = np.nonzero(sides)
        dofs = self.dofs[part]
        mapping = FacetMapping(mesh, side, cell, along=quadrature[0])
        if self.is_lagrange:
            basis = OnFacets(dofs, mapping, quadrature)
        else:
            facets = OrientedBoundary(mapping.facets, mesh.f2t[0, mapping.facets] != cell)
            basis = FacetBasis(
                mesh, dofs.element, mapping, quadrature=quadrature, facets=facets, dofs=dofs, disable_doflocs=True
            )
        return Patch(basis, layer, part, self.section.case.coordinates)

    @cached_property
    def with_rotor(self) -> np.ndarray:
        """The vertices up to the middle of the gap, as a mask. The gap's contour runs through the outermost of them."""
        case = self.section.case
        inner, outer = case.edges[case.gap : case.gap + 2]
        return self.section.unfolded[0] <= inner + (0.5 + OFF_CONTOUR) * (outer - inner)

    def with_ring(self, moved: np.ndarray) -> "Space":
        """The same space, whose contour and sheared cells lie around another mask of vertices."""
        space = copy(self)
        space.with_rotor = moved
        space._patches = {}
        return space

    def sheared(self, part: Part) -> np.ndarray:
        """The cells that have some corners with the rotor and some not, as a mask: one ring in the gap."""
        moves = self.with_rotor[part.cell_vertices]
        return np.any(moves != moves[0], axis=0)
