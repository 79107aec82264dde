"""A table of speed against time, converted to SI units."""

import math
import re
from os import PathLike

import numpy as np

from ...cases import Case, InputError
from ..readers import Table, read_table
from ..readers.parsing.labels import folded, quoted

_TURN = 2 * math.pi
_TIME = {"s": 1, "ms": 1e-3, "us": 1e-6, "μs": 1e-6, "min": 60, "h": 3600}
_TIME |= {"sec": 1, "secs": 1, "second": 1, "seconds": 1, "msec": 1e-3, "milliseconds": 1e-3, "minutes": 60}
_SPEED: dict[str, dict[str, float]] = {
    "rad/s": {"rad/s": 1, "rad/sec": 1, "rpm": _TURN / 60, "r/min": _TURN / 60, "rev/min": _TURN / 60}
    | {"1/min": _TURN / 60, "rev/s": _TURN, "rps": _TURN, "deg/s": _TURN / 360, "°/s": _TURN / 360},
    "m/s": {"m/s": 1, "mm/s": 1e-3, "cm/s": 1e-2, "m/min": 1 / 60, "km/h": 1 / 3.6, "mph": 0.44704},
}
_NAMES = {"time": ("time", "t"), "speed": ("speed", "velocity", "omega", "v")}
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
    times, speeds = _column(table, "time", _TIME), _column(table, "speed", _SPEED[case.coordinates.speed_unit])
    if len(times) < 2:
        raise InputError(f"{table.source}: line {table.lines[0]}: this is the only row, and a speed law needs two")
    for row in np.flatnonzero(np.diff(times) <= 0)[:1]:
        raise InputError(
            f"{table.source}: line {table.lines[row + 1]}: times must rise, but {times[row + 1]:g} s follows "
            f"{times[row]:g} s on line {table.lines[row]}"
        )
    return times, speeds


def _column(table: Table, quantity: str, units: dict[str, float]) -> np.ndarray:
    column, unit = _find(table, quantity) if table.names else (list(_NAMES).index(quantity), "")
    if not unit:
        _require_no_unit_in_title(table, quantity)
        return table.real(column)
    factor = units.get(folded(unit).replace("_per_", "/").replace("_", "/"))
    if factor is None:
        raise InputError(
            f"{table.source}: column {column + 1} ({quoted(table.names[column])}): {quoted(unit)} is not a unit of "
            f"{quantity} for this machine; known: {', '.join(units)}"
        )
    return table.real(column) / (1 / factor) if factor < 1 else table.real(column) * factor


def _find(table: Table, quantity: str) -> tuple[int, str]:
    """The column, and all that follows its name: the unit, as in `time [ms]`, `time/ms` or `speed_rpm`."""
    for name in _NAMES[quantity]:
        pattern = re.compile(rf"{name}(?:[\s_/,:]+(?:in[\s_]+)?|(?=[(\[])|$)(.*)", re.IGNORECASE)
        found = [(column, match[1]) for column, label in enumerate(table.names) if (match := pattern.fullmatch(label))]
        if len(found) > 1:
            raise InputError(
                f"{table.source}: columns {found[0][0] + 1} and {found[1][0] + 1} could both be the {name}"
            )
        if found:
            return found[0][0], found[0][1].strip("()[] ")
    raise InputError(f"{table.source}: no column is named '{quantity}'; it has {', '.join(map(quoted, table.names))}")


def _require_no_unit_in_title(table: Table, quantity: str) -> None:
    for line in table.preamble:
        if match := re.search(rf"(?<![a-z])(?:{_IN_TITLE[quantity]})(?![a-z])", line.casefold()):
            raise InputError(
                f"{table.source}: the line {quoted(line)} mentions {quoted(match[0])}, but the {quantity} column "
                f"has no unit; state it in the header, as in '{quantity} [{match[0]}]'"
            )
