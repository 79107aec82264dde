"""The spellings of one number in a table."""

import pytest
from eddybench.cases.errors import InputError
from eddybench.compare.readers.tables.table import parse_table


@pytest.mark.parametrize("delimiter", [",", " ", ";", "\t"])
@pytest.mark.parametrize(
    "cell", ["1.5-2i", "1.5-2j", "(1.5-2j)", "(1.5,-2)", "(1.5, -2)", "15E-1-0.2e+1i", "1.5 - 2i", "(1.5+-2j)"]
)
def test_complex_spellings(cell, delimiter):
    table = parse_table(f"0.5{delimiter}{cell}\n0.25{delimiter}3\n", "t")
    assert table.numbers(1).tolist() == [1.5 - 2j, 3]
    assert (table.is_complex(0), table.is_complex(1)) == (False, True)
    with pytest.raises(InputError, match=r"line 1, column 2: .* is complex"):
        table.real(1)


@pytest.mark.parametrize(
    ("cell", "value"), [("1.0-100", 1e-100), ("1.0-100i", 1 - 100j), ("1.5+123e-2j", 1.5 + 1.23j), ("-2i", -2j)]
)
def test_an_exponent_without_its_letter_is_told_from_an_imaginary_part(cell, value):
    assert parse_table(f"1 {cell}", "t").numbers(1)[0] == value
