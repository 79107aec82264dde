"""The thin shell in time: exactly, by finite elements, and from a table."""

import json
import math

import numpy as np
import pytest
from eddybench.analytic import screening, solve_exact, solve_transient
from eddybench.cases import MU0, Case, InputError, load_case
from eddybench.compare.jobs.speed_run import transient
from eddybench.fem import modes, solve_fem, solve_fem_transient
from eddybench.fem import transient as stepping
from eddybench.meshes import mesh_ladder
from scipy.integrate import solve_ivp

SHELL = "sphere-thin-shell"
TIMES = [1, 2, 3, 3.5, 4, 5]
RISING = [549.734957, 1024.01300, 3901.80213, -10782.2775, 1178.54962, -1034.31166]
FALLING = [-1347.44639, -813.549050, 732.380331, 1579.03954, 205.707838, 403.297253]
RAMP, SHORT = ([0, 0.1, 0.3], [5, 20, 12]), [0.1, 0.2, 0.3]

GAP = {"name": "gap", "outer": 1.0}
SLEEVE = {"name": "sleeve", "outer": 0.93, "permeability": [5, 2]}
BELTS = [{"angle": 60 * k, "width": 45, "current_density": 1e5, "phase": -60 * k} for k in range(6)]
HARMONICS = {"mmf": 1000, "harmonics": [{"order": -2, "mmf": 300}, {"order": 3, "mmf": 200}]}
CYLINDER = {"geometry": "cylinder", "pole_pairs": 2, "length": 0.5}
SPHERE = {"geometry": "sphere", "model": "maxwell", "pole_pairs": 2}
MACHINES = {
    "sphere": SPHERE | {"stator": HARMONICS},
    "degree": SPHERE | {"stator": {"mmf": 10, "degree": 4}, "layers": [SLEEVE, GAP | {"permeability": 2}]},
    "band": SPHERE | {"stator": {"mmf": 1000, "band": [50, 110]}},
    "cylinder": CYLINDER | {"stator": HARMONICS, "layers": [SLEEVE | {"permeability": [[5, 1], [1, 2]]}, GAP]},
    "linear": {"geometry": "linear", "wavenumber": 2.5, "length": 0.5},
    "belts": CYLINDER | {"layers": [GAP, {"name": "coil", "outer": 1.1, "stationary": True, "belts": BELTS}]},
}


def machine(name, **changes):
    base = {"frequency": 5, "inner": 0.9, "stator": {"mmf": 1000}, "rotor": {"sheet_conductance": 1e5}, "layers": [GAP]}
    return Case.model_validate(base | MACHINES[name] | changes)


def error(result, reference):
    pairs = ((result.torque, reference.torque), (result.loss, reference.loss))
    return max(np.abs(a - b).max() / np.abs(b).max() for a, b in pairs)


def rates(errors):
    return np.log2(np.divide(errors[:-1], errors[1:]))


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


def test_time_constant_of_a_linear_machine():
    (constant,) = solve_transient(machine("linear"), lambda t: 0, [0]).time_constants
    assert constant == (1, None, pytest.approx(MU0 * 1e5 / (2.5 * math.tanh(2.5 * 0.1))))


@pytest.mark.parametrize("speed", [lambda t: 31 + 9 * math.sin(7 * t), lambda t: 40 * abs(t - 0.777) ** 0.5])
def test_any_law_meets_a_general_integrator(speed):
    result = solve_transient(SHELL, speed, [2, 0.5, 2, 0])
    T = result.time_constants[0].seconds

    def slip(t):
        return 30 * math.pi - 3 * speed(t)

    start = [1j * slip(0) / (1j * slip(0) + 1 / T)]
    run = solve_ivp(
        lambda t, u: 1j * slip(t) * (1 - u) - u / T, (0, 2), start, "DOP853", [0, 0.5, 2], rtol=1e-12, atol=1e-14
    )
    u = run.y[0][[2, 1, 2, 0]]
    assert result.torque / result.torque[-1] == pytest.approx(u.imag / u[-1].imag, rel=1e-7)
    assert result.loss / result.loss[-1] == pytest.approx(np.abs(u / u[-1]) ** 2, rel=1e-7)


