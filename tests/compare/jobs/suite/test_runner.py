"""A command through the suite: what is laid to which feature, and what can never pass."""

import importlib.util
import shlex
import shutil
import tempfile
from xml.etree import ElementTree

import numpy as np
import pytest
from eddybench.analytic import solve_exact
from eddybench.compare import run_suite
from eddybench.compare.jobs.mesh_choice import MeshChoice
from eddybench.meshes.formats import write_vtu
from optional import require
from paths import ROOT
from studies import wait_for

SOLVERS = ROOT / "examples" / "solvers"

# The NGSolve example, on a case.json that the lines in mistakes.py have changed
WITH_MISTAKES = f"""import json, pathlib, runpy, sys
path = pathlib.Path(sys.argv[3])
case = json.loads(path.read_text())
rotor, waves = case["regions"][0], case["waves"]
nu = rotor["reluctivity"]
sys.path.insert(0, {str(SOLVERS)!r})
exec(pathlib.Path("mistakes.py").read_text())
path.write_text(json.dumps(case))
runpy.run_module("ngsolve_solver")
"""
TRANSPOSED = "nu[0][1], nu[1][0] = nu[1][0], nu[0][1]\n"
LEAVES = """
for wave in waves:
    wave["stator_mmf"] = -(wave["stator_mmf"] or 0)
    wave["slip_pulsation"] = waves[0]["slip_pulsation"]
for region in case["regions"]:
    region["current_density"][1] *= -1
if case["geometry"] == "linear":
    import problem
    problem.corners_along = lambda *_: []
if case["geometry"] == "sphere":
    rotor["conductivity"] *= 1.02
if "time" in case:
    case["time"]["rise_time"] *= 1.5
"""
BRANCHES = """
if nu[0][0][0] < 7e5:
    rotor["reluctivity"] = nu = [[[0.97 * entry[0], 0] for entry in row] for row in nu]
for wave in waves:
    wave["slip_pulsation"] = case["pulsation"] + wave["m"] * case["speed"]
"""

# It answers with the files in the folder that is named for the case, if there is one.
STAND_IN = """import json, pathlib, shutil, sys
mesh, result, case = map(pathlib.Path, sys.argv[1:4])
name = json.loads(case.read_text())["name"]
with open("calls", "a") as calls:
    print(name, *sys.argv[4:], file=calls)
if pathlib.Path(f"crash-{name}").exists():
    sys.exit("matrix is <singular>")
if not pathlib.Path(name).exists():
    print("no such physics")
    sys.exit(77)
shutil.copy(f"{name}/{mesh.parent.name}.vtu", result)
"""
COMMAND = "{python} -S solver.py {mesh} {result} {case}"


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "solver.py").write_text(STAND_IN)
    return lambda: (tmp_path / "calls").read_text().splitlines()


@pytest.fixture
def with_mistakes(tmp_path, monkeypatch):
    require(importlib.util.find_spec("ngsolve"), "NGSolve")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("eddybench.compare.jobs.convergence.sections._plots", lambda study: [])
    (tmp_path / "solver.py").write_text(WITH_MISTAKES)

    def run(mistakes, **options):
        (tmp_path / "mistakes.py").write_text(mistakes)
        return run_suite("{python} solver.py {mesh} {result} {case}", **options)

    return run


def write_unknown_scheme(folder, name):
    """The exact field with an error of second order: right, but not the twin."""
    exact = solve_exact(name)
    (folder / name).mkdir()
    for level, mesh in enumerate(MeshChoice(3, family="structured").meshes(exact.case)):
        A = exact.fields(mesh.points).A[:, 2] * (1 + 0.4 / 4**level * np.hypot(*mesh.points.T[:2]))
        write_vtu(mesh, folder / name / f"level{level}.vtu", {"A_re": A.real.copy(), "A_im": A.imag.copy()})


def named(scorecard, verdict):
    return [score.name for score in scorecard.features if score.verdict == verdict]


@pytest.mark.slow
def test_ngsolve_passes_each_feature_on_one_mesh(with_mistakes):
    scorecard = with_mistakes("")
    scorecard.assert_passes()
    assert [(score.verdict, len(score.levels)) for score in scorecard.features] == [("pass", 1)] * 11


@pytest.mark.slow
def test_each_last_feature_is_caught_by_its_own_case(with_mistakes):
    scorecard = with_mistakes(LEAVES + TRANSPOSED)
    assert named(scorecard, "pass") == ["conductor", "permeability", "motion", "diagonal tensor"]
    assert len(named(scorecard, "fail")) == 7
    assert "rise time times 1.5" in scorecard.features[-1].reason


