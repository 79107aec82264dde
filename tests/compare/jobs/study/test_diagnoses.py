"""A study names a mistake in the field as `grade` does, and times its solvers alike."""

import shutil
from xml.etree import ElementTree

import pytest
from eddybench.cases import InputError
from eddybench.compare import run_study
from eddybench.compare.jobs.study import outputs, timing
from eddybench.compare.jobs.study.ranking import in_ties
from studies import OUTPUT, STAND_IN, study_file, with_stand_in

# The stand-in's results are right for the case's own conductivity, 3e6 S/m.
OTHER_CASE = {"layers.rotor.conductivity": 3e6 / 1.03}
MISTAKE = {"code": "parameter", "parameter": "layers.rotor.conductivity", "factor": pytest.approx(1.03, rel=1e-4)}


def first_diagnosis(study):
    return {key: study.ladders[0].diagnoses[0][key] for key in MISTAKE}


def test_a_commands_mistake_is_named_also_from_the_store(tmp_path):
    path = with_stand_in(tmp_path, levels=1, set=OTHER_CASE)
    solved, stored = (run_study(path, tmp_path) for _ in range(2))
    assert (stored.verdict, stored.solves["stored"]) == ("fail", 1)
    assert first_diagnosis(solved) == MISTAKE and first_diagnosis(stored) == MISTAKE
    assert "stand-in fails with the diagnosis 'parameter'" in stored.findings[1]
    stored.write_junit(tmp_path / "study.xml")
    assert "conductivity" in ElementTree.parse(tmp_path / "study.xml").find(".//failure").get("message")


def test_a_mistake_in_result_files_is_named(tmp_path):
    shutil.copy(OUTPUT / "getdp-pos" / "level0.pos", tmp_path)
    path = study_file(tmp_path, solvers=[{"name": "old", "files": ["level0.pos"]}], set=OTHER_CASE)
    assert first_diagnosis(run_study(path, tmp_path)) == MISTAKE


def test_a_field_that_is_too_large_to_keep_gets_no_guess(tmp_path, monkeypatch):
    monkeypatch.setattr(outputs, "MOST_KEPT", 10)
    (ladder,) = run_study(with_stand_in(tmp_path, levels=1, set=OTHER_CASE), tmp_path).ladders
    assert (ladder.verdict, ladder.diagnoses) == ("inconclusive", [])


def test_a_stored_name_cannot_leave_its_folder():
    with pytest.raises(InputError, match="outside"), outputs.unpacked({"files": {"../escaped": ""}}):
        pass


@pytest.mark.parametrize("reports_its_own", [False, True])
def test_all_solvers_are_on_one_clock(tmp_path, monkeypatch, reports_its_own):
    monkeypatch.setattr("eddybench.compare.jobs.study.kinds.process_seconds", lambda *_: 1234.0)
    solver = STAND_IN | {"command": STAND_IN["command"] + " {values}"}
    path = with_stand_in(tmp_path, solvers=[solver, {"name": "built-in"}], levels=1)
    if reports_its_own:
        with open(tmp_path / "solver.py", "a") as script:
            script.write("open(sys.argv[3], 'w').write('seconds,loss\\n4321,66.7\\n')")
    study = run_study(path, tmp_path)
    command, built_in = (ladder.levels[0].costs["seconds"] for ladder in study.ladders)
    assert (command == 4321, built_in == 1234) == (reports_its_own, not reports_its_own)
    assert study.timing == (timing.OWN if reports_its_own else timing.WHOLE)


@pytest.mark.parametrize(
    ("kind", "groups"),
    [("unknowns", [[100, 101.9], [103], [129], [140]]), ("seconds", [[100, 101.9, 103, 129], [140]])],
)
def test_costs_tie_within_two_percent_or_the_noise(kind, groups):
    assert in_ties([100, 101.9, 103, 129, 140], lambda cost: [cost], kind) == groups
