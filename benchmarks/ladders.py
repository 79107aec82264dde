"""Ladders of three meshes as users make them: nested, unrelated or adaptive."""

from dataclasses import dataclass, replace

import numpy as np
from eddybench.meshes import mesh_ladder
from plain_elements import Element
from plain_mesh import anticlockwise, numbered_edges, quadrilaterals, triangles
from plain_problem import Method, Problem
from plain_solver import solve

UNRELATED_SIZES = (1, 0.53, 0.26)  # near halves, but no mesh holds the nodes of another
JITTER = 0.12  # of the distance to the next line of the mesh

REFINED_SHARE = 0.9  # of the squared error estimate, in the cells that one pass refines
LEAST_GROWTH = 3  # in cells, from one adaptive level to the next
LEAST_HALF = 0.35  # of a bisected cell's area; below it, the new node on a circle has nearly inverted a half


@dataclass(frozen=True)
class Meshing:
    order: int = 1
    refinement: str = "nested"  # or "unrelated", or "adaptive"
    family: str = "structured"  # or "gmsh", "jittered" or "quadrilaterals"
    sector: bool = True

    def __str__(self):
        return f"order {self.order}, {self.refinement} {self.family}, {'sector' if self.sector else 'whole'}"


def ladder(case, meshing, size, levels=3):
    """Meshes from coarse to fine. `size` is the coarsest cells' extent in radians of the wave, or in decay lengths."""
    family = "gmsh" if meshing.family == "gmsh" else "structured"

    def generated(size):
        (mesh,) = mesh_ladder(case, 1, order=meshing.order, family=family, sector=meshing.sector, size=size)
        return _jittered(mesh) if meshing.family == "jittered" else mesh

    meshes = [generated(size)]
    for level in range(1, levels):
        if meshing.refinement == "unrelated":
            meshes.append(generated(size * UNRELATED_SIZES[level]))
        elif meshing.refinement == "adaptive":
            meshes.append(_adapted(meshes[-1], meshing.order))
        else:
            meshes.append(meshes[-1].refined())
    cells_of = quadrilaterals if meshing.family == "quadrilaterals" else triangles
    return [cells_of(mesh, meshing.order) for mesh in meshes]


def _jittered(mesh):
    """A structured mesh with its vertices moved at random, except on its outline and interfaces, and in the gap."""
    case = mesh.case
    rng = np.random.default_rng(len(mesh))
    x1, along = mesh.vertices
    stays = np.isin(x1, case.edges) | np.isin(along, mesh.span) | (x1 > case.edges[case.gap])
    shifts = []
    for coordinate in mesh.vertices:
        places, line = np.unique(coordinate, return_inverse=True)
        steps = np.diff(places)
        room = np.minimum(np.append(steps, np.inf), np.append(np.inf, steps))
        shifts.append(JITTER * room[line] * rng.uniform(-1, 1, len(line)))
    return replace(mesh, vertices=mesh.vertices + np.array(shifts) * ~stays)


def _adapted(mesh, order):
    """The next level: the cells with the largest estimated error are refined until there are enough cells."""
    enough = LEAST_GROWTH * len(mesh)
    while len(mesh) < enough:
        estimate = _estimate(triangles(mesh, order))
        worst_first = np.argsort(-estimate, kind="stable")
        count = np.searchsorted(np.cumsum(estimate[worst_first]), REFINED_SHARE * estimate.sum()) + 1
        mesh = _refined(mesh, worst_first[:count])
    return mesh


def _estimate(mesh):
    """Zienkiewicz and Zhu's error energy in each cell, from B's and H's distance to their layer's nodal average."""
    problem = Problem.of(mesh.case)
    raw = solve(problem, mesh, Method(fields="BH")).fields
    smooth = solve(problem, mesh, Method(fields="BH", flux="nodes by layer")).fields
    density = np.abs(np.sum((raw["H"] - smooth["H"]) * np.conj(raw["B"] - smooth["B"]), axis=(1, 2)))
    return np.abs(mesh.jacobians(mesh.element.centre))[:, 0] * density


def _refined(mesh, marked):
    """Marked cells are split in four, and their neighbours in two or four, so that no node hangs."""
    corners = anticlockwise(mesh, mesh.cells.T)
    ends, edges = numbered_edges(corners, Element(3, 1))
    vertices = np.hstack([mesh.vertices, mesh.between(ends, np.full(2, 0.5))])
    middles = mesh.vertices.shape[1] + edges
    following = np.roll(corners, -1, axis=1)
    opposite = np.roll(corners, -2, axis=1)

    points = mesh.case.coordinates.section(*vertices).T
    whole = _areas(points, corners, following, opposite)
    halves = [_areas(points, corners, middles, opposite), _areas(points, middles, following, opposite)]
    bisects_badly = np.min(halves / whole, axis=0) < LEAST_HALF
    start, end = _side_edges(mesh, ends)

    split = np.zeros(len(ends), bool)
    split[edges[marked]] = True
    count = 0
    while count < split.sum():
        count = split.sum()
        in_four = (split[edges].sum(axis=1) > 1) | (split[edges] & bisects_badly).any(axis=1)
        split[edges[in_four]] = True
        split[start] = split[end] = split[start] | split[end]

    kept = ~split[edges].any(axis=1)
    cell, edge = np.nonzero(split[edges] & ~in_four[:, None])
    a, b, c = corners[in_four].T
    ab, bc, ca = middles[in_four].T
    children = [
        corners[kept].T,
        [corners[cell, edge], middles[cell, edge], opposite[cell, edge]],
        [middles[cell, edge], following[cell, edge], opposite[cell, edge]],
        *([a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]),
    ]
    regions = [mesh.regions[kept], *2 * [mesh.regions[cell]], *4 * [mesh.regions[in_four]]]
    used, cells = np.unique(np.hstack(children), return_inverse=True)
    cells = np.sort(cells.reshape(3, -1), axis=0)
    return replace(mesh, vertices=vertices[:, used], cells=cells, regions=np.concatenate(regions))


def _areas(points, a, b, c):
    u = points[b] - points[a]
    v = points[c] - points[a]
    return (u[..., 0] * v[..., 1] - u[..., 1] * v[..., 0]) / 2


def _side_edges(mesh, ends):
    """The edges at the start and at the end of the span, in pairs; a sphere has no such pairs."""
    if mesh.case.geometry == "sphere":
        return np.zeros((2, 0), int)
    x1, along = mesh.vertices
    sides = [np.flatnonzero(((along == side) | mesh.on_axis)[ends].all(axis=1)) for side in mesh.span]
    return [side[np.argsort(x1[ends[side]].sum(axis=1))] for side in sides]
