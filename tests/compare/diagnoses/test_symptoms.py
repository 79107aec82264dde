"""Diagnoses that are read from the scalars or from the error itself."""

from dataclasses import replace

import numpy as np
import pytest
from eddybench.cases import load_case
from eddybench.compare import grade
from results import (
    CASE,
    files,
    interpolated,
    own_rows,
    radii,
)


def test_noise_in_one_layer_has_stalled_there():
    rng = np.random.default_rng(0)
    results = []
    for result in interpolated(CASE):
        in_gap = radii(result) > 0.0501
        noise = 0.1 * in_gap * rng.normal(size=len(in_gap))
        results.append(replace(result, A=result.A * (1 + noise)))
    (study,) = grade(CASE, results).studies
    assert (study.verdict, study.diagnoses[0].code) == ("fail", "stalled")
    assert study.diagnoses[0].evidence == {"layer": "gap"}


def test_a_3d_solver_on_the_latitude_model():
    (study,) = grade(load_case("sphere-wide-gap", {"model": "latitude"}), files("ngsolve-sphere-3d")).studies
    assert study.verdict != "pass" and study.diagnoses[0].code == "sphere-model"


@pytest.mark.parametrize("name", ["ngsolve-p1", "freefem-vtu", "dolfinx-vtu-p2"])
@pytest.mark.parametrize(
    ("factor", "code"),
    [(2, "rms-amplitude"), (-1, "sign"), (5, "scale"), (0.9402, "scale"), (1.012, None), (0.988, None)],
)
def test_a_right_field_with_a_wrong_torque(tmp_path, name, factor, code):
    rows = [f"{row['h']},{float(row['torque']) * factor}" for row in own_rows(name)]
    (tmp_path / "own.csv").write_text("\n".join(["h,torque", *rows[::-1]]))
    (study,) = grade(CASE, files(name), values=tmp_path / "own.csv").studies
    assert study.verdict != "pass"
    if code:
        assert (study.verdict, study.diagnoses[0].code) == ("fail", code)
        assert ("Lorentz part alone" in study.diagnoses[0].message) == (factor == 0.9402)
