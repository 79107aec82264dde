"""The arrays that the VTK library returns, checked and sorted by cell type."""

from functools import partial
from typing import Any

import numpy as np

from ...cases.errors import InputError
from . import precision
from .cell_kinds import VTK_PIXEL, CellKind, vtk_kind
from .content import (
    Array,
    Cells,
    Content,
    cell_patches,
    checked_cells,
    checked_points,
    highest_dimension,
    loose_points,
    point_patches,
)
from .labels import quoted

_GHOST_MASKS = {"vtkGhostType": 1 | 8 | 32, "vtkGhostLevels": 255}  # duplicate, refined or hidden
_BOOKKEEPING = {*_GHOST_MASKS, "vtkOriginalPointIds", "vtkOriginalCellIds", "HigherOrderDegrees"}
_NONE = np.zeros(0, np.int64)


def grid_content(source: str, grid: dict[str, Any], *, text: bool) -> Content:
    """The content of one grid, without its ghost cells."""
    if not grid:
        return Content(np.zeros((0, 3)), (), (), precision.EXACT)
    points, types = checked_points(source, grid["points"]), grid.get("types", _NONE)
    for section, count in (("point", len(points)), ("cell", len(types))):
        for name, values in grid[f"{section} data"]:
            if len(values) != count:
                raise InputError(f"{source}: array {quoted(name)} has {len(values)} entries for {count} {section}s")
    groups, rows = _groups(source, grid, len(points))
    arrays = [
        Array(name, values.shape[1], partial(point_patches, groups, values, text=text))
        for name, values in grid["point data"]
        if name not in _BOOKKEEPING
    ] + [
        Array(name, values.shape[1], partial(cell_patches, groups, rows, values, text=text), per_cell=True)
        for name, values in grid["cell data"]
        if name not in _BOOKKEEPING
    ]
    return Content(points, groups, tuple(arrays), precision.of_coordinates(grid["points"], text=text))


def _groups(source: str, grid: dict[str, Any], point_count: int) -> tuple[tuple[Cells, ...], list[np.ndarray]]:
    """The groups of the highest dimension, and which of the file's cells are in each."""
    if "types" not in grid:
        return loose_points(point_count), []
    types, offsets, connectivity = grid["types"], grid["offsets"].astype(np.int64), grid["connectivity"]
    sizes = np.diff(offsets)
    if len(sizes) != len(types) or offsets[0] or (sizes < 0).any() or offsets[-1] != len(connectivity):
        raise InputError(f"{source}: the cells' offsets, types and points do not fit each other")
    keys = sizes * 256 + types
    kinds = {int(key): _kind(source, int(key), keys) for key in np.unique(keys)}
    dimension = highest_dimension(kinds.values())
    if not dimension:
        return loose_points(point_count), []
    owned = _owned(grid["cell data"], len(types))
    groups, rows = [], []
    for key, kind in kinds.items():
        if kind.dimension == dimension and len(own := np.flatnonzero((keys == key) & owned)):
            nodes = connectivity[offsets[own, None] + np.arange(kind.node_count)]
            nodes = nodes[:, [0, 1, 3, 2]] if key % 256 == VTK_PIXEL else nodes
            groups.append(checked_cells(source, kind, nodes, point_count))
            rows.append(own)
            _require_equal_degrees(source, kind, grid["cell data"], own)
    return tuple(groups), rows


def _kind(source: str, key: int, keys: np.ndarray) -> CellKind:
    size, code = divmod(key, 256)
    kind = vtk_kind(code, size)
    if kind is None:
        raise InputError(
            f"{source}: cell {(keys == key).argmax() + 1}: VTK has no cell of type {code} with {size} points"
        )
    return kind


def _owned(cell_data: list[tuple[str, np.ndarray]], count: int) -> np.ndarray:
    owned = np.ones(count, bool)
    for name, values in cell_data:
        if name in _GHOST_MASKS:
            owned &= values[:, 0].astype(np.int64) & _GHOST_MASKS[name] == 0
    return owned


def _require_equal_degrees(
    source: str, kind: CellKind, cell_data: list[tuple[str, np.ndarray]], rows: np.ndarray
) -> None:
    degrees = dict(cell_data).get("HigherOrderDegrees")
    if degrees is not None and kind.shape == "quadrilateral" and np.ptp(degrees[rows, :2], axis=1).any():
        raise InputError(f"{source}: holds quadrilaterals whose order differs by direction, which cannot be graded")
