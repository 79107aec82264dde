"""Differences from the exact phasor that are no error."""

import numpy as np
import pytest
from eddybench.cases import load_case
from eddybench.compare import grade
from results import (
    CASE,
    changed,
    interpolated,
)


def test_a_free_constant_is_no_fault():
    case = load_case("cylinder-synchronous")
    assert grade(case, changed(interpolated(case), lambda A: A - A[0])).verdict == "pass"


@pytest.mark.parametrize(("part", "verdict"), [(np.real, "pass"), (np.imag, "fail")])
def test_a_brake_may_be_solved_in_real_numbers(part, verdict):
    case = CASE.with_values({"frequency": 0, "speed": 50})
    assert grade(case, changed(interpolated(case), part)).verdict == verdict
