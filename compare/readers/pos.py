"""Gmsh's parsed views (.pos), read as data: numbers only, and no statement is ever run."""

import re
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from ...cases.errors import InputError
from . import precision
from .cell_kinds import POINT, CellKind, gmsh_kind
from .content import Array, Cells, Content, Patch, checked_cells, checked_points, combine, highest_dimension
from .gmsh_scheme import Scheme
from .labels import quoted
from .number_stream import parse_numbers

_GAP = rb"(?:\s++|//[^\n]*+|/\*(?:[^*]++|\*(?!/))*+\*/)*+"
_STRING = rb'"[^"\n]*+"'
_SKIP = re.compile(_GAP)
VIEW = re.compile(_GAP + rb'View\s*+"([^"\n]*+)"\s*+\{')
OPTION = re.compile(_GAP + rb"[A-Z]\w*+(?:\[[^\]\n]*+\])?(?:\.\w++)++\s*+=(?:" + _STRING + rb'|[^;"\n])*+;')
_ROW = re.compile(_GAP + rb"([SVT][PLTQSHIY]2?)\s*+\(([^()]*+)\)\s*+\{([^{}]*+)\}\s*+;")
_TIME = re.compile(_GAP + rb"TIME\s*+\{([^{}]*+)\}\s*+;")
_CAPTION = re.compile(_GAP + rb"T[23]\s*+\([^()]*+\)\s*+\{(?:" + _STRING + rb'|[^{}"])*+\}\s*+;')
_MATRIX = rb"\s*+\{(?:[\s,]*+\{[^{}]*+\})++\s*+\}"
_SCHEME = re.compile(_GAP + rb"INTERPOLATION_SCHEME((?:" + _MATRIX + rb"){2}(?:(?:" + _MATRIX + rb"){2})?)\s*+;")
_END = re.compile(_GAP + rb"\}\s*+;?")

_COMPONENTS = {"S": 1, "V": 3, "T": 9}
_GMSH_TYPES = {"P": 15, "L": 1, "T": 2, "Q": 3, "S": 4, "H": 5, "I": 6, "Y": 7}
_GMSH_TYPES |= {"P2": 15, "L2": 8, "T2": 9, "Q2": 10, "S2": 11, "H2": 12, "I2": 13, "Y2": 14}
_BATCH = 20_000


@dataclass
class _Rows:
    """The rows of one type in one view. Their text is turned into numbers batch by batch, to save memory."""

    code: str
    place: str
    sizes: tuple[int, int]  # of a row's coordinates and values
    _texts: list[bytes] = field(default_factory=list)
    _batches: list[np.ndarray] = field(default_factory=list)

    @property
    def kind(self) -> CellKind:
        return gmsh_kind(_GMSH_TYPES[self.code[1:]]) or POINT

    def add(self, coordinates: bytes, values: bytes) -> None:
        self._texts += (coordinates, values)
        if len(self._texts) >= _BATCH:
            self._convert()

    def take(self) -> tuple[np.ndarray, np.ndarray]:
        """All coordinates and all values, one row for each element."""
        self._convert()
        batches, self._batches, split = self._batches, [], self.sizes[0]
        return np.concatenate([rows[:, :split] for rows in batches]), np.concatenate(
            [rows[:, split:] for rows in batches]
        )

    def _convert(self) -> None:
        if self._texts:
            self._batches.append(_listed(b",".join(self._texts), self.place).reshape(-1, sum(self.sizes)))
            self._texts = []


@dataclass
class _View:
    name: str
    place: str
    rows: dict[bytes, _Rows] = field(default_factory=dict)
    times: list[float] = field(default_factory=list)
    schemes: list[Scheme] = field(default_factory=list)  # of the values, then of the geometry


def read_pos(source: str, data: bytes) -> Content:
    """Each step of each view as an array."""
    contents, position = [], 0
    while True:
        if match := VIEW.match(data, position):
            name = match[1].decode(errors="replace") or "values"
            view = _View(name, f"{source}: view {quoted(name)}")
            position = _read_view(source, data, match.end(), view)
            contents += [_content(view)] if view.rows else []
        elif match := OPTION.match(data, position):
            position = match.end()
        elif _next_statement(data, position) < len(data):
            raise _unexpected(source, data, position)
        elif not contents:
            raise InputError(f"{source}: its views hold no values")
        else:
            return replace(combine(contents), is_one_mesh=False)