@pytest.mark.parametrize("moment", [0, 0.3, 1e4])
def test_a_jump_in_speed_rings_down(moment):
    result = solve_transient(SHELL, lambda t: 20 if t > moment else 0, [0, moment + 0.4])
    T, before, after = result.time_constants[0].seconds, 30j * math.pi, 30j * math.pi - 60j
    first, last = (slip / (slip + 1 / T) for slip in (before, after))
    u = last + (first - last) * np.exp(-(after + 1 / T) * 0.4)
    assert result.torque[1] / result.torque[0] == pytest.approx(u.imag / first.imag, rel=1e-7)


@pytest.mark.parametrize(("conductance", "duration"), [(1e-3, 5), (5.8e5, 1e10)])
@pytest.mark.parametrize("table", [True, False])
def test_stiff_and_long_runs_follow_the_steady_state(conductance, duration, table):
    case, calls = load_case(SHELL, {"rotor.sheet_conductance": conductance}), []
    law = ([0, duration], [0, 50]) if table else lambda t: calls.append(t) or 50 * t / duration
    result = solve_transient(case, law, [0.2 * duration, duration])
    steady = [solve_exact(case.with_values({"speed": speed})).performance.force for speed in (10, 50)]
    assert result.torque == pytest.approx(steady, rel=1e-7)
    assert len(calls) < 10_000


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


@pytest.mark.parametrize(("scheme", "rate", "final"), [("backward-euler", 1, 2e-2), ("sdirk2", 2, 1e-4)])
def test_fem_converges_at_the_rate_of_its_scheme(scheme, rate, final):
    case = machine("sphere", stator={"mmf": 1000})
    mesh, exact = mesh_ladder(case, 3, order=2, family="structured")[-1], solve_transient(case, RAMP, SHORT)
    runs = [solve_fem_transient(case, RAMP, SHORT, mesh, scheme=scheme, step=0.1 / n) for n in (16, 32, 64)]
    errors = [error(run, exact) for run in runs]
    assert rates(errors) == pytest.approx(rate, abs=0.15)
    assert errors[-1] < final


@pytest.mark.parametrize("name", ["sphere", "degree", "band", "cylinder", "linear"])
def test_fem_agrees_on_every_machine_from_synchronism(name):
    case = machine(name)
    law, mesh = ([0, 0.1, 0.3], [case.synchronous_speed, 0, 25]), mesh_ladder(case, 1, order=2, family="structured")[0]
    assert error(solve_fem_transient(case, law, SHORT, mesh), solve_transient(case, law, SHORT)) < 1e-2


def layered(name, thickness):
    shell = {"name": "shell", "outer": 0.9 + thickness, "conductivity": 1e5 / thickness}
    return machine(name, stator={"mmf": 1000}, rotor={}, layers=[shell, GAP])


@pytest.mark.parametrize("name", ["sphere", "linear"])
def test_a_thinning_layer_tends_to_the_sheet(name):
    sheet = solve_transient(machine(name, stator={"mmf": 1000}), RAMP, [0, *SHORT])
    steady, stepped = [], []
    for thickness in (0.004, 0.002, 0.001):
        case = layered(name, thickness)
        steady.append(abs(solve_exact(case.with_values({"speed": 5})).performance.force / sheet.torque[0] - 1))
        stepped.append(error(solve_fem_transient(case, RAMP, [0, *SHORT], step=5e-4), sheet))
    for errors in (steady, stepped):
        assert rates(errors) == pytest.approx(1, abs=0.15)
        assert errors[-1] < 1e-2


@pytest.mark.parametrize(
    ("case", "options", "cause"),
    [
        (machine("belts"), {}, "no belts"),
        (machine("linear", rotor={}), {}, "nothing conducts"),
        (machine("linear", rotor={"mmf": 1}), {}, "rotor.mmf"),
        (machine("linear"), {"scheme": "euler"}, "backward-euler"),
        (machine("linear"), {"step": 0}, "positive"),
        (machine("linear"), {"step": 1e-12}, "past the limit"),
        (machine("linear"), {"mesh": mesh_ladder(SHELL, 1, family="structured")[0]}, "other dimensions"),
    ],
)
def test_fem_refusals(case, options, cause):
    with pytest.raises(InputError, match=cause):
        solve_fem_transient(case, RAMP, SHORT, **options)


