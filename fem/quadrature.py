"""Quadrature points on cells and lines, mapped through the mesh's curved geometry."""

from collections.abc import Iterator
from functools import cache, cached_property

import numpy as np
from skfem.quadrature import get_quadrature_line, get_quadrature_tri

from ..cases import MU0
from ..meshes.mesh import EDGES, Mesh
from .elements import SQUARES, TRIANGLES, geometry_nodes, shape_functions

CORNERS = np.array([[0.0, 1.0, 0.0], [0.0, 0.0, 1.0]])
CHUNK = 8192  # points at a time: their temporaries stay in the processor's cache


class Rule:
    """Points (2, n) and weights on the reference triangle or square, or on one of its edges."""

    def __init__(
        self, points: np.ndarray, weights: np.ndarray, square: bool = False, tangent: np.ndarray | None = None
    ) -> None:
        self.points, self.weights, self.square, self.tangent = points, weights, square, tangent
        self.shapes = cache(lambda element: shape_functions(element, points))


@cache
def cell_rule(degree: int, square: bool) -> Rule:
    if not square:
        return Rule(*get_quadrature_tri(degree))
    (along,), weights = get_quadrature_line(degree)
    return Rule(np.reshape(np.meshgrid(along, along), (2, -1)), np.outer(weights, weights).ravel(), square)


@cache
def edge_rule(degree: int, edge: int, square: bool) -> Rule:
    """A square's edges are ξ = 0 and ξ = 1."""
    (along,), weights = get_quadrature_line(degree)
    start, end = np.array([[edge, 0.0], [edge, 1.0]]) if square else CORNERS.T[list(EDGES[edge])]
    return Rule(start[:, None] + np.outer(end - start, along), weights, square, end - start)


class Points:
    """A rule on some cells. Arrays end in (cells, points); a vector of the section starts with its two components."""

    def __init__(self, mesh: Mesh, cells: np.ndarray, rule: Rule) -> None:
        self.mesh, self.case, self.cells, self.rule = mesh, mesh.case, cells, rule
        self.regions = mesh.regions[cells]
        pairs = mesh.quadrilaterals
        self.corners = pairs.corners[:, pairs.number[cells]] if rule.square else mesh.cells[:, cells]
        element = (SQUARES if rule.square else TRIANGLES)[mesh.order]
        on_curves, to_nodes = geometry_nodes(mesh.order, rule.square)
        nodes = mesh.place(on_curves, self.corners)
        origin = nodes[..., :1]  # taken off, so that a thin cell's derivatives keep their digits
        offset, self._d_xi, self._d_eta = (nodes - origin) @ to_nodes @ rule.shapes(element)[:, None]
        self.x = origin + offset
        self.jacobian = self._d_xi[0] * self._d_eta[1] - self._d_xi[1] * self._d_eta[0]
        self.grad_xi = np.array([self._d_eta[1], -self._d_eta[0]]) / self.jacobian
        self.grad_eta = np.array([-self._d_xi[1], self._d_xi[0]]) / self.jacobian

    @cached_property
    def x1(self) -> np.ndarray:
        return np.sqrt(self.x[0] ** 2 + self.x[1] ** 2) if self.case.coordinates.curved else self.x[0]

    @cached_property
    def along(self) -> np.ndarray:
        """x2, or the colatitude on a sphere."""
        return self.case.coordinates.unfold(self.x)[1]

    @cached_property
    def e1(self) -> np.ndarray:
        return self.x / self.x1 if self.case.coordinates.curved else np.array([1.0, 0.0])[:, None, None]

    @cached_property
    def lever(self) -> np.ndarray:
        """Metres per unit of x2."""
        return self.x[0] if self.case.geometry == "sphere" else self.case.coordinates.lever(self.x1)

    def in_local_axes(self, u: np.ndarray, v: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A vector of the section along e1 and across it; across is e2, or e3 on a sphere."""
        return self.e1[0] * u + self.e1[1] * v, self.e1[0] * v - self.e1[1] * u

    def local(self, vector: np.ndarray) -> np.ndarray:
        """The three local components of a vector of the section."""
        first, across = self.in_local_axes(*vector)
        return np.array([first, 0 * first, across] if self.case.geometry == "sphere" else [first, across, 0 * first])

    @cached_property
    def _tangent(self) -> np.ndarray:
        assert self.rule.tangent is not None
        return self._d_xi * self.rule.tangent[0] + self._d_eta * self.rule.tangent[1]

    @cached_property
    def normal(self) -> np.ndarray:
        """A line's unit normal in local components, towards greater x1."""
        normal = self.local(np.array([self._tangent[1], -self._tangent[0]]) / np.hypot(*self._tangent))
        return normal * np.sign(normal[0])

    @cached_property
    def measure(self) -> np.ndarray:
        """dV on cells and dS on lines, of the whole machine."""
        in_section = np.abs(self.jacobian) if self.rule.tangent is None else np.hypot(*self._tangent)
        depth = 2 * np.pi * self.x[0] if self.case.length is None else self.case.length * self.mesh.copies
        return in_section * self.rule.weights * depth

    def integral(self, density: np.ndarray) -> complex:
        return complex((density * self.measure).sum())

    @cached_property
    def nu(self) -> np.ndarray:
        """(2, 2, cells, 1), real where it can be."""
        tensors = np.array([layer.nu for layer in self.case.layers] + [np.eye(2) / MU0])
        return (tensors if np.imag(tensors).any() else np.real(tensors))[self.regions].transpose(1, 2, 0)[..., None]

    @cached_property
    def conductivity(self) -> np.ndarray:
        return np.array([layer.conductivity for layer in self.case.layers] + [0.0])[self.regions, None]

    @property
    def moving(self) -> np.ndarray:
        return (self.regions <= self.case.gap)[:, None]

    @cached_property
    def source_current(self) -> np.ndarray:
        """The belts' J, taken at each cell's centre, since no cell crosses a belt's edge."""
        current = np.zeros((len(self.cells), 1), complex)
        for index in (index for index, layer in enumerate(self.case.layers) if layer.belts):
            inside = self.regions == index
            x2 = self.mesh.unfolded(np.full((2, 1), 1 / 3), self.corners[:, inside])[1]
            current[inside] = self.case.source_current(index, x2)
        return current


def on_cells(mesh: Mesh, degree: int, cells: np.ndarray | None = None, chunk: int = CHUNK) -> Iterator[Points]:
    """A quadrilateral goes by its first triangle."""
    cells, quadrilaterals = np.arange(len(mesh)) if cells is None else cells, mesh.quadrilaterals
    number = quadrilaterals.number[cells]
    paired = cells[number >= 0]
    for square, group in enumerate(
        (cells[number < 0], paired[quadrilaterals.halves[0, number[number >= 0]] == paired])
    ):
        rule = cell_rule(degree, bool(square))
        step = chunk // len(rule.weights)
        for first in range(0, len(group), step):
            yield Points(mesh, group[first : first + step], rule)


def on_line(mesh: Mesh, degree: int, name: str) -> Iterator[Points]:
    """A line of constant x1; nothing, if the mesh has no such line."""
    cells, edges = mesh.boundaries.get(name, (np.zeros(0, int), np.zeros(0, int)))
    x1, square = mesh.vertices[0, mesh.cells[:, cells]], mesh.quadrilaterals.number[cells] >= 0
    kinds = np.where(square, 3 + (np.sort(x1, axis=0)[1] > x1.min(axis=0)), edges)
    for kind in np.unique(kinds):
        yield Points(mesh, cells[kinds == kind], edge_rule(degree, kind % 3, bool(kind >= 3)))
