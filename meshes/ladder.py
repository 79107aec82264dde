"""Nested ladders of meshes."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from os import PathLike

import numpy as np

from ..cases import Case, InputError, limits, load_case
from ..cases.errors import nearest
from . import structured, unstructured
from .grading import Grid, grid_for
from .mesh import Mesh

FAMILIES = ("gmsh", "structured")
ORDERS = (1, 2, 3, 4)


def usable_family(family: str) -> tuple[str, str | None]:
    """The family to run on, and why if it is not the one asked for."""
    if family not in FAMILIES:
        raise InputError(f"mesh family '{family}': {nearest(family, FAMILIES)}")
    reason = unstructured.why_unavailable() if family == "gmsh" else None
    return ("structured", f"{reason}. Running on the structured meshes.") if reason else (family, None)


def mesh_ladder(
    case: str | PathLike[str] | Case,
    levels: int = 3,
    *,
    order: int = 1,
    family: str = "gmsh",
    sector: bool = False,
    size: float | None = None,
    quadrilaterals: bool = False,
) -> list[Mesh]:
    """Nested meshes from coarse to fine, each with cells of half the size, that follow the curves at `order`.

    A `sector` is one pole pitch, or one period where the stator needs it. `size` is the coarsest cells' extent in
    radians of the wave, or in decay lengths, where the field is strongest. Where gmsh cannot load, the meshes are
    structured ones, and their `family` says so.

    With `quadrilaterals`, the solver takes each aligned pair of triangles as one cell.
    Triangles that are long against the skin, and any in the `latitude` model, lose an order in A; these do not.
    """
    if levels < 1:
        raise InputError(f"levels: must be at least 1, not {levels}")
    coarsest = coarsest_mesh(load_case(case), order, family, sector, size, quadrilaterals)
    require_fits(coarsest, levels, order)
    return list(islice(refinements(coarsest), levels))


def require_fits(coarsest: Mesh, levels: int, order: int) -> None:
    unknowns = len(coarsest) * 4 ** min(levels - 1, 30) * order**2 / 2 * (4 if coarsest.case.model == "maxwell" else 1)
    limits.require_within(
        unknowns, limits.UNKNOWNS, f"{coarsest.case.name}: unknowns on {levels} levels at order {order}"
    )


def refinements(mesh: Mesh) -> Iterator[Mesh]:
    while True:
        yield mesh
        mesh = mesh.refined()


def coarsest_mesh(
    case: Case, order: int, family: str, sector: bool, size: float | None = None, quadrilaterals: bool = False
) -> Mesh:
    if order not in ORDERS:
        raise InputError(f"order: must be 1 to 4, not {order}")
    if size is not None and not 0.01 <= size <= 100:
        raise InputError(f"size: must be 0.01 to 100, not {size}")
    grid = grid_for(case, order, size or (0.6 if order == 1 else 0.8), sector)
    mesh = mesh_on(case, grid, order, usable_family(family)[0])
    if quadrilaterals:
        return replace(mesh, paired=mesh.rectangles(np.arange(len(mesh))).number >= 0)
    return mesh


def mesh_on(case: Case, grid: Grid, order: int, family: str) -> Mesh:
    first = int(case.solid)  # the fan around the axis is added afterwards
    if family == "gmsh":
        numbers, cells = unstructured.triangulate(case, grid, first)
    else:
        numbers, cells = structured.triangulate(len(grid.rows) - 1 - first, len(grid.columns) - 1)
    centres = numbers[:, cells].mean(axis=1) + np.array([[first], [0]])
    x1 = np.interp(numbers[0] + first, np.arange(len(grid.rows)), grid.rows)
    vertices = np.array([x1, np.interp(numbers[1], np.arange(len(grid.columns)), grid.columns)])
    if case.solid:
        ring = np.flatnonzero(numbers[0] == 0)
        ring = ring[np.argsort(numbers[1, ring])]
        cells = np.hstack([cells, [ring[:-1], ring[1:], np.full(len(ring) - 1, len(x1))]])
        centres = np.hstack([centres, [np.full(len(ring) - 1, 0.5), numbers[1, ring[:-1]] + 0.5]])
        vertices = np.hstack([vertices, np.zeros((2, 1))])
    span = (float(grid.columns[0]), float(grid.columns[-1]))
    return Mesh(
        case, vertices, np.sort(cells, axis=0), grid.regions[centres[0].astype(int)], span, centres, order, family
    )
