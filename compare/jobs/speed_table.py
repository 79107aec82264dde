"""A table of speed against time, converted to SI units."""

import math
import re
from collections.abc import Mapping
from os import PathLike

import numpy as np

from ...cases import Case, InputError
from ..readers import Table, read_table
from ..readers.parsing.labels import folded, quoted

_TURN = 2 * math.pi
_RPM = _TURN / 60

# Each unit's value in SI units. A refusal lists them in this order.
_TIME_UNITS = {
    "s": 1,
    "ms": 1e-3,
    "us": 1e-6,
    "μs": 1e-6,
    "min": 60,
    "h": 3600,
    "sec": 1,
    "secs": 1,
    "second": 1,
    "seconds": 1,
    "msec": 1e-3,
    "milliseconds": 1e-3,
    "minutes": 60,
}
_ANGULAR_UNITS = {
    "rad/s": 1,
    "rad/sec": 1,
    "rpm": _RPM,
    "r/min": _RPM,
    "rev/min": _RPM,
    "1/min": _RPM,
    "rev/s": _TURN,
    "rps": _TURN,
    "deg/s": _TURN / 360,
    "°/s": _TURN / 360,
}
_LINEAR_UNITS = {
    "m/s": 1,
    "mm/s": 1e-3,
    "cm/s": 1e-2,
    "m/min": 1 / 60,
    "km/h": 1 / 3.6,
    "mph": 0.44704,
}
_SPEED_UNITS = {"rad/s": _ANGULAR_UNITS, "m/s": _LINEAR_UNITS}  # by the geometry's own unit

# What each column may be named, the likeliest first, and where it is in a table without a header.
_NAMES = {"time": ("time", "t"), "speed": ("speed", "velocity", "omega", "v")}
_BARE_COLUMN = {"time": 0, "speed": 1}

# What parts a name from its unit, as in `time/ms`, `speed_rpm`, `time in s` or `time[ms]`; or the label ends.
_BEFORE_UNIT = r"(?:[\s_/,:]+(?:in[\s_]+)?|(?=[(\[])|$)"

# Units that cannot be taken for a word, and so count in a title as well.
_IN_TITLE = {
    "time": r"ms|[uμ]s(?=[\])])|msec|milliseconds|minutes",
    "speed": r"rpm|rps|\w+/min|(?:rev|deg|[mc]m)/s|km/h|mph",
}


def read_speed_table(path: str | PathLike[str], case: Case) -> tuple[np.ndarray, np.ndarray]:
    """Rising times in s, and speeds in rad/s or m/s."""
    table = read_table(path)
    if not table.names and table.width != 2:
        raise InputError(f"{table.source}: without a header it needs two columns, time and speed, not {table.width}")
    times = _in_si_units(table, "time", _TIME_UNITS)
    speeds = _in_si_units(table, "speed", _SPEED_UNITS[case.coordinates.speed_unit])
    if len(times) < 2:
        raise InputError(f"{table.source}: line {table.lines[0]}: this is the only row, and a speed law needs two")
    not_rising = np.diff(times) <= 0
    if not_rising.any():
        row = not_rising.argmax()
        raise InputError(
            f"{table.source}: line {table.lines[row + 1]}: times must rise, but {times[row + 1]:g} s follows "
            f"{times[row]:g} s on line {table.lines[row]}"
        )
    return times, speeds


def _in_si_units(table: Table, quantity: str, units: Mapping[str, float]) -> np.ndarray:
    """The column (rows,) of "time" or "speed". Without a unit it is taken to be in SI units."""
    column, unit = _column_and_unit(table, quantity)
    if not unit:
        _require_no_unit_in_title(table, quantity)
        return table.real(column)
    spelling = folded(unit).replace("_per_", "/").replace("_", "/")
    if spelling not in units:
        raise InputError(
            f"{table.source}: column {column + 1} ({quoted(table.names[column])}): {quoted(unit)} is not a unit of "
            f"{quantity} for this machine; known: {', '.join(units)}"
        )
    factor = units[spelling]
    if factor < 1:
        return table.real(column) / (1 / factor)  # 700 / 1000 is 0.7, and 700 × 0.001 is not
    return table.real(column) * factor


def _column_and_unit(table: Table, quantity: str) -> tuple[int, str]:
    """The quantity's column, and all that follows its name: the unit, or "" if there is none."""
    if not table.names:
        return _BARE_COLUMN[quantity], ""
    for name in _NAMES[quantity]:
        units = {}  # by column
        for column, label in enumerate(table.names):
            if match := re.fullmatch(f"{name}{_BEFORE_UNIT}(.*)", label, re.IGNORECASE):
                units[column] = match[1].strip("()[] ")
        if len(units) > 1:
            first, second, *_ = units
            raise InputError(f"{table.source}: columns {first + 1} and {second + 1} could both be the {name}")
        if units:
            return units.popitem()
    names = ", ".join(map(quoted, table.names))
    raise InputError(f"{table.source}: no column is named '{quantity}'; it has {names}")


def _require_no_unit_in_title(table: Table, quantity: str) -> None:
    """A unit above the header may or may not be the column's, and a wrong guess would go unnoticed."""
    for line in table.preamble:
        if match := re.search(rf"(?<![a-z])(?:{_IN_TITLE[quantity]})(?![a-z])", line.casefold()):
            raise InputError(
                f"{table.source}: the line {quoted(line)} mentions {quoted(match[0])}, but the {quantity} column "
                f"has no unit; state it in the header, as in '{quantity} [{match[0]}]'"
            )
