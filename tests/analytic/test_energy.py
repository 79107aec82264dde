"""The energy method, winding functions and the dq torque."""

import math
import subprocess
import sys

import numpy as np
import pytest
from eddybench.analytic import Windings, dq_torque, energy_from_current, energy_from_flux, solve_exact
from eddybench.cases import MU0, Case, InputError
from eddybench.fem import solve_fem


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


@pytest.mark.parametrize(("flux", "x"), [(2, 1), (0.3, 0), (-4, -2.4)])
def test_one_saturating_winding(flux, x):
    field = energy_from_current(lambda flux, x: (5 + 2 * x) * flux**2, flux, x)
    assert field[:3] == close(((5 + 2 * x) * flux**3 / 3, (5 + 2 * x) * flux**3 * 2 / 3, -2 / 3 * flux**3))


@pytest.mark.parametrize(("a", "b", "x"), [(0.3, 0.5, 1), (2, -1, 0), (0, 0.4, 3), (4, 5, 0.1)])
def test_two_windings_with_an_exponential(a, b, x):
    def current(flux, x):
        shared = (10 + 2 * x) * math.exp(2 * flux[0] + 2 * flux[1])
        return 5 * x * flux[0] + shared, 7 * flux[1] + shared

    field, rise = energy_from_current(current, [a, b], x), math.expm1(2 * a + 2 * b)
    assert field.force == close(-2.5 * a**2 - rise)
    assert field.energy == close(2.5 * x * a**2 + 3.5 * b**2 + (5 + x) * rise)


@pytest.mark.parametrize(("a", "b", "x"), [(1, 2, 0.5), (3, 0, 0), (0, 1e-3, -1.99), (-1, 1.1, 1), (200, 50, 8)])
def test_two_windings_with_roots_at_the_origin(a, b, x):
    def flux(i, x):
        shared = math.sqrt(i[0] + i[1]) / (2 + x)
        return 2 * i[0] + shared, 5 * i[1] ** 0.4 + shared

    field = energy_from_flux(flux, [a, b], x)
    assert field.force == close(-2 / 3 * (a + b) ** 1.5 / (2 + x) ** 2)
    assert field.coenergy == close(a**2 + 5 * b**1.4 / 1.4 + 2 / 3 * (a + b) ** 1.5 / (2 + x))


KNEES = np.linspace(0, 4, 9)


@pytest.mark.parametrize(
    ("flux", "i", "x", "force"),
    [
        (lambda i, x: 1e-6 * i / x, 3, 2e-6, -4.5e-6 / 4e-12),
        (lambda i, x: i / (1e-4 + x), 1, 0, -0.5e8),
        (lambda i, x: i * (2 + math.cos(50 * x)), 2, 100, -100 * math.sin(5000)),
        (lambda i, x: i * math.exp(-((x / 1e-3) ** 2)), 1, 1e-3, -1e3 / math.e),
        (lambda i, x: i * math.sqrt(x), 2, 1e-4, 100),
        (lambda i, x: i * (1 + abs(x - 1)), 2, 1.001, 2),
        (lambda i, x: i * (1 + x / 1e4), 2, 0, 2e-4),
        (lambda i, x: x * math.tanh(1e4 * i), 1, 2, 1 - math.log(2) / 1e4),
        (lambda i, x: min(i / x, 1.5), 4, 2, -(1.5**2) / 2),
        (lambda i, x: np.interp(i / x, KNEES, np.tanh(KNEES)), 3, 1, None),
    ],
)
def test_poles_kinks_and_unknown_scales(flux, i, x, force):
    if force is None:  # W_c = x·F(i/x), with F the area under the curve
        force = np.trapezoid(np.tanh(KNEES[:7]), KNEES[:7]) - 3 * math.tanh(3)
    assert energy_from_flux(flux, i, x).force == close(force, 1e-8)


def test_a_noisy_characteristic_gives_what_digits_it_has():
    assert energy_from_flux(lambda i, x: round(math.atan(i) / x, 10), 1, 2).force == close(
        -(math.pi / 4 - math.log(2) / 2) / 4, 1e-6
    )


def test_both_descriptions_of_a_system_agree():
    rng = np.random.default_rng(1)
    fixed, moving = (root @ root.T + np.eye(4) for root in rng.normal(size=(2, 4, 4)))
    i = rng.normal(size=4)
    by_flux = energy_from_flux(lambda i, x: (fixed + x**2 * moving) @ i, i, 0.7)
    by_current = energy_from_current(lambda f, x: np.linalg.solve(fixed + x**2 * moving, f), by_flux.flux_linkages, 0.7)
    assert by_flux.force == close(0.7 * i @ moving @ i)
    assert by_current[:3] == close(by_flux[:3])


def test_cross_saturation_with_a_knee_is_reciprocal():
    field = energy_from_flux(lambda i, x: min(np.hypot(*i) / x, 1.5) * i / np.hypot(*i), [3, -4], 2)
    assert field.force == close(-(1.5**2) / 2, 1e-8)


