"""Right and wrong solvers that step in time."""

from dataclasses import replace

import numpy as np
import pytest
from drive_solver import Way
from eddybench.analytic import solve_exact
from eddybench.cases import InputError, limits, load_case
from eddybench.compare import grade
from paths import SOLVER_OUTPUT
from plain_results import codes, said
from pytest import approx
from stepping_solver import Run, graded_runs, written_runs

exhaustive = pytest.mark.exhaustive

TURNING = load_case("cylinder-switch-on")
SHELL = load_case("sphere-shell-step")
PERIODIC = load_case("cylinder-flux-bore", {"frequency": 50, "speed": 100})
AT_REST = PERIODIC.with_values({"speed": 0})
WOUND = load_case("cylinder-winding-wall", {"rise_time": 0, "speed": 99})
START = Run(0.02)
STEP = Run(0.01)
SETTLED = Run(0.08, stored=32, steps=4)


def conducting(case, factor=1.03):
    layer = max(case.layers, key=lambda layer: layer.conductivity)
    return {f"layers.{layer.name}.conductivity": factor * layer.conductivity}


def test_ngsolves_turning_mesh():
    files = sorted((SOLVER_OUTPUT / "cylinder-switch-on-turning").glob("*.pvd"))
    (study,) = grade(TURNING, files).studies
    assert (study.verdict, codes(study)) == ("pass", [])
    assert [level.timing.step for level in study.levels] == approx([5e-4, 2.5e-4, 1.25e-4])
    assert (study.order_in_space, study.order_in_time) == approx((2, 2), abs=0.1)
    assert study.levels[-1].errors["A"] == approx(1.25e-3, rel=0.01)
    assert "moves with the rotor, at 150 rad/s" in " ".join(study.notes)


def test_the_error_is_mapped_at_the_last_time(tmp_path):
    study = graded_runs(tmp_path, TURNING, replace(START, fields="B"), levels=1)
    picture = study.picture
    centres = np.concatenate(picture.outlines).mean(axis=1)
    exact = solve_exact(TURNING)
    sizes = [
        np.linalg.norm(exact.at(time).fields(centres, picture.layers).B, axis=1)
        for time in np.linspace(0, START.end, 9)[1:]
    ]
    assert np.abs(sizes - picture.field).mean(axis=1).argmin() == len(sizes) - 1
    assert len(centres) == study.levels[0].cells
    assert 0 < np.median(picture.error / picture.field) < 0.2


def test_numbered_files_need_only_their_times(cli):
    files = sorted((SOLVER_OUTPUT / "cylinder-switch-on-turning").glob("level0_*.vtu"))
    outcome = cli("grade", "cylinder-switch-on", *map(str, files), "--times", "0.005,0.01,0.015,0.02", "--json")
    assert outcome.status == 0
    assert outcome.json["studies"][0]["levels"][0]["time"]["scheme"] == "BDF2"


@pytest.mark.parametrize(
    ("case", "run", "words"),
    [
        (TURNING, replace(START, fields="ABJ"), "BDF2 at a step of 0.000625 s and motion as a convective term"),
        (TURNING, replace(START, fields="ABJ", frame="turning", method="trapezoid"), "Crank–Nicolson"),
        (TURNING, replace(START, frame="rotor", lumped=True, way=Way(bore="projected")), "lumped mass"),
        (SHELL, replace(STEP, stored=2), "BDF2"),
        (PERIODIC, replace(SETTLED, fields="AJ"), "BDF2"),
        pytest.param(TURNING, replace(START, fields="B"), "BDF2", marks=exhaustive),
        pytest.param(load_case("sphere-levitation", {"rise_time": 0.002}), STEP, "BDF2", marks=exhaustive),
        pytest.param(WOUND, START, "BDF2", marks=exhaustive),
        (load_case("linear-aluminium-on-iron", {"rise_time": 0.001}), replace(STEP, frame="turning"), "BDF2"),
    ],
)
def test_a_known_scheme_passes_on_one_mesh_with_its_force_and_loss(tmp_path, case, run, words):
    study = graded_runs(tmp_path, case, run, levels=1, with_values=True)
    assert study.verdict == "pass"
    assert words in said(study, run.fields[0])
    assert "follows from the field" in said(study, "loss")


def test_backward_euler_is_right_at_order_one(tmp_path):
    study = graded_runs(tmp_path, TURNING, replace(START, method="euler", steps=8))
    assert (study.verdict, codes(study)) == ("pass", ["time-step"])
    assert study.order_in_time == approx(1, abs=0.1)


def test_levels_may_differ_in_the_step_alone(tmp_path):
    study = graded_runs(tmp_path, TURNING, replace(START, method="euler", refines=False))
    assert (study.verdict, study.order_in_space, study.order_in_time) == ("pass", None, approx(1, abs=0.05))


@exhaustive
def test_a_second_order_scheme_that_the_twin_lacks_passes_on_a_ladder(tmp_path):
    study = graded_runs(tmp_path, TURNING, replace(START, method="sdirk"), with_values=True)
    assert (study.verdict, codes(study), study.levels[-1].timing.scheme) == ("pass", [], None)
    assert study.order_in_time == approx(2, abs=0.1)


