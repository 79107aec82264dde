"""The one table reader: CSV and its relatives, as people, spreadsheets and solvers save them."""

import cmath
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from os import PathLike

import numpy as np

from ...cases.errors import InputError
from ...cases.text import read_text
from . import numerals, precision
from .labels import folded, quoted, split_label
from .table_cells import DELIMITERS, filled, split_row
from .table_layout import Layout, Line, find_layout
from .table_matrix import decimal_mark, plain_matrix

_LOOKALIKES = {"\u00a0": " ", "\u202f": " ", "\u2007": " ", "\u2009": " ", "\u2212": "-", "\u2013": "-"}
_LOOKALIKES |= {"\u200b": "", "\ufeff": "", "\u201c": '"', "\u201d": '"', "\u2019": "'"}
# A spreadsheet's error values, such as #N/A and #DIV/0!, start a damaged row and not a comment.
_COMMENT = re.compile(r"\s*+(?!#N/A|#[A-Z/0]++[!?])(?:#++|%++|//++|```)")
_TRAILING_COMMENT = re.compile(r"\s(?:#|//)\s")
_DECLARATION = re.compile(r'"?sep=(.)"?[;,\s]*', re.IGNORECASE)
_EMPTY = ' \t;,|"\f\v'
_ENDS = 1024
_LONGEST_LINE = 100_000


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of equal width. Columns count from 0, and are read as numbers only when asked for."""

    source: str
    names: tuple[str, ...]  # as written, trimmed; empty without a header
    lines: tuple[int, ...] = field(repr=False)  # where each row is in the file
    width: int
    preamble: tuple[str, ...]  # the titles and comments above the rows
    header_is_comment: bool
    _rows: list[str] = field(repr=False)
    _delimiter: str = field(repr=False)
    _columns: tuple[int, ...] = field(repr=False)  # which cells of a row are columns: blank margins are not
    _matrix: np.ndarray | None = field(repr=False)  # all cells, if all are plain numbers

    def find(self, *names: str) -> int | None:
        """The column with the first of `names` that there is, whatever its letter case, spaces and unit."""
        for name in names:
            for spellings in (self.names, [split_label(label).name for label in self.names]):
                found = [column for column, label in enumerate(spellings) if folded(label) == folded(name)]
                if len(found) > 1:
                    raise InputError(
                        f"{self.source}: columns {found[0] + 1} and {found[1] + 1} are both named {quoted(name)}"
                    )
                if found:
                    return found[0]
        return None

    def unit(self, column: int) -> str | None:
        """The unit in brackets after a column's name."""
        return split_label(self.names[column]).unit if self.names else None

    def texts(self, column: int) -> tuple[str, ...]:
        """A column's cells, trimmed and without their quotes."""
        return tuple(self._cells(column))

    def numbers(self, column: int) -> np.ndarray:
        """A column as finite floats, or as complex numbers if any entry is one."""
        if self._matrix is not None and np.isfinite(values := self._matrix[:, self._columns[column]]).all():
            return np.array(values if self.is_complex(column) else np.real(values))
        return np.array([self._number(cell, row, column) for row, cell in enumerate(self._cells(column))])

    def real(self, column: int) -> np.ndarray:
        """A column as finite floats. An imaginary part other than zero is refused."""
        values = self.numbers(column)
        if np.imag(values).any():
            row = int(np.flatnonzero(np.imag(values))[0])
            raise self._refusal(row, column, f"{quoted(self.texts(column)[row])} is complex, but must be real")
        return np.real(values).copy()

    def is_complex(self, column: int) -> bool:
        """Whether any entry of a column is spelled as a complex number."""
        if self._matrix is not None and self._matrix.dtype.kind != "c":
            return False
        if self._matrix is not None and np.imag(self._matrix[:, self._columns[column]]).any():
            return True
        cells = islice(self._cells(column), None if self._matrix is None else _ENDS)
        suspects = (cell for cell in cells if cell.endswith(("i", "j", "I", "J", ")", "im")))
        return any(numerals.is_number(cell) and "nan" not in cell.lower() for cell in suspects)

    @cached_property
    def precision(self) -> float:
        """The relative rounding of the longest numbers: 5e-6 for six digits."""
        rows = self._rows[:: len(self._rows) // 200 + 1]
        values = []
        for cell in (cell for row in rows for cell in split_row(row, self._delimiter)):
            with suppress(ValueError):
                values.append(numerals.parse(cell, lambda: self._decimal_mark))
        return precision.of_values(np.array(values, dtype=complex), text=True)

    @cached_property
    def _decimal_mark(self) -> numerals.DecimalMark:
        return decimal_mark(self._rows, self._delimiter)

    def _cells(self, column: int) -> Iterator[str]:
        index = self._columns[column]
        return (split_row(row, self._delimiter)[index] for row in self._rows)

    def _number(self, cell: str, row: int, column: int) -> float | complex:
        try:
            value = numerals.parse(cell, lambda: self._decimal_mark)
        except numerals.AmbiguousNumberError:
            mark = "comma" if "," in cell else "point"
            cause = f"in {quoted(cell)} the {mark} may mark decimals or thousands; write numbers as 1234.5"
            raise self._refusal(row, column, cause) from None
        except ValueError:
            cause = f"{quoted(cell)} is not a number" if cell else "the cell is empty"
            raise self._refusal(row, column, cause) from None
        if not cmath.isfinite(value):
            raise self._refusal(row, column, f"{quoted(cell)} is not a finite number")
        return value

    def _refusal(self, row: int, column: int, cause: str) -> InputError:
        name = f" ({quoted(self.names[column])})" if self.names else ""
        return InputError(f"{self.source}: line {self.lines[row]}, column {column % self.width + 1}{name}: {cause}")


def read_table(path: str | PathLike[str]) -> Table:
    """Read a table in any common dialect. Every line below the header is a row, a comment or empty."""
    return parse_table(read_text(path), str(path))


def parse_table(text: str, source: str) -> Table:
    """As `read_table`, from decoded text."""
    numbers, rows, comments = _sort_lines(text, source)
    declared = _DECLARATION.fullmatch(rows[0]) if rows else None
    if declared:
        if declared[1] not in DELIMITERS:
            raise InputError(f"{source}: line {numbers[0]}: {quoted(declared[1])} is not read as a delimiter")
        del numbers[0], rows[0]
    ends = [*range(min(len(rows), _ENDS)), *range(max(_ENDS, len(rows) - _ENDS), len(rows))]
    lines = [Line(numbers[index], rows[index]) for index in ends]
    layout = find_layout(source, lines, comments, declared[1] if declared else None)
    if layout.first_row >= _ENDS:
        raise InputError(f"{source}: holds no row of numbers in its first {_ENDS} lines")
    above = [*lines[: layout.first_row], *(line for line in comments if line.number < numbers[layout.first_row])]
    del numbers[: layout.first_row], rows[: layout.first_row]
    matrix = plain_matrix(rows, layout)
    if matrix is None:
        _require_width(source, numbers, rows, layout)
    columns = _used_columns(rows, layout)
    return Table(
        source=source,
        names=tuple(layout.names[column] for column in columns) if layout.names else (),
        lines=tuple(numbers),
        width=len(columns),
        preamble=tuple(line.text.strip() for line in sorted(above) if line != layout.header),
        header_is_comment=bool(layout.header and layout.header.commented),
        _rows=rows,
        _delimiter=layout.delimiter,
        _columns=columns,
        _matrix=matrix,
    )


def _sort_lines(text: str, source: str) -> tuple[list[int], list[str], list[Line]]:
    """The numbers and texts of the lines with content, and the comments."""
    if not text.isascii():
        for lookalike, plain in _LOOKALIKES.items():
            text = text.replace(lookalike, plain)
    has_comments = "#" in text or "%" in text or "//" in text or "```" in text
    numbers, rows, comments = [], [], []
    for number, line in enumerate(text.split("\n"), start=1):
        if len(line) > _LONGEST_LINE:
            raise InputError(f"{source}: line {number}: {len(line):,} characters are too many for a table's row")
        if has_comments and (mark := _COMMENT.match(line)):
            comments.append(Line(number, line[mark.end() :].strip(" "), commented=True))
        elif line.strip().strip(_EMPTY):
            numbers.append(number)
            rows.append(_TRAILING_COMMENT.split(line)[0] if has_comments and '"' not in line else line)
    return numbers, rows, comments


def _require_width(source: str, numbers: list[int], rows: list[str], layout: Layout) -> None:
    for number, row in zip(numbers, rows, strict=True):
        cells = split_row(row, layout.delimiter)
        if len(cells) != layout.width and not len(filled(cells)) <= layout.width <= len(cells):
            count = len(filled(cells))
            other = f"the header on line {layout.header.number} has" if layout.header else "the other rows have"
            hint = ""
            if count > layout.width and layout.delimiter == ",":
                hint = "; a comma cannot both part cells and mark decimals or thousands"
            elif count < layout.width and number == numbers[-1]:
                hint = "; is the file cut short?"
            raise InputError(
                f"{source}: line {number}: {quoted(row)} has {count} {'cell' if count == 1 else 'cells'}, "
                f"but {other} {layout.width}{hint}"
            )


def _used_columns(rows: list[str], layout: Layout) -> tuple[int, ...]:
    """The columns with a name or an entry."""
    blank = {column for column in range(layout.width) if not (layout.names and layout.names[column])}
    for row in rows:
        if not blank:
            break
        cells = split_row(row, layout.delimiter)
        blank = {column for column in blank if not cells[column]}
    return tuple(column for column in range(layout.width) if column not in blank)
