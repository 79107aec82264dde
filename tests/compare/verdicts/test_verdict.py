"""What passes, what fails and what decides nothing."""

import pytest
from eddybench.compare import grade
from results import (
    CASE,
    changed,
    files,
    interpolated,
)


@pytest.mark.parametrize("A", [lambda A: 0 * A, lambda A: A.real, lambda A: A * 1e250, lambda A: A + 1e-3])
def test_nonsense_never_passes(A):
    assert grade(CASE, changed(interpolated(CASE), A)).verdict == "fail"


@pytest.mark.parametrize(("tolerance", "verdict"), [(None, "pass"), (0.1, "pass"), (0.05, "fail")])
def test_one_file(tolerance, verdict):
    assert grade(CASE, files("ngsolve-p1")[2], tolerance=tolerance).verdict == verdict


def test_a_tolerance_does_not_excuse_a_wrong_limit():
    assert grade(CASE, files("fault-transposed"), tolerance=0.5).verdict == "fail"


def test_points_without_sizes_are_inconclusive():
    (study,) = grade(CASE, files("getdp-table")).studies
    assert study.verdict == "inconclusive" and "--h" in study.findings[0].message
