"""Someone else's mesh as a section: from arrays of points and cells, or from scikit-fem's meshes."""

from collections.abc import Sequence
from os import PathLike
from typing import Any, NamedTuple

import numpy as np
import scipy  # which loads `spatial` only when it is used
import skfem
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from skfem.refdom import RefQuad, RefTri

from ..cases import Case, InputError, load_case
from .lagrange import Shape, lagrange, nodes_of
from .nodal import simplex_lattice, unflattened
from .section import Cells, Section, joined

# Points closer than this share of the thinnest cell at them are one vertex, written once for each of its cells.
SAME_POINT = 1e-2
NEIGHBOURS = 8  # of each point that are looked at; more copies than this are joined through one another
OFF_PLANE = 3e-6  # of the mesh's size: the rounding of six printed digits
FLAT = 1e-11  # a cell whose area is below this share of its longest side squared has none, within rounding

# A cell's shape and order, by its count of nodes
_KINDS: dict[int, tuple[Shape, int]] = {
    3: (RefTri, 1),
    6: (RefTri, 2),
    10: (RefTri, 3),
    15: (RefTri, 4),
    4: (RefQuad, 1),
    9: (RefQuad, 2),
    16: (RefQuad, 3),
    25: (RefQuad, 4),
}
_SERENDIPITY = 8  # the nodes of a quadrilateral of order 2 without its middle one


class _Group(NamedTuple):
    nodes: np.ndarray  # (2, nodes, cells), in scikit-fem's order
    layers: np.ndarray | None

    @property
    def kind(self) -> tuple[Shape, int]:
        return _KINDS[self.nodes.shape[1]]

    @property
    def corners(self) -> np.ndarray:
        """(2, corners, cells)."""
        shape, _ = self.kind
        return self.nodes[:, : shape.nnodes]


def section_from_cells(
    case: str | PathLike[str] | Case,
    points: ArrayLike,
    cells: ArrayLike | Sequence[np.ndarray],
    layers: ArrayLike | Sequence[np.ndarray] | None = None,
) -> Section:
    """A mesh for `solve_fem`, from `points` (n, 2) or (n, 3) in metres and `cells` (m, nodes) in VTK's order.

    A cell is a triangle of 3, 6, 10 or 15 nodes, or a quadrilateral of 4, 8, 9, 16 or 25. It may run either way round,
    and have its own copies of the points. `layers` (m,) holds each cell's index into the case's layers, and by default
    follows from where the cell lies. For a mesh of several kinds of cell, both are lists with an array for each kind.
    """
    case = load_case(case)
    places = _checked_points(case, points)
    blocks: Any = cells
    regions: Any = layers
    if not _is_list_of_tables(cells):
        blocks = [cells]
        regions = [layers]
    if layers is None:
        regions = [None] * len(blocks)
    if len(regions) != len(blocks):
        raise InputError(f"{case.name}: layers: needs an array for each of the {len(blocks)} arrays of cells")

    groups = []
    for block, region in zip(blocks, regions, strict=True):
        numbers = _checked_cells(case, block, point_count=places.shape[1])
        groups.append(_Group(_in_library_order(places[:, numbers.T]), region))
    return _section(case, groups)


def _is_list_of_tables(cells: Any) -> bool:
    """Whether it holds an array for each kind of cell, and is not one array written as nested lists."""
    return isinstance(cells, list | tuple) and len(cells) > 0 and np.ndim(cells[0]) == 2


def section_from_nodes(case: Case, blocks: Sequence[tuple[np.ndarray, np.ndarray]]) -> Section:
    """From the nodes (2, nodes, cells) of each kind of cell, in scikit-fem's order, and the cells' layers.

    The section has a part for each, with the cells and their corners in the order given.
    """
    return _section(case, [_Group(nodes, layers) for nodes, layers in blocks])


def section_from_skfem(case: Case, mesh: skfem.Mesh) -> Section:
    """Subdomains that are named like the case's layers give the cells' layers, if they hold every cell."""
    if mesh.refdom not in (RefTri, RefQuad):
        raise InputError(f"{case.name}: the mesh must be of triangles or quadrilaterals, not a {type(mesh).__name__}")
    layers = np.full(mesh.nelements, -1)
    for index, layer in enumerate(case.layers):
        layers[(mesh.subdomains or {}).get(layer.name, [])] = index
    nodes = _checked_points(case, mesh.doflocs.T)[:, mesh.dofs.element_dofs]
    return _section(case, [_Group(nodes, layers if layers.min() >= 0 else None)])


def _checked_points(case: Case, points: ArrayLike) -> np.ndarray:
    """(2, n)."""
    array: np.ndarray
    try:
        array = np.asarray(points, float)
    except (TypeError, ValueError):
        array = np.zeros(0)
    has_shape = array.shape[1:] in ((2,), (3,)) and array.size > 0
    if not has_shape or not np.isfinite(array).all():
        raise InputError(f"{case.name}: points: must be finite numbers, of the shape (n, 2) or (n, 3)")
    in_plane = array[:, :2]
    heights = array[:, 2:]
    if heights.size and np.ptp(heights) > OFF_PLANE * np.ptp(in_plane):
        raise InputError(f"{case.name}: points: must lie in one plane of constant z")
    return in_plane.T


