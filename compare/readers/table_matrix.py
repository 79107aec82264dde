"""The fast way through a table of nothing but plain numbers. Where it gives up, each cell is read by itself."""

import re
from collections.abc import Iterable

import numpy as np

from .numerals import DecimalMark, find_decimal_mark
from .table_cells import SPACES, split_row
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
    """All cells as one array, real or complex; None if any row needs more care."""
    delimiter, sample = layout.delimiter, rows[0] + rows[len(rows) // 2] + rows[-1]
    is_complex = any(mark in sample for mark in "(ij")
    lines: Iterable[str] = rows
    if delimiter != SPACES and rows[0].endswith(delimiter):
        lines = (line.rstrip(delimiter) or line for line in lines)
    if "d" in sample.lower():
        lines = (line.translate(_FORTRAN) for line in lines)
    if "(" in sample:
        lines = (_PAIR.sub(_as_sum, line) for line in lines)
    elif delimiter != "," and not any("." in row for row in rows) and decimal_mark(rows, delimiter) == ",":
        lines = (line.replace(",", ".") for line in lines)
    if is_complex:
        lines = (line.replace("i", "j") for line in lines)
    try:
        matrix = np.loadtxt(
            lines, complex if is_complex else float, None, None if delimiter == SPACES else delimiter, ndmin=2
        )
    except ValueError:
        return None
    return matrix if matrix.shape == (len(rows), layout.width) else None


def _as_sum(pair: re.Match[str]) -> str:
    return f"{pair[1]}+{pair[2]}j"
