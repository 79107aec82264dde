"""The columns of a table as points and arrays."""

from collections.abc import Callable, Sequence

import numpy as np

from ..records import precision
from ..records.content import Array, Content, Patches, checked_points, loose_points, point_patches
from ..tables.table import Table


def stacked_numbers(table: Table, columns: Sequence[int]) -> np.ndarray:
    """(rows, columns): the numbers in these columns, real or complex."""
    return np.column_stack([table.numbers(column) for column in columns])


def stacked_reals(table: Table, columns: Sequence[int]) -> np.ndarray:
    """(rows, columns): the numbers in these columns, which must be real."""
    return np.column_stack([table.real(column) for column in columns])


def point_array(name: str, components: int, read: Callable[[], np.ndarray], *, is_complex: bool) -> Array:
    """An array whose values (rows, components) come from `read`, which is called only if the array is chosen."""

    def load() -> Patches:
        values = read()
        return point_patches(loose_points(len(values)), values, text=True)

    return Array(name, components, load, is_complex=is_complex)


def point_content(
    table: Table,
    axes: Sequence[int],
    arrays: Sequence[Array],
    *,
    notes: tuple[str, ...] = (),
    length_unit: str | None = None,
) -> Content:
    """The arrays at one point for each row, whose coordinates are in the columns `axes`."""
    points = checked_points(table.source, stacked_reals(table, axes))
    return Content(
        points=points,
        groups=loose_points(len(points)),
        arrays=tuple(arrays),
        precision=precision.of_coordinates(points, text=True),
        notes=notes,
        length_unit=length_unit,
    )
