"""A result that a program hands over without a file."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...cases import Case, InputError
from ..readers.records import Block, CellValues, Field, Result, Shape

FieldData = ArrayLike | Callable[[np.ndarray], np.ndarray]

_TRIANGLE = [(0, 0), (1, 0), (0, 1), (0.5, 0), (0.5, 0.5), (0, 0.5)]
_SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1), (0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5), (0.5, 0.5)]
_TETRAHEDRON = [
    (0, 0, 0),
    (1, 0, 0),
    (0, 1, 0),
    (0, 0, 1),
    (0.5, 0, 0),
    (0.5, 0.5, 0),
    (0, 0.5, 0),
    (0, 0, 0.5),
    (0.5, 0, 0.5),
    (0, 0.5, 0.5),
]


@dataclass(frozen=True)
class SolverResult:
    """One level of a ladder, in metres.

    `points` is (n, 2) or (n, 3). `cells` is (m, nodes) in VTK's order: triangles of 3 or 6 nodes, quadrilaterals of 4,
    8 or 9, or tetrahedra of 4 or 10. `A` and `B` are complex arrays with a row for each point, each cell or each node
    of each cell; or functions of points (n, 3). A function needs no `points`: it is then sampled over the whole
    machine. Without `cells`, give the mesh size `h`. `values` holds the solver's own scalars, as {"torque": 1.08}.
    """

    points: ArrayLike | None = None
    cells: ArrayLike | None = None
    A: FieldData | None = None
    B: FieldData | None = None
    h: float | None = None
    values: Mapping[str, float] = field(default_factory=dict)


def as_result(case: Case, given: SolverResult, source: str) -> tuple[Result, dict[str, Any]]:
    """The result as if it had been read from a file, and the fields that are functions."""
    data: dict[Any, Any] = {name: value for name, value in (("A", given.A), ("B", given.B)) if value is not None}
    if not data:
        raise InputError(f"{source}: give A or B")
    functions = {name: value for name, value in data.items() if callable(value)}
    if given.points is None and (given.cells is not None or len(functions) < len(data)):
        raise InputError(f"{source}: arrays need points")
    points = _array(_whole_machine(case) if given.points is None else given.points, float, source, "points")
    if points.ndim != 2 or points.shape[1] not in (2, 3):
        raise InputError(f"{source}: points must have the shape (n, 2) or (n, 3), not {points.shape}")
    points = np.pad(points, ((0, 0), (0, 3 - points.shape[1])))
    block = None if given.cells is None else _block(given.cells, points, source)
    if block is None:
        data, functions = {name: value(points) if callable(value) else value for name, value in data.items()}, {}
    arrays = {name: value for name, value in data.items() if name not in functions}
    fields = {
        name: _field(name, _array(value, complex, source, name), len(points), block, source)
        for name, value in arrays.items()
    }
    single = any(np.asarray(array).dtype in (np.float32, np.complex64) for array in (given.points, *arrays.values()))
    return Result(source, points, () if block is None else (block,), fields, 1e-7 if single else 1e-16), functions


def _array(value: Any, kind: type, source: str, name: str) -> np.ndarray:
    try:
        array = np.asarray(value, kind)
    except (TypeError, ValueError):
        raise InputError(f"{source}: {name} must be an array of numbers") from None
    if not array.size or not array.ndim or not np.isfinite(array).all():
        raise InputError(f"{source}: {name} must be an array of finite numbers, and not empty")
    return array


def _block(cells: ArrayLike, points: np.ndarray, source: str) -> Block:
    given = _array(cells, float, source, "cells")
    if given.ndim != 2 or given.min() < 0 or given.max() >= len(points) or (given % 1).any():
        raise InputError(f"{source}: cells must be (cells, nodes), with point numbers from 0 to {len(points) - 1}")
    layouts: dict[int, tuple[Shape, Any]] = dict.fromkeys((4, 10), ("tetrahedron", _TETRAHEDRON))
    if not np.ptp(points[:, 2]):
        layouts = dict.fromkeys((3, 6), ("triangle", _TRIANGLE)) | dict.fromkeys((4, 8, 9), ("quadrilateral", _SQUARE))  # type: ignore
    if given.shape[1] not in layouts:
        raise InputError(f"{source}: these cells have {given.shape[1]} nodes, and must have one of {sorted(layouts)}")
    shape, reference = layouts[given.shape[1]]
    return Block(shape, np.array(reference[: given.shape[1]], float), given.astype(int))


def _field(name: str, values: np.ndarray, count: int, block: Block | None, source: str) -> Field:
    if len(values) == count and values.ndim <= 2 and values.size <= 3 * count:
        at_points = values.reshape(count, -1)
        if block is None:
            return Field(name, at_points=at_points)
        return Field(name, (CellValues(block.reference, at_points[block.nodes]),))
    if block is not None and len(values) == len(block.nodes):
        is_nodal = values.ndim == 3 or (name == "A" and block.shape != "tetrahedron")
        if is_nodal and values.shape[:2] == block.nodes.shape and values.size <= 3 * block.nodes.size:
            return Field(name, (CellValues(block.reference, values.reshape(*block.nodes.shape, -1)),))
        if values.ndim <= 2 and values.size <= 3 * len(values):
            return Field(name, (CellValues(block.reference.mean(axis=0)[None], values.reshape(len(values), 1, -1)),))
    raise InputError(f"{source}: {name} has the shape {values.shape}: it needs a row for each point, or for each cell")


def _whole_machine(case: Case) -> np.ndarray:
    """Points spread evenly over each layer by a low-discrepancy sequence, in proportion to its size."""
    from scipy.stats import qmc

    from ...cases.geometry import Local

    u, v, w = qmc.Halton(3, scramble=False).random(20_001)[1:].T
    power, edges = 1 + case.coordinates.curved + case.coordinates.s, np.array(case.edges)
    x1 = np.interp(u, [0, 1], edges[[0, -1]] ** power) ** (1 / power)
    x1[: len(case.layers)] = (edges[:-1] + edges[1:]) / 2  # no layer is too thin to be seen
    colatitude = np.arccos(1 - 2 * w) if case.coordinates.s else np.full(len(u), np.pi / 2)
    return case.coordinates.points(Local(x1, 2 * np.pi * v / (case.wavenumber or 1), colatitude))
