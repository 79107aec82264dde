"""Meshes by gmsh: Delaunay triangles in the bulk, and aligned ones in thin gaps and skins.

gmsh works in the plane (row number, column number), where the wanted cells have the size one. Mapping its vertices
back stretches and grades them. In a thin row, vertices that were not aligned would make cells with angles near 180°,
or turn them over on a curve.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

import numpy as np

from ..cases import Case
from .grading import Grid, gap_contour

_LOCK = threading.Lock()  # gmsh has one global state
_OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,
    "Mesh.Algorithm": 6,
    "Mesh.ElementOrder": 1,
    "Mesh.RecombineAll": 0,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshSizeMin": 0,
    "Mesh.MeshSizeMax": 1,
}


def why_unavailable() -> str | None:
    """What to install if gmsh cannot load."""
    try:
        import gmsh

        gmsh.isInitialized()
    except ImportError:
        return (
            "gmsh is not installed: run 'pip install gmsh' or, on Linux on ARM, where it has no wheel, "
            "'apt install python3-gmsh' and use the system's site packages"
        )
    except (OSError, AttributeError) as error:
        return f"gmsh cannot load ({error}): run 'apt install libglu1-mesa libxcursor1 libxft2 libxinerama1'"
    return None


def triangulate(case: Case, grid: Grid, first_row: int) -> tuple[np.ndarray, np.ndarray]:
    """As `structured.triangulate`, for the rows from `first_row` on."""
    rows, widths = grid.rows[first_row:], np.diff(grid.columns)
    thickness = np.diff(case.coordinates.depth(rows))
    regular = (widths > 0.45 * widths.max()) & (case.model != "latitude")  # it has no derivative across its rays
    bulk = (grid.resolution[first_row:] > 0.35) & (np.abs(np.log(thickness / widths.max())) < np.log(4))
    if case.coordinates.curved:
        bulk &= (thickness > widths.max() ** 2) & (thickness < 0.8)
    kinds = 4 * grid.regions[first_row:] + 2 * (rows[:-1] >= gap_contour(case)) + bulk
    row_breaks = _breaks(kinds)
    column_breaks = np.union1d(_breaks(regular), _material_columns(case, grid.columns))

    with _session() as gmsh:
        geo = gmsh.model.geo
        corner = {(i, j): geo.addPoint(i, j, 0) for i in row_breaks for j in column_breaks}
        lines: dict[tuple[int, int], int] = {}

        def line(start: tuple[int, int], end: tuple[int, int]) -> int:
            key = corner[start], corner[end]
            if key not in lines:
                lines[key] = geo.addLine(*key)
                geo.mesh.setTransfiniteCurve(lines[key], int(sum(end) - sum(start) + 1))
            return lines[key]

        for i, k in pairwise(row_breaks):
            for j, l in pairwise(column_breaks):
                loop = [line((i, j), (k, j)), line((k, j), (k, l)), -line((i, l), (k, l)), -line((i, j), (i, l))]
                surface = geo.addPlaneSurface([geo.addCurveLoop(loop)])
                if not (bulk[i] and regular[j]):
                    geo.mesh.setTransfiniteSurface(surface)
        geo.synchronize()
        gmsh.model.mesh.generate(2)
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        _, corners = gmsh.model.mesh.getElementsByType(2)

    vertices, order = coordinates.reshape(-1, 3)[:, :2].T, np.argsort(tags)
    vertices = np.where(np.abs(vertices - vertices.round()) < 1e-5, vertices.round(), vertices)
    return vertices, order[np.searchsorted(tags[order], corners)].reshape(-1, 3).T


def _breaks(kinds: np.ndarray) -> np.ndarray:
    return np.array([0, *(np.flatnonzero(kinds[1:] != kinds[:-1]) + 1), len(kinds)])


def _material_columns(case: Case, columns: np.ndarray) -> np.ndarray:
    """The lines on which a belt or a band ends, which no cell may cross."""
    middles = (columns[:-1] + columns[1:]) / 2
    belts = [belt.holds(case.fundamental * middles) for layer in case.layers for belt in layer.belts]
    bands = [middles > np.radians(edge) for edge in case.stator.band or ()]
    return np.unique([0, *(line for inside in belts + bands for line in _breaks(inside))])


@contextmanager
def _session() -> Iterator[Any]:
    """A model of our own, which leaves a caller's gmsh models and options as they were."""
    import gmsh

    with _LOCK:
        ours = not gmsh.isInitialized()
        if ours:
            gmsh.initialize(readConfigFiles=False, interruptible=False)
        current, saved = gmsh.model.getCurrent(), {name: gmsh.option.getNumber(name) for name in _OPTIONS}
        try:
            for name, value in _OPTIONS.items():
                gmsh.option.setNumber(name, value)
            gmsh.model.add("eddybench-section")
            yield gmsh
        finally:
            if ours:
                gmsh.finalize()
            else:
                gmsh.model.remove()
                gmsh.model.setCurrent(current)
                for name, value in saved.items():
                    gmsh.option.setNumber(name, value)
