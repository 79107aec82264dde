"""A mesh as other programs take it: Cartesian nodes, cells of positive orientation, and numbered, named regions."""

import re
from dataclasses import dataclass

import numpy as np

from .mesh import EDGES, Mesh

BOUNDARY_TAGS = {"core": 1001, "bore": 1002, "far": 1003, "start": 1004, "end": 1005}


@dataclass(frozen=True, eq=False)
class NodalMesh:
    points: np.ndarray  # (nodes, 3)
    cells: np.ndarray  # (cells, nodes of each), in VTK's order
    layers: np.ndarray  # of each cell; len(case.layers) in an open exterior
    tags: np.ndarray  # of each cell's region
    regions: dict[int, str]  # the name of each tag: the layers from 1, an open exterior, and then the belts
    boundaries: dict[str, np.ndarray]  # (facets, nodes of each)
    dimension: int
    order: int


def region_tags(names: list[str]) -> dict[int, str]:
    """Names that every mesh reader takes: word characters and hyphens, each name once."""
    regions: dict[int, str] = {}
    for tag, name in enumerate(names, 1):
        name = re.sub(r"[^A-Za-z0-9_-]", "_", name)[:60]
        while name in regions.values() or name in BOUNDARY_TAGS:
            name += f"_{tag}"
        regions[tag] = name
    return regions


def _lattice(corners: int, order: int) -> np.ndarray:
    """(nodes, corners): each node's whole-number weights, for corners, then edges, then the inside."""
    unit = np.eye(corners, dtype=int)
    edges = [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)][: corners * (corners - 1) // 2]
    nodes = [*order * unit] + [(order - step) * unit[i] + step * unit[j] for i, j in edges for step in range(1, order)]
    inside = {3: [[1, 1, 1]], 4: 1 + unit}.get(order, []) if corners == 3 else []
    return np.array([*nodes, *inside])


def lattice_nodes(groups: list[np.ndarray], order: int) -> tuple[list[np.ndarray], np.ndarray, np.ndarray]:
    """Number the nodes of simplices, given by their corners, so that shared nodes have one number.

    Gives each group's nodes, and each node's vertices (nodes, 4) with their shares in it.
    """
    keys = []
    for simplices in groups:
        weights = _lattice(simplices.shape[1], order)
        key = np.sort(np.where(weights > 0, simplices[:, None].astype(np.int64) * 8 + weights, 0), axis=-1)
        keys.append(np.pad(key, ((0, 0), (0, 0), (4 - key.shape[-1], 0))))
    every = np.concatenate([key.reshape(-1, 4) for key in keys])
    ordered = np.lexsort(every.T[[3, 2, 1, 0]])
    new = np.append(True, np.diff(every[ordered], axis=0).any(axis=1))
    numbers = np.empty(len(every), np.int64)
    numbers[ordered] = np.cumsum(new) - 1
    parts = np.split(numbers, np.cumsum([key.size // 4 for key in keys])[:-1])
    unique = every[ordered[new]]
    return [part.reshape(key.shape[:2]) for part, key in zip(parts, keys, strict=True)], unique // 8, unique % 8 / order


def nodal_mesh(mesh: Mesh) -> NodalMesh:
    """Triangles; a whole cylinder is closed along its seam."""
    case, (x1, along), cells = mesh.case, mesh.vertices, mesh.cells.T.copy()
    first, second, third = case.coordinates.section(x1, along)[:, mesh.cells].swapaxes(0, 1)
    u, v = second - first, third - first
    clockwise = u[0] * v[1] < u[1] * v[0]
    cells[clockwise] = cells[clockwise][:, [1, 0, 2]]
    lines = {
        name: mesh.cells[np.array(EDGES)[edges], on[:, None]]
        for name, (on, edges) in mesh.boundaries.items()
        if name in BOUNDARY_TAGS
    }
    (nodes, *on_lines), vertices, shares = lattice_nodes([cells, *lines.values()], mesh.order)
    boundaries = dict(zip(lines, on_lines, strict=True))

    off_axis = shares * ((x1[vertices] > 0) | (not case.solid))
    places = (
        (x1[vertices] * shares).sum(axis=1),
        (along[vertices] * off_axis).sum(axis=1) / np.maximum(off_axis.sum(axis=1), 1e-300),
    )
    points = np.pad(case.coordinates.section(*places).T, ((0, 0), (0, 1)))
    if case.geometry == "cylinder" and mesh.copies == 1:
        start, end = (np.unique(boundaries.pop(side)) for side in ("start", "end"))
        leader = np.arange(len(points))
        leader[end[np.argsort(places[0][end])]] = start[np.argsort(places[0][start])]
        kept, number = np.unique(leader, return_inverse=True)
        points, nodes, boundaries = points[kept], number[nodes], {name: number[on] for name, on in boundaries.items()}
    tags, names = _with_belts(mesh)
    return NodalMesh(points, nodes, mesh.regions, tags, region_tags(names), boundaries, 2, mesh.order)


def _with_belts(mesh: Mesh) -> tuple[np.ndarray, list[str]]:
    """Each belt is a region, and so is each overlap of belts, so that the source is constant in every region."""
    case, tags, names = mesh.case, mesh.regions + 1, mesh.region_names
    angle = case.fundamental * mesh.vertices[1, mesh.cells].mean(axis=0)
    for index, layer in ((index, layer) for index, layer in enumerate(case.layers) if layer.belts):
        cells = np.flatnonzero(mesh.regions == index)
        kinds, kind = np.unique([~belt.holds(angle[cells]) for belt in layer.belts], axis=1, return_inverse=True)
        for number, outside in enumerate(kinds.T):
            if not outside.all():
                names.append(f"{layer.name}_belt" + "".join(f"_{belt}" for belt in np.flatnonzero(~outside)))
                tags[cells[kind.ravel() == number]] = len(names)
    return tags, names
