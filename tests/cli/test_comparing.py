"""The commands validate, grade and gci: their JSON and their exit status."""

import numpy as np
import pytest
from paths import DATA, ROOT
from pytest import approx

CASE = "cylinder-wide-gap"


def ladder(name):
    return sorted((DATA / "solver-output" / name).glob("level?.vtu"))


def test_validate_on_a_users_file(cli, tmp_path):
    (tmp_path / "mine.toml").write_text((ROOT / "cases" / "bundled" / f"{CASE}.toml").read_text())
    outcome = cli(
        "validate", "mine.toml", "--order", "1", "--levels", "3", "--set", "speed=10", "--json", "--out", "out"
    )
    (study,) = outcome.json["studies"]
    assert (outcome.status, outcome.json["verdict"], study["case"], study["order"], study["diagnoses"]) == (
        0,
        "pass",
        "mine",
        1,
        [],
    )
    assert {"A", "B", "J", "torque", "loss", "torque_virtual_work"} <= study["levels"][0]["errors"].keys() & study[
        "rates"
    ].keys()
    assert [level["h"] for level in study["levels"]] == approx(study["levels"][0]["h"] / np.array([1, 2, 4]))
    assert study["gci"]["torque"]["covers"] is True
    assert outcome.json["command"].startswith("eddybench validate mine.toml") and "0/1" in outcome.stderr


@pytest.mark.parametrize(
    ("files", "status"),
    [(ladder("ngsolve-p1"), 0), (ladder("fault-rms"), 1), (ladder("ngsolve-p2-subdivision")[:1], 3)],
)
def test_the_exit_status_is_the_verdict(cli, files, status):
    assert cli("grade", CASE, *files).status == status


def test_gci(cli, tmp_path):
    (tmp_path / "t.csv").write_text("h,drag\n1,0.9705\n2,0.96854\n4,0.96178\n")
    outcome = cli("gci", "t.csv", "--json")
    assert outcome.status == 0 and outcome.json["quantities"]["drag"]["order"] == approx(1.786170)
    (tmp_path / "t.csv").write_text("h,drag\n1,1\n2,2\n4,1\n")
    outcome = cli("gci", "t.csv")
    assert outcome.status == 3 and "oscillating" in outcome.stdout
