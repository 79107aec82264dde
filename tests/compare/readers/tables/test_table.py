"""The table reader: every dialect gives the clean file's result, and no row is lost."""

import re

import numpy as np
import pytest
from eddybench.cases.errors import InputError
from eddybench.compare.readers.tables.table import parse_table, read_table
from hypothesis import given
from hypothesis import strategies as st
from paths import SOLVER_OUTPUT

CLEAN = "h,cells,torque\n0.5,126,-1.25\n0.25,504,0.001\n0.125,2016,1.087\n"
VALUES = [[0.5, 126, -1.25], [0.25, 504, 0.001], [0.125, 2016, 1.087]]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
SPACED = CLEAN.replace(",", "  ")


def quote(text, delimiter):
    """The table with each cell in quotes, and commas between them."""
    lines = []
    for line in text.splitlines():
        lines.append(",".join(f'"{cell}"' for cell in line.split(delimiter)))
    return "\n".join(lines)


def matrix(table):
    """All numbers of a table, row by row."""
    return np.column_stack([table.numbers(column) for column in range(table.width)]).tolist()


DIALECTS = {
    "clean": CLEAN,
    "no last newline": CLEAN.rstrip(),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "aligned tabs": CLEAN.replace(",", "\t").replace("5\t", "5\t\t"),
    "spaces": SPACED,
    "pipes": CLEAN.replace(",", " | "),
    "comma and space": CLEAN.replace(",", ", "),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": GERMAN,
    "decimal commas and tabs": GERMAN.replace(";", "\t"),
    "decimal commas and spaces": GERMAN.replace(";", " "),
    "quoted decimal commas": quote(GERMAN, ";"),
    "grouped by spaces": GERMAN.replace("2016", "2\u202f016"),
    "grouped by points": GERMAN.replace("2016", "2.016,0"),
    "grouped by commas": CLEAN.replace("2016", '"2,016.0"'),
    "declared": "sep=;\n" + GERMAN,
    "quotes": quote(CLEAN, ","),
    "trailing delimiters": CLEAN.replace("\n", ",,\n"),
    "trailing in rows only": CLEAN.replace("\n", ",\n").replace("torque,", "torque"),
    "margin": "".join(f";{line}\n" for line in GERMAN.splitlines()),
    "empty rows": "\n" + GERMAN.replace("\n", "\n;;;\n \n"),
    "fortran": CLEAN.replace("0.001", "1.0D-3").replace("0.25", "250.0-003"),
    "unicode minus": CLEAN.replace("-", "\u2212"),
    "non-breaking spaces": SPACED.replace(" ", "\u00a0"),
    "upper case": CLEAN.upper(),
    "units": CLEAN.replace("h,", "h (m),").replace("torque", "Torque [N m]"),
    "units and spaces": SPACED.replace("h  ", "h (m) ").replace("torque", "torque [N m]"),
    "row of units": CLEAN.replace("torque\n", "torque\nm,-,N m\n"),
    "title": "Results of run 3\n" + CLEAN,
    "title with commas": "Results, run 3, 2024\n\n" + CLEAN,
    "padded title": "Results;;\n" + GERMAN,
    "title of three words": "My convergence study\n" + SPACED,
    "title with a number": "Run 3 results\n" + SPACED,
    "date as a title": "2024-05-01\n" + CLEAN,
    "comments": "# one\n% two\n" + CLEAN.replace("\n", "\n// 1,2,3\n"),
    "fenced": f"```csv\n{CLEAN}```\n",
    "trailing comment": SPACED.replace("0.001", "0.001 # slow"),
    "commented header": "# made today\n# " + SPACED,
    "commented header with a rule": "# " + SPACED.replace("torque\n", "torque\n# -- -- --\n"),
    "commented header with spaces": CLEAN.replace("h,cells,torque", "# h cells torque"),
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_dialects_give_the_clean_result(dialect, tmp_path):
    (tmp_path / "t.csv").write_bytes(DIALECTS[dialect].encode())
    table = read_table(tmp_path / "t.csv")
    assert [table.find(name) for name in ("h", "cells", "torque", "loss")] == [0, 1, 2, None]
    assert matrix(table) == VALUES


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(encoding, tmp_path):
    (tmp_path / "t.csv").write_bytes(CLEAN.replace("h,", "h (µm),").encode(encoding))
    table = read_table(tmp_path / "t.csv")
    assert (table.unit(0), table.unit(1), matrix(table)) == ("µm", None, VALUES)


@pytest.mark.parametrize("delimiter", [",", "   ", " "])
def test_comsol_header(delimiter):
    names = ("x", "y", "mf.Az (Wb/m) @ freq=50, v=2", "real(mf.Bx) (T) @ freq=50, v=2")
    rows = [delimiter.join(names), delimiter.join(["0.1", "0.2", "1E-3+2E-3i", "4"])]
    table = parse_table("% Model,a.mph\n% Nodes,1\n% Length unit,mm\n% " + "\n".join(rows), "t")
    assert table.names == names
    assert (table.find("mf.az"), table.unit(2), table.lines) == (2, "Wb/m", (5,))


def test_labels_lines_and_precision():
    table = parse_table('file,h\n\nrun 1.vtu,0.123456\n# no\n"a, ""b"".vtu",0.25\n', "t")
    assert table.texts(0) == ("run 1.vtu", 'a, "b".vtu')
    assert table.lines == (3, 5)
    assert table.precision == pytest.approx(5e-6)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("cells;f\n18000;6,063\n8000;5,972", [[18000, 6.063], [8000, 5.972]]),
        ("cells\tf\n18000\t6,063\n8000\t5,972", [[18000, 6.063], [8000, 5.972]]),
        ("h\n0,5\n0,25", [[0.5], [0.25]]),
        ("size,error\n1,2", [[1, 2]]),
        ("1,2\n3,4", [[1, 2], [3, 4]]),
        ("0,5 1,5\n0,25 2,5", [[0.5, 1.5], [0.25, 2.5]]),
        ("1 2\t3\n4 5\t6", [[1, 2, 3], [4, 5, 6]]),
        ("Some long title\n1 2\n3 4", [[1, 2], [3, 4]]),
    ],
)
def test_small_tables(text, values):
    assert matrix(parse_table(text, "t")) == values


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no row of numbers"),
        ("h,torque\n", "no row of numbers"),
        ("h,f\n1,2\n3,abc\n", "line 3, column 2 ('f'): 'abc' is not a number"),
        ("h,f\n1,2\n3,\n", "line 3, column 2 ('f'): the cell is empty"),
        ("h,f\n1,NaN\n3,4\n", "line 2, column 2 ('f'): 'NaN' is not a finite"),
        ("h,f\n1,2\n3,1e999\n", "line 3, column 2 ('f'): '1e999' is not a finite"),
        ("h,f\n1,2\n3,(1.5)\n", "'(1.5)' is not a number"),
        ("cells;f\n18,000;6.063\n", "'18,000' the comma may mark"),
        ("h,f\n1,2\n3,1_0\n", "'1_0' is not a number"),
        ("h,f\n1,2\n3,2024-100\n", "is not a number"),
        ("h,f\n1,2\n3\n", "line 3: '3' has 1 cell, but the header on line 1 has 2; is the file cut short?"),
        ("1 2 3\n4 5 6\n7 8", "line 3"),
        ("1 2\n4 5 6\n7 8 9", "line 1"),
        ("1.0x,2\n3,4\n5,6\n", "line 1, column 1"),
        ("abc,2\n3,4\n5,6\n", "line 1, column 1"),
        ("h,f\n1.0x,2.0y\n3,4\n", "line 2, column 1"),
        ("h,f\n#N/A,#N/A\n3,4\n", "line 2, column 1"),
        ("h,f\nabc,def\n3,4\n", "line 2"),
        ("# h f\nabc def\n3 4\n", "line 2"),
        ("h,f\ncrashed\n3,4\n", "line 2"),
        ("h f\nthe run crashed\n3 4\n", "line 2"),
        ("size,f\ncrashed\n3,4\n", "line 2"),
        ("1,2\nh,f\n3,4\n", "line 2"),
        ("1,2,3\nh,f\n3,4\n5,6", "line 1: a row of numbers"),
        ("h,f\n1,2\n3,4\nthe end\n", "line 4"),
        ("h\tf\n1\t1,234\n2\t2,345\n", "line 2, column 2 ('f'): in '1,234' the comma may mark decimals or thousands"),
        ('h,f\n0.5,"1,234"\n', "decimals or thousands"),
        ("cells;f\n18.000;0,5\n", "the point may mark decimals or thousands"),
        ("h,f\n0,5,1,25\n0,25,1,5\n", "a comma cannot both"),
        ("x y z\n1 2\n3 4\n", "the header has 3 names"),
        ("sep=:\n1:2\n", "not read as a delimiter"),
        pytest.param("1," * 60_000, "too many", id="long line"),
        pytest.param("text\n" * 1100 + "1 2\n" * 30, "in its first", id="long preamble"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match="^t.csv: .*" + re.escape(message)):
        matrix(parse_table(text, "t.csv"))


