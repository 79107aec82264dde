"""Tetrahedra in the whole sphere, for a 3-D solver: a subdivided octahedron, repeated on every row."""

import math

import numpy as np

from ..cases import Case, limits
from .grading import grid_for
from .nodal import NodalMesh, lattice_nodes, region_tags


def ball_mesh(case: Case, level: int, order: int, size: float = 0.9) -> NodalMesh:
    """Each level halves the cells of the one before."""
    grid = grid_for(case, 1, size, sector=False)
    wavenumber = max(case.stator.degree or 0, *(abs(order) * case.fundamental for order in case.stator_waves))
    halvings = min(level, 20) + max(1, math.ceil(math.log2(1.5 * wavenumber / size)))
    limits.require_within(
        24 * 4**halvings * len(grid.regions) * 2 ** min(level, 20), 2 * limits.UNKNOWNS, f"{case.name}: tetrahedra"
    )
    radii = np.interp(np.arange(len(grid.regions) * 2**level + 1) / 2**level, np.arange(len(grid.rows)), grid.rows)
    directions, faces = _unit_sphere(halvings)

    # Corners in rising order split neighbouring prisms alike.
    a, b, c = np.sort(faces, axis=1).T[:, None] + len(directions) * np.arange(len(radii) - 1)[:, None]
    A, B, C = a + len(directions), b + len(directions), c + len(directions)
    cells = np.array([[a, b, c, C], [a, b, B, C], [a, A, B, C]]).transpose(2, 3, 0, 1).reshape(-1, 4)
    layers = np.repeat(grid.regions, 2**level * 3 * len(faces))
    radius, direction = np.repeat(radii, len(directions)), np.tile(directions, (len(radii), 1))
    if case.solid:
        cells, direction[: len(directions)] = np.where(cells < len(directions), 0, cells), 0
        whole = (cells == 0).sum(axis=1) < 2
        cells, layers = cells[whole], layers[whole]
    corners = (radius[:, None] * direction)[cells]
    inverted = np.linalg.det(corners[:, 1:] - corners[:, :1]) < 0
    cells[inverted] = cells[inverted][:, [1, 0, 2, 3]]

    surfaces = {"core": faces} if not case.solid else {}
    surfaces["bore"] = faces + len(directions) * (len(radii) - 1)
    (nodes, *on_surfaces), vertices, shares = lattice_nodes([cells, *surfaces.values()], order)
    towards = (direction[vertices] * shares[..., None]).sum(axis=1)
    points = (
        towards
        / np.maximum(np.linalg.norm(towards, axis=1), 1e-300)[:, None]
        * (radius[vertices] * shares).sum(axis=1)[:, None]
    )
    names = [layer.name for layer in case.layers]
    return NodalMesh(
        points, nodes, layers, layers + 1, region_tags(names), dict(zip(surfaces, on_surfaces, strict=True)), 3, order
    )


def _unit_sphere(halvings: int) -> tuple[np.ndarray, np.ndarray]:
    """Vertices, and faces that run anticlockwise seen from outside."""
    vertices = np.vstack([np.eye(3), -np.eye(3)])
    faces = np.array([[x, y, z] if (x + y + z) // 3 % 2 else [y, x, z] for x in (0, 3) for y in (1, 4) for z in (2, 5)])
    for _ in range(halvings):
        (nodes,), ends, shares = lattice_nodes([faces], 2)
        vertices = (vertices[ends] * shares[..., None]).sum(axis=1)
        vertices /= np.linalg.norm(vertices, axis=1, keepdims=True)
        faces = nodes[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]].reshape(-1, 3)
    return vertices, faces
