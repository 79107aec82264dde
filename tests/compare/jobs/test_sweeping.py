"""Sweeps, and the breakdown point between their rows."""

import json

import numpy as np
from eddybench.compare import sweep
from paths import DATA
from pytest import approx

VALUES = json.loads((DATA / "values.json").read_text())
CASE = "cylinder-wide-gap"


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
