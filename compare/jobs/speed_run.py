"""The thin shell's transient from a speed table: exact, and by finite elements beside it."""

import math
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ...analytic.transient import Transient, solve_transient
from ...cases import Case, InputError, load_case
from ...cases.motion import speed_law
from .speed_table import read_speed_table

if TYPE_CHECKING:
    from ...fem.transient import FemTransient

# The even intervals of a curve: enough for a smooth line, and few enough to be solved at once. Their number is a
# multiple of the last, so that a round duration has round times.
FEWEST_INTERVALS = 200
MOST_INTERVALS = 2000
ROUND_COUNT = 100

# The torque rings at the slip frequency, and a dozen points to a period draw that well.
POINTS_PER_RADIAN = 2

# The even times are rounded to this many digits of the duration, so that 0.3 is not written as 0.30000000000000004.
# One that is nearer than the share SAME_TIME of the duration to a row of the table is then that row.
TIME_DIGITS = 9
SAME_TIME = 1e-8

# The finite elements are a check of the exact values to about this share, unless their time steps spoil it.
SETTLED_STEPS = 1e-3


@dataclass(frozen=True)
class TransientRun:
    """The outcome of `transient`."""

    case: Case
    exact: Transient
    fem: "FemTransient | None" = None

    @property
    def notes(self) -> list[str]:
        """What a reader of the figures must be told."""
        notes = []
        orders = {constant.order for constant in self.exact.time_constants}
        if any(-order in orders for order in orders):
            notes.append("Opposite waves of one order also beat at twice the supply frequency; that is left out.")
        change = self.fem.step_change if self.fem else None
        if change and change > SETTLED_STEPS:
            notes.append(
                f"The FEM's time steps are too long for this run: their last halving changed it by {change:.1%}."
            )
        return notes

    def to_dict(self) -> dict[str, Any]:
        """The document that `eddybench transient --json` prints. The force is a `torque` unless it is linear."""
        force = self.case.coordinates.force_name
        columns = {
            "time": self.exact.times,
            "speed": self.exact.speed,
            force: self.exact.torque,
            "loss": self.exact.loss,
        }
        if self.fem:
            columns[f"{force}_fem"] = self.fem.torque
            columns["loss_fem"] = self.fem.loss
        rows = np.column_stack(list(columns.values())).tolist()
        return {
            "case": self.case.name,
            "rows": [dict(zip(columns, row, strict=True)) for row in rows],
            "time_constants": [constant._asdict() for constant in self.exact.time_constants],
            "notes": self.notes,
        }


def transient(
    case: str | PathLike[str] | Case,
    speed_table_path: str | PathLike[str],
    times: ArrayLike | None = None,
    fem: bool = False,
) -> TransientRun:
    """Torque and loss at `times`, in seconds; by default at the table's own rows and at even points between."""
    case = load_case(case)
    table = read_speed_table(speed_table_path, case)
    try:
        times = _curve_times(case, *table) if times is None else speed_law(table).checked(times)
    except InputError as error:
        raise InputError(f"{speed_table_path}: {error}") from None
    exact = solve_transient(case, table, times)
    if not fem:
        return TransientRun(case, exact)
    from ...fem.transient import solve_fem_transient  # scikit-fem is slow to load

    return TransientRun(case, exact, solve_fem_transient(case, table, times))


def _curve_times(case: Case, times: np.ndarray, speeds: np.ndarray) -> np.ndarray:
    """The table's `times` in s, with even ones between them that resolve the fundamental's slip."""
    duration = times[-1] - times[0]
    fastest_slip = np.abs(case.pulsation - case.fundamental * speeds).max()
    wanted = np.clip(POINTS_PER_RADIAN * fastest_slip * duration, FEWEST_INTERVALS, MOST_INTERVALS)
    intervals = ROUND_COUNT * math.ceil(wanted / ROUND_COUNT)

    even = np.linspace(times[0], times[-1], intervals + 1)[1:-1]
    even = even.round(TIME_DIGITS - int(np.log10(duration)))

    next_row = np.searchsorted(times, even).clip(1, len(times) - 1)
    to_nearest_row = np.minimum(times[next_row] - even, even - times[next_row - 1])
    return np.union1d(times, even[to_nearest_row > SAME_TIME * duration])
