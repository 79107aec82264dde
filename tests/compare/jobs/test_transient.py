"""The thin shell in time, from a table of speeds."""

import json
import math

import numpy as np
import pytest
from eddybench.cases import InputError
from eddybench.compare.jobs.speed_run import transient
from eddybench.fem import transient as stepping
from thin_shells import RISING, SHELL, TIMES, machine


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
