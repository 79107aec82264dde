"""A study's verdicts and its report."""

import csv
import json
import shutil
import sys

import pytest
from eddybench.cases import load_case
from eddybench.compare import grade, run_study, validate
from eddybench.meshes.drawing import why_unavailable
from optional import require
from studies import OUTPUT, study_file, with_stand_in

FILES = {"name": "files", "files": [str(OUTPUT / "getdp-pos" / "level0.pos")]}


def files_of(name, ending="vtu"):
    return [str(OUTPUT / name / f"level{level}.{ending}") for level in (2, 0, 1)]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--jobs", 0], "--jobs: must be 1 to"),
        (["--jobs", 2, "--scheduler", "tcp://127.0.0.1:1"], "does not apply with --scheduler"),
        (["--scheduler", ""], "needs an address"),
        (["--scheduler", "tcp://127.0.0.1:1"], "pip install 'dask[distributed]'"),
    ],
)
def test_bad_options(cli, tmp_path, monkeypatch, options, message):
    monkeypatch.setitem(sys.modules, "distributed", None)
    outcome = cli("study", study_file(tmp_path), *options)
    assert outcome.status == 2 and message in outcome.stderr


def test_the_built_in_solver_gives_what_validate_gives(tmp_path):
    path = study_file(tmp_path, quantities=["torque"], force_methods=["stress", "volume"])
    study = run_study(path, tmp_path)
    (ladder,), (direct,) = (
        study.ladders,
        validate("cylinder-wide-gap", orders=[1], levels=3, family="structured").studies,
    )
    assert study.solves == {"solved": 3, "stored": 0, "failed": 0}
    assert ladder.verdict == direct.verdict == "pass"
    assert ladder.rates == pytest.approx({key: direct.rates[key] for key in ladder.rates}, rel=1e-9)
    assert ladder.gci["torque"] == pytest.approx(direct.grid_index["torque"])
    assert {"torque_stress", "torque_volume"} <= ladder.gci.keys()
    methods = next(sentence for sentence in study.findings if "force method" in sentence)
    assert methods.index("Lorentz + material") < methods.index("Maxwell stress")


@pytest.mark.parametrize("name", ["ngsolve-p1", "fault-rms", "fault-conjugate", "fault-transposed"])
def test_result_files_get_the_verdict_of_grade(tmp_path, name):
    solver = {"name": name, "files": files_of(name), "values": str(OUTPUT / name / "torque.csv"), "at": {"speed": 0}}
    study = run_study(study_file(tmp_path, solvers=[solver], vary={"speed": [1, 0]}), tmp_path)
    assert study.verdict == ("fail" if name.startswith("fault") else "pass")
    if study.verdict == "pass":
        (direct,) = grade("cylinder-wide-gap", solver["files"], values=solver["values"]).studies
        for key in ("A", "torque"):
            assert [row.errors[key] for row in study.ladders[0].levels] == [row.errors[key] for row in direct.levels]


def test_straight_edges_excuse_a_rate_but_no_mistake(tmp_path, monkeypatch):
    from eddybench.compare.jobs.study import kinds

    path = study_file(tmp_path, orders=[2], geometry=["curved", "straight"])
    study = run_study(path, tmp_path / "right")
    assert [(each.verdict, each.expected) for each in study.ladders] == [("pass", False), ("inconclusive", True)]
    assert study.verdict == "pass" and any("from rate 2.0 to rate 1." in sentence for sentence in study.findings)

    right, wrong = kinds.solve_fem, load_case("cylinder-wide-gap", {"layers.rotor.conductivity": 3.1e6})
    monkeypatch.setattr(kinds, "solve_fem", lambda case, mesh, order: right(wrong, mesh, order=order))
    study = run_study(study_file(tmp_path, orders=[2], geometry=["straight"]), tmp_path / "wrong")
    assert study.verdict == "fail"


def test_what_cannot_run_is_skipped_and_is_no_pass(tmp_path):
    solvers = [
        {"name": "a", "command": "eddybench-no-such-program {result}"},
        {"name": "b", "command": "{python} {result}", "programs": ["eddybench-no-such-program"]},
        {"name": "c", "command": "{python} {result}", "modules": ["eddybench_no_such_module"]},
        {"name": "d"},
    ]
    study = run_study(study_file(tmp_path, solvers=solvers, cases=["sphere-maxwell"], orders=[3]), tmp_path)
    assert [ladder.verdict for ladder in study.ladders] == ["skipped"] * 4 and study.verdict == "inconclusive"
    assert "c is skipped: eddybench_no_such_module is not installed." in study.write(tmp_path).read_text()


