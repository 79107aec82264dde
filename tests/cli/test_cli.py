"""The commands, their JSON and their exit status."""

import csv
import json
import os
import pty

import numpy as np
import pytest
from eddybench.analytic import solve_exact
from eddybench.cases import bundled_cases, load_case
from eddybench.compare import sweep
from paths import DATA, ROOT
from pytest import approx

VALUES = json.loads((DATA / "values.json").read_text())
CASE = "cylinder-wide-gap"


def ladder(name):
    return sorted((DATA / "solver-output" / name).glob("level?.vtu"))


def test_list(cli):
    assert [case["name"] for case in cli("list", "--json").json["cases"]] == bundled_cases()
    assert "TEAM 30a" in cli("list").stdout


@pytest.mark.parametrize("name", [CASE, "linear-carriage", "sphere-latitude"])
def test_exact_with_points(cli, tmp_path, name):
    row = VALUES[name]
    lines = [";".join(repr(1000 * x).replace(".", ",") for x in point["position"][::-1]) for point in row["points"]]
    (tmp_path / "at.csv").write_text("\r\n".join(["Z (mm);Y (mm);X (mm)", *lines]), "utf-8-sig")
    found = cli("exact", name, "--at", "at.csv", "--json").json
    assert row.keys() <= found.keys() and found["power"] == approx(row["power"])
    assert sum(layer["loss"] for layer in found["layers"].values()) == approx(row["loss"])
    for point, expected in zip(found["points"], row["points"], strict=True):
        assert np.array(point["B"]) == approx(np.array(expected["B"]))
    assert "B = (" in cli("exact", name, "--at", "at.csv").stdout


def test_exact_of_a_band_and_a_winding(cli):
    assert cli("exact", "sphere-maxwell-band", "--json").json["power"][1] is None
    assert "diverge" in cli("exact", "sphere-maxwell-band").stdout
    assert cli("exact", "team30-three-phase", "--set", "speed=200", "--json").json["voltage"] == approx(0.8453785)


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


def test_a_terminal_gets_a_progress_bar(process):
    ours, theirs = pty.openpty()
    running = process("validate", CASE, "--order", "1", stderr=theirs, env=os.environ | {"TERM": "xterm"})
    os.close(theirs)
    shown = b""
    with open(ours, "rb", buffering=0) as terminal:
        try:
            while chunk := terminal.read(4096):
                shown += chunk
        except OSError:
            pass  # the command has ended
    assert running.wait() == 0 and "━" in shown.decode()


