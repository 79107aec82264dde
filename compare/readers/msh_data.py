"""The data sections of an MSH file, placed on its cells."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...cases.errors import InputError
from . import precision
from .cell_kinds import CellKind, lagrange
from .content import Cells, Patch, Patches, point_patches
from .gmsh_scheme import Scheme
from .msh_mesh import TagIndex
from .number_stream import NumberStream

_SCHEME_SHAPES = {3: "triangle", 4: "quadrilateral", 5: "tetrahedron"}


@dataclass(frozen=True, eq=False)
class DataSection:
    """One step of one view, or one partition of that."""

    section: str  # NodeData, ElementData or ElementNodeData
    name: str
    scheme: str
    time: float
    step: int
    components: int
    blocks: list[tuple[np.ndarray, np.ndarray]]  # tags, and values of shape (tags, values for each, components)


@dataclass(frozen=True, eq=False)
class Mesh:
    """The cells that are kept, and how the file's tags lead to them."""

    groups: tuple[Cells, ...]
    nodes: TagIndex
    elements: TagIndex  # those of `groups` come first, in order
    schemes: dict[tuple[str, str], Scheme]  # by name and shape
    is_text: bool


def read_blocks(stream: NumberStream, section: str, count: int, components: int) -> list[tuple[np.ndarray, np.ndarray]]:
    """The rows of a data section, grouped by their length."""
    if section != "ElementNodeData":
        tags, values = stream.rows(count, ("int", 1), ("float", components))
        return [(tags[:, 0], values[:, None])]
    starts: dict[int, array] = {}
    head, node = stream.size_of([("int", 2)]), stream.size_of([("float", components)])
    for _ in range(count):
        size = stream.peek(1)
        if size < 1:
            raise InputError(f"{stream.place}: an element has {size} values, or the section ends early")
        starts.setdefault(size, array("q")).append(stream.skip(head + size * node))
    blocks = []
    for size, positions in starts.items():
        heads, values = stream.rows_at(np.asarray(positions), ("int", 2), ("float", size * components))
        blocks.append((heads[:, 0], values.reshape(-1, size, components)))
    return blocks


def read_schemes(stream: NumberStream, name: str) -> dict[tuple[str, str], Scheme]:
    """The schemes of the values. Where one for the geometry follows, the elements' own nodes say the same."""
    schemes = {}
    for _ in range(stream.one("int")):
        shape = _SCHEME_SHAPES.get(stream.one("int"), "other")
        matrices = [_matrix(stream) for _ in range(stream.one("int"))]
        if len(matrices) >= 2:
            schemes[name, shape] = Scheme(matrices[0], matrices[1])
    return schemes


def _matrix(stream: NumberStream) -> np.ndarray:
    height, width = stream.one("int"), stream.one("int")
    if height < 1 or width < 1:
        raise InputError(f"{stream.place}: a matrix is {height} by {width}")
    return stream.rows(height, ("float", width))[0]


def place_data(place: str, mesh: Mesh, sections: Sequence[DataSection]) -> Patches:
    """One step of one view, on the cells for which it has values."""
    blocks = [block for section in sections for block in section.blocks]
    if sections[0].section == "NodeData":
        rows = [(mesh.nodes.rows(tags, place, "node"), values) for tags, values in blocks]
        values, given = _scattered(place, len(mesh.nodes), rows)
        return point_patches(mesh.groups, values[:, 0], text=mesh.is_text, given=given)
    rows = [(mesh.elements.rows(tags, place, "element"), values) for tags, values in blocks]
    patches, start = {}, 0
    for index, cells in enumerate(mesh.groups):
        end = start + len(cells.nodes)
        inside = [(own, values, (start <= own) & (own < end)) for own, values in rows]
        parts = [(own[mask] - start, values[mask]) for own, values, mask in inside if mask.any()]
        if parts:
            values, given = _scattered(place, len(cells.nodes), parts)
            rounding = precision.of_values(parts[0][1], text=mesh.is_text)
            scheme = mesh.schemes.get((sections[0].scheme, str(cells.kind.shape)))
            patches[index] = Patch(*_at_nodes(place, cells.kind, values, scheme), rounding, given)
        start = end
    return patches


def _scattered(place: str, count: int, parts: list[tuple[np.ndarray, np.ndarray]]) -> tuple[np.ndarray, np.ndarray]:
    if len({values.shape[1:] for _, values in parts}) > 1:
        raise InputError(f"{place}: elements of one type have different counts of values")
    scattered, given = np.zeros((count, *parts[0][1].shape[1:])), np.zeros(count, bool)
    for rows, values in parts:
        scattered[rows], given[rows] = values, True
    if not all(np.array_equal(scattered[rows], values, equal_nan=True) for rows, values in parts):
        raise InputError(
            f"{place}: a node or element has two different values in one step; give each view its own name"
        )
    return scattered, given


def _at_nodes(place: str, kind: CellKind, values: np.ndarray, scheme: Scheme | None) -> tuple[np.ndarray, np.ndarray]:
    """The reference nodes that the values stand for, and the values there."""
    if values.shape[1] == 1:
        return kind.centre, values
    if kind.shape is None:
        raise InputError(f"{place}: a point has {values.shape[1]} values")
    if scheme:
        kind, values = scheme.at_nodes(place, kind.shape, values)
    for layout in (kind, lagrange(kind.shape, 1)):
        if values.shape[1] == layout.node_count:
            return layout.reference, values
    raise InputError(f"{place}: a {kind.name} has {values.shape[1]} values, and no $InterpolationScheme for them")
