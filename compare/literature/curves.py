"""The sources' curves, computed afresh."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...analytic import Performance, solve_exact, solve_transient
from ...analytic.curve import performance_curve
from ...analytic.integrals import performance
from ...analytic.planar import harmonic_orders
from ...analytic.radial import Radial
from ...analytic.waves import harmonic_waves
from ...cases import Case, load_case
from .spalek import FIG_6_CYLINDER, FIG_13_LATITUDE, FIG_13_MAXWELL, PERMEABILITIES, SlipMachine, at_slip
from .team30 import MOTORS, QUANTITIES, motor_rows, quantities

# Of a winding's series, in a drawing: the whole series is slow, and would look the same.
HIGHEST_ORDER = 25

KILO = 1e3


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
    """One picture of the report: a row of panels."""

    name: str  # in its file's name
    caption: str
    panels: list[Panel]


def charts() -> list[Chart]:
    """Every picture of the report, in its order."""
    return [_torque_slip(), _shell_steady(), _shell_in_time(), *map(_team30, MOTORS)]


def _of_waves(case: Case, orders: Sequence[int]) -> Performance:
    """The performance of these harmonics alone."""
    integrals = Radial(case, harmonic_waves(case, orders)).integrals().summed()
    return performance(case, integrals, case.rotor_speed, case.pulsation)


def _equator_curve(cases: Sequence[Case]) -> list[Performance]:
    """Of the latitude model's equator, per radian of latitude. There q = m, as for the fundamental's own wave."""
    return [_of_waves(case, [1]) for case in cases]


def _forces(curve: Sequence[Performance]) -> np.ndarray:
    return np.array([point.force for point in curve])


def _torque_slip() -> Chart:
    """Spałek's Figs. 6 and 13."""
    cylinder = _rotor_lines(FIG_6_CYLINDER, performance_curve)
    equator = _rotor_lines(FIG_13_LATITUDE, _equator_curve)
    sphere = _rotor_lines(FIG_13_MAXWELL, performance_curve)
    panels = [
        Panel("Fig. 6: cylinder", "slip", "torque (N·m)", cylinder),
        Panel("Fig. 13: latitude model, equator", "slip", "torque (N·m per rad of latitude)", equator),
        Panel("The same sphere, maxwell model", "slip", "torque (N·m)", sphere),
    ]
    caption = (
        "Spałek, Figs. 6 and 13, for relative permeabilities (radial, tangential) that add up to 30. The order of the "
        "curves reverses at large slip. The third panel is not in the paper."
    )
    return Chart("spalek-torque-slip", caption, panels)


def _rotor_lines(machine: SlipMachine, solve: Callable[[Sequence[Case]], list[Performance]]) -> list[Line]:
    """The torque against the slip, for each of the three rotors."""
    slips = np.linspace(0, 1, 41) ** 3  # close together where the torque rises steeply
    lines = []
    for permeability, style in zip(PERMEABILITIES, ("-", ":", "-."), strict=True):
        case = machine.with_rotor(permeability)
        curve = solve([at_slip(case, slip) for slip in slips])
        lines.append(Line(f"μ = {permeability}", slips, _forces(curve), style))
    return lines


def _shell_steady() -> Chart:
    """Figs. 3 and 4 of Kochubey et al.: torque and loss against the slip, for three radii of the shell."""
    shell = load_case("sphere-thin-shell")
    crowding = 50  # the torque peaks at a slip of about 1/50, and the points crowd within that of zero
    slips = np.sinh(np.linspace(-1, 1, 61) * np.arcsinh(crowding)) / crowding
    torque_lines = []
    loss_lines = []
    for radius in (0.7, 0.8, 0.9):
        case = shell.with_values({"inner": radius})
        curve = performance_curve([at_slip(case, slip) for slip in slips])
        losses = np.array([point.loss for point in curve])
        label = f"R = {radius} m"
        torque_lines.append(Line(label, slips, _forces(curve) / KILO))
        loss_lines.append(Line(label, slips, losses / KILO))
    panels = [
        Panel("Fig. 3", "slip", "torque (kN·m)", torque_lines),
        Panel("Fig. 4", "slip", "loss (kW)", loss_lines),
    ]
    caption = (
        "Kochubey et al., Figs. 3 and 4, without the misprint. Their text gives no frequency, amplitude or list of "
        f"radii, so the heights cannot be checked; these curves take {shell.frequency:g} Hz and {shell.stator.mmf:g} A."
    )
    return Chart("kochubey-steady", caption, panels)


