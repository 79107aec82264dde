"""The $Nodes and $Elements sections of MSH 2, 4.0 and 4.1."""

from array import array
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ....cases.errors import InputError
from ..parsing.number_stream import NumberStream
from ..records.cell_kinds import CellKind
from .cells import gmsh_kind

# Every known type number lies below this. Others are not looked up, which keeps them out of the cache.
_TYPE_BOUND = 256

# In MSH 2, so many numbers stand before an element's labels: its tag, and in text its type and its count of labels.
_BINARY_LEAD = 1
_TEXT_LEAD = 3

# Where the elements of MSH 2 start in their stream, by their type number and their count of labels.
_Starts = dict[tuple[int, int], array]


class Nodes(NamedTuple):
    """A block of nodes."""

    tags: np.ndarray  # (nodes,)
    coordinates: np.ndarray  # (nodes, 3)


class Elements(NamedTuple):
    """A block of elements of one type."""

    kind: CellKind
    tags: np.ndarray  # (elements,)
    node_tags: np.ndarray  # (elements, nodes per element)


def nodes_of_version_2(stream: NumberStream, count: int) -> list[Nodes]:
    """The one block of nodes. Each node is its tag and its coordinates."""
    tags, coordinates = stream.records(count, ("int", 1), ("float", 3))
    return [Nodes(tags[:, 0], coordinates)]


def elements_of_version_2(stream: NumberStream, count: int) -> list[Elements]:
    """One block for each type and count of labels, from elements that may come in any order.

    The labels, which are not needed here, name an element's physical group, its entity and its partitions.
    """
    if stream.is_binary:
        lead = _BINARY_LEAD
        starts_by_layout = _binary_starts(stream, count)
    else:
        lead = _TEXT_LEAD
        starts_by_layout = _text_starts(stream, count)
    blocks = []
    for (code, label_count), starts in starts_by_layout.items():
        kind = _kind(stream, code)
        first_node = lead + label_count
        (rows,) = stream.records_at(np.asarray(starts), ("int", first_node + kind.node_count))
        # Copies, so that the labels do not stay in memory.
        blocks.append(Elements(kind, rows[:, 0].copy(), rows[:, first_node:].copy()))
    return blocks


def _text_starts(stream: NumberStream, count: int) -> _Starts:
    """Each element is: tag, type, count of labels, labels, nodes."""
    starts: _Starts = defaultdict(lambda: array("q"))
    for _ in range(count):
        code = stream.peek(1)
        label_count = stream.peek(2)
        if label_count < 0:
            raise _bad_count(stream)
        size = _TEXT_LEAD + label_count + _kind(stream, code).node_count
        starts[code, label_count].append(stream.skip(size))
    return starts


def _binary_starts(stream: NumberStream, count: int) -> _Starts:
    """Each run of elements has the header: type, length, count of labels. Each element is: tag, labels, nodes."""
    starts: _Starts = defaultdict(lambda: array("q"))
    int_size = stream.size_of(("int", 1))
    header_size = stream.size_of(("int", 3))
    remaining = count
    while remaining > 0:
        code = stream.peek(0)
        run_length = stream.peek(1)
        label_count = stream.peek(2)
        if label_count < 0 or not 0 <= run_length <= remaining:
            raise _bad_count(stream)
        size = int_size * (_BINARY_LEAD + label_count + _kind(stream, code).node_count)
        stream.skip(header_size)
        start = stream.skip(run_length * size)
        if run_length:
            end = start + run_length * size
            starts[code, label_count].extend(range(start, end, size))
        remaining -= run_length
    return starts


def _bad_count(stream: NumberStream) -> InputError:
    return InputError(f"{stream.place}: an element's header holds a count that is out of range")


def nodes_of_version_4(stream: NumberStream, *, is_4_0: bool) -> list[Nodes]:
    """One block for each entity. Version 4.0 gives each tag with its coordinates, and 4.1 gives all tags first."""
    blocks = []
    for _ in range(_block_count(stream, is_4_0=is_4_0)):
        dimension, is_parametric, count = _block_header(stream, is_4_0=is_4_0)
        if not 0 <= dimension <= 3:
            raise InputError(f"{stream.place}: a block has the dimension {dimension}")
        # After x, y and z, a parametric node has its coordinates on its entity.
        width = 3 + dimension if is_parametric else 3
        if is_4_0:
            tags, coordinates = stream.records(count, ("int", 1), ("float", width))
        else:
            tags = stream.rows(count, ("size", 1))
            coordinates = stream.rows(count, ("float", width))
        blocks.append(Nodes(tags[:, 0], coordinates[:, :3]))
    return blocks


def elements_of_version_4(stream: NumberStream, *, is_4_0: bool) -> list[Elements]:
    """One block for each entity and type. Each element is its tag and its nodes."""
    tag_type = "int" if is_4_0 else "size"
    blocks = []
    for _ in range(_block_count(stream, is_4_0=is_4_0)):
        _, code, count = _block_header(stream, is_4_0=is_4_0)
        kind = _kind(stream, code)
        rows = stream.rows(count, (tag_type, 1 + kind.node_count))
        blocks.append(Elements(kind, rows[:, 0], rows[:, 1:]))
    return blocks


def _block_count(stream: NumberStream, *, is_4_0: bool) -> int:
    """The first number of a section. The total count follows it, and in version 4.1 the lowest and the highest tag."""
    length = 2 if is_4_0 else 4
    return stream.rows(1, ("size", length)).item(0)


def _block_header(stream: NumberStream, *, is_4_0: bool) -> tuple[int, int, int]:
    """The entity's dimension; the element type, or whether the nodes are parametric; and the count."""
    integers, count = stream.records(1, ("int", 3), ("size", 1))
    if is_4_0:
        _entity, dimension, type_or_flag = integers[0].tolist()
    else:
        dimension, _entity, type_or_flag = integers[0].tolist()
    return dimension, type_or_flag, count.item()


def _kind(stream: NumberStream, code: int) -> CellKind:
    kind = gmsh_kind(code) if 0 < code < _TYPE_BOUND else None
    if kind is None:
        raise InputError(f"{stream.place}: element type {code} is not one that can be read")
    return kind
