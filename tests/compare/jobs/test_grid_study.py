"""The grid convergence index of a table."""

import pytest
from eddybench.cases import InputError
from eddybench.compare.grid_index import gci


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
