"""The grid convergence index."""

import json

import numpy as np
import pytest
from eddybench.cases import InputError
from eddybench.compare.grid_index import gci, grid_convergence
from hypothesis import given
from hypothesis import strategies as st


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "grid.csv").write_text(text)
        return tmp_path / "grid.csv"

    return write


def test_known_answer_at_equal_ratios(table):
    study = gci(table("H [mm];drag\n4;0,96178\n8;5,0\n1;0,9705\n2;0,96854\n"))
    drag = study.to_dict()["quantities"]["drag"]
    assert [drag[key] for key in ("order", "extrapolated", "gci")] == pytest.approx(
        [1.78617, 0.9713, 0.001031], abs=5e-7
    )
    assert (drag["behaviour"], study.conclusive, study.lines) == ("converging", True, (4, 5, 2))


def test_known_answer_at_unequal_ratios(table):
    result = gci(table("cells,length\n18000,6.063\n8000,5.972\n4500,5.863\n"), 2).quantities["length"]
    assert (result.order, result.extrapolated, 100 * result.gci) == pytest.approx((1.53, 6.17, 2.17), abs=0.005)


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


def test_one_quantity_makes_a_study_inconclusive(table):
    assert not gci(table("h,a,b\n1,1,1\n2,4,2\n4,16,1\n")).conclusive


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("h,a\n1,1\n2,4\n1.0,3\n", "line 4: h = 1 is on line 2 too"),
        ("h,a\n1,1\n2,4\n", "line 3: the table ends after 2"),
        ("cells,a\n1,1\n2,4\n4,5\n", "line 2.*--dimension"),
        ("h,a\n1,1\n0,4\n4,5\n", "line 3: h must be positive"),
        ("level,a\n1,1\n2,4\n4,5\n", "'h' or 'cells', but it is 'level'"),
        ("1,1\n2,4\n4,5\n", "no header"),
        ("h\n1\n2\n4\n", "no quantity"),
        ("h,a,a\n1,1,1\n2,4,4\n4,5,5\n", "columns 2 and 3"),
        ("h,a\n1,1\n2,nan\n4,5\n", "line 3.*not a finite"),
    ],
)
def test_bad_tables_are_refused(table, text, cause):
    with pytest.raises(InputError, match=f"grid.csv.*{cause}"):
        gci(table(text))


def test_a_bad_dimension_is_refused(table):
    with pytest.raises(InputError, match="1, 2 or 3"):
        gci(table("cells,a\n1,1\n2,4\n4,5\n"), 0)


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
