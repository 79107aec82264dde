"""Levels that do not make one ladder."""

import shutil
from dataclasses import replace

import pytest
from eddybench.analytic import solve_exact
from eddybench.cases import InputError
from eddybench.compare import grade
from results import (
    CASE,
    files,
    interpolated,
)


@pytest.mark.parametrize("name", ["ngsolve-p1", "freefem-table"])
def test_the_same_mesh_twice(tmp_path, name):
    copy = shutil.copy(files(name)[1], tmp_path)
    with pytest.raises(InputError, match="given twice"):
        grade(CASE, [*files(name), copy])


@pytest.mark.parametrize(("sign", "verdict"), [(1, "pass"), (-1, "fail")])
def test_a_written_B_is_checked_against_the_curl_of_A(sign, verdict):
    exact = solve_exact(CASE)
    results = [replace(one, B=sign * exact.fields(one.points[one.cells].mean(axis=1)).B) for one in interpolated(CASE)]
    assert grade(CASE, results).verdict == verdict
