"""Each format's cell types, and where their nodes sit in the reference cell."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from .records import Shape

HIGHEST_ORDER = 12

Lattice = list[tuple[int, ...]]  # nodes in steps of 1 / order


@dataclass(frozen=True, eq=False)
class CellKind:
    """A cell type. Points, lines and the cells that cannot be graded have no shape."""

    name: str
    dimension: int
    node_count: int
    shape: Shape | None = None
    lattice: tuple[tuple[int, ...], ...] = ()

    @property
    def reference(self) -> np.ndarray:
        """(nodes, dimension): the nodes in the reference cell."""
        if not self.lattice:
            return np.zeros((self.node_count, 0))
        return np.array(self.lattice) / self.lattice[1][0]

    @property
    def centre(self) -> np.ndarray:
        """(1, dimension): where a value for the whole cell sits."""
        return self.reference.mean(axis=0, keepdims=True)


POINT = CellKind("point", 0, 1)


def _between(corners: Lattice, edges: Sequence[tuple[int, int]], order: int) -> Lattice:
    """The corners, then the inner nodes of each edge from its first corner to its second."""
    unit = np.array(corners)
    inner = [(order - step) * unit[first] + step * unit[second] for first, second in edges for step in range(1, order)]
    return [tuple(node.tolist()) for node in (*(order * unit), *inner)]


def _shifted(lattice: Lattice) -> Lattice:
    return [tuple(index + 1 for index in node) for node in lattice]


def _triangle(order: int) -> Lattice:
    """Gmsh and VTK agree: corners, edges, then the inner triangle in the same way."""
    if order <= 0:
        return [(0, 0)] * (order == 0)
    return _between([(0, 0), (1, 0), (0, 1)], [(0, 1), (1, 2), (2, 0)], order) + _shifted(_triangle(order - 3))


_SQUARE: Lattice = [(0, 0), (1, 0), (1, 1), (0, 1)]


def _gmsh_quadrilateral(order: int) -> Lattice:
    if order <= 0:
        return [(0, 0)] * (order == 0)
    return _between(_SQUARE, list(pairwise([0, 1, 2, 3, 0])), order) + _shifted(_gmsh_quadrilateral(order - 2))


def _vtk_quadrilateral(order: int) -> Lattice:
    inner: Lattice = [(column, row) for row in range(1, order) for column in range(1, order)]
    return _between(_SQUARE, [(0, 1), (1, 2), (3, 2), (0, 3)], order) + inner


def _tetrahedron(order: int, edges: Sequence[tuple[int, int]], faces: Sequence[tuple[int, int, int]]) -> Lattice:
    if order <= 0:
        return [(0, 0, 0)] * (order == 0)
    corners: Lattice = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
    unit = np.array(corners)
    on_faces: Lattice = [
        tuple(((order - u - v) * unit[first] + u * unit[second] + v * unit[third]).tolist())
        for first, second, third in faces
        for u, v in _shifted(_triangle(order - 3))
    ]
    return _between(corners, edges, order) + on_faces + _shifted(_tetrahedron(order - 4, edges, faces))


def _gmsh_tetrahedron(order: int) -> Lattice:
    edges = [(0, 1), (1, 2), (2, 0), (3, 0), (3, 2), (3, 1)]
    return _tetrahedron(order, edges, [(0, 2, 1), (0, 1, 3), (0, 3, 2), (3, 1, 2)])


def _vtk_tetrahedron(order: int) -> Lattice:
    edges = [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)]
    return _tetrahedron(order, edges, [(0, 1, 3), (2, 3, 1), (0, 3, 2), (0, 2, 1)])


_GMSH_LATTICES: dict[Shape, Callable[[int], Lattice]] = {
    "triangle": _triangle,
    "quadrilateral": _gmsh_quadrilateral,
    "tetrahedron": _gmsh_tetrahedron,
}
_VTK_LATTICES = _GMSH_LATTICES | {"quadrilateral": _vtk_quadrilateral, "tetrahedron": _vtk_tetrahedron}


def _kind(shape: Shape, lattice: Lattice) -> CellKind:
    return CellKind(f"{len(lattice)}-node {shape}", len(lattice[0]), len(lattice), shape, tuple(lattice))


@cache
def lagrange(shape: Shape, order: int) -> CellKind:
    """The complete cell of an order, with its nodes in Gmsh's sequence."""
    return _kind(shape, _GMSH_LATTICES[shape](order))