@pytest.mark.parametrize(
    ("flux", "i", "x", "where"),
    [
        (lambda i, x: [i[0], i[1] + 2 * i[2], i[2] + 3 * i[1]], [1, 1, 1], 0, "2 and 3.*x = 0, ∂λ2/∂i3 = 2 but.* = 3"),
        (lambda i, x: [i[0] + i[1], i[1] + 1.000001 * i[0]], [1, 0], 0, "1 and 2"),
        (lambda i, x: [i[0] + x * i[1], i[1]], [1, 2], 0, "1 and 2"),
        (lambda i, x: [i[0] + (i[0] - i[1]) ** 2, i[1]], [1, 1], 0, "1 and 2"),
        (lambda i, x: [i[0] + min(i[1], 0.1), i[1]], [1, 1], 0, r"around i = \(0\.[01]"),
    ],
)
def test_a_system_that_is_not_reciprocal_is_refused(flux, i, x, where):
    with pytest.raises(InputError, match=f"not reciprocal.*{where}"):
        energy_from_flux(flux, i, x)


@pytest.mark.parametrize(
    ("current", "flux", "x", "cause"),
    [
        (lambda f, x: [f[0] + f[1], f[1]], [1, 2], 0, "∂i1/∂λ2"),
        (lambda f, x: f[0], [1, 2], 0, "each of 2 windings"),
        (lambda f, x: f**0.5, -1, 0, r"not finite and real at λ = \(-1\)"),
        (lambda f, x: f / x, 1, 0, "fails at"),
        (lambda f, x: f * math.sqrt(x), 1, 0, "fails at.*x = -"),
        (lambda f, x: 1 / f, 1, 0, "does not converge"),
        (lambda f, x: f if f[0] == f[1] else f * math.nan, [1, 1], 0, "cannot be checked"),
        (lambda f, x: f, [], 0, "one for each winding"),
        (lambda f, x: f, 1, math.inf, "position"),
    ],
)
def test_bad_systems_are_refused(current, flux, x, cause):
    with pytest.raises(InputError, match=cause):
        energy_from_current(current, flux, x)


def test_the_exact_solutions_load_without_scipy():
    code = "import sys, eddybench.analytic; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], timeout=60).returncode == 0


RADIUS, LENGTH, PAIRS, TURNS, STATOR, ROTOR, LAG = 0.05, 0.3, 2, 40, 500, 800, math.radians(30)
GAPS = (0.004, 0.002, 0.001)
UNIT = MU0 * RADIUS * LENGTH / 1e-3


def field_case(gap, rotor=ROTOR):
    return Case.model_validate(
        {"geometry": "cylinder", "frequency": 50, "pole_pairs": PAIRS, "length": LENGTH, "inner": RADIUS - gap / 2}
        | {"stator": {"mmf": STATOR}, "rotor": {"mmf": rotor, "load_angle": math.degrees(LAG)}}
        | {"layers": [{"name": "gap", "outer": RADIUS + gap / 2}]}
    )


def axes(phases):
    return np.arange(phases) * (2 * np.pi / 3 if phases == 3 else np.pi / 2)


def circuit(gap, phases):
    """The same machine, and its currents when the stator's wave peaks at the angle 0."""
    stator = [lambda phi, axis=axis: TURNS * np.cos(PAIRS * phi - axis) for axis in axes(phases)]
    windings = Windings(radius=RADIUS, length=LENGTH, gap=gap, stator=stator, rotor=stator[:1])
    return windings, np.append(2 / phases * STATOR * np.cos(axes(phases)), ROTOR) / TURNS


def dq(values):
    return 2 / len(values) * np.array([np.cos(axes(len(values))), np.sin(axes(len(values)))]) @ values


@pytest.mark.parametrize("phases", [2, 3])
def test_circuits_tend_to_the_field_solution_as_the_gap_squared(phases):
    errors = []
    for gap in GAPS:
        windings, i = circuit(gap, phases)
        L, torque = windings.inductances(-LAG / PAIRS), solve_exact(field_case(gap)).performance.force
        reactive = solve_exact(field_case(gap, rotor=0)).performance.reactive_power
        ratios = (
            windings.torque(i, -LAG / PAIRS) / torque,
            dq_torque(dq((L @ i)[:-1]), dq(i[:-1]), PAIRS, phases) / torque,
            100 * np.pi * (i[:-1] @ L[:-1, :-1] @ i[:-1]) / reactive,
        )
        errors.append(np.abs(np.subtract(ratios, 1)))
    assert np.log2(np.divide(errors[:-1], errors[1:])) == pytest.approx(2, abs=0.01)
    assert errors[-1].max() < 6e-4


def test_winding_torque_meets_the_fem():
    windings, i = circuit(GAPS[-1], 3)
    assert windings.torque(i, -LAG / PAIRS) == close(solve_fem(field_case(GAPS[-1])).force(), 5e-4)


def test_full_pitch_coils_have_a_triangular_mutual_inductance():
    def coil(phi):
        return 10 if phi < math.pi else 0

    windings = Windings(radius=RADIUS, length=LENGTH, gap=1e-3, stator=[coil], rotor=[lambda phi: 10 * (phi < np.pi)])
    own, mutual = 50 * np.pi * UNIT, 50 * (np.pi - 2 * 0.4) * UNIT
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
