"""Winding functions and the dq torque."""

import math

import numpy as np
import pytest
from eddybench.analytic import Windings, dq_torque, solve_exact
from eddybench.cases import MU0, Case, InputError
from eddybench.fem import solve_fem

RADIUS = 0.05
LENGTH = 0.3
PAIRS = 2
TURNS = 40
STATOR_MMF = 500
ROTOR_MMF = 800
LOAD_ANGLE = 30  # electrical degrees
ROTOR_ANGLE = -math.radians(LOAD_ANGLE) / PAIRS
GAPS = (0.004, 0.002, 0.001)
UNIT = MU0 * RADIUS * LENGTH / 1e-3  # μ0 r l / g, for a gap of 1 mm


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


def field_case(gap, rotor=ROTOR_MMF):
    """A synchronous machine with air alone between its two current sheets."""
    return Case(
        geometry="cylinder",
        frequency=50,
        pole_pairs=PAIRS,
        length=LENGTH,
        inner=RADIUS - gap / 2,
        stator={"mmf": STATOR_MMF},
        rotor={"mmf": rotor, "load_angle": LOAD_ANGLE},
        layers=[{"name": "gap", "outer": RADIUS + gap / 2}],
    )


def axes(phases):
    """The electrical angle of each phase's axis."""
    return np.arange(phases) * (2 * np.pi / 3 if phases == 3 else np.pi / 2)


def circuit(gap, phases):
    """The same machine, and its currents when the stator's wave peaks at the angle 0."""
    stator = [lambda phi, axis=axis: TURNS * np.cos(PAIRS * phi - axis) for axis in axes(phases)]
    windings = Windings(radius=RADIUS, length=LENGTH, gap=gap, stator=stator, rotor=stator[:1])
    phase_mmf = 2 / phases * STATOR_MMF * np.cos(axes(phases))
    return windings, np.append(phase_mmf, ROTOR_MMF) / TURNS


def dq(values):
    """The (d, q) pair of the phases' values, with d along the first phase."""
    phases = len(values)
    angles = axes(phases)
    return 2 / phases * np.array([np.cos(angles), np.sin(angles)]) @ values


@pytest.mark.parametrize("phases", [2, 3])
def test_circuits_tend_to_the_field_solution_as_the_gap_squared(phases):
    errors = []
    for gap in GAPS:
        windings, i = circuit(gap, phases)
        L = windings.inductances(ROTOR_ANGLE)
        i_stator = i[:-1]
        stator_flux = (L @ i)[:-1]
        own_flux = L[:-1, :-1] @ i_stator
        case = field_case(gap)
        torque = solve_exact(case).performance.force
        reactive = solve_exact(field_case(gap, rotor=0)).performance.reactive_power
        ratios = (
            windings.torque(i, ROTOR_ANGLE) / torque,
            dq_torque(dq(stator_flux), dq(i_stator), PAIRS, phases) / torque,
            case.pulsation * (i_stator @ own_flux) / reactive,
        )
        errors.append(np.abs(np.subtract(ratios, 1)))
    rates = np.log2(np.divide(errors[:-1], errors[1:]))
    assert rates == pytest.approx(2, abs=0.01)
    assert errors[-1].max() < 6e-4


def test_winding_torque_meets_the_fem():
    windings, i = circuit(GAPS[-1], 3)
    assert windings.torque(i, ROTOR_ANGLE) == close(solve_fem(field_case(GAPS[-1])).force(), 5e-4)


def test_full_pitch_coils_have_a_triangular_mutual_inductance():
    def coil(phi):
        return 10 if phi < math.pi else 0

    windings = Windings(radius=RADIUS, length=LENGTH, gap=1e-3, stator=[coil], rotor=[lambda phi: 10 * (phi < np.pi)])
    own = 50 * np.pi * UNIT
    mutual = 50 * (np.pi - 2 * 0.4) * UNIT
    assert windings.inductances(0.4) == close(np.array([[own, mutual], [mutual, own]]))
    assert windings.torque([2, 3], 0.4) == close(-600 * UNIT, 1e-8)


def test_salient_poles_give_reluctance_torque():
    windings = Windings(radius=RADIUS, length=LENGTH, gap=lambda a: 1e-3 / (1 + 0.5 * np.cos(2 * a)), stator=[np.cos])
    assert windings.inductances(0.3)[0, 0] == close(np.pi * UNIT * (1 + 0.25 * math.cos(0.6)))
    assert windings.torque([2], 0.3) == close(-np.pi * UNIT * math.sin(0.6))


def test_no_net_flux_crosses_an_eccentric_gap():
    windings = Windings(radius=RADIUS, length=LENGTH, gap=lambda a: 1e-3 / (1 + 0.5 * np.cos(a)), stator=[np.cos])
    assert windings.inductances()[0, 0] == close(np.pi * UNIT * (1 - 0.5**2 / 2))


def one_coil(**changes):
    return Windings(**{"radius": 1, "length": 1, "gap": 0.01, "stator": [np.cos]} | changes)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: one_coil(radius=0), "radius"),
        (lambda: one_coil(stator=np.cos), "lists of winding functions"),
        (lambda: one_coil(stator=[]), "at least one"),
        (lambda: one_coil(gap=np.cos).inductances(), "gap: must be positive"),
        (lambda: one_coil(rotor=[lambda a: math.nan]).inductances(), "rotor winding 1"),
        (lambda: one_coil().inductances(math.nan), "rotor_angle"),
        (lambda: one_coil().torque([1, 2], 0), "currents"),
        (lambda: dq_torque([1, 0], [0, 1], 2, phases=4), "phases"),
        (lambda: dq_torque([1, 0], [0, 1], 1.5), "pole_pairs"),
        (lambda: dq_torque([1, 0, 0], [0, 1, 0], 2), "pair"),
    ],
)
def test_bad_windings_are_refused(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
