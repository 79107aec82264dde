"""XDMF's cell types. Their nodes come in VTK's sequence."""

from array import array

import numpy as np

from ...cases.errors import InputError
from .cell_kinds import CellKind, vtk_kind
from .labels import quoted

# The number in a mixed topology, VTK's type and the count of nodes; None where the file gives that.
_TYPES: dict[str, tuple[int, int, int | None]] = {
    "polyvertex": (1, 2, None),
    "polyline": (2, 4, None),
    "polygon": (3, 7, None),
    "triangle": (4, 5, 3),
    "quadrilateral": (5, 9, 4),
    "tetrahedron": (6, 10, 4),
    "pyramid": (7, 14, 5),
    "wedge": (8, 13, 6),
    "hexahedron": (9, 12, 8),
    "edge_3": (34, 21, 3),
    "quadrilateral_9": (35, 28, 9),
    "triangle_6": (36, 22, 6),
    "quadrilateral_8": (37, 23, 8),
    "tetrahedron_10": (38, 24, 10),
    "pyramid_13": (39, 27, 13),
    "wedge_15": (40, 26, 15),
    "wedge_18": (41, 32, 18),
    "hexahedron_20": (48, 25, 20),
    "hexahedron_27": (50, 29, 27),
}
_SHORT = {"tri": "triangle", "quad": "quadrilateral", "tet": "tetrahedron", "hex": "hexahedron"}
_BY_NUMBER = {number: (code, count) for number, code, count in _TYPES.values()}
_LAGRANGE = {"triangle": 69, "quadrilateral": 70, "tetrahedron": 71}

Block = tuple[CellKind, np.ndarray, np.ndarray]  # the kind, the nodes, and which of the file's cells these are


def split_topology(place: str, name: str, numbers: np.ndarray, width: int) -> list[Block]:
    """The cells by kind. `width` is the count of nodes for each cell that the file states, or 0."""
    if name.lower() == "mixed":
        return _mixed(place, numbers)
    family, mark, suffix = name.lower().partition("_")
    family = _SHORT.get(family, family)
    if family + mark + suffix in _TYPES:
        _, code, count = _TYPES[family + mark + suffix]
    elif family in _LAGRANGE and suffix == str(width):
        code, count = _LAGRANGE[family], width
    else:
        raise InputError(f"{place}: the type {quoted(name)} is not read; write an unstructured mesh")
    count = count or width or (2 if family == "polyline" else 1)
    kind = vtk_kind(code, count)
    if kind is None or len(numbers) % count or width not in (0, count):
        raise InputError(
            f"{place}: {len(numbers)} indices in rows of {width or count} do not make cells of type {name}"
        )
    return [(kind, numbers.reshape(-1, count), np.arange(len(numbers) // count))] if len(numbers) else []


def _mixed(place: str, numbers: np.ndarray) -> list[Block]:
    """Each cell is its type, its count of nodes if the type leaves that open, and its nodes."""
    found: dict[tuple[int, int], tuple[array, array]] = {}
    position = cell = 0
    while position < len(numbers):
        if numbers.item(position) not in _BY_NUMBER:
            raise InputError(f"{place}: cell {cell + 1}: the type {numbers[position]} is not known")
        code, count = _BY_NUMBER[numbers.item(position)]
        position += 1
        if count is None:
            count = numbers.item(position) if position < len(numbers) else 0
            position += 1
        if not 0 < count <= len(numbers) - position:
            raise InputError(f"{place}: cell {cell + 1}: its nodes run past the end")
        if (code, count) not in found:
            found[code, count] = (array("q"), array("q"))
        found[code, count][0].append(position)
        found[code, count][1].append(cell)
        position, cell = position + count, cell + 1
    return [
        (kind, numbers[np.asarray(starts)[:, None] + np.arange(count)], np.asarray(cells))
        for (code, count), (starts, cells) in found.items()
        if (kind := vtk_kind(code, count))
    ]
