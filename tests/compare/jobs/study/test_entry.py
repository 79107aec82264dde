"""Entries of format 1, as eddybench 0.1.0 stored them, open whole."""

import json

import pytest
from eddybench.compare import run_study
from eddybench.compare.jobs.study.entry import entry_of, level_of
from eddybench.compare.jobs.study.plan import Plan
from eddybench.compare.jobs.study.settings import read_settings
from eddybench.compare.jobs.study.solve import exact_solution
from eddybench.compare.jobs.study.store import Store
from paths import DATA
from pytest import approx

FOLDER = DATA / "study-format-1"
STUDY = FOLDER / "study.toml"


@pytest.fixture(scope="module")
def stored():
    """Each solve of the study, with its entry."""
    solves = [solve for ladder in Plan(read_settings(STUDY), STUDY).ladders for solve in ladder.solves]
    entries = json.loads((FOLDER / "entries.json").read_text())
    return list(zip(solves, entries, strict=True))


def test_an_entry_loses_nothing_on_its_way_through_a_level(stored):
    for solve, entry in stored:
        exact = exact_solution(solve.case)
        written = entry_of(exact.case, level_of(exact, entry), entry["resolution"])
        assert json.loads(json.dumps(written)) == entry


def test_stored_entries_give_the_ladders_that_were_reported(stored, tmp_path):
    store = Store(tmp_path / "store")
    for solve, entry in stored:
        store.put(solve.key, entry)
    study = run_study(STUDY, tmp_path)
    assert study.solves == {"solved": 0, "stored": len(stored), "failed": 0}
    ladders = json.loads(study.to_json())["studies"]
    reported = (FOLDER / "ladders.json").read_text()
    assert ladders == json.loads(reported, parse_float=lambda text: approx(float(text), rel=1e-6))
