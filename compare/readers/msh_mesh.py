"""The $Nodes and $Elements sections of MSH 2, 4.0 and 4.1."""

from array import array
from typing import NamedTuple

import numpy as np

from ...cases.errors import InputError
from .cell_kinds import CellKind, gmsh_kind
from .number_stream import NumberStream


class Nodes(NamedTuple):
    """A block of nodes."""

    tags: np.ndarray
    coordinates: np.ndarray


class Elements(NamedTuple):
    """A block of elements of one type."""

    kind: CellKind
    tags: np.ndarray
    node_tags: np.ndarray


def nodes_of_version_2(stream: NumberStream, count: int) -> list[Nodes]:
    """Each node is its tag and its coordinates."""
    tags, coordinates = stream.rows(count, ("int", 1), ("float", 3))
    return [Nodes(tags[:, 0], coordinates)]


def nodes_of_version_4(stream: NumberStream, *, early: bool) -> list[Nodes]:
    """One block for each entity. Version 4.0 is the `early` one."""
    blocks = []
    for _ in range(_block_count(stream, early=early)):
        dimension, parametric, count = _block_header(stream, early=early)
        if not 0 <= dimension <= 3:
            raise InputError(f"{stream.place}: a block has the dimension {dimension}")
        coordinate_layout = ("float", 3 + dimension * bool(parametric))
        if early:
            tags, coordinates = stream.rows(count, ("int", 1), coordinate_layout)
        else:
            (tags,), (coordinates,) = stream.rows(count, ("size", 1)), stream.rows(count, coordinate_layout)
        blocks.append(Nodes(tags[:, 0], coordinates[:, :3]))
    return blocks


def elements_of_version_4(stream: NumberStream, *, early: bool) -> list[Elements]:
    """One block for each entity and type."""
    blocks = []
    for _ in range(_block_count(stream, early=early)):
        _, code, count = _block_header(stream, early=early)
        kind = _kind(stream, code)
        (rows,) = stream.rows(count, ("int" if early else "size", 1 + kind.node_count))
        blocks.append(Elements(kind, rows[:, 0], rows[:, 1:]))
    return blocks


def elements_of_version_2(stream: NumberStream, count: int, *, binary: bool) -> list[Elements]:
    """Elements of any types in any order. As text each states its type; in binary each run of them does."""
    starts: dict[tuple[int, int], array] = {}
    unit, leading = stream.size_of([("int", 1)]), 1 if binary else 3
    while count > 0:
        code, run, labels = stream.peek(0 if binary else 1), stream.peek(1) if binary else 1, stream.peek(2)
        if labels < 0 or not 0 <= run <= count:
            raise InputError(f"{stream.place}: an element's header holds a count that is out of range")
        size = unit * (leading + labels + _kind(stream, code).node_count)
        if binary:
            stream.skip(3 * unit)
        start = stream.skip(run * size)
        if run:
            starts.setdefault((code, labels), array("q")).extend(range(start, start + run * size, size))
        count -= run
    blocks = []
    for (code, labels), positions in starts.items():
        kind = _kind(stream, code)
        (rows,) = stream.rows_at(np.asarray(positions), ("int", leading + labels + kind.node_count))
        blocks.append(Elements(kind, rows[:, 0].copy(), rows[:, -kind.node_count :].copy()))
    return blocks


def _block_count(stream: NumberStream, *, early: bool) -> int:
    return int(stream.rows(1, ("size", 2 if early else 4))[0][0, 0])


def _block_header(stream: NumberStream, *, early: bool) -> tuple[int, int, int]:
    """The entity's dimension; the element type, or whether the nodes are parametric; and the count."""
    head, count = stream.rows(1, ("int", 3), ("size", 1))
    return int(head[0, 1 if early else 0]), int(head[0, 2]), int(count[0, 0])


def _kind(stream: NumberStream, code: int) -> CellKind:
    kind = gmsh_kind(code) if 0 < code < 256 else None
    if kind is None:
        raise InputError(f"{stream.place}: element type {code} is not one that can be read")
    return kind


class TagIndex:
    """Finds the row of each tag. Tags may come in any order, with gaps."""

    def __init__(self, tags: np.ndarray, place: str) -> None:
        self._order = np.argsort(tags, kind="stable")
        self._sorted = tags[self._order]
        repeated = self._sorted[1:][self._sorted[1:] == self._sorted[:-1]]
        if len(repeated):
            raise InputError(f"{place}: number {repeated[0]} is given twice")

    def __len__(self) -> int:
        return len(self._order)

    def rows(self, tags: np.ndarray, place: str, what: str) -> np.ndarray:
        """The rows of these tags, all of which must exist."""
        found = np.searchsorted(self._sorted, tags).clip(max=len(self) - 1)
        missing = self._sorted[found] != tags if len(self) else np.ones(tags.shape, bool)
        if missing.any():
            raise InputError(f"{place}: {what} {tags[missing][0]} is out of range: the file has no such {what}")
        return self._order[found]
