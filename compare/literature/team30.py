"""Davey's tables for TEAM problem 30a, beside the exact series."""

from collections.abc import Iterator
from dataclasses import replace

from ...analytic import Performance, solve_exact
from ...cases import Case, load_case
from ...fem import solve_fem
from .figures import DIFFERS, Printed, PublishedFigure, Section, team30_rows

MOTORS = {"3": "three-phase", "1": "single-phase"}  # by the table's column `phases`
QUANTITIES = {
    "torque": "torque (N·m)",
    "voltage": "voltage (V)",
    "rotor_loss": "rotor loss (W)",
    "steel_loss": "steel loss (W)",
}

# The table is not good to all its digits: this relative allowance covers its scatter about the series.
ACCURACY = 3e-4

# Half a unit of the last printed digit, for the torque that is printed as 0.
LAST_DIGIT = 5e-7


def quantities(performance: Performance) -> dict[str, float]:
    """The values that Davey tabulates, by the keys of `QUANTITIES`."""
    return {
        "torque": performance.force,
        "voltage": performance.voltage or 0.0,
        "rotor_loss": performance.loss,
        "steel_loss": performance.layer_loss["steel"],
    }


def motor_rows(phases: str) -> list[dict[str, str]]:
    """One motor's table, with a row for each speed."""
    return [row for row in team30_rows() if row["phases"] == phases]


def team30_section(phases: str) -> Section:
    """Every figure of one motor's table."""
    name = f"team30-{MOTORS[phases]}"
    text = (
        f"Davey's figures, as given by the Wells-Group TEAM30 repository, beside the case {name}. The table is not "
        f"good to all its digits, so a figure agrees within {100 * ACCURACY:g} %. That allowance is eddybench's, set "
        "by the table's scatter about the series. Rotor loss is that of the aluminium and the steel together."
    )
    figures = [figure for row in motor_rows(phases) for figure in _at_speed(name, row)]
    return Section(f"TEAM 30a, {MOTORS[phases]}", text, figures)


def _at_speed(name: str, row: dict[str, str]) -> Iterator[PublishedFigure]:
    """The figures of one row of the table, for the bundled case `name`."""
    speed = row["speed"]
    case = load_case(name, {"speed": float(speed)})
    exact = quantities(solve_exact(case).performance)
    for key, quantity in QUANTITIES.items():
        value = float(row[key])
        tolerance = max(ACCURACY * abs(value), LAST_DIGIT)
        printed = Printed(row[key], value, tolerance)
        figure = PublishedFigure(f"{name}-{speed}-{key}", f"{speed} rad/s: {quantity}", printed, exact[key])
        if figure.outcome == DIFFERS:
            figure = replace(figure, note=_second_opinion(figure, case, key, exact[key]))
        yield figure


def _second_opinion(figure: PublishedFigure, case: Case, key: str, series: float) -> str:
    """A note on which of the two values is off. The finite elements can tell, being independent of the series."""
    solved = quantities(solve_fem(case).performance)[key]
    from_series = abs(solved - series)
    from_table = abs(solved - figure.printed.value)
    nearer = "series" if from_series < from_table else "table"
    return f"{figure.quantity} is {solved:.6g} by finite elements, which is nearer the {nearer}."
