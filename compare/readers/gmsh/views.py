"""The syntax of Gmsh's parsed views (.pos), read as data: numbers only, and no statement is ever run.

View "az" {
ST(0,0,0, 1,0,0, 0,1,0){1,2,3, 4,5,6};   // a scalar on a triangle: its corners, then its values in two steps
TIME{0,1};
};
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ....cases.errors import InputError
from ..parsing.labels import quoted, quoted_bytes
from ..parsing.number_stream import parse_numbers
from ..records.cell_kinds import POINT, CellKind
from ..records.content import UNNAMED
from .cells import gmsh_kind
from .scheme import Scheme

_GAP = rb"(?:\s++|//[^\n]*+|/\*(?:[^*]++|\*(?!/))*+\*/)*+"  # white space and comments
_STRING = rb'"[^"\n]*+"'
_MATRIX = rb"\s*+\{(?:[\s,]*+\{[^{}]*+\})++\s*+\}"  # {{1,0},{0,1}}
_MATRIX_ROW = rb"\{([^{}]*+)\}"
_SKIP = re.compile(_GAP)

# Outside a view: its start, or an option such as View[0].Visible = 0;
_VIEW = re.compile(_GAP + rb'View\s*+"([^"\n]*+)"\s*+\{')
_OPTION = re.compile(_GAP + rb"[A-Z]\w*+(?:\[[^\]\n]*+\])?(?:\.\w++)++\s*+=(?:" + _STRING + rb'|[^;"\n])*+;')

# Inside a view. A scheme has two matrices for the values, and may have two more for the geometry.
_ROW = re.compile(_GAP + rb"([SVT][PLTQSHIY]2?)\s*+\(([^()]*+)\)\s*+\{([^{}]*+)\}\s*+;")
_TIME = re.compile(_GAP + rb"TIME\s*+\{([^{}]*+)\}\s*+;")
_CAPTION = re.compile(_GAP + rb"T[23]\s*+\([^()]*+\)\s*+\{(?:" + _STRING + rb'|[^{}"])*+\}\s*+;')
_SCHEME = re.compile(_GAP + rb"INTERPOLATION_SCHEME((?:" + _MATRIX + rb"){2}(?:(?:" + _MATRIX + rb"){2})?)\s*+;")
_END = re.compile(_GAP + rb"\}\s*+;?")

# A row's first letter says scalar, vector or tensor. The rest gives the cell, here with its type number in MSH.
_COMPONENTS = {"S": 1, "V": 3, "T": 9}
_FIRST_ORDER_TYPES = {"P": 15, "L": 1, "T": 2, "Q": 3, "S": 4, "H": 5, "I": 6, "Y": 7}
_SECOND_ORDER_TYPES = {"P2": 15, "L2": 8, "T2": 9, "Q2": 10, "S2": 11, "H2": 12, "I2": 13, "Y2": 14}
_GMSH_TYPES = _FIRST_ORDER_TYPES | _SECOND_ORDER_TYPES

# So many texts are turned into numbers at once. One by one would be slow, and all at once would copy the whole file.
_BATCH_TEXTS = 20_000
# A message shows this much of a statement that cannot be read.
_SHOWN_BYTES = 40


@dataclass
class Rows:
    """The rows of one type in one view, which all have the same length."""

    code: str  # such as "ST" or "VQ2"
    place: str
    coordinate_count: int  # in each row
    value_count: int  # in each row, for all steps together
    _texts: list[bytes] = field(default_factory=list)
    _batches: list[np.ndarray] = field(default_factory=list)

    @property
    def kind(self) -> CellKind:
        return gmsh_kind(_GMSH_TYPES[self.code[1:]]) or POINT

    @property
    def components(self) -> int:
        return _COMPONENTS[self.code[0]]

    def add(self, coordinates: bytes, values: bytes) -> None:
        """Take in the two lists of one row."""
        self._texts += (coordinates, values)
        if len(self._texts) >= _BATCH_TEXTS:
            self._convert()

    def take(self) -> tuple[np.ndarray, np.ndarray]:
        """The coordinates (rows, coordinate_count) and the values (rows, value_count). They are not kept here."""
        self._convert()
        split = self.coordinate_count
        coordinates = np.concatenate([batch[:, :split] for batch in self._batches])
        values = np.concatenate([batch[:, split:] for batch in self._batches])
        self._batches = []
        return coordinates, values

    def _convert(self) -> None:
        if not self._texts:
            return
        numbers = _parse_list(b",".join(self._texts), self.place)
        self._batches.append(numbers.reshape(-1, self.coordinate_count + self.value_count))
        self._texts = []


@dataclass
class View:
    """The statements of one view."""

    name: str
    place: str
    rows: dict[bytes, Rows] = field(default_factory=dict)  # by their code
    times: list[float] = field(default_factory=list)
    value_scheme: Scheme | None = None
    geometry_scheme: Scheme | None = None


def is_pos(head: bytes) -> bool:
    """Whether a file's first statement is a view or an option."""
    return bool(_VIEW.match(head) or _OPTION.match(head))