_SERENDIPITY = _kind("quadrilateral", _gmsh_quadrilateral(2)[:8])
_GMSH_COMPLETE: dict[Shape, tuple[int, ...]] = {  # by order, from 1
    "triangle": (2, 9, 21, 23, 25, 42, 43, 44, 45, 46),
    "quadrilateral": (3, 10, 36, 37, 38, 47, 48, 49, 50, 51),
    "tetrahedron": (4, 11, 29, 30, 31, 71, 72, 73, 74, 75),
}
_GMSH_OTHERS = {  # the count of nodes of each type
    ("line", 1): {1: 2, 8: 3, 26: 4, 27: 5, 28: 6, 62: 7, 63: 8, 64: 9, 65: 10, 66: 11},
    ("incomplete triangle", 2): {20: 9, 22: 12, 24: 15},
    ("incomplete quadrilateral", 2): {39: 12, 40: 16, 41: 20},
    ("incomplete tetrahedron", 3): {137: 16, 32: 22, 33: 28},
    ("hexahedron", 3): {5: 8, 17: 20, 12: 27, 92: 64, 93: 125, 94: 216},
    ("wedge", 3): {6: 6, 18: 15, 13: 18, 90: 40, 91: 75},
    ("pyramid", 3): {7: 5, 19: 13, 14: 14, 118: 30, 119: 55},
}


@cache
def gmsh_kind(code: int) -> CellKind | None:
    """The cell with a Gmsh type number, if that is known."""
    for shape, codes in _GMSH_COMPLETE.items():
        if code in codes:
            return lagrange(shape, codes.index(code) + 1)
    for (name, dimension), counts in _GMSH_OTHERS.items():
        if code in counts:
            return CellKind(f"{counts[code]}-node {name}", dimension, counts[code])
    return {15: POINT, 16: _SERENDIPITY}.get(code)


_VTK_SHAPES: dict[int, tuple[Shape, int | None]] = {  # with the count of nodes, where the type fixes it
    5: ("triangle", 3),
    22: ("triangle", 6),
    69: ("triangle", None),
    8: ("quadrilateral", 4),
    9: ("quadrilateral", 4),
    23: ("quadrilateral", 8),
    28: ("quadrilateral", 9),
    70: ("quadrilateral", None),
    10: ("tetrahedron", 4),
    24: ("tetrahedron", 10),
    71: ("tetrahedron", None),
}
_VTK_OTHERS = {
    ("point", 0): (0, 1, 2),
    ("line", 1): (3, 4, 21, 35, 68, 75),
    ("triangle strip", 2): (6,),
    ("polygon", 2): (7, 36),
    ("triangle", 2): (34,),
    ("quadrilateral", 2): (30,),
    ("Bézier cell", 2): (76, 77),
    ("Bézier cell", 3): (78,),
    ("hexahedron", 3): (11, 12, 25, 29, 33, 72, 79),
    ("wedge", 3): (13, 26, 31, 32, 73, 80),
    ("pyramid", 3): (14, 27, 37, 74, 81),
    ("polyhedron", 3): (15, 16, 41, 42),
}
_NODE_COUNTS: dict[Shape, Callable[[int], int]] = {
    "triangle": lambda order: (order + 1) * (order + 2) // 2,
    "quadrilateral": lambda order: (order + 1) ** 2,
    "tetrahedron": lambda order: (order + 1) * (order + 2) * (order + 3) // 6,
}
VTK_PIXEL = 8


@cache
def vtk_kind(code: int, node_count: int) -> CellKind | None:
    """The cell with a VTK type number and a count of nodes, if there is such a cell."""
    if code == 7 and node_count in (3, 4):
        return vtk_kind(5 if node_count == 3 else 9, node_count)
    if code not in _VTK_SHAPES:
        names = (key for key, codes in _VTK_OTHERS.items() if code in codes)
        return next((CellKind(f"{node_count}-node {name}", size, node_count) for name, size in names), None)
    shape, fixed_count = _VTK_SHAPES[code]
    if fixed_count not in (None, node_count):
        return None
    if fixed_count == 8:
        return _SERENDIPITY
    for order in range(1, HIGHEST_ORDER + 1):
        if _NODE_COUNTS[shape](order) == node_count:
            return _kind(shape, _VTK_LATTICES[shape](order))
    return CellKind(f"{node_count}-node {shape}", 3 if shape == "tetrahedron" else 2, node_count)
