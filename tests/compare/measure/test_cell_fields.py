"""The order that a result's polynomials show, and the jumps that it keeps."""

from dataclasses import replace

import numpy as np
from eddybench.analytic import solve_exact
from eddybench.compare import grade
from results import (
    CASE,
    LINEAR,
    changed,
    interpolated,
)


def test_linear_data_on_quadratic_cells_are_of_order_one():
    results = changed(interpolated(LINEAR, 2), np.copy)
    for result in results:
        result.A[result.cells[:, 3:]] = (result.A[result.cells[:, :3]] + result.A[result.cells[:, [1, 2, 0]]]) / 2
    (study,) = grade(LINEAR, results).studies
    assert (study.verdict, study.order) == ("pass", 1)
    assert grade(LINEAR, results, order=2).verdict != "pass"


def test_B_smoothed_across_an_interface_does_not_fail():
    exact = solve_exact(CASE)
    report = grade(CASE, [replace(one, A=None, B=exact.fields(one.points).B) for one in interpolated(CASE)])
    assert report.verdict != "fail" and "one value at interface nodes" in str(report)
