"""Results that are handed over as arrays or functions."""

from dataclasses import replace

import numpy as np
import pytest
from eddybench.analytic import solve_exact
from eddybench.cases import InputError
from eddybench.compare import SolverResult, grade
from pytest import approx
from results import (
    CASE,
    interpolated,
    quadrilaterals,
)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda one: replace(one, cells=np.vstack([one.cells, [0, 1, 1]])), "has no area"),
        (lambda one: replace(one, cells=np.vstack([one.cells, one.cells])), "overlap"),
        (lambda one: replace(one, cells=one.cells + 1), "point numbers from 0"),
        (lambda one: replace(one, A=one.A * np.nan), "finite"),
        (lambda one: replace(one, A=one.A[1:]), "a row for each"),
        (lambda one: replace(one, A=None), "give A or B"),
        (lambda one: replace(one, values={"torqe": 1}), "did you mean 'torque'"),
        (lambda one: replace(one, values={"torque": np.inf}), "finite"),
        (lambda one: replace(one, points=one.points * 1.1), "does not fit"),
    ],
)
def test_bad_arrays(change, cause):
    with pytest.raises(InputError, match=f"result 1: .*{cause}"):
        grade(CASE, change(interpolated(CASE)[0]))


def test_functions():
    exact = solve_exact(CASE)

    def solver(h, bias):
        return SolverResult(
            A=lambda points: exact.fields(points).A[:, 2] * (1 + bias + 40 * h**2),
            h=h,
            values={"torque": 1.0879046 + h**2},
        )

    assert grade(CASE, [solver(h, 0) for h in (0.02, 0.01, 0.005)]).verdict == "pass"
    report = grade(CASE, [solver(h, 0.02) for h in (0.02, 0.01, 0.005)])
    with pytest.raises(AssertionError, match=r"(?s)eddybench: fail.*level +h \(m\).*\[scale\].*times 1.02"):
        report.assert_passes()
    grade(CASE, SolverResult(B=lambda points: exact.fields(points).B), tolerance=1e-12).assert_passes()


def test_quadrilaterals():
    exact = solve_exact(CASE)
    results = []
    for count in (8, 16, 32):
        rotor = np.linspace(0.02, 0.05, count, endpoint=False)
        gap = np.linspace(0.05, 0.06, count // 4 + 1)
        r, angle = np.meshgrid([*rotor, *gap], np.linspace(0, np.pi / 2, count + 1), indexing="ij")
        points, cells = quadrilaterals(np.stack([r * np.cos(angle), r * np.sin(angle)], axis=-1))
        results.append(SolverResult(points, cells, A=exact.fields(points).A[:, 2]))
    (study,) = grade(CASE, results).studies
    assert study.verdict == "pass" and study.rates["A"] == approx(2, abs=0.05)