def test_the_modes_stand_for_the_whole_system(monkeypatch):
    case = layered("cylinder", 0.09).with_values({"speed": -3000})
    mesh = mesh_ladder(case, 1, order=2, family="structured")[0]
    whole, result = solve_fem(case, mesh).performance, solve_fem_transient(case, lambda t: -3000, [0, 0.01], mesh)
    assert result.loss == pytest.approx([whole.loss] * 2, rel=1e-7)
    monkeypatch.setattr(modes, "MODES", 6)
    with pytest.raises(InputError, match="more than 6 modes"):
        solve_fem_transient(case, lambda t: -3000, [0], mesh)


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "speed.csv").write_text(text, encoding="utf-8")
        return tmp_path / "speed.csv"

    return write


RPM = 1500 / math.pi


@pytest.mark.parametrize(
    "text",
    [
        "time,speed\n0,0\n5,50\n",
        "0 0\n5 50\n",
        "Run-up\nSpeed;note;TIME\n0,0;a;0\n50,0;b;5\n",
        f"time [ms],speed (rpm)\n0,0\n5000,{RPM}\n",
        f"t_ms,speed_rpm\n0,0\n5000,{RPM}\n",
        f"time/µs,speed in r/min\n0,0\n5e6,{RPM}\n",
        f"time,speed\nms,rpm\n0,0\n5000,{RPM}\n",
        "# time_s speed_rad_s\n0 0\n5 50\n",
    ],
)
def test_tables_and_their_units(table, text):
    rows = transient(SHELL, table(text), TIMES).to_dict()["rows"]
    assert [row["time"] for row in rows] == TIMES
    assert [row["torque"] for row in rows] == pytest.approx(RISING, rel=1e-8)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time,speed [m/s]\n0,0\n5,50\n", "'m/s' is not a unit of speed"),
        ("time,speed [Hz]\n0,0\n5,50\n", "'Hz' is not a unit"),
        ("time_days,speed\n0,0\n5,50\n", "'days' is not a unit of time"),
        ("Run-up in rpm\ntime,speed\n0,0\n5,50\n", "mentions 'rpm'"),
        ("time,torque\n0,0\n5,50\n", "no column is named 'speed'"),
        ("time,speed,speed [rpm]\n0,0,0\n5,50,1\n", "columns 2 and 3"),
        ("0,0,0\n5,50,1\n", "two columns"),
        ("time,speed\n0,0\n", "only row"),
        ("time,speed\n0,0\n6,1\n\n5,50\n", "line 5: times must rise"),
        ("time,speed\n0,0\n4,50\n", "5 s is outside the speed table"),
    ],
)
def test_bad_tables_are_refused(table, text, cause):
    with pytest.raises(InputError, match=f"speed.csv.*{cause}"):
        transient(SHELL, table(text), TIMES)


def test_a_curve_holds_the_rows_of_its_table_and_the_fem(table):
    result = transient(machine("linear"), table("t,v [km/h]\n0,0\n0.123456,72\n0.3,36\n"), fem=True).to_dict()
    rows = json.loads(json.dumps(result, allow_nan=False))["rows"]
    columns = {key: np.array([row[key] for row in rows]) for key in rows[0]}
    assert list(columns) == ["time", "speed", "force", "loss", "force_fem", "loss_fem"]
    assert {0, 0.123456, 0.3} < set(columns["time"])
    assert len(rows) > 200
    assert columns["speed"].max() == pytest.approx(20)
    for key in ("force", "loss"):
        assert columns[f"{key}_fem"] == pytest.approx(columns[key], abs=1e-4 * columns[key].max())
    assert result["notes"] == []


def test_notes_tell_of_long_steps_and_of_beats(table, monkeypatch):
    monkeypatch.setattr(stepping, "CHOSEN_STEPS", 16)
    case = machine("linear", stator={"mmf": 1000, "harmonics": [{"order": -1, "mmf": 10}]})
    beats, steps = transient(case, table("0,0\n0.3,40\n"), [0.3], fem=True).notes
    assert "twice the supply" in beats
    assert "too long" in steps
