"""The cost of an accuracy."""

import pytest
from eddybench.compare.jobs.study.ranking import cost_to_reach


@pytest.mark.parametrize(
    ("costs", "errors", "expected"),
    [
        ([10, 1000], [1e-2, 1e-4], (100, "interpolated")),
        ([10, 1000], [1e-4, 1e-6], (10, "at most")),
        ([10, 1000], [1e-1, 2e-3], (None, "not reached")),
        ([1, 10, 1000], [1e-5, 1e-2, 1e-4], (100, "interpolated")),  # errors that cancel on the coarsest mesh
        ([10, 1000], [1e-2, 0], (1000, "at most")),
        ([None, None], [1e-2, 1e-4], (None, "not known")),
    ],
)
def test_cost_to_reach(costs, errors, expected):
    assert tuple(cost_to_reach(costs, errors, 1e-3)) == pytest.approx(expected)