def test_names_that_look_like_units():
    assert parse_table("# run 3\ns,T\n1,2", "t").names == ("s", "T")


def test_a_name_given_twice_is_refused():
    with pytest.raises(InputError, match="columns 1 and 2 are both named 'x'"):
        parse_table("x,X\n1,2", "t").find("x")


def test_sample_tables():
    paths = list(SOLVER_OUTPUT.glob("*/torque.csv"))
    assert paths
    for path in paths:
        table = read_table(path)
        expected = np.genfromtxt(path, delimiter=",", names=True, ndmin=1)["torque"]
        assert table.real(table.find("torque")).tolist() == expected.tolist()


ROWS = st.lists(st.tuples(*[st.floats(allow_nan=False, allow_infinity=False)] * 3), min_size=1, max_size=5)
# A delimiter and a decimal mark.
MARKS = st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,"])


@given(ROWS, MARKS, st.booleans())
def test_written_numbers_come_back(rows, marks, has_header):
    delimiter, decimal_mark = marks
    lines = [delimiter.join("abc")] if has_header else []
    for row in rows:
        cells = [f"{value:.17e}".replace(".", decimal_mark) for value in row]
        lines.append(delimiter.join(cells))
    table = parse_table("\n".join(lines), "t")
    assert matrix(table) == [list(row) for row in rows]


@given(st.integers(0, 3), st.integers(0, 2), st.text("ab1.-e ,;", max_size=4), st.sampled_from(",; \t"), st.booleans())
def test_a_damaged_cell_never_loses_its_row(row, column, damage, delimiter, header):
    rows = [["0.5", "12", "-3e-2"] for _ in range(4)]
    rows[row][column] = damage
    try:
        table = parse_table("\n".join(map(delimiter.join, [["h", "n", "f"]] * header + rows)), "t")
    except InputError:
        return
    assert len(table.lines) == 4


@given(st.text("0123456789.,;\t \n\"'()[]+-eDij#%@x", max_size=40))
def test_any_text_is_read_or_refused(text):
    try:
        table = parse_table(text, "t")
        assert 0 < table.precision < 1
        assert np.isfinite(matrix(table)).all()
    except InputError as error:
        assert str(error).startswith("t: ")