def test_the_report(cli, tmp_path):
    text = "=<b>$x_1$ | \\input{a} ../.."
    keys = {"title": text, "quantities": ["torque"], "vary": {"speed": [0, 30]}, "curve": "speed", "accuracy": [0.01]}
    path = study_file(
        tmp_path, solvers=[{"name": text, "orders": [1]}, {"name": "b", "orders": [2]}], orders=[1, 2], **keys
    )
    out = tmp_path / "eddybench-study"
    (out / "figures").mkdir(parents=True)
    for name in ("error-A.svg", "error-J.svg", "mine.svg"):
        (out / "figures" / name).write_text("")
    (out / "report.json").write_text(json.dumps({"files": ["figures/error-A.svg", "figures/mine.svg"]}))

    outcome = cli("study", path.name, "--json")
    assert outcome.status == 0
    found = outcome.json
    assert [(found["studies"][each["study"]]["order"], each["rank"]) for each in found["ranking"]["places"]] == [
        (2, 1),
        (1, 2),
    ]
    assert {path.name for path in (out / "figures").iterdir()} == {
        *(f"{name}.{kind}" for name in ("curves", "error-force") for kind in ("svg", "pdf")),
        *("error-J.svg", "mine.svg"),
    }
    tables = ("curves", "ranking-force", "verdicts", "gci", "solves", "costs")
    assert {path.name for path in (out / "tables").iterdir()} == {
        f"{n}.{kind}" for n in tables for kind in ("csv", "tex")
    }
    rows = list(csv.DictReader((out / "tables" / "solves.csv").read_text().splitlines()))
    assert len(rows) == 12 and rows[0]["solver"] == f"'{text}"
    assert float(rows[0]["torque"]) == found["studies"][0]["levels"][0]["errors"]["torque"]
    for name in ("report.html", "report.md", "report.json", "figures/error-force.svg"):
        content = (out / name).read_text()
        assert ("<b>" not in content or name == "report.json") and str(tmp_path) not in content
    assert "\\input{" not in (out / "tables" / "ranking-force.tex").read_text()


def test_a_failed_solve_is_reported_in_its_row_and_tried_again(cli, tmp_path):
    path = with_stand_in(tmp_path / "study", {"name": "scikit-fem"})
    (path.parent / "crash1").touch()
    outcome = cli("study", path)
    assert outcome.status == 3 and "matrix is <singular>" in outcome.stdout
    broken, sound = json.loads((tmp_path / "eddybench-study" / "report.json").read_text())["studies"]
    assert [bool(row["failure"]) for row in broken["levels"]] == [False, True, False] and sound["verdict"] == "pass"
    assert "matrix is &lt;singular&gt;" in (tmp_path / "eddybench-study" / "report.html").read_text()

    (path.parent / "crash1").unlink()
    study = run_study(path)
    assert study.solves == {"solved": 1, "stored": 5, "failed": 0} and study.verdict == "pass"


def test_results_of_a_lower_order_are_no_pass(tmp_path):
    (ladder,) = run_study(with_stand_in(tmp_path, orders=[2]), tmp_path).ladders
    assert ladder.verdict == "inconclusive" and "Order 2 was asked for" in ladder.reasons[-1]


def test_files_that_make_no_ladder_leave_the_others_alone(tmp_path):
    for name in ("a.pos", "b.pos"):
        shutil.copy(FILES["files"][0], tmp_path / name)
    solvers = [{"name": "twins", "files": ["a.pos", "b.pos"]}, FILES]
    twins, single = run_study(study_file(tmp_path, solvers=solvers, tolerance=0.5), tmp_path).ladders
    assert twins.verdict == "inconclusive" and twins.reasons[0].startswith("a.pos and b.pos: the same mesh")
    assert single.verdict == "pass"


def test_a_ladder_too_short_to_judge_names_the_key_that_would(tmp_path):
    (ladder,) = run_study(study_file(tmp_path, levels=2), tmp_path).ladders
    assert ladder.verdict == "inconclusive" and "'tolerance' judges" in ladder.reasons[0]


def test_other_kinds_of_case(tmp_path):
    cases = ["cylinder-synchronous", "linear-carriage"]
    study = run_study(study_file(tmp_path, cases=cases, quantities=["force", "voltage"]), tmp_path)
    assert study.verdict == "pass" and "No result holds voltage." in study.findings
    assert [list(ladder.exact) for ladder in study.ladders] == [["torque", "loss"], ["force", "loss"]]


def test_a_note_says_where_a_family_gave_the_structured_meshes(tmp_path):
    require(not why_unavailable(), "gmsh")
    keys = {"cases": ["cylinder-wide-gap", "sphere-latitude"], "families": ["free"], "levels": 3}
    study = run_study(study_file(tmp_path, **keys), tmp_path / "out")
    assert study.verdict == "pass"
    study.write(tmp_path / "out")
    page = (tmp_path / "out" / "report.md").read_text("utf-8")
    assert "meshes of sphere-latitude are the structured meshes" in page
    assert "meshes of cylinder-wide-gap" not in page
