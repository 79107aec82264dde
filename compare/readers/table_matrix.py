"""The fast way through a table of nothing but plain numbers. Where it gives up, each cell is read by itself."""

import re
from collections.abc import Iterable

import numpy as np

from .numerals import DecimalMark, find_decimal_mark, is_number
from .table_cells import SPACES, filled, may_hold_delimiters, split_row
from .table_layout import Layout

_PAIR = re.compile(r"\(([-+.0-9eE]++),(?:\+|(?=[-.0-9]))([-.0-9eE+]++)\)")
_FORTRAN = str.maketrans("dD", "ee")


def decimal_mark(rows: list[str], delimiter: str) -> DecimalMark:
    """What the commas inside the cells are."""
    if not any('"' in row or "'" in row if delimiter == "," else "," in row for row in rows):
        return "."
    cells = (cell for row in rows for cell in split_row(row, delimiter))
    return find_decimal_mark(cells, semicolons=delimiter == ";")


def plain_matrix(rows: list[str], layout: Layout) -> np.ndarray | None:
    """All cells as one array, real or complex, with NaN for labels; None if any row needs more care."""
    delimiter, labels = layout.delimiter, _label_columns(rows, layout)
    samples = (split_row(row, delimiter) for row in (rows[0], rows[len(rows) // 2], rows[-1]))
    sample = "".join(cell for cells in samples for column, cell in enumerate(cells) if column not in labels)
    is_complex = any(mark in sample for mark in "(ij")
    lines: Iterable[str] = rows
    if delimiter != SPACES and rows[0].endswith(delimiter):
        lines = (line.rstrip(delimiter) or line for line in lines)
    if "d" in sample.lower():
        lines = (line.translate(_FORTRAN) for line in lines)
    if is_complex and any("(" in row for row in rows):
        lines = map(_as_sums, lines)
    elif delimiter != "," and not any("." in row for row in rows) and decimal_mark(rows, delimiter) == ",":
        lines = (line.replace(",", ".") for line in lines)
    if is_complex:
        lines = (line.replace("i", "j") for line in lines)
    try:
        matrix = np.loadtxt(
            lines,
            dtype=complex if is_complex else float,
            comments=None,
            delimiter=None if delimiter == SPACES else delimiter,
            converters=dict.fromkeys(labels, lambda _: np.nan),
            ndmin=2,
        )
    except ValueError:
        return None
    return matrix if matrix.shape == (len(rows), layout.width) else None


def _label_columns(rows: list[str], layout: Layout) -> list[int]:
    """The columns that start with text, unless quotes or brackets may hide where a cell ends."""
    cells = filled(split_row(rows[0], layout.delimiter))
    labels = [column for column, cell in enumerate(cells) if not is_number(cell)]
    return labels if labels and not any(map(may_hold_delimiters, rows)) else []


def _as_sums(line: str) -> str:
    """(1,2) becomes 1+2j. NumPy would read an accountant's (1.5) as positive, so that is refused."""
    line = _PAIR.sub(lambda pair: f"{pair[1]}+{pair[2]}j", line)
    if line.count(")") != line.count("j)"):
        raise ValueError(line)
    return line
