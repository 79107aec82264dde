"""Fields from a table, with or without a header."""

import re
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ...cases.errors import InputError
from . import precision
from .cell_kinds import gmsh_kind
from .content import Array, Cells, Content, checked_points, loose_points, point_patches
from .labels import quoted
from .table import Table

_ADVICE = "add a header such as x,y,z,A_re,A_im"
_LENGTH_UNIT = re.compile(r"length unit[\s:,;\"]*+([^\s,;\"]++)", re.IGNORECASE)
_GETDP_WIDTHS = (10, 14)  # type, element, x, y, z, three numbers that place the point, and a scalar or a vector

_Load = Callable[[], np.ndarray]


def read_point_table(table: Table) -> Content:
    """The points of a table, and its other columns as arrays."""
    axes = [
        table.find(axis, f"Points:{index}", f"Points_{index}", f"{axis}-coordinate", f"coord_{axis}")
        for index, axis in enumerate("xyz")
    ]
    if axes[0] is not None and axes[1] is not None:
        return _by_header(table, [axis for axis in axes if axis is not None])
    is_remark = table.header_is_comment and axes == [None] * 3 and table.find("r") is None
    if table.names and not is_remark:
        raise InputError(
            f"{table.source}: a table of points needs the Cartesian columns x and y, "
            f"but has {', '.join(map(quoted, table.names[:24]))}"
        )
    return _by_position(table)


def _by_header(table: Table, axes: list[int]) -> Content:
    units = {table.unit(axis) for axis in axes} - {None}
    units |= {match[1] for line in table.preamble if (match := _LENGTH_UNIT.match(line))} if not units else set()
    if len(units) > 1:
        raise InputError(f"{table.source}: the coordinates have different units: {', '.join(sorted(map(str, units)))}")
    arrays = [
        _array(table, name, 1, partial(_columns, table.numbers, [column]), is_complex=table.is_complex(column))
        for column, name in enumerate(table.names)
        if column not in axes and name
    ]
    return _content(table, axes, arrays, (), units.pop() if units else None)


def _by_position(table: Table) -> Content:
    """The layouts of FreeFEM and GetDP."""
    first_complex = next((column for column in range(min(table.width, 4)) if table.is_complex(column)), None)
    if first_complex in (2, 3) and table.width - first_complex <= 3:
        axes, first = range(first_complex), first_complex
        count, load = table.width - first, partial(_columns, table.numbers, range(first, table.width))
        meaning = "the complex field"
    elif content := _getdp_elements(table):
        return content
    else:
        axes, first = _real_layout(table)
        count, load = (table.width - first) // 2, partial(_halves, table, first)
        meaning = "the field's real, then imaginary part"
    note = (
        f"there is no header: columns {axes[0] + 1} to {axes[-1] + 1} are read as the coordinates, "
        f"and those from {first + 1} on as {meaning}"
    )
    return _content(table, axes, [_array(table, "values", count, load, is_complex=True)], (note,), None)


def _real_layout(table: Table) -> tuple[range, int]:
    """The columns of the coordinates, and the first of the field."""
    from_getdp = _getdp_type(table) is not None
    if from_getdp and table.width in _GETDP_WIDTHS:
        return range(2, 5), 8
    is_numbered = len(table.lines) > 2 and _are_whole(table, 0) and (np.diff(table.real(0)) == 1).all()
    if table.width in (5, 9) and not from_getdp and not is_numbered:
        return range(3), 3
    if table.width == 4 and table.real(2).any() and not is_numbered:
        return range(2), 2
    is_real = table.width in ((9, 11) if from_getdp else (3, 4, 6))
    cause = "they may hold only a real part" if is_real else "their meaning is not known"
    raise InputError(
        f"{table.source}: line {min(table.lines)}: {table.width} columns have no header, and {cause}; {_ADVICE}"
    )


def _getdp_type(table: Table) -> int | None:
    """Each row of GetDP's Table starts with the type and the number of an element."""
    if table.width < 9 or not (_are_whole(table, 0) and _are_whole(table, 1)):
        return None
    types = table.real(0)
    return int(types[0]) if (types == types[0]).all() and 0 < types[0] <= 15 else None


def _getdp_elements(table: Table) -> Content | None:
    """GetDP's Table on elements: type, number, the corners, three zeros, all real parts, all imaginary parts."""
    kind = gmsh_kind(_getdp_type(table) or 0)
    if kind is None or kind.shape is None:
        return None
    first = 5 + 3 * kind.node_count
    components = {2 * kind.node_count: 1, 6 * kind.node_count: 3}.get(table.width - first)
    if components is None:
        return None
    points = _columns(table.real, range(2, first - 3)).reshape(-1, 3)
    groups = (Cells(kind, np.arange(len(points)).reshape(-1, kind.node_count)),)
    load = partial(point_patches, groups, _halves(table, first).reshape(-1, components), text=True)
    array, note = Array("values", components, load, is_complex=True), "there is no header: each row is read as a cell"
    return Content(points, groups, (array,), precision.of_coordinates(points, text=True), (note,))


def _are_whole(table: Table, column: int) -> bool:
    values = table.real(column)
    return bool((values == values.round()).all())


def _columns(read: Callable[[int], np.ndarray], columns: Sequence[int]) -> np.ndarray:
    return np.column_stack([read(column) for column in columns])


def _halves(table: Table, first: int) -> np.ndarray:
    real, imaginary = np.hsplit(_columns(table.real, range(first, table.width)), 2)
    return real + 1j * imaginary


def _array(table: Table, name: str, components: int, load: _Load, *, is_complex: bool) -> Array:
    return Array(
        name, components, lambda: point_patches(loose_points(len(table.lines)), load(), text=True), 0, is_complex
    )


def _content(
    table: Table, axes: Sequence[int], arrays: list[Array], notes: tuple[str, ...], unit: str | None
) -> Content:
    points = checked_points(table.source, _columns(table.real, axes))
    rounding = precision.of_coordinates(points, text=True)
    return Content(points, loose_points(len(points)), tuple(arrays), rounding, notes, unit)
