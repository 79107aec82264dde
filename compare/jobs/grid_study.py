"""The grid convergence index of each quantity in a user's table."""

from dataclasses import dataclass
from os import PathLike
from typing import Any

import numpy as np

from ...cases import InputError
from ..readers import Table, read_table
from ..readers.parsing.labels import folded, quoted, split_label
from ..report import document
from ..verdicts.grid_index import GridConvergence, grid_convergence, same_size

# The index is that of the finest meshes: two differences give the order.
MESHES = 3

# What the first column may be named.
_SIZES = ("h", "size", "meshsize", "mesh_size")
_COUNTS = ("cells", "elements")


@dataclass(frozen=True)
class GridStudy:
    """The outcome of `gci`."""

    source: str
    h: tuple[float, ...]  # of the finest three meshes, finest first; from a count of cells, cells^(−1/dimension)
    lines: tuple[int, ...]  # where they are in the file
    quantities: dict[str, GridConvergence]

    @property
    def conclusive(self) -> bool:
        """Whether every quantity converges regularly."""
        return all(result.behaviour == "converging" for result in self.quantities.values())

    def to_dict(self) -> dict[str, Any]:
        """The document that `eddybench gci --json` prints."""
        return {
            "quantities": {name: result.to_dict() for name, result in self.quantities.items()},
            "conclusive": self.conclusive,
            "h": list(self.h),
            "lines": list(self.lines),
        }

    def to_text(self) -> str:
        """A row for each quantity, as `eddybench gci` prints it."""
        header = ["quantity", "behaviour", "order", "extrapolated", "GCI (%)"]
        rows = []
        for name, result in self.to_dict()["quantities"].items():
            percent = None if result["gci"] is None else 100 * result["gci"]
            rows.append([name, result["behaviour"], result["order"], result["extrapolated"], percent])
        return document.Table("", header, rows, {"order": ".4f", "GCI (%)": ".4g"}).to_text()


def gci(table_path: str | PathLike[str], dimension: int | None = None) -> GridStudy:
    """Each quantity of a table whose first column is `h`, or `cells` in `dimension` dimensions."""
    if dimension not in (None, 1, 2, 3):
        raise InputError(f"dimension: must be 1, 2 or 3, not {dimension}")
    table = read_table(table_path)
    h = _mesh_sizes(table, dimension)
    quantities = {}
    for name, column in _quantity_columns(table).items():
        quantities[name] = grid_convergence(h, table.real(column))
    finest = np.argsort(h)[:MESHES]
    lines = tuple(table.lines[row] for row in finest)
    return GridStudy(table.source, tuple(h[finest].tolist()), lines, quantities)


def _mesh_sizes(table: Table, dimension: int | None) -> np.ndarray:
    """h of each row (rows,): the first column, or cells^(−1/dimension) if that counts cells."""
    source = table.source
    lines = table.lines
    name = _first_column_name(table)
    exponent = 1.0
    if name in _COUNTS:
        if dimension is None:
            raise InputError(
                f"{source}: line {lines[0]}, column 1: a count of {name} gives a size only with the mesh's dimension; "
                "add --dimension 1, 2 or 3"
            )
        exponent = -1 / dimension
    if len(lines) < MESHES:
        raise InputError(f"{source}: line {max(lines)}: the table ends after {len(lines)} of the three rows it needs")

    given = table.real(0)
    for line, value in zip(lines, given, strict=True):
        if value <= 0:
            raise InputError(f"{source}: line {line}: {name} must be positive, not {value:g}")
    h = given**exponent
    if repeated := same_size(h):
        first, second = repeated
        raise InputError(f"{source}: line {lines[second]}: {name} = {given[second]:g} is on line {lines[first]} too")
    return h


def _first_column_name(table: Table) -> str:
    """One of `_SIZES` or `_COUNTS`, without its unit."""
    instead = "there is no header"
    if table.names:
        name = folded(split_label(table.names[0]).name)
        if name in _SIZES or name in _COUNTS:
            return name
        instead = f"it is {quoted(table.names[0])}"
    raise InputError(
        f"{table.source}: above line {table.lines[0]}: the first column must be named 'h' or 'cells', but {instead}"
    )


def _quantity_columns(table: Table) -> dict[str, int]:
    """Each column after the first, by its name."""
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
