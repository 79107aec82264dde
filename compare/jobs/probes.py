"""The exact fields at the points of a table."""

from os import PathLike
from typing import Any

import numpy as np

from ...analytic import ExactSolution
from ...cases import InputError
from ..measure.extent import metres_per
from ..readers import Table, read_table


def fields_at(solution: ExactSolution, path: str | PathLike[str]) -> list[dict[str, Any]]:
    """Each point's position, and Cartesian A, B, H and J as [re, im] pairs; a field that is unbounded there is None."""
    table, case = read_table(path), solution.case
    points = _points(table, needs_z=case.geometry == "sphere")
    layers = case.layer_at(case.coordinates.local(points).x1)
    in_iron = np.flatnonzero((layers < 0) | ((layers == len(case.layers)) & (case.exterior != "open")))
    try:
        fields = solution.fields(points)
    except InputError as error:
        raise InputError(
            f"{table.source}: " + (f"line {table.lines[in_iron[0]]}: " if len(in_iron) else "") + str(error)
        ) from None
    pairs = {name: np.stack([field.real, field.imag], axis=-1) + 0.0 for name, field in fields._asdict().items()}
    return [
        {"position": point}
        | {name: field[row].tolist() if np.isfinite(field[row]).all() else None for name, field in pairs.items()}
        for row, point in enumerate(points.tolist())
    ]


def _points(table: Table, needs_z: bool) -> np.ndarray:
    columns = [table.find(axis) for axis in "xyz"]
    if columns == [None] * 3 and (not table.names or table.header_is_comment) and table.width in (2, 3):
        columns = [0, 1, 2 if table.width == 3 else None]
    if None in columns[: 2 + needs_z]:
        found = f"its columns are {', '.join(table.names)}" if table.names else f"it has {table.width} and no header"
        raise InputError(f"{table.source}: needs the columns {'x, y and z' if needs_z else 'x and y'}; {found}")
    points = np.zeros((len(table.lines), 3))
    for axis, column in enumerate(columns):
        if column is not None:
            points[:, axis] = table.real(column) * metres_per(table.unit(column) or "m", table.source)
    if np.abs(points).max() > 1e30:
        line = table.lines[int(np.abs(points).max(axis=1).argmax())]
        raise InputError(f"{table.source}: line {line}: the point is beyond any machine")
    return points
