"""The grid convergence index of each quantity in a user's table."""

from dataclasses import dataclass
from os import PathLike
from typing import Any

import numpy as np

from ...cases import InputError
from ..readers import Table, read_table
from ..readers.parsing.labels import folded, quoted, split_label
from ..verdicts.grid_index import GridConvergence, grid_convergence, same_size

_SIZES = ("h", "size", "meshsize", "mesh_size")
_COUNTS = ("cells", "elements")


@dataclass(frozen=True)
class GridStudy:
    source: str
    h: tuple[float, ...]  # of the finest three meshes, finest first; from a count of cells, cells^(−1/dimension)
    lines: tuple[int, ...]  # where they are in the file
    quantities: dict[str, GridConvergence]

    @property
    def conclusive(self) -> bool:
        return all(result.behaviour == "converging" for result in self.quantities.values())

    def to_dict(self) -> dict[str, Any]:
        return {
            "quantities": {name: result.to_dict() for name, result in self.quantities.items()},
            "conclusive": self.conclusive,
            "h": list(self.h),
            "lines": list(self.lines),
        }


def gci(table_path: str | PathLike[str], dimension: int | None = None) -> GridStudy:
    """Each quantity of a table whose first column is `h`, or `cells` in `dimension` dimensions."""
    if dimension not in (None, 1, 2, 3):
        raise InputError(f"dimension: must be 1, 2 or 3, not {dimension}")
    table = read_table(table_path)
    h = _sizes(table, dimension)
    quantities = {name: grid_convergence(h, table.real(column)) for name, column in _quantities(table).items()}
    finest = np.argsort(h)[:3]
    return GridStudy(table.source, tuple(h[finest].tolist()), tuple(table.lines[row] for row in finest), quantities)


def _sizes(table: Table, dimension: int | None) -> np.ndarray:
    source, lines = table.source, table.lines
    name = folded(split_label(table.names[0]).name) if table.names else None
    if name not in (*_SIZES, *_COUNTS):
        found = f"it is {quoted(table.names[0])}" if table.names else "there is no header"
        raise InputError(f"{source}: above line {lines[0]}: the first column must be named 'h' or 'cells', but {found}")
    if name in _COUNTS and dimension is None:
        raise InputError(
            f"{source}: line {lines[0]}, column 1: a count of {name} gives a size only with the mesh's dimension; "
            "add --dimension 1, 2 or 3"
        )
    if len(lines) < 3:
        raise InputError(f"{source}: line {max(lines)}: the table ends after {len(lines)} of the three rows it needs")
    sizes = table.real(0)
    for row in np.flatnonzero(sizes <= 0)[:1]:
        raise InputError(f"{source}: line {lines[row]}: {name} must be positive, not {sizes[row]:g}")
    h = sizes ** (-1 / dimension) if name in _COUNTS and dimension else sizes
    if twins := same_size(h):
        first, second = twins
        raise InputError(f"{source}: line {lines[second]}: {name} = {sizes[second]:g} is on line {lines[first]} too")
    return h


def _quantities(table: Table) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column in range(1, table.width):
        name = table.names[column] or f"column {column + 1}"
        if name in columns:
            raise InputError(
                f"{table.source}: columns {columns[name] + 1} and {column + 1} are both named {quoted(name)}"
            )
        columns[name] = column
    if not columns:
        raise InputError(f"{table.source}: line {table.lines[0]}: there is no quantity beside the first column")
    return columns
