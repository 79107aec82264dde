"""The sources' curves, computed afresh."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...analytic import Performance, solve_exact, solve_transient
from ...analytic.curve import performance_curve
from ...analytic.integrals import performance
from ...analytic.planar import harmonic_orders
from ...analytic.radial import Radial
from ...analytic.waves import harmonic_waves
from ...cases import Case, load_case
from .spalek import PERMEABILITIES, at_slip, slip_machine
from .team30 import MOTORS, QUANTITIES, motor_rows, quantities

HIGHEST_ORDER = 25  # of a winding's series, in a drawing


class Line(NamedTuple):
    label: str
    x: np.ndarray
    y: np.ndarray
    style: str = "-"  # as in matplotlib


class Panel(NamedTuple):
    title: str
    x_label: str
    y_label: str
    lines: list[Line]


class Chart(NamedTuple):
    name: str
    caption: str
    panels: list[Panel]


def charts() -> list[Chart]:
    return [_torque_slip(), _shell_steady(), _shell_in_time(), *map(_team30, MOTORS)]


def _of_waves(case: Case, orders: Sequence[int]) -> Performance:
    """Of these harmonics alone. On a sphere it is the latitude model's equator, per radian of latitude."""
    integrals = Radial(case, harmonic_waves(case, orders)).integrals().summed()
    return performance(case, integrals, case.rotor_speed, case.pulsation)


def _torque_slip() -> Chart:
    slips = np.linspace(0, 1, 41) ** 3

    def lines(model: str | None) -> list[Line]:
        drawn = []
        for permeability, style in zip(PERMEABILITIES, ("-", ":", "-."), strict=True):
            machine = slip_machine(model, permeability)
            cases = [at_slip(machine, slip) for slip in slips]
            found = [_of_waves(case, [1]) for case in cases] if model == "latitude" else performance_curve(cases)
            drawn.append(Line(f"μ = {permeability}", slips, np.array([one.force for one in found]), style))
        return drawn

    panels = [
        Panel("Fig. 6: cylinder", "slip", "torque (N·m)", lines(None)),
        Panel("Fig. 13: latitude model, equator", "slip", "torque (N·m per rad of latitude)", lines("latitude")),
        Panel("The same sphere, maxwell model", "slip", "torque (N·m)", lines("maxwell")),
    ]
    caption = (
        "Spałek, Figs. 6 and 13, for relative permeabilities (radial, tangential) that add up to 30. The order of the "
        "curves reverses at large slip. The third panel is not in the paper."
    )
    return Chart("spalek-torque-slip", caption, panels)


def _shell_steady() -> Chart:
    slips, torques, losses = np.sinh(np.linspace(-1, 1, 61) * np.arcsinh(50)) / 50, [], []
    for radius in (0.7, 0.8, 0.9):
        case = load_case("sphere-thin-shell", {"inner": radius})
        found = performance_curve([at_slip(case, slip) for slip in slips])
        torques.append(Line(f"R = {radius} m", slips, np.array([one.force for one in found]) / 1e3))
        losses.append(Line(f"R = {radius} m", slips, np.array([one.loss for one in found]) / 1e3))
    panels = [Panel("Fig. 3", "slip", "torque (kN·m)", torques), Panel("Fig. 4", "slip", "loss (kW)", losses)]
    caption = (
        "Kochubey et al., Figs. 3 and 4, without the misprint. Their text gives no frequency, amplitude or list of "
        f"radii, so the heights cannot be checked; these curves take {case.frequency:g} Hz and {case.stator.mmf:g} A."
    )
    return Chart("kochubey-steady", caption, panels)


def _shell_in_time() -> Chart:
    case, times, panels = load_case("sphere-thin-shell"), np.linspace(0, 5, 501), []
    for title, ends in {"Fig. 5: speed 10 t": (0, 50), "Fig. 6: speed 50 − 10 t": (50, 0)}.items():
        run = solve_transient(case, ([0, 5], ends), times)
        few = np.union1d(np.arange(0, len(times), 20), np.argsort(abs(run.speed - case.synchronous_speed))[:50])
        steady = [solve_exact(case.with_values({"speed": float(run.speed[i])})).performance.force for i in few]
        lines = [
            Line("accelerating", times, run.torque / 1e3),
            Line("steady at each speed", times[few], np.array(steady) / 1e3, "--"),
        ]
        panels.append(Panel(title, "time (s)", "torque (kN·m)", lines))
    caption = (
        "Kochubey et al., Figs. 5 and 6, without the misprint and on the same supply. They report that acceleration "
        "hardly matters. Here it does, once the rotor passes synchronous speed; their supply is not known."
    )
    return Chart("kochubey-in-time", caption, panels)


def _team30(phases: str) -> Chart:
    case, rows = load_case(f"team30-{MOTORS[phases]}"), motor_rows(phases)
    printed = {key: np.array([float(row[key]) for row in rows]) for key in ("speed", *QUANTITIES)}
    top = printed["speed"].max()
    near_synchronism = case.synchronous_speed + np.sinh(np.linspace(-3, 3, 30)) * 18
    speeds = np.union1d(np.linspace(0, top, 16), near_synchronism[near_synchronism < top])
    orders = [order for order in harmonic_orders(case) if abs(order) <= HIGHEST_ORDER]
    found = [quantities(_of_waves(case.with_values({"speed": float(speed)}), orders)) for speed in speeds]
    panels = []
    for key, label in QUANTITIES.items():
        series = Line("exact series", speeds, np.array([one[key] for one in found]))
        panels.append(Panel("", "speed (rad/s)", label, [series, Line("Davey", printed["speed"], printed[key], "o")]))
    caption = (
        f"TEAM 30a, {MOTORS[phases]}, with Davey's points. The lines sum the harmonics up to order {HIGHEST_ORDER}; "
        "the tables use the whole series."
    )
    return Chart(case.name, caption, panels)
