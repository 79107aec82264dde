"""The solver's own force and loss, from a table with a row for each level."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import PurePath

import numpy as np

from ...analytic import ExactSolution
from ...cases import InputError
from ..readers import Table, read_table
from .level import Level
from .references import VALUE_ROUND_OFF, references, with_values

# Short numbers may be round by chance, so however few digits a column has, no larger error is put down to them.
COARSEST_ROUNDING = 1e-3

_SI_UNITS = {"n", "nm", "w", "v", "var"}  # in lower case, without separators
_UNIT_SEPARATORS = re.compile(r"[\s·*.⋅_-]")
_ALIASES = {"loss": ("losses", "joule_loss", "rotor_loss")}
_UNKNOWNS = ("dofs", "unknowns", "ndof")


def with_own_values(exact: ExactSolution, levels: Sequence[Level], path: str | PathLike[str]) -> list[Level]:
    """The levels, which are in the order in which the user gave them, each with its row of the table."""
    keys = references(exact)
    table = read_table(path)
    columns = _value_columns(table, keys)
    scalars = {key: table.real(column) for key, column in columns.items()}
    unknowns = _numbers(table, *_UNKNOWNS)
    seconds = _numbers(table, "seconds", "time")
    rows = _rows(table, levels)
    rounding = max(_rounding(table.texts(column)) for column in columns.values())

    completed = []
    for level, row in zip(levels, rows, strict=True):
        values = {key: float(numbers[row]) for key, numbers in scalars.items()}
        own_seconds = None if seconds is None else float(seconds[row])
        level = replace(
            level,
            unknowns=None if unknowns is None else int(unknowns[row]),
            seconds=own_seconds or level.seconds,
            round_off=level.round_off | {"values": max(rounding, VALUE_ROUND_OFF)},
        )
        completed.append(with_values(exact, level, level.values | values))
    return completed


def _value_columns(table: Table, keys: Collection[str]) -> dict[str, int]:
    """The column of each of the `keys` that the table has. It must have one, and all must be in SI units."""
    columns = {}
    for key in keys:
        column = table.find(key, *_ALIASES.get(key, ()))
        if column is not None:
            columns[key] = column
    if not columns:
        header = f"its columns are {', '.join(table.names)}" if table.names else "it has no header"
        raise InputError(f"{table.source}: needs a column named {next(iter(keys))} or loss; {header}")
    for key, column in columns.items():
        unit = table.unit(column)
        if unit and _UNIT_SEPARATORS.sub("", unit).lower() not in _SI_UNITS:
            raise InputError(f"{table.source}: the column {key} is in {unit}; give it in N, N·m, W or V")
    return columns


def _numbers(table: Table, *names: str) -> np.ndarray | None:
    """The column (rows,) that has one of the names; None if there is none."""
    column = table.find(*names)
    return None if column is None else table.real(column)


def _rounding(texts: Sequence[str]) -> float:
    """The relative rounding of a column. It is that of the longest number, since a writer drops trailing zeros."""
    digits = max(_significant_digits(text) for text in texts)
    return min(5 * 10.0**-digits, COARSEST_ROUNDING)


def _significant_digits(text: str) -> int:
    """How many a number is written with: 3 for "0.0120" and for "1,20D-2"."""
    mantissa = re.split("[eEdD]", text)[0]
    digits = re.sub(r"\D", "", mantissa)
    return len(digits.lstrip("0"))


def _rows(table: Table, levels: Sequence[Level]) -> list[int]:
    """The row of each level: by its file's name, or else by a column that orders them, or else as both were given."""
    names = table.find("file", "filename", "result")
    if names is not None:
        return [_named_row(table, names, level.source) for level in levels]
    if len(table.lines) != len(levels):
        raise InputError(
            f"{table.source}: has {len(table.lines)} rows for {len(levels)} results; give one row for each, or add a "
            "column 'file' that names them"
        )
    fineness = _fineness(table)
    sizes = [level.h for level in levels if level.h]
    if fineness is None or len(sizes) < len(levels):
        return list(range(len(levels)))
    if len(set(fineness)) < len(fineness):
        raise InputError(f"{table.source}: two rows have the same size, so they cannot be matched with the results")
    rows_coarse_to_fine = np.argsort(fineness)
    levels_coarse_to_fine = np.argsort(-np.array(sizes))
    ranks = np.argsort(levels_coarse_to_fine)
    return rows_coarse_to_fine[ranks].tolist()


def _fineness(table: Table) -> np.ndarray | None:
    """A number (rows,) that rises as the mesh gets finer; None if no column tells."""
    h = _numbers(table, "h")
    counts = _numbers(table, "cells", "elements")
    if counts is None:
        counts = _numbers(table, *_UNKNOWNS)
    if h is not None:
        return -h
    if counts is not None:
        return counts
    return _numbers(table, "level")


def _named_row(table: Table, column: int, source: str) -> int:
    """The one row whose path ends as the result's does, or the reverse."""
    result = PurePath(source).parts
    rows = []
    for row, text in enumerate(table.texts(column)):
        named = PurePath(text.replace("\\", "/")).parts
        if named and named[-len(result) :] == result[-len(named) :]:
            rows.append(row)
    if len(rows) != 1:
        raise InputError(f"{table.source}: {len(rows)} rows name the result {source}, and one must")
    return rows[0]
