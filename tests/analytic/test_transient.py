"""The thin shell in time, exactly."""

import math

import numpy as np
import pytest
from eddybench.analytic import screening, solve_exact, solve_transient
from eddybench.cases import MU0, InputError, load_case
from scipy.integrate import solve_ivp
from thin_shells import FALLING, GAP, MACHINES, RAMP, RISING, SHELL, SHORT, SLEEVE, TIMES, machine


def steady_screening(slip, T):
    """The share u of the stator's field that a sheet screens at a constant slip pulsation."""
    return 1j * slip / (1j * slip + 1 / T)


@pytest.mark.parametrize(
    ("speed", "torque"),
    [
        (lambda t: 10 * t, RISING),
        (([0, 5], [0, 50]), RISING),
        (lambda t: 50 - 10 * t, FALLING),
        (([0, 1.7, 5], [50, 33, 0]), FALLING),
    ],
)
def test_reference_torques(speed, torque):
    result = solve_transient(SHELL, speed, TIMES)
    assert result.torque == pytest.approx(torque, rel=1e-8)
    assert result.time_constants == ((1, 3, pytest.approx(0.56946432, rel=1e-8)),)


@pytest.mark.parametrize("name", MACHINES)
@pytest.mark.parametrize("speed", [0, 14, -40])
def test_constant_speed_is_the_steady_state(name, speed):
    steady = solve_exact(machine(name, speed=speed)).performance
    result = solve_transient(machine(name), ([0, 100], [speed, speed]), [0, 0.01, 100])
    assert result.torque == pytest.approx([steady.force] * 3, rel=1e-9)
    assert result.loss == pytest.approx([steady.loss] * 3, rel=1e-9)


def test_a_band_has_one_time_constant_for_each_degree_that_it_drives():
    symmetric = machine("band", stator={"mmf": 1000, "band": [60, 120]})
    constants = solve_transient(symmetric, RAMP, SHORT).time_constants
    assert [constant.degree for constant in constants[:3]] == [2, 4, 6]
    for _, n, seconds in constants:
        u = 0.9 ** (2 * n + 1)
        own = (n + 1 + n * u) / (1 - u)
        assert seconds == pytest.approx(MU0 * 1e5 * 0.9 * own / (n * (n + 1)), rel=1e-9)


def test_time_constant_of_a_linear_machine():
    (constant,) = solve_transient(machine("linear"), lambda t: 0, [0]).time_constants
    assert constant == (1, None, pytest.approx(MU0 * 1e5 / (2.5 * math.tanh(2.5 * 0.1))))


@pytest.mark.parametrize("speed", [lambda t: 31 + 9 * math.sin(7 * t), lambda t: 40 * abs(t - 0.777) ** 0.5])
def test_any_law_meets_a_general_integrator(speed):
    result = solve_transient(SHELL, speed, [2, 0.5, 2, 0])
    T = result.time_constants[0].seconds

    def slip(t):
        return 30 * math.pi - 3 * speed(t)

    def du_dt(t, u):
        return 1j * slip(t) * (1 - u) - u / T

    start = [steady_screening(slip(0), T)]
    run = solve_ivp(du_dt, (0, 2), start, "DOP853", t_eval=[0, 0.5, 2], rtol=1e-12, atol=1e-14)
    u = run.y[0][[2, 1, 2, 0]]  # in the order of the result's times
    assert result.torque / result.torque[-1] == pytest.approx(u.imag / u[-1].imag, rel=1e-7)
    assert result.loss / result.loss[-1] == pytest.approx(np.abs(u / u[-1]) ** 2, rel=1e-7)


@pytest.mark.parametrize("moment", [0, 0.3, 1e4])
def test_a_jump_in_speed_rings_down(moment):
    result = solve_transient(SHELL, lambda t: 20 if t > moment else 0, [0, moment + 0.4])
    T = result.time_constants[0].seconds
    slip_before = 30 * math.pi
    slip_after = slip_before - 3 * 20
    first = steady_screening(slip_before, T)
    last = steady_screening(slip_after, T)
    u = last + (first - last) * np.exp(-(1j * slip_after + 1 / T) * 0.4)
    assert result.torque[1] / result.torque[0] == pytest.approx(u.imag / first.imag, rel=1e-7)


@pytest.mark.parametrize(("conductance", "duration"), [(1e-3, 5), (5.8e5, 1e10)])
@pytest.mark.parametrize("table", [True, False])
def test_stiff_and_long_runs_follow_the_steady_state(conductance, duration, table):
    case = load_case(SHELL, {"rotor.sheet_conductance": conductance})
    calls = []

    def ramp(t):
        calls.append(t)
        return 50 * t / duration

    law = ([0, duration], [0, 50]) if table else ramp
    result = solve_transient(case, law, [0.2 * duration, duration])
    steady = [solve_exact(case.with_values({"speed": speed})).performance.force for speed in (10, 50)]
    assert result.torque == pytest.approx(steady, rel=1e-7)
    if not table:
        assert 0 < len(calls) < 10_000


def test_a_table_starts_at_its_first_row():
    for start in (-2, 100):
        result = solve_transient(SHELL, ([start, start + 5], [0, 50]), np.add(TIMES, start))
        assert result.torque == pytest.approx(RISING, rel=1e-8)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"layers": [SLEEVE | {"conductivity": 1e6}, GAP]}, "sleeve.conductivity"),
        ({"rotor": {"sheet_conductance": 1e5, "sheet_thickness": 0.01}}, "sheet_thickness"),
        ({"rotor": {}}, "needs a conducting sheet"),
        ({"rotor": {"sheet_conductance": 1e5, "mmf": 5}}, "rotor.mmf"),
        ({"layers": [SLEEVE | {"permeability": "5-1j"}, GAP]}, "not Hermitian"),
        ({"model": "latitude"}, "each latitude"),
    ],
)
def test_cases_without_one_time_constant_are_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        solve_transient(machine("sphere", **changes), RAMP, SHORT)


@pytest.mark.parametrize(
    ("speed", "times", "cause"),
    [
        (RAMP, [0.31], "outside the speed table"),
        (([1, 2], [0, 0]), [0.5], "runs from 1 to 2"),
        (math.sin, [-1], "before the start"),
        (math.sin, [], "one or more"),
        (math.sin, [math.nan], "finite"),
        (math.sin, ["a"], "real numbers"),
        (lambda t: math.nan, [1], "not a finite real"),
        (lambda t: None, [1], "not a finite real"),
        (30, [1], "function of time"),
        (([0, 1], [0]), [0], "as many speeds"),
        (([0, 1, 1], [0, 1, 2]), [0], "must rise"),
        (lambda t: hash(t) % 7, [1], "too rough"),
    ],
)
def test_bad_laws_and_times_are_refused(speed, times, cause, monkeypatch):
    monkeypatch.setattr(screening, "HALVINGS", 500)
    with pytest.raises(InputError, match=cause):
        solve_transient(SHELL, speed, times)
