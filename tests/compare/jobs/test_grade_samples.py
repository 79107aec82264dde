"""Real files from GetDP, NGSolve, FreeFEM and DOLFINx, against their independently measured errors."""

import csv
import json
import shutil

import pytest
from eddybench.cases import InputError
from eddybench.compare import grade
from paths import SOLVER_OUTPUT
from pytest import approx

TRUTH = json.loads((SOLVER_OUTPUT / "truth.json").read_text())
DIAGNOSES = {
    "fault-conjugate": "time-convention",
    "fault-rms": "rms-amplitude",
    "fault-transposed": "tensor-transposed",
    "fault-getdp-symmetric": "stalled",
}
CASE = "cylinder-wide-gap"


def files(name):
    return [SOLVER_OUTPUT / name / level["file"] for level in TRUTH[name]["levels"]]


def own_rows(name):
    return list(csv.DictReader((SOLVER_OUTPUT / name / "torque.csv").read_text().splitlines()))


@pytest.mark.parametrize("with_values", [False, True])
@pytest.mark.parametrize("name", TRUTH)
def test_errors_verdict_and_diagnosis(name, with_values):
    truth, has_cells, table = (
        TRUTH[name],
        "table" not in name and "centroids" not in name,
        SOLVER_OUTPUT / name / "torque.csv",
    )
    options = {"values": table} if with_values and table.exists() else {}
    options |= {} if has_cells else {"h": [float(row["h"]) for row in own_rows(name)][::-1]}
    options |= {"length_unit": "mm"} if name == "fault-mm" else {}
    (study,) = grade(truth["case"], files(name)[::-1], **options).studies

    for level, expected in zip(study.levels, truth["levels"], strict=True):
        for key in expected.keys() & {"A", "B"}:
            assert level.errors[key] == approx(expected[key], rel=0.01)
        if "values" in options:
            assert level.values["torque"] == approx(expected["solver_torque"])
    assert [diagnosis.code for diagnosis in study.diagnoses][:1] == ([DIAGNOSES[name]] if name in DIAGNOSES else [])
    if name in DIAGNOSES:
        assert study.verdict == "fail"
    elif has_cells and len(truth["levels"]) == 3 and truth["case"] == CASE:
        assert study.verdict == "pass"
        assert study.order == (1 if "subdivision" in name else truth["element_order"])
    else:
        assert study.verdict != "fail"


def test_millimetres_are_refused_with_the_mend():
    with pytest.raises(InputError, match=r"level0.vtu.* 20 to 60 m.* 0.02 to 0.06 m.*--length-unit mm"):
        grade(CASE, files("fault-mm"))


def test_another_machines_mesh_is_refused():
    with pytest.raises(InputError, match="No length unit makes it fit"):
        grade("cylinder-solid-rotor", files("ngsolve-p1"))
    with pytest.raises(InputError, match="not in the x–y plane"):
        grade(CASE, files("ngsolve-sphere-3d"))
    with pytest.raises(InputError, match="takes tetrahedra"):
        grade("sphere-wide-gap", files("ngsolve-p1"))


@pytest.mark.parametrize(("tolerance", "verdict"), [(None, "inconclusive"), (0.1, "pass"), (0.05, "fail")])
def test_one_file(tolerance, verdict):
    assert grade(CASE, files("ngsolve-p1")[2], tolerance=tolerance).verdict == verdict


def test_a_tolerance_does_not_excuse_a_wrong_limit():
    assert grade(CASE, files("fault-transposed"), tolerance=0.5).verdict == "fail"


@pytest.mark.parametrize(("count", "verdict"), [(1, "inconclusive"), (2, "fail")])
@pytest.mark.parametrize("name", ["fault-rms", "fault-conjugate"])
def test_a_gross_mistake_is_named_from_few_files(name, count, verdict):
    (study,) = grade(CASE, files(name)[-count:]).studies
    assert (study.verdict, study.diagnoses[0].code) == (verdict, DIAGNOSES[name])


@pytest.mark.parametrize("name", [name for name in TRUTH if not name.startswith("fault")])
def test_no_single_correct_file_gets_a_diagnosis(name):
    assert [grade(TRUTH[name]["case"], file).studies[0].diagnoses for file in files(name)] == [[]] * len(files(name))


def test_points_without_sizes_are_inconclusive():
    (study,) = grade(CASE, files("getdp-table")).studies
    assert study.verdict == "inconclusive" and "--h" in study.findings[0].message


def test_a_3d_solver_on_the_latitude_model():
    from eddybench.cases import load_case

    (study,) = grade(load_case("sphere-wide-gap", {"model": "latitude"}), files("ngsolve-sphere-3d")).studies
    assert study.verdict != "pass" and study.diagnoses[0].code == "sphere-model"


@pytest.mark.parametrize("name", ["ngsolve-p1", "freefem-table"])
def test_the_same_mesh_twice(tmp_path, name):
    copy = shutil.copy(files(name)[1], tmp_path)
    with pytest.raises(InputError, match="given twice"):
        grade(CASE, [*files(name), copy])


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


@pytest.mark.parametrize(
    "text",
    [
        "My run\r\n\r\nFile;Torque [N m]\r\nlevel2.vtu;1,08631854635\r\n"
        "level0.vtu;1,05204151372\r\nlevel1.vtu;1,08090708424D0\r\n",
        "dofs\ttorque\n1080\t1.08631854635\n81\t1.05204151372\n288\t1.08090708424\n",
        "torque\n1.05204151372\n1.08090708424\n1.08631854635\n",
    ],
)
def test_own_values_find_their_levels(tmp_path, text):
    (tmp_path / "own.csv").write_text(text, "utf-16")
    (study,) = grade(CASE, files("ngsolve-p1"), values=tmp_path / "own.csv").studies
    assert [level.values["torque"] for level in study.levels] == [1.05204151372, 1.08090708424, 1.08631854635]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("h,force\n3,1\n2,1\n1,1\n", "named torque"),
        ("h,torque\n3,1\n2,1\n", "2 rows for 3"),
        ("h,torque (mN m)\n3,1\n2,1\n1,1\n", "in mN m"),
        ("h,torque\n3,1\n2,nan\n1,1\n", "line 3"),
        ("h,torque\n3,1\n3,1\n1,1\n", "same size"),
        ("file,torque\nlevel0.vtu,1\n", "0 rows name"),
    ],
)
def test_own_values_that_are_refused(tmp_path, text, cause):
    (tmp_path / "own.csv").write_text(text)
    with pytest.raises(InputError, match=f"own.csv.*{cause}"):
        grade(CASE, files("ngsolve-p1"), values=tmp_path / "own.csv")
