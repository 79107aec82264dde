"""Davey's tables for TEAM problem 30a, beside the exact series."""

from collections.abc import Iterator
from dataclasses import replace

from ...analytic import Performance, solve_exact
from ...cases import Case, load_case
from ...fem import solve_fem
from .figures import DIFFERS, Printed, PublishedFigure, Section, team30_rows

MOTORS = {"3": "three-phase", "1": "single-phase"}
QUANTITIES = {
    "torque": "torque (N·m)",
    "voltage": "voltage (V)",
    "rotor_loss": "rotor loss (W)",
    "steel_loss": "steel loss (W)",
}
ACCURACY = 3e-4  # relative
LAST_DIGIT = 5e-7  # for the torque that is printed as 0


def quantities(found: Performance) -> dict[str, float]:
    values = found.force, found.voltage or 0.0, found.loss, found.layer_loss["steel"]
    return dict(zip(QUANTITIES, values, strict=True))


def motor_rows(phases: str) -> list[dict[str, str]]:
    return [row for row in team30_rows() if row["phases"] == phases]


def team30_section(phases: str) -> Section:
    name = f"team30-{MOTORS[phases]}"
    text = (
        f"Davey's figures, as given by the Wells-Group TEAM30 repository, beside the case {name}. The table is not "
        f"good to all its digits, so a figure agrees within {100 * ACCURACY:g} %. That allowance is eddybench's, set "
        "by the table's scatter about the series. Rotor loss is that of the aluminium and the steel together."
    )
    figures = [figure for row in motor_rows(phases) for figure in _at_speed(name, row)]
    return Section(f"TEAM 30a, {MOTORS[phases]}", text, figures)


def _at_speed(name: str, row: dict[str, str]) -> Iterator[PublishedFigure]:
    speed = row["speed"]
    case = load_case(name, {"speed": float(speed)})
    for key, computed in quantities(solve_exact(case).performance).items():
        value = float(row[key])
        printed = Printed(row[key], value, max(ACCURACY * abs(value), LAST_DIGIT))
        figure = PublishedFigure(f"{name}-{speed}-{key}", f"{speed} rad/s: {QUANTITIES[key]}", printed, computed)
        yield _with_second_opinion(figure, case, key) if figure.outcome == DIFFERS else figure


def _with_second_opinion(figure: PublishedFigure, case: Case, key: str) -> PublishedFigure:
    """The finite elements are independent of the series, and so can tell which of the two values is off."""
    solved, series = quantities(solve_fem(case).performance)[key], figure.computed or 0.0
    nearer = "series" if abs(solved - series) < abs(solved - figure.printed.value) else "table"
    return replace(figure, note=f"{figure.quantity} is {solved:.6g} by finite elements, which is nearer the {nearer}.")
