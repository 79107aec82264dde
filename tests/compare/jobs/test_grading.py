"""Whole ladders, from other solvers' files and from arrays."""

import pytest
from eddybench.analytic import solve_exact
from eddybench.cases import load_case
from eddybench.compare import SolverResult, grade
from eddybench.meshes.ball import ball_mesh
from paths import SOLVER_OUTPUT
from pytest import approx
from results import (
    CASE,
    DIAGNOSES,
    TRUTH,
    each_case,
    files,
    interpolated,
    own_rows,
)


@pytest.mark.parametrize(
    ("name", "with_values"),
    [(name, False) for name in TRUTH]
    + [(name, True) for name in TRUTH if (SOLVER_OUTPUT / name / "torque.csv").exists()],
)
def test_errors_verdict_and_diagnosis(name, with_values):
    truth = TRUTH[name]
    has_cells = "table" not in name and "centroids" not in name
    options = {}
    if with_values:
        options["values"] = SOLVER_OUTPUT / name / "torque.csv"
    if not has_cells:
        options["h"] = [float(row["h"]) for row in reversed(own_rows(name))]
    if name == "fault-mm":
        options["length_unit"] = "mm"
    (study,) = grade(truth["case"], files(name)[::-1], **options).studies

    for level, expected in zip(study.levels, truth["levels"], strict=True):
        for key in expected.keys() & {"A", "B"}:
            assert level.errors[key] == approx(expected[key], rel=0.01)
        if with_values:
            assert level.values["torque"] == approx(expected["solver_torque"])
    assert [diagnosis.code for diagnosis in study.diagnoses][:1] == ([DIAGNOSES[name]] if name in DIAGNOSES else [])
    if name in DIAGNOSES:
        assert study.verdict == "fail"
    elif has_cells and len(truth["levels"]) == 3 and truth["case"] == CASE.name:
        assert study.verdict == "pass"
        assert study.order == (1 if "subdivision" in name else truth["element_order"])
    else:
        assert study.verdict != "fail"


@each_case
@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("sector", [False, True])
def test_a_right_ladder_passes(case, order, sector):
    (study,) = grade(case, interpolated(case, order, sector=sector)).studies
    assert (study.verdict, study.order, study.diagnoses) == ("pass", order, [])


@pytest.mark.parametrize(
    ("solved", "verdict", "codes"), [("maxwell", "pass", []), ("latitude", "fail", ["sphere-model"])]
)
def test_B_on_tetrahedra(solved, verdict, codes):
    case = load_case("sphere-wide-gap")
    results = []
    exact = solve_exact(case.with_values({"model": solved}))
    for level in range(3):
        mesh = ball_mesh(case, level, 1, size=0.7)
        centres = mesh.points[mesh.cells].mean(axis=1)
        results.append(SolverResult(mesh.points, mesh.cells, B=exact.fields(centres, mesh.layers).B))
    (study,) = grade(case, results).studies
    assert (study.verdict, [diagnosis.code for diagnosis in study.diagnoses]) == (verdict, codes)