def parse_views(source: str, data: bytes) -> Iterator[View]:
    """The views of a file. Options are passed over, and any other statement is refused."""
    position = 0
    while _next_statement(data, position) < len(data):
        if match := _VIEW.match(data, position):
            name = match[1].decode(errors="replace") or UNNAMED
            view = View(name, f"{source}: view {quoted(name)}")
            position = _fill_view(source, data, match.end(), view)
            yield view
        elif match := _OPTION.match(data, position):
            position = match.end()
        else:
            raise _unexpected(source, data, position)


def _fill_view(source: str, data: bytes, position: int, view: View) -> int:
    """Read the statements from `position` into the view, and return the position after its end."""
    while True:
        if match := _ROW.match(data, position):
            _add_row(source, view, match)
        elif match := _TIME.match(data, position):
            view.times = _parse_list(match[1], f"{view.place}, TIME").tolist()
        elif match := _SCHEME.match(data, position):
            _set_schemes(view, match[1])
        elif match := _CAPTION.match(data, position):
            pass
        elif match := _END.match(data, position):
            return match.end()
        else:
            raise _unexpected(source, data, position)
        position = match.end()


def _add_row(source: str, view: View, row: re.Match[bytes]) -> None:
    code, coordinates, values = row.groups()
    coordinate_count = coordinates.count(b",") + 1
    value_count = values.count(b",") + 1
    rows = view.rows.get(code)
    if rows is None:
        place = f"{view.place}, {code.decode()} rows"
        rows = Rows(code.decode(), place, coordinate_count, value_count)
        view.rows[code] = rows
    if coordinate_count != rows.coordinate_count or value_count != rows.value_count:
        line = _line_number(row.string, row.start(1))
        raise InputError(
            f"{source}: line {line}: {coordinate_count} coordinates and {value_count} values, "
            f"but the first {rows.code} row has {rows.coordinate_count} and {rows.value_count}"
        )
    rows.add(coordinates, values)


def _set_schemes(view: View, text: bytes) -> None:
    place = f"{view.place}, INTERPOLATION_SCHEME"
    matrices = [_parse_matrix(matrix, place) for matrix in re.findall(_MATRIX, text)]
    coefficients, exponents, *of_geometry = matrices
    view.value_scheme = Scheme(coefficients, exponents)
    view.geometry_scheme = Scheme(*of_geometry) if of_geometry else None


def _parse_matrix(text: bytes, place: str) -> np.ndarray:
    rows = [_parse_list(row, place) for row in re.findall(_MATRIX_ROW, text)]
    lengths = {len(row) for row in rows}
    if len(lengths) > 1:
        raise InputError(f"{place}: the rows of a matrix differ in length")
    return np.array(rows)


def _parse_list(text: bytes, place: str) -> np.ndarray:
    """(numbers,): the numbers in a text that has one comma between each two."""
    numbers = parse_numbers(text.replace(b",", b" "), place)
    expected = text.count(b",") + 1
    # In "1 2,,3" a missing comma and a missing number leave the count right.
    if len(numbers) != expected or re.search(rb",\s*+,", text):
        raise InputError(f"{place}: a number or a comma is missing")
    return numbers


def _next_statement(data: bytes, position: int) -> int:
    """The position after any white space and comments."""
    match = _SKIP.match(data, position)
    return match.end() if match else position


def _line_number(data: bytes, position: int) -> int:
    return data.count(b"\n", 0, position) + 1


def _unexpected(source: str, data: bytes, position: int) -> InputError:
    """The refusal of the statement that follows `position`."""
    start = _next_statement(data, position)
    place = f"{source}: line {_line_number(data, start)}"
    if data.find(b";", start) < 0:
        return InputError(f"{place}: the view does not end; is the file cut short?")
    statement, _, _ = data[start : start + _SHOWN_BYTES].partition(b"\n")
    return InputError(
        f"{place}: {quoted_bytes(statement)} is not a row of plain numbers; a result file is never run as a script"
    )
