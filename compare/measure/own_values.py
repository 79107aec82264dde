"""The solver's own force and loss, from a table with a row for each level."""

import re
from collections.abc import Collection, Sequence
from os import PathLike
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from ...cases import InputError
from ..readers.table import Table, read_table
from .numerical import Numerical

_SI = {"n", "nm", "w", "v", "var"}
_ALIASES = {"loss": ("losses", "joule_loss", "rotor_loss")}


class OwnValues(NamedTuple):
    values: dict[str, float]
    unknowns: int | None
    seconds: float | None
    precision: float


def read_values(path: str | PathLike[str], keys: Collection[str], levels: Sequence[Numerical]) -> list[OwnValues]:
    """One entry for each of `levels`, which are in the order in which the user gave them."""
    table = read_table(path)
    columns = {key: column for key in keys if (column := table.find(key, *_ALIASES.get(key, ()))) is not None}
    if not columns:
        found = f"its columns are {', '.join(table.names)}" if table.names else "it has no header"
        raise InputError(f"{table.source}: needs a column named {next(iter(keys))} or loss; {found}")
    for key, column in columns.items():
        if re.sub(r"[\s·*.⋅_-]", "", table.unit(column) or "n").lower() not in _SI:
            raise InputError(f"{table.source}: the column {key} is in {table.unit(column)}; give it in N, N·m, W or V")
    scalars = {key: table.real(column) for key, column in columns.items()}
    unknowns, seconds = (_column(table, *names) for names in (("dofs", "unknowns", "ndof"), ("seconds", "time")))
    return [
        OwnValues(
            {key: float(column[row]) for key, column in scalars.items()},
            None if unknowns is None else int(unknowns[row]),
            None if seconds is None else float(seconds[row]),
            max(_rounding(table.texts(column)) for column in columns.values()),
        )
        for row in _rows(table, levels)
    ]


def _column(table: Table, *names: str) -> np.ndarray | None:
    column = table.find(*names)
    return None if column is None else table.real(column)


def _rounding(texts: Sequence[str]) -> float:
    """From the longest number of a column, since a writer drops trailing zeros."""
    digits = max(len(re.sub(r"\D", "", re.split("[eEdD]", text)[0]).lstrip("0")) for text in texts)
    return min(5 * 10.0**-digits, 1e-3)


def _rows(table: Table, levels: Sequence[Numerical]) -> list[int]:
    """Rows go with files by name, or else by a column that orders them, or else as both were given."""
    named = table.find("file", "filename", "result")
    if named is not None:
        return [_named_row(table, named, level.source) for level in levels]
    if len(table.lines) != len(levels):
        raise InputError(
            f"{table.source}: has {len(table.lines)} rows for {len(levels)} results; give one row for each, or add a "
            "column 'file' that names them"
        )
    h, counts = _column(table, "h"), _column(table, "cells", "elements")
    counts = _column(table, "dofs", "unknowns", "ndof") if counts is None else counts
    fineness = -h if h is not None else _column(table, "level") if counts is None else counts
    if fineness is None or not all(level.h for level in levels):
        return list(range(len(levels)))
    if len(set(fineness)) < len(fineness):
        raise InputError(f"{table.source}: two rows have the same size, so they cannot be matched with the results")
    rank = np.argsort(np.argsort([-(level.h or 0) for level in levels]))
    return np.argsort(fineness)[rank].tolist()


def _named_row(table: Table, column: int, source: str) -> int:
    parts, names = PurePath(source).parts, [PurePath(name.replace("\\", "/")).parts for name in table.texts(column)]
    rows = [row for row, name in enumerate(names) if name and name[-len(parts) :] == parts[-len(name) :]]
    if len(rows) != 1:
        raise InputError(f"{table.source}: {len(rows)} rows name the result {source}, and one must")
    return rows[0]
