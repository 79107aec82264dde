"""The thin shell's transient from a speed table: exact, and by finite elements beside it."""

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

CURVE_INTERVALS = (200, 2000)  # the fewest and the most between the even points of a curve


@dataclass(frozen=True)
class TransientRun:
    case: Case
    exact: Transient
    fem: "FemTransient | None" = None

    @property
    def notes(self) -> list[str]:
        """What a reader of the figures must be told."""
        notes, orders = [], {constant.order for constant in self.exact.time_constants}
        if any(-order in orders for order in orders):
            notes.append("Opposite waves of one order also beat at twice the supply frequency; that is left out.")
        if self.fem and (change := self.fem.step_change or 0) > 1e-3:
            notes.append(
                f"The FEM's time steps are too long for this run: their last halving changed it by {change:.1%}."
            )
        return notes

    def to_dict(self) -> dict[str, Any]:
        """The force is named `torque` unless the machine is linear."""
        name, exact = self.case.coordinates.force_name, self.exact
        columns = {"time": exact.times, "speed": exact.speed, name: exact.torque, "loss": exact.loss}
        if self.fem:
            columns |= {f"{name}_fem": self.fem.torque, "loss_fem": self.fem.loss}
        return {
            "case": self.case.name,
            "rows": [dict(zip(columns, row, strict=True)) for row in np.transpose(list(columns.values())).tolist()],
            "time_constants": [constant._asdict() for constant in exact.time_constants],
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
    from ...fem.transient import solve_fem_transient

    return TransientRun(case, exact, solve_fem_transient(case, table, times))


def _curve_times(case: Case, times: np.ndarray, speeds: np.ndarray) -> np.ndarray:
    """The torque rings at the slip frequency, so aim for a point to each half radian of the fundamental's slip."""
    duration, slip = times[-1] - times[0], np.abs(case.pulsation - case.fundamental * speeds).max()
    intervals = 100 * int(np.ceil(np.clip(2 * slip * duration, *CURVE_INTERVALS) / 100))
    even = np.round(np.linspace(times[0], times[-1], intervals + 1), 9 - int(np.log10(duration)))[1:-1]
    after = np.searchsorted(times, even).clip(1, len(times) - 1)
    return np.union1d(times, even[np.minimum(times[after] - even, even - times[after - 1]) > 1e-8 * duration])