@exhaustive
@pytest.mark.parametrize(
    ("case", "run", "method"), [(PERIODIC, SETTLED, "sdirk"), (TURNING, START, "late")], ids=["periodic", "start"]
)
def test_a_scheme_that_the_twin_lacks_does_not_fail_for_keeping_its_step(tmp_path, case, run, method):
    study = graded_runs(tmp_path, case, replace(run, method=method, steps=2, halves=False), levels=2)
    assert (study.verdict, codes(study)) == ("inconclusive", ["time-step"])


@pytest.mark.parametrize(
    ("case", "run", "levels"),
    [
        (TURNING, replace(START, method="euler"), 1),
        (SHELL, STEP, 1),
        pytest.param(TURNING, replace(START, frame="turning", method="sdirk"), 3, marks=exhaustive),
        pytest.param(PERIODIC, SETTLED, 3, marks=exhaustive),
    ],
)
def test_a_wrong_conductivity_is_told_from_the_step(tmp_path, case, run, levels):
    study = graded_runs(tmp_path, case, replace(run, changes=conducting(case)), levels)
    (key,) = conducting(case)
    assert study.verdict == "fail"
    assert study.diagnoses[0].evidence == {"parameter": key, "factor": approx(1.03, rel=2e-3)}


@exhaustive
def test_a_conductivity_is_measured_beside_a_lumped_mass_and_a_scheme_that_the_twin_lacks(tmp_path):
    run = Run(0.1, stored=40, steps=2, method="sdirk", lumped=True, changes=conducting(AT_REST))
    study = graded_runs(tmp_path, AT_REST, run)
    assert study.verdict != "pass"
    assert "the conductivity of 'rotor' 3.0 % higher" in study.diagnoses[0].message


def test_a_conductivity_does_not_pass_as_a_longer_step(tmp_path):
    """In a thin shell's one mode, backward Euler at a longer step is within 1e-4 of this result."""
    run = replace(STEP, method="euler", steps=32, changes=conducting(SHELL, 1.005))
    assert graded_runs(tmp_path, SHELL, run, levels=1).verdict != "pass"


def test_in_the_periodic_state_one_level_cannot_tell_them_apart(tmp_path):
    study = graded_runs(tmp_path, PERIODIC, replace(SETTLED, changes=conducting(PERIODIC)), levels=1)
    assert (study.verdict, codes(study)) == ("inconclusive", ["time-step"])
    assert "cannot yet be told" in study.diagnoses[0].message


@exhaustive
@pytest.mark.parametrize(
    ("case", "run", "code"),
    [
        (TURNING, replace(START, changes={"speed": 160}, frame="turning"), "parameter"),
        (TURNING, replace(START, changes={"stator.flux_density": 0.1 / 2**0.5}), "rms-amplitude"),
        (SHELL, replace(STEP, way=Way(has_term=False)), "axisymmetry"),
    ],
)
def test_other_mistakes(tmp_path, case, run, code):
    study = graded_runs(tmp_path, case, run, levels=1)
    assert (study.verdict, codes(study)[0]) == ("fail", code)


@pytest.mark.parametrize(("key", "factor", "code"), [("force", 0.5, "rms-amplitude"), ("B", -1, "sign")])
def test_a_wrong_factor_after_a_right_solve(tmp_path, key, factor, code):
    run = replace(START, fields="AB", spoiled=lambda _, data: data | {key: factor * data[key]})
    study = graded_runs(tmp_path, TURNING, run, levels=1, with_values=True)
    assert (study.verdict, codes(study)) == ("fail", [code, "post-processing"])


@pytest.mark.parametrize("key", ["A", "loss"])
def test_a_step_that_is_not_kept_is_judged_too(tmp_path, key):
    def spoiled(time, data):
        return data | {key: data[key] * (1.5 if time == approx(0.02 * 15 / 24) else 1)}

    run = replace(START, stored=24, steps=2, spoiled=spoiled)
    assert graded_runs(tmp_path, TURNING, run, levels=1, with_values=True).verdict != "pass"


def test_a_start_that_has_not_died_away(tmp_path):
    study = graded_runs(tmp_path, PERIODIC, replace(SETTLED, end=0.02, stored=8), levels=1)
    assert (study.verdict, codes(study)) == ("inconclusive", ["not-settled"])

    until = study.diagnoses[0].evidence["until"]
    longer = replace(SETTLED, end=until, stored=round(400 * until))
    assert graded_runs(tmp_path, PERIODIC, longer, levels=1).verdict == "pass"


@exhaustive
def test_without_a_twin(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "TWIN_UNKNOWNS_IN_TIME", 1)
    assert graded_runs(tmp_path, TURNING, START).verdict == "pass"
    assert graded_runs(tmp_path, TURNING, replace(START, method="euler")).verdict != "fail"
    wrong = graded_runs(tmp_path, TURNING, replace(START, changes=conducting(TURNING)))
    assert (wrong.verdict, codes(wrong)[0]) == ("fail", "parameter")


def test_bad_input(tmp_path):
    (path,) = written_runs(tmp_path, TURNING, START, levels=1)
    with pytest.raises(InputError, match="the same run is given twice"):
        grade(TURNING, [path, path])
    with pytest.raises(InputError, match="holds no steps in time"):
        grade(TURNING, [path, SOLVER_OUTPUT / "ngsolve-p1" / "level0.vtu"])
    with pytest.raises(InputError, match="complex tensor"):
        grade(load_case(PERIODIC, {"layers.rotor.permeability": "8-1j"}), path)
    with pytest.raises(InputError, match="before the start"):
        grade(TURNING, path, times=np.arange(4) - 1)
