"""The grid convergence index of three values."""

import json

import numpy as np
import pytest
from eddybench.cases import InputError
from eddybench.compare.grid_index import grid_convergence
from hypothesis import given
from hypothesis import strategies as st


@given(st.floats(1.05, 5), st.floats(1.05, 5), st.floats(0.1, 6), st.sampled_from([-1, 1]))
def test_a_power_law_is_recovered_and_its_inverse_diverges(first, second, order, sign):
    h = np.array([first, first * second, 1])
    result = grid_convergence(h, 3 + sign * h**order)
    assert (result.order, result.extrapolated, result.half_width) == pytest.approx((order, 3, 1.25), rel=1e-7)
    assert result.covers(3)
    assert not result.covers(3 - sign)
    assert grid_convergence(h, 3 + sign * h**-order).behaviour == "diverging"


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=3, max_size=3))
def test_any_values_give_valid_json(values):
    json.dumps(grid_convergence([1, 1.1, 7], values).to_dict(), allow_nan=False)


@pytest.mark.parametrize(
    ("h", "values", "behaviour"),
    [
        ([1, 2, 4], [1, 1.1, 0.9], "oscillating"),
        ([1, 2, 4], [1.1, 1.2, 1.3], "diverging"),
        ([1, 2, 4], [1, 2, 2], "diverging"),
        ([1, 1.1, 4], [1, 1.1, 1.5], "diverging"),
        ([1, 2, 4], [0, 0, 0], "unchanging"),
        ([1, 2, 4], [0.3, 0.1 + 0.2, 0.4], "unchanging"),
    ],
)
def test_values_that_do_not_converge_have_no_index(h, values, behaviour):
    result = grid_convergence(h, values)
    assert result.behaviour == behaviour
    assert {result.order, result.extrapolated, result.gci, result.half_width, result.covers(1)} == {None}


def test_a_finest_value_of_zero_has_a_band_but_no_fraction():
    result = grid_convergence([1, 2, 4], [0, 3, 15])
    assert (result.order, result.extrapolated, result.half_width) == pytest.approx((2, -1, 1.25))
    assert result.gci is None


@pytest.mark.parametrize(
    ("h", "values", "cause"),
    [
        ([1, 2], [1, 2], "three or more"),
        ([1, 2, 2], [1, 2, 3], "twice"),
        ([1, 2, -4], [1, 2, 3], "positive"),
        ([1, 2, 4], [1, 2, np.nan], "finite"),
        ([1, 2, 4], [1, 2, 3j], "real"),
    ],
)
def test_bad_arrays_are_refused(h, values, cause):
    with pytest.raises(InputError, match=cause):
        grid_convergence(h, values)
