"""The data sections of an MSH file, placed on its cells."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....cases.errors import InputError
from ..records import precision
from ..records.cell_kinds import CellKind, lagrange
from ..records.content import Cells, Patch, Patches, point_patches
from .scheme import Scheme
from .tags import TagIndex

Schemes = dict[tuple[str, str], Scheme]  # by the scheme's name and the cell's shape


class DataBlock(NamedTuple):
    """Rows of a data section that have the same length."""

    tags: np.ndarray  # (rows,): of nodes or of elements
    values: np.ndarray  # (rows, values in each, components)


@dataclass(frozen=True, eq=False)
class DataSection:
    """One step of one view, or one partition of that."""

    kind: str  # NodeData, ElementData or ElementNodeData
    name: str
    scheme: str  # the name of its $InterpolationScheme, or ""
    time: float
    step: int
    components: int
    blocks: list[DataBlock]


@dataclass(frozen=True, eq=False)
class Mesh:
    """The cells that are kept, and how the file's tags lead to them."""

    groups: tuple[Cells, ...]
    nodes: TagIndex
    elements: TagIndex  # those of `groups` come first, in order
    schemes: Schemes
    is_text: bool


class _Located(NamedTuple):
    """A `DataBlock` with the rows of its nodes or cells in place of their tags."""

    rows: np.ndarray
    values: np.ndarray


def place_data(place: str, mesh: Mesh, sections: Sequence[DataSection]) -> Patches:
    """One step of one view, from the sections of its partitions, on the cells for which it has values."""
    blocks = [block for section in sections for block in section.blocks]
    if sections[0].kind == "NodeData":
        return _node_patches(place, mesh, blocks)
    return _element_patches(place, mesh, blocks, sections[0].scheme)


def _node_patches(place: str, mesh: Mesh, blocks: list[DataBlock]) -> Patches:
    """$NodeData on every group of cells."""
    located = _locate(place, blocks, mesh.nodes, "node")
    values, given = _scattered(place, len(mesh.nodes), located)
    return point_patches(mesh.groups, values[:, 0], text=mesh.is_text, given=given)


def _element_patches(place: str, mesh: Mesh, blocks: list[DataBlock], scheme_name: str) -> Patches:
    """$ElementData or $ElementNodeData on each group of which it names a cell."""
    located = _locate(place, blocks, mesh.elements, "element")
    patches = {}
    start = 0
    for index, cells in enumerate(mesh.groups):
        end = start + len(cells.nodes)
        in_group = _within(located, start, end)
        if in_group:
            values, given = _scattered(place, len(cells.nodes), in_group)
            scheme = mesh.schemes.get((scheme_name, str(cells.kind.shape)))
            reference, values = _at_nodes(place, cells.kind, values, scheme)
            rounding = precision.of_values(in_group[0].values, text=mesh.is_text)
            patches[index] = Patch(reference, values, rounding, given)
        start = end
    return patches


def _locate(place: str, blocks: list[DataBlock], index: TagIndex, noun: str) -> list[_Located]:
    return [_Located(index.rows(block.tags, place, noun), block.values) for block in blocks]


def _within(blocks: list[_Located], start: int, end: int) -> list[_Located]:
    """What the blocks hold for the rows from `start` up to `end`, with those counted from `start`."""
    selected = []
    for rows, values in blocks:
        is_inside = (start <= rows) & (rows < end)
        if is_inside.any():
            selected.append(_Located(rows[is_inside] - start, values[is_inside]))
    return selected


def _scattered(place: str, count: int, blocks: list[_Located]) -> tuple[np.ndarray, np.ndarray]:
    """The values (count, values in each, components) with zeros where there are none, and the mask of those given."""
    row_shape = blocks[0].values.shape[1:]
    if any(block.values.shape[1:] != row_shape for block in blocks):
        raise InputError(f"{place}: elements of one type have different counts of values")
    scattered = np.zeros((count, *row_shape))
    given = np.zeros(count, bool)
    for rows, values in blocks:
        scattered[rows] = values
        given[rows] = True
    # A row may be given twice, as on the border of two partitions, but only with the same values.
    for rows, values in blocks:
        if not np.array_equal(scattered[rows], values, equal_nan=True):
            raise InputError(
                f"{place}: a node or element has two different values in one step; give each view its own name"
            )
    return scattered, given


def _at_nodes(place: str, kind: CellKind, values: np.ndarray, scheme: Scheme | None) -> tuple[np.ndarray, np.ndarray]:
    """The reference nodes (nodes, dimension) that the values stand for, and the values (cells, nodes, components)."""
    value_count = values.shape[1]
    if value_count == 1:
        return kind.centre, values
    if kind.shape is None:
        raise InputError(f"{place}: a point has {value_count} values")
    if scheme:
        lagrange_kind, values = scheme.at_nodes(place, kind.shape, values)
        return lagrange_kind.reference, values
    if value_count == kind.node_count:
        return kind.reference, values
    corners = lagrange(kind.shape, 1)
    if value_count == corners.node_count:
        return corners.reference, values
    raise InputError(f"{place}: a {kind.name} has {value_count} values, and no $InterpolationScheme for them")