@pytest.mark.parametrize(
    ("files", "status"), [(ladder("ngsolve-p1"), 0), (ladder("fault-rms"), 1), (ladder("ngsolve-p1")[:2], 3)]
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


def test_transient(cli, tmp_path):
    (tmp_path / "ramp.csv").write_text("time,speed\n0,0\n5,50\n")
    arguments = ("transient", "sphere-thin-shell", "--speed-table", "ramp.csv", "--times", "1,3.5")
    assert [row["torque"] for row in cli(*arguments, "--json").json["rows"]] == approx([549.734957, -10782.2775])
    assert "0.569464" in cli(*arguments, "--fem", "--out", "out").stdout
    assert {path.suffix for path in (tmp_path / "out").iterdir()} == {".csv", ".json", ".svg", ".png"}


def test_sweep_with_breakdown_and_fem(cli, tmp_path):
    found = cli("sweep", "cylinder-harmonics", "--vary", "speed=0:400:3", "--fem", "--json", "--out", "out").json
    for row in found["rows"]:
        exact = solve_exact(load_case("cylinder-harmonics", {"speed": row["speed"]})).to_dict()
        assert exact.keys() - {"case", "notes"} <= row.keys()
        assert (row["torque"], *row["power"]) == approx((exact["torque"], *exact["power"]), rel=1e-11)
        assert row["fem"]["torque"] == approx(exact["torque"], rel=1e-4)
    rows = list(csv.DictReader((tmp_path / "out" / "sweep.csv").read_text().splitlines()))
    assert [float(row["torque"]) for row in rows] == [row["torque"] for row in found["rows"]]
    assert "breakdown" in (tmp_path / "out" / "sweep.svg").read_text("utf-8")


def test_a_fine_sweep_finds_the_same_breakdown_as_a_coarse_one():
    coarse, fine = (sweep(CASE, "speed", np.linspace(-300, 60, count)).breakdown for count in (7, 3000))
    assert (fine["torque"], fine["slip"]) == (approx(coarse["torque"], rel=1e-10), approx(coarse["slip"], rel=1e-5))


def test_the_breakdown_slip_of_a_sheet_is_one_over_omega_T():
    found = sweep("sphere-thin-shell", "speed", np.linspace(0, 40, 9)).breakdown
    assert found["slip"] == approx(1 / (30 * np.pi * 0.56946432), rel=1e-5) and not found["at_end"]


def test_sweeps_over_other_keys():
    assert sweep("cylinder-synchronous", "rotor.load_angle", [0, 50, 100, 180]).breakdown["rotor.load_angle"] == approx(
        90, abs=1e-3
    )
    assert [row["pole_pairs"] for row in sweep(CASE, "pole_pairs", [1, 2, 3]).rows] == [1, 2, 3]
    rows = sweep("linear-aluminium-on-iron", "frequency", [0, 50]).rows
    assert rows[0]["force"] < 0 and rows[1]["force"] == approx(VALUES["linear-aluminium-on-iron"]["force"])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["exact", "nothing"], "no such file or bundled case"),
        (["exact", "."], "cannot be read"),
        (["exact", CASE, "--set", "frequency=-1"], "frequency: must not be negative"),
        (["exact", CASE, "--at", "absent.csv"], "absent.csv"),
        (["exact", CASE, "--at", "iron.csv"], "iron.csv: line 3"),
        (["exact", "sphere-maxwell", "--at", "iron.csv"], "x, y and z"),
        (["validate", "--order", "one"], "--order"),
        (["validate", "sphere-maxwell", "--order", "3"], "orders 1 to 2"),
        (["validate", "--levels", "99"], "past the limit"),
        (["validate", "--levels", "0"], "one level"),
        (["validate", "--out", "iron.csv/report"], "cannot be written"),
        (["grade", CASE], "either result files or --run"),
        (["grade", CASE, "absent.vtu"], "absent.vtu"),
        (["grade", CASE, "iron.csv", "--h", "1,2"], "2 sizes for 1"),
        (["grade", CASE, "iron.csv", "--tolerance", "nan"], "--tolerance"),
        (["grade", CASE, "iron.csv", "--timeout", "1"], "only with --run"),
        (["grade", CASE, *ladder("fault-mm"), "--length-unit", "furlong"], "unknown length unit"),
        (["grade", CASE, "--run", "solver {mesh}"], "{result}"),
        (["grade", CASE, "--run", "./absent {result}"], "could not be started"),
        (["export", CASE, "--out", "x", "--dimension", "3"], "--dimension"),
        (["sweep", CASE, "--vary", "speed=0:1"], "FIRST:LAST:COUNT"),
        (["sweep", CASE, "--vary", "speed=0:1:1000000000000"], "past the limit"),
        (["sweep", CASE, "--vary", "frequency=-1:1:3"], "must not be negative"),
        (["sweep", CASE, "--vary", "sped=0:1:3"], "did you mean 'speed'"),
        (["sweep", "cylinder-synchronous", "--vary", "speed=0:1:3"], "synchronous"),
    ],
)
def test_bad_input(cli, tmp_path, arguments, cause):
    (tmp_path / "iron.csv").write_text("x,y\n0.03,0\n0.01,0\n")
    outcome = cli(*arguments)
    assert (outcome.status, outcome.stdout) == (2, "") and cause in outcome.stderr and "Traceback" not in outcome.stderr
