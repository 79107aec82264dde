"""The plain solver's mesh: nodes in the machine's own coordinates, and cells of one kind."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from eddybench.cases import Case
from plain_elements import Element

# Two coordinates within this share of the largest are the same line of the mesh, but for rounding.
SAME_LINE = 1e-12


@dataclass(frozen=True, eq=False)
class PlainMesh:
    case: Case
    element: Element
    x1: np.ndarray  # (nodes,)
    along: np.ndarray  # (nodes,): x2, or the colatitude
    cells: np.ndarray  # (cells, nodes of each), anticlockwise
    layers: np.ndarray  # (cells,)
    span: tuple[float, float]  # of `along`
    closed: bool  # a whole cylinder, which has no sides
    interfaces: tuple[float, ...]  # x1 of the core, the interfaces and the bore, as they were meshed

    @cached_property
    def points(self):
        """(nodes, 2): (x, y), or (ρ, z)."""
        if self.case.geometry == "linear":
            return np.column_stack([self.x1, self.along])
        cos = self.x1 * np.cos(self.along)
        sin = self.x1 * np.sin(self.along)
        if self.case.geometry == "cylinder":
            return np.column_stack([cos, sin])
        rho = np.where(np.isclose(self.along, np.pi, rtol=SAME_LINE, atol=0), 0, sin)
        return np.column_stack([rho, cos])

    @property
    def corners(self):
        return self.cells[:, : self.element.corners]

    @cached_property
    def centres(self):
        return self.points[self.corners].mean(axis=1)

    @cached_property
    def edge_numbers(self):
        """(cells, edges of each), counted from 0."""
        return numbered_edges(self.corners, self.element)[1]

    @property
    def copies(self):
        """How many such sectors make a linear or cylindrical machine."""
        whole = 2 * np.pi / (self.case.wavenumber or 1)
        return whole / (self.span[1] - self.span[0])

    @property
    def on_axis(self):
        """Which node is the centre of a solid rotor, as a mask."""
        return (self.x1 == 0) & self.case.solid

    def on_line(self, x1):
        """Which nodes have this x1, as a mask."""
        return np.abs(self.x1 - x1) <= SAME_LINE * self.interfaces[-1]

    def facets(self, x1):
        """The cells that have an edge on a line of constant x1, and which of their edges it is."""
        on_line = self.on_line(x1)[self.cells[:, self.element.edges]]
        return np.nonzero(on_line.all(axis=-1))

    def sides(self):
        """The nodes at the start and at the end of the span, in pairs, without the axis."""
        slack = SAME_LINE * self.span[1]
        sides = [np.flatnonzero((np.abs(self.along - end) <= slack) & ~self.on_axis) for end in self.span]
        return [side[np.argsort(self.x1[side])] for side in sides]

    def nearest_cell(self, point):
        return int(np.linalg.norm(self.centres - point, axis=1).argmin())

    def jacobians(self, at):
        """The determinants (cells, points) at reference points (points, 2)."""
        _, gradients = self.element.shapes(at)
        J = np.einsum("qrk,ckx->rxcq", gradients, self.points[self.cells], optimize=True)
        return J[0, 0] * J[1, 1] - J[0, 1] * J[1, 0]

    @property
    def is_valid(self):
        """Whether no cell is inverted at any of its nodes."""
        return bool((self.jacobians(self.element.nodes) > 0).all())

    def with_cells(self, cells, **changes):
        """The mesh of these cells, without the nodes that they do not use."""
        used, numbers = np.unique(cells, return_inverse=True)
        return replace(self, x1=self.x1[used], along=self.along[used], cells=numbers.reshape(cells.shape), **changes)

    def at_order_one(self):
        return self.with_cells(self.corners, element=self.element._replace(order=1))

    def without_cell(self, cell):
        return self.with_cells(np.delete(self.cells, cell, axis=0), layers=np.delete(self.layers, cell))

    def with_interfaces(self, interfaces):
        """The same cells, stretched between other interfaces."""
        return replace(self, x1=np.interp(self.x1, self.interfaces, interfaces), interfaces=tuple(interfaces))


def numbered_edges(corners, element):
    """The vertices (edges, 2) of each edge, and the edges (cells, edges of each) of each cell."""
    count = corners.max() + 1
    ends = np.sort(corners[:, element.edges], axis=-1).astype(np.int64)
    keys, numbers = np.unique(ends[..., 0] * count + ends[..., 1], return_inverse=True)
    return np.column_stack(np.divmod(keys, count)), numbers.reshape(corners.shape)


def anticlockwise(mesh, corners):
    """Cells (cells, corners) of an `eddybench.meshes.Mesh`, turned anticlockwise in the section."""
    x1, along = mesh.vertices[:, corners]
    on_axis = mesh.on_axis[corners]
    mean_along = (along * ~on_axis).sum(axis=1) / (~on_axis).sum(axis=1)
    along = np.where(on_axis, mean_along[:, None], along)
    area = (x1 * (np.roll(along, -1, axis=1) - np.roll(along, 1, axis=1))).sum(axis=1)
    mirrored = mesh.case.geometry == "sphere"  # the colatitude runs clockwise
    return np.where(((area < 0) != mirrored)[:, None], corners[:, ::-1], corners)


def triangles(mesh, order):
    """The triangles of an `eddybench.meshes.Mesh`."""
    return _with_nodes(mesh, mesh.cells.T, mesh.regions, order)


def quadrilaterals(mesh, order):
    """The grid of a structured `eddybench.meshes.Mesh` that has a core, row by row."""
    rows = np.unique(mesh.vertices[0])
    columns = np.unique(mesh.vertices[1])
    vertices = np.reshape(np.meshgrid(rows, columns, indexing="ij"), (2, -1))
    number = np.arange(vertices.shape[1]).reshape(len(rows), len(columns))
    corners = np.stack([number[:-1, :-1], number[1:, :-1], number[1:, 1:], number[:-1, 1:]], axis=-1).reshape(-1, 4)
    layers = mesh.case.layer_at(vertices[0, corners].mean(axis=1))
    return _with_nodes(replace(mesh, vertices=vertices), corners, layers, order)


def _with_nodes(mesh, corners, layers, order):
    """The cells with the further nodes of their order, which lie on the true curves."""
    element = Element(corners.shape[1], order)
    cells = corners = anticlockwise(mesh, corners)
    nodes = mesh.vertices
    if order == 2:
        ends, edges = numbered_edges(corners, element)
        cells = np.hstack([cells, nodes.shape[1] + edges])
        nodes = np.hstack([nodes, mesh.between(ends, np.full(2, 0.5))])
    if element == (4, 2):
        cells = np.column_stack([cells, nodes.shape[1] + np.arange(len(cells))])
        nodes = np.hstack([nodes, mesh.between(corners, np.full(4, 0.25))])

    plain = PlainMesh(mesh.case, element, *nodes, cells, layers, mesh.span, mesh.closed, mesh.case.edges)
    if not mesh.closed:
        return plain
    start, end = plain.sides()
    number = np.arange(len(plain.x1))
    number[end] = start
    return plain.with_cells(number[cells])