def _shell_in_time() -> Chart:
    """Figs. 5 and 6 of Kochubey et al.: the torque while the shell speeds up, and while it slows down."""
    case = load_case("sphere-thin-shell")
    panels = [
        _ramp_panel("Fig. 5: speed 10 t", case, speeds=(0, 50)),
        _ramp_panel("Fig. 6: speed 50 − 10 t", case, speeds=(50, 0)),
    ]
    caption = (
        "Kochubey et al., Figs. 5 and 6, without the misprint and on the same supply. They report that acceleration "
        "hardly matters. Here it does, once the rotor passes synchronous speed; their supply is not known."
    )
    return Chart("kochubey-in-time", caption, panels)


def _ramp_panel(title: str, case: Case, speeds: tuple[float, float]) -> Panel:
    """The torque over five seconds of a straight ramp between two speeds in rad/s, beside the steady torque."""
    duration = 5
    times = np.linspace(0, duration, 501)
    run = solve_transient(case, ([0, duration], speeds), times)

    # The steady torque takes a solve for each point, and changes fast only near synchronous speed.
    sparse = np.arange(0, len(times), 20)
    near_synchronism = np.argsort(abs(run.speed - case.synchronous_speed))[:50]
    chosen = np.union1d(sparse, near_synchronism)
    steady = [solve_exact(_at_speed(case, speed)).performance for speed in run.speed[chosen]]

    lines = [
        Line("accelerating", times, run.torque / KILO),
        Line("steady at each speed", times[chosen], _forces(steady) / KILO, "--"),
    ]
    return Panel(title, "time (s)", "torque (kN·m)", lines)


def _at_speed(case: Case, speed: float) -> Case:
    return case.with_values({"speed": float(speed)})


def _team30(phases: str) -> Chart:
    """One motor of TEAM 30a: each of its quantities against the speed, with Davey's points."""
    case = load_case(f"team30-{MOTORS[phases]}")
    rows = motor_rows(phases)
    printed_speeds = np.array([float(row["speed"]) for row in rows])
    speeds = _team30_speeds(case, printed_speeds.max())
    orders = [order for order in harmonic_orders(case) if abs(order) <= HIGHEST_ORDER]
    curve = [quantities(_of_waves(_at_speed(case, speed), orders)) for speed in speeds]

    panels = []
    for key, label in QUANTITIES.items():
        exact = np.array([point[key] for point in curve])
        printed = np.array([float(row[key]) for row in rows])
        lines = [
            Line("exact series", speeds, exact),
            Line("Davey", printed_speeds, printed, "o"),
        ]
        panels.append(Panel("", "speed (rad/s)", label, lines))
    caption = (
        f"TEAM 30a, {MOTORS[phases]}, with Davey's points. The lines sum the harmonics up to order {HIGHEST_ORDER}; "
        "the tables use the whole series."
    )
    return Chart(case.name, caption, panels)


def _team30_speeds(case: Case, top: float) -> np.ndarray:
    """Even speeds from 0 to `top` in rad/s, and closer ones within 180 rad/s of synchronism, where the torque turns."""
    even = np.linspace(0, top, 16)
    near_synchronism = case.synchronous_speed + 18 * np.sinh(np.linspace(-3, 3, 30))
    return np.union1d(even, near_synchronism[near_synchronism < top])