def _checked_cells(case: Case, cells: ArrayLike, point_count: int) -> np.ndarray:
    array: np.ndarray
    try:
        array = np.asarray(cells)
    except ValueError:
        array = np.zeros(0)
    is_table = array.ndim == 2 and array.size > 0 and array.dtype.kind in "iu"
    if not is_table or array.min() < 0 or array.max() >= point_count:
        raise InputError(f"{case.name}: cells: must be (cells, nodes), with point numbers from 0 to {point_count - 1}")
    known = sorted([*_KINDS, _SERENDIPITY])
    if array.shape[1] not in known:
        raise InputError(f"{case.name}: cells: have {array.shape[1]} nodes each, and must have one of {known}")
    return array


def _in_library_order(nodes: np.ndarray) -> np.ndarray:
    """Nodes (2, nodes, cells) from VTK's order to scikit-fem's. On quadrilaterals only the third side is turned."""
    if nodes.shape[1] == _SERENDIPITY:
        corners, on_sides = np.split(nodes, 2, axis=1)
        middle = 2 * on_sides.mean(axis=1) - corners.mean(axis=1)
        return np.concatenate([nodes, middle[:, None]], axis=1)
    shape, order = _KINDS[nodes.shape[1]]
    if shape is RefTri:
        theirs = simplex_lattice(3, order)[:, 1:].tolist()
        ours = np.rint(order * nodes_of(lagrange(shape, order))).T.tolist()
        return nodes[:, [theirs.index(node) for node in ours]]
    position = np.arange(nodes.shape[1])
    third_side = slice(4 + 2 * (order - 1), 4 + 3 * (order - 1))
    position[third_side] = position[third_side][::-1]
    return nodes[:, position]


def _section(case: Case, groups: list[_Group]) -> Section:
    for group in groups:
        _require_area(case, group.corners)
    vertex_numbers = shared_numbers([group.corners for group in groups])
    cells = []
    for group, numbers in zip(groups, vertex_numbers, strict=True):
        layers = _layers(case, group.corners, group.layers)
        cells.append(Cells(*group.kind, numbers, group.nodes, layers))
    return joined(case, cells)


def _sides(corners: np.ndarray) -> np.ndarray:
    """The vector from each corner (2, corners, cells) to the next."""
    return np.roll(corners, -1, axis=1) - corners


def _require_area(case: Case, corners: np.ndarray) -> None:
    x, y = corners - corners[:, :1]
    dx, dy = _sides(corners)
    area = np.abs((x * dy - y * dx).sum(axis=0)) / 2
    lengths = np.hypot(dx, dy)
    flat = (area <= FLAT * lengths.max(axis=0) ** 2) | (lengths.min(axis=0) == 0)
    if flat.any():
        x, y = corners[:, 0, flat.argmax()]
        raise InputError(f"{case.name}: the mesh's cell at ({x:.6g}, {y:.6g}) m has no area, or a side of no length")


def _layers(case: Case, corners: np.ndarray, given: ArrayLike | None) -> np.ndarray:
    """Corners lie on the true curves. The centre of a straight cell in a thin gap may lie outside the gap."""
    last = len(case.layers) if case.exterior == "open" else len(case.layers) - 1
    if given is None:
        x1 = case.coordinates.unfold(corners)[0]
        # Halfway between the extremes: a triangle at a curve may have all but one corner on it.
        return np.clip(case.layer_at((x1.min(axis=0) + x1.max(axis=0)) / 2), 0, last)
    layers = np.asarray(given)
    is_index_of_each = layers.shape == corners.shape[2:] and layers.dtype.kind in "iu"
    if not is_index_of_each or layers.min() < 0 or layers.max() > last:
        raise InputError(f"{case.name}: layers: must hold an index from 0 to {last} for each cell")
    return layers.astype(int)


def _thickness(corners: np.ndarray) -> np.ndarray:
    """Each cell's shortest side or, for a blunt one, its extent along its shortest principal axis."""
    x, y = corners - corners.mean(axis=1, keepdims=True)
    centred = x + 1j * y
    longest_axis = np.angle((centred**2).sum(axis=0)) / 2
    across = np.linalg.norm(y * np.cos(longest_axis) - x * np.sin(longest_axis), axis=0)
    return np.minimum(across, np.hypot(*_sides(corners)).min(axis=0))


def shared_numbers(groups: list[np.ndarray]) -> list[np.ndarray]:
    """One number (corners, cells) for all the corners (2, corners, cells) that lie at one place."""
    places = np.concatenate([(x + 1j * y).ravel() for x, y in groups])
    thickness = [np.broadcast_to(_thickness(corners), corners.shape[1:]) for corners in groups]
    distinct, copy_of = np.unique(places, return_inverse=True)
    reach = np.full(len(distinct), np.inf)
    np.minimum.at(reach, copy_of, SAME_POINT * np.concatenate(thickness, axis=None))

    points = np.column_stack([np.real(distinct), np.imag(distinct)])
    tree = scipy.spatial.KDTree(points, balanced_tree=False)
    distance, neighbour = tree.query(points, NEIGHBOURS, distance_upper_bound=reach.max())
    close = distance < reach[:, None]
    links = (np.nonzero(close)[0], np.asarray(neighbour)[close])
    graph = sparse.coo_matrix((np.ones(close.sum()), links), shape=(len(points), len(points)))
    numbers = connected_components(graph, directed=False)[1][copy_of]
    return unflattened(numbers, [corners.shape[1:] for corners in groups])
