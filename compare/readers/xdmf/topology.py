"""XDMF's cell types. Their nodes come in VTK's sequence."""

from array import array
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ....cases.errors import InputError
from ..parsing.labels import quoted
from ..records.cell_kinds import CellKind
from ..vtk.cells import LAGRANGE_QUADRILATERAL, LAGRANGE_TETRAHEDRON, LAGRANGE_TRIANGLE, vtk_kind


class _CellType(NamedTuple):
    number: int  # in a mixed topology
    vtk_code: int
    node_count: int | None  # None where the file gives it


_TYPES = {
    "polyvertex": _CellType(1, 2, None),
    "polyline": _CellType(2, 4, None),
    "polygon": _CellType(3, 7, None),
    "triangle": _CellType(4, 5, 3),
    "quadrilateral": _CellType(5, 9, 4),
    "tetrahedron": _CellType(6, 10, 4),
    "pyramid": _CellType(7, 14, 5),
    "wedge": _CellType(8, 13, 6),
    "hexahedron": _CellType(9, 12, 8),
    "edge_3": _CellType(34, 21, 3),
    "quadrilateral_9": _CellType(35, 28, 9),
    "triangle_6": _CellType(36, 22, 6),
    "quadrilateral_8": _CellType(37, 23, 8),
    "tetrahedron_10": _CellType(38, 24, 10),
    "pyramid_13": _CellType(39, 27, 13),
    "wedge_15": _CellType(40, 26, 15),
    "wedge_18": _CellType(41, 32, 18),
    "hexahedron_20": _CellType(48, 25, 20),
    "hexahedron_27": _CellType(50, 29, 27),
}
_TYPES_BY_NUMBER = {cell_type.number: cell_type for cell_type in _TYPES.values()}
_ABBREVIATIONS = {"tri": "triangle", "quad": "quadrilateral", "tet": "tetrahedron", "hex": "hexahedron"}
# For higher orders, which are named by their count of nodes, as in "Triangle_10".
_LAGRANGE_CODES = {
    "triangle": LAGRANGE_TRIANGLE,
    "quadrilateral": LAGRANGE_QUADRILATERAL,
    "tetrahedron": LAGRANGE_TETRAHEDRON,
}


class CellBlock(NamedTuple):
    """The cells of one kind in a topology."""

    kind: CellKind
    nodes: np.ndarray  # (cells, nodes per cell)
    rows: np.ndarray  # (cells,): which of the topology's cells these are


def split_topology(place: str, name: str, numbers: np.ndarray, width: int) -> list[CellBlock]:
    """The cells by kind, from the flat `numbers` of a topology of the type `name`.

    `width` is the count of nodes for each cell that the file states, or 0.
    """
    if name.lower() == "mixed":
        return _split_mixed(place, numbers)
    code, node_count = _uniform_type(place, name, width)
    kind = vtk_kind(code, node_count)
    if kind is None or len(numbers) % node_count or width not in (0, node_count):
        raise InputError(
            f"{place}: {len(numbers)} indices in rows of {width or node_count} do not make cells of type {name}"
        )
    if not len(numbers):
        return []
    nodes = numbers.reshape(-1, node_count)
    return [CellBlock(kind, nodes, np.arange(len(nodes)))]


def _uniform_type(place: str, name: str, width: int) -> tuple[int, int]:
    """VTK's type number and the count of nodes, for a name such as "Triangle", "Tet_10" or "Triangle_15"."""
    family, underscore, suffix = name.lower().partition("_")
    family = _ABBREVIATIONS.get(family, family)
    cell_type = _TYPES.get(family + underscore + suffix)
    if cell_type:
        code = cell_type.vtk_code
        node_count = cell_type.node_count or width
    elif family in _LAGRANGE_CODES and suffix == str(width):
        code = _LAGRANGE_CODES[family]
        node_count = width
    else:
        raise InputError(f"{place}: the type {quoted(name)} is not read; write an unstructured mesh")
    if not node_count:
        node_count = 2 if family == "polyline" else 1
    return code, node_count


def _split_mixed(place: str, numbers: np.ndarray) -> list[CellBlock]:
    """The cells by kind. Each is its type, its count of nodes if the type leaves that open, and its nodes."""
    # By VTK's type number and the count of nodes: where each cell's nodes start, and which cell it is.
    starts: dict[tuple[int, int], array] = defaultdict(lambda: array("q"))
    rows: dict[tuple[int, int], array] = defaultdict(lambda: array("q"))
    length = len(numbers)
    position = 0
    row = 0
    while position < length:
        cell_type = _TYPES_BY_NUMBER.get(numbers.item(position))
        if cell_type is None:
            raise InputError(f"{place}: cell {row + 1}: the type {numbers[position]} is not known")
        position += 1
        node_count = cell_type.node_count
        if node_count is None:
            node_count = numbers.item(position) if position < length else 0
            position += 1
        if not 0 < node_count <= length - position:
            raise InputError(f"{place}: cell {row + 1}: its nodes run past the end")
        key = (cell_type.vtk_code, node_count)
        starts[key].append(position)
        rows[key].append(row)
        position += node_count
        row += 1

    blocks = []
    for key in starts:
        kind = vtk_kind(*key)
        assert kind  # every type in the table is one that VTK has
        positions = np.asarray(starts[key])[:, None] + np.arange(kind.node_count)
        blocks.append(CellBlock(kind, numbers[positions], np.asarray(rows[key])))
    return blocks
