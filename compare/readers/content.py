"""What every format is parsed into: points, cells and named arrays, before any field is chosen."""

import hashlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...cases.errors import InputError
from . import precision
from .cell_kinds import POINT, CellKind


@dataclass(frozen=True, eq=False)
class Cells:
    """Cells of one kind. Points without cells are cells of the kind `POINT`."""

    kind: CellKind
    nodes: np.ndarray  # (cells, nodes per cell)


@dataclass(frozen=True, eq=False)
class Patch:
    """An array on one group of cells."""

    reference: np.ndarray  # (values per cell, dimension)
    values: np.ndarray  # (cells, values per cell, components)
    precision: float
    given: np.ndarray | None = None  # (cells,): which have values, if not all


Patches = dict[int, Patch]  # by index into `Content.groups`


@dataclass(frozen=True, eq=False)
class Array:
    """Named values. They are loaded only if chosen, so that a fault in another array does no harm."""

    name: str
    components: int
    load: Callable[[], Patches]
    time: float = 0.0
    is_complex: bool = False
    per_cell: bool = False  # one value for each cell


@dataclass(frozen=True, eq=False)
class Content:
    """One file, or one piece of one."""

    points: np.ndarray  # (points, 3)
    groups: tuple[Cells, ...]
    arrays: tuple[Array, ...]
    precision: float  # of the points
    notes: tuple[str, ...] = ()
    length_unit: str | None = None
    is_one_mesh: bool = True  # false where each view or grid brings a mesh of its own


def checked_points(source: str, points: np.ndarray) -> np.ndarray:
    """Finite coordinates, as three columns of float64."""
    finite = np.isfinite(points).all(axis=1)
    if not finite.all():
        raise InputError(f"{source}: point {finite.argmin() + 1} of {len(points)}: a coordinate is NaN or infinite")
    padded = np.zeros((len(points), 3))
    padded[:, : points.shape[1]] = points
    return padded


def highest_dimension(kinds: Iterable[CellKind]) -> int:
    """The dimension of the cells to keep. With only lines and vertices, 0: the file is a set of points."""
    dimension = max((kind.dimension for kind in kinds), default=0)
    return dimension if dimension > 1 else 0


def checked_cells(source: str, kind: CellKind, nodes: np.ndarray, point_count: int) -> Cells:
    """Cells that can be graded, and whose points exist."""
    if kind.shape is None:
        raise InputError(
            f"{source}: holds cells that cannot be graded ({len(nodes):,} of the type {kind.name}); "
            "write complete Lagrange triangles, quadrilaterals or tetrahedra, or a table of points"
        )
    wrong = (nodes < 0) | (nodes >= point_count)
    if wrong.any():
        raise InputError(
            f"{source}: {kind.shape} {wrong.any(axis=1).argmax() + 1} of {len(nodes)}: point index "
            f"{nodes[wrong][0]} is out of range; there are {point_count} points"
        )
    return Cells(kind, nodes.astype(np.int64, copy=False))


def loose_points(count: int) -> tuple[Cells, ...]:
    """The one group of a file without cells."""
    return (Cells(POINT, np.arange(count)[:, None]),)


def point_patches(
    groups: Sequence[Cells], values: np.ndarray, *, text: bool, given: np.ndarray | None = None
) -> Patches:
    """Values of shape (points, components), handed to the cells."""
    rounding = precision.of_values(values if given is None else values[given], text=text)
    patches = {}
    for index, cells in enumerate(groups):
        complete = None if given is None else np.asarray(given[cells.nodes].all(axis=1))
        patches[index] = Patch(cells.kind.reference, values[cells.nodes], rounding, complete)
    return patches


def cell_patches(groups: Sequence[Cells], rows: Sequence[np.ndarray], values: np.ndarray, *, text: bool) -> Patches:
    """Values of shape (all cells of the file, components); `rows` says which belong to each group."""
    rounding = precision.of_values(values, text=text)
    return {index: Patch(groups[index].kind.centre, values[own, None], rounding) for index, own in enumerate(rows)}


def at_time(content: Content, time: float) -> Content:
    """The same content, as one step of a series."""
    return replace(content, arrays=tuple(replace(array, time=time) for array in content.arrays))


def combine(contents: Sequence[Content]) -> Content:
    """Pieces, views or steps as one content.

    Those with the very same mesh share it. Arrays of one name and time on different meshes are pieces of one array.
    """
    if len(contents) == 1:
        return contents[0]
    starts, meshes = _distinct_meshes(contents)
    pieces: dict[tuple, list[tuple[int, Array]]] = {}
    repeats: dict[tuple, int] = {}
    for content, start in zip(contents, starts, strict=True):
        for array in content.arrays:
            key = (array.name, array.time, array.components, array.per_cell)
            repeats[key, start] = repeats.get((key, start), 0) + 1
            pieces.setdefault((key, repeats[key, start]), []).append((start, array))
    offsets = np.cumsum([0, *(len(mesh.points) for mesh in meshes)])
    return Content(
        points=np.concatenate([mesh.points for mesh in meshes]) if len(meshes) > 1 else meshes[0].points,
        groups=tuple(
            Cells(cells.kind, cells.nodes + offset)
            for mesh, offset in zip(meshes, offsets, strict=False)
            for cells in mesh.groups
        ),
        arrays=tuple(_joined(parts) for parts in pieces.values()),
        precision=max(mesh.precision for mesh in meshes),
        notes=tuple(dict.fromkeys(note for content in contents for note in content.notes)),
    )


def _distinct_meshes(contents: Sequence[Content]) -> tuple[list[int], list[Content]]:
    """For each content the index of its first group among all; and one content for each mesh."""
    starts, meshes, group_count = [], [], 0
    known: dict[bytes, int] = {}
    digests: dict[tuple[int, int], bytes] = {}
    for content in contents:
        identity = (id(content.points), id(content.groups))
        digest = digests[identity] = digests.get(identity) or _digest(content)
        if digest not in known:
            known[digest] = group_count
            group_count += len(content.groups)
            meshes.append(content)
        starts.append(known[digest])
    return starts, meshes


def _digest(content: Content) -> bytes:
    digest = hashlib.blake2b(np.ascontiguousarray(content.points).tobytes())
    for cells in content.groups:
        digest.update(repr(cells.kind).encode() + cells.nodes.tobytes())
    return digest.digest()


def _joined(parts: list[tuple[int, Array]]) -> Array:
    def load() -> Patches:
        return {start + index: patch for start, array in parts for index, patch in array.load().items()}

    return replace(parts[0][1], load=load)