def _read_view(source: str, data: bytes, position: int, view: _View) -> int:
    """Fill the view, and return the position after it."""
    while True:
        if match := _ROW.match(data, position):
            code, coordinates, values = match.groups()
            sizes = (coordinates.count(b",") + 1, values.count(b",") + 1)
            if code not in view.rows:
                view.rows[code] = _Rows(code.decode(), f"{view.place}, {code.decode()} rows", sizes)
            rows = view.rows[code]
            if sizes != rows.sizes:
                raise InputError(
                    f"{source}: line {_line(data, match.start(1))}: {sizes[0]} coordinates and {sizes[1]} values, "
                    f"but the first {rows.code} row has {rows.sizes[0]} and {rows.sizes[1]}"
                )
            rows.add(coordinates, values)
        elif match := _TIME.match(data, position):
            view.times = _listed(match[1], f"{view.place}, TIME").tolist()
        elif match := _SCHEME.match(data, position):
            view.schemes = _schemes(match[1], f"{view.place}, INTERPOLATION_SCHEME")
        elif match := _END.match(data, position):
            return match.end()
        elif not (match := _CAPTION.match(data, position)):
            raise _unexpected(source, data, position)
        position = match.end()


def _listed(text: bytes, place: str) -> np.ndarray:
    numbers = parse_numbers(text.replace(b",", b" "), place)
    if len(numbers) != text.count(b",") + 1 or re.search(rb",\s*+,", text):
        raise InputError(f"{place}: a number or a comma is missing")
    return numbers


def _schemes(text: bytes, place: str) -> list[Scheme]:
    matrices = []
    for matrix in re.findall(_MATRIX, text):
        rows = [_listed(row, place) for row in re.findall(rb"\{([^{}]*+)\}", matrix)]
        if len({len(row) for row in rows}) > 1:
            raise InputError(f"{place}: the rows of a matrix differ in length")
        matrices.append(np.array(rows))
    return [Scheme(*matrices[start : start + 2]) for start in range(0, len(matrices), 2)]


def _next_statement(data: bytes, position: int) -> int:
    match = _SKIP.match(data, position)
    return match.end() if match else position


def _line(data: bytes, position: int) -> int:
    return data.count(b"\n", 0, position) + 1


def _unexpected(source: str, data: bytes, position: int) -> InputError:
    position = _next_statement(data, position)
    place = f"{source}: line {_line(data, position)}"
    if data.find(b";", position) < 0:
        return InputError(f"{place}: the view does not end; is the file cut short?")
    shown = quoted(data[position : position + 40].partition(b"\n")[0].decode(errors="replace"))
    return InputError(f"{place}: {shown} is not a row of plain numbers; a result file is never run as a script")


def _content(view: _View) -> Content:
    dimension = highest_dimension(rows.kind for rows in view.rows.values())
    parts = [_part(view, rows) for rows in view.rows.values() if rows.kind.dimension == dimension or not dimension]
    if len({len(part.arrays) for part in parts}) > 1:
        raise InputError(f"{view.place}: its rows differ in their count of steps")
    return combine(parts)


def _part(view: _View, rows: _Rows) -> Content:
    """The rows of one type. Every element has its own points; those of a line are loose points."""
    kind, components = rows.kind, _COMPONENTS[rows.code[0]]
    schemes = view.schemes if kind.shape else []
    value_count, node_count, *_ = [len(scheme.coefficients) for scheme in schemes] + [kind.node_count] * 2
    if rows.sizes[0] != 3 * node_count or rows.sizes[1] % (value_count * components):
        raise InputError(
            f"{rows.place}: {rows.sizes[0]} coordinates and {rows.sizes[1]} values do not fit {node_count} nodes "
            f"with {value_count * components} values in each step"
        )
    coordinates, values = rows.take()
    rounding = precision.of_coordinates(coordinates, text=True)
    coordinates = coordinates.reshape(len(values), node_count, 3)
    steps = list(values.reshape(len(values), -1, value_count, components).swapaxes(0, 1))
    if kind.shape and len(schemes) > 1:
        kind, coordinates = schemes[1].at_nodes(rows.place, kind.shape, coordinates)
    points = checked_points(rows.place, coordinates.reshape(-1, 3))
    if kind.dimension > 1:
        cells = checked_cells(rows.place, kind, np.arange(len(points)).reshape(len(values), -1), len(points))
    else:
        cells = Cells(POINT, np.arange(len(points))[:, None])
        steps = [step.reshape(-1, 1, components) for step in steps]
    has_times = len(view.times) == len(steps) and len(set(view.times)) > 1
    arrays = tuple(
        Array(view.name, components, partial(_patches, rows, cells, step, schemes), time)
        for time, step in zip(view.times if has_times else range(len(steps)), steps, strict=True)
    )
    return Content(points, (cells,), arrays, rounding)


def _patches(rows: _Rows, cells: Cells, values: np.ndarray, schemes: list[Scheme]) -> dict[int, Patch]:
    kind, rounding = cells.kind, precision.of_values(values, text=True)
    if kind.shape and schemes:
        kind, values = schemes[0].at_nodes(rows.place, kind.shape, values)
    return {0: Patch(kind.reference, values, rounding)}