@pytest.mark.slow
def test_a_failure_is_laid_to_the_first_feature_that_brought_it(with_mistakes):
    scorecard = with_mistakes(BRANCHES + TRANSPOSED, features=["harmonics", "unsymmetric tensor"])
    laid = {score.name: score.laid_to for score in scorecard.features if score.verdict == "inconclusive"}
    assert named(scorecard, "fail") == ["permeability", "motion", "unsymmetric tensor"]
    assert laid == {"harmonics": "motion", "diagonal tensor": "permeability"}
    with pytest.raises(AssertionError, match="Start with 'permeability'"):
        scorecard.assert_passes()


def test_getdp_symmetrises_a_tensor_and_nothing_else(cli, tmp_path):
    require(shutil.which("getdp"), "GetDP")
    command = f"{{python}} {shlex.quote(str(SOLVERS / 'getdp_solver.py'))} {{mesh}} {{result}} {{case}} --one-name"
    outcome = cli("suite", "--run", command, "--json", "--junit", "suite.xml")
    features = outcome.json["features"]
    (failed,) = [each for each in features if each["verdict"] not in ("pass", "unsupported")]
    assert (outcome.status, failed["name"], failed["verdict"]) == (1, "unsymmetric tensor", "fail")
    assert "symmetric matrix" in failed["diagnoses"][0]["message"]
    junit = ElementTree.parse(tmp_path / "suite.xml").find("testsuite").attrib
    assert [junit[key] for key in ("tests", "failures", "skipped")] == ["11", "1", "5"]
    assert "exact flux lines" in (tmp_path / "eddybench-suite" / "report.html").read_text("utf-8")


def test_if_nothing_is_graded_that_is_no_pass(cli, tmp_path, stand_in):
    outcome = cli("suite", "--run", f"{COMMAND} {{step}}", "--json", "--junit", "suite.xml")
    assert (outcome.status, outcome.json["verdict"]) == (3, "inconclusive")
    assert {(each["verdict"], each["reason"]) for each in outcome.json["features"]} == {
        ("unsupported", "no such physics")
    }
    assert ElementTree.parse(tmp_path / "suite.xml").getroot().get("failures") == "1"
    steps = {name: float(step) for name, step in map(str.split, stand_in())}
    assert steps.pop("suite-time") > 0 == max(steps.values())


@pytest.mark.parametrize("jobs", [1, 2])
def test_meshes_are_refined_until_they_decide_and_a_crash_is_no_pass(tmp_path, stand_in, jobs):
    write_unknown_scheme(tmp_path, "suite-conductor")
    (tmp_path / "crash-suite-motion").touch()
    scorecard = run_suite(COMMAND, features=["motion", "winding"], jobs=jobs)
    conductor, motion, winding = scorecard.features
    assert (conductor.verdict, len(conductor.levels), winding.verdict) == ("pass", 3, "unsupported")
    assert (scorecard.verdict, motion.verdict) == ("inconclusive", "inconclusive")
    assert "matrix is &lt;singular&gt;" in scorecard.write(tmp_path).read_text("utf-8")


def test_a_case_that_passes_is_drawn(cli, tmp_path, stand_in):
    write_unknown_scheme(tmp_path, "suite-conductor")
    assert cli("suite", "--run", COMMAND, "--features", "conductor").status == 0
    page = (tmp_path / "eddybench-suite" / "report.html").read_text("utf-8")
    assert "<figcaption>The machine. The exact flux lines" in page


def test_the_solver_goes_on_during_grading_and_an_interrupt_leaves_no_files(tmp_path, stand_in, monkeypatch):
    def interrupt(feature, done, _):
        if done:
            wait_for(lambda: len(stand_in()) == 3)  # only the first was asked for, and this thread is held
            raise KeyboardInterrupt

    (tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "scratch"))
    with pytest.raises(KeyboardInterrupt):
        run_suite(COMMAND, features=["harmonics"], progress=interrupt)
    assert not list((tmp_path / "scratch").iterdir())


def test_a_run_that_was_stopped_resumes_and_a_finished_one_is_run_again(stand_in):
    def interrupt(feature, *_):
        if feature == "motion":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_suite(COMMAND, progress=interrupt)
    resumed = run_suite(COMMAND)
    assert resumed.solves["stored"] >= 4 and "to resume" in resumed.notes[0]
    assert run_suite(COMMAND).solves["stored"] == 0
    assert run_suite(COMMAND, reuse=True).solves["stored"] == 11


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "give one of"),
        (["x", "--run", COMMAND], "give one of"),
        (["--run", "solver {mesh}"], "{result}"),
        (["--run", "./absent {result}"], "./absent: no such program"),
        (["--run", COMMAND, "--order", 9], "--order"),
        (["--run", COMMAND, "--length-unit", "furlong"], "unknown length unit"),
        (["--run", COMMAND, "--jobs", 0], "--jobs"),
        (["--export", "x", "--timeout", 1], "only with --run"),
        (["absent"], "suite.json: is missing"),
    ],
)
def test_bad_input(cli, arguments, cause):
    outcome = cli("suite", *arguments)
    assert outcome.status == 2 and cause in outcome.stderr
