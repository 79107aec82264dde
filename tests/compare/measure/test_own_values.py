"""The table of a solver's own force and loss."""

import pytest
from eddybench.cases import InputError
from eddybench.compare import grade
from results import (
    CASE,
    files,
)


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
