"""Another solver's result, brought to the form in which every result is compared."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...cases import Case, InputError
from ...cases.results import Samples
from ..readers.records import Result
from . import extent, polynomials
from .cell_fields import CellFields, gradable
from .frames import Frame, frame_of
from .level import Level
from .measuring import SampleSource
from .sampling import CHUNK, Functions, Sampler
from .survey import survey

SOLVER_TOLERANCE = 1e-9  # no solver is asked for more digits than this


@dataclass(frozen=True)
class Reading:
    """What the user says about a result."""

    h: float | None = None
    order: int | None = None
    length_unit: str | None = None


def from_result(
    case: Case, result: Result, reading: Reading, functions: Functions | None = None
) -> tuple[Level, SampleSource]:
    """The level without its errors, and the samples to measure them from."""
    if np.abs(result.points).max() > 1e30:
        raise InputError(f"{result.source}: a coordinate is {np.abs(result.points).max():.3g}, beyond any machine")
    place = "--length-unit" if reading.length_unit else result.source
    unit, frame = extent.metres_per(reading.length_unit or result.length_unit or "m", place), frame_of(case, result)
    x1 = case.coordinates.local(frame.points(result.points * unit)).x1
    if not result.blocks:
        extent.require_fit(case, result.source, x1, unit, is_mesh=False)
        return _from_points(frame, result, x1, unit, reading)
    corners = np.concatenate(
        [x1[block.nodes[:, : polynomials.CORNERS[block.shape]]].ravel() for block in result.blocks]
    )
    if case.exterior == "open":
        extent.require_interfaces(case, result.source, corners, unit)
    extent.require_fit(case, result.source, corners, unit, is_mesh=True)
    return _from_cells(frame, result, x1, unit, reading, functions or {})


def _from_cells(
    frame: Frame, result: Result, x1: np.ndarray, unit: float, reading: Reading, functions: Functions
) -> tuple[Level, SampleSource]:
    mesh = survey(frame.case, result, x1, unit)
    fields = CellFields(frame, result, mesh, tuple(functions), reading.order)
    sampler, order = Sampler(frame, result, unit, mesh, fields, functions), fields.order
    floor = max(3 * result.precision, SOLVER_TOLERANCE)
    in_curl = min(result.precision * mesh.steepness * order**2, 0.3) * ("B" in fields.derived)
    level = Level(
        values={},
        errors={},
        layer_errors={},
        order=order,
        h=reading.h or mesh.h,
        cells=mesh.cells,
        promised_rates=fields.orders,
        round_off={name: max(floor, in_curl * (name == "B")) for name in fields.orders},
        source=result.source,
        straight=order > 1 and frame.case.coordinates.curved and mesh.straight,
        stretched=mesh.stretched,
        smeared=any(fields.smeared(name) for name in fields.orders if name not in fields.derived),
        uncertain_order=fields.uncertain,
        written_B_differs=sampler.written_B_differs(),
        gaps=tuple(extent.gaps(frame.case, result.source, mesh.shares, is_mesh=True)),
        notes=(*result.notes, *mesh.notes, *fields.notes),
    )
    return level, sampler.samples


def _from_points(
    frame: Frame, result: Result, x1: np.ndarray, unit: float, reading: Reading
) -> tuple[Level, SampleSource]:
    """Every row counts the same."""
    case, order, layers = frame.case, reading.order or 1, frame.case.layer_at(x1)
    inside = (layers < len(case.layers)) | (case.exterior != "open")
    points, layers = frame.points(result.points * unit)[inside], np.clip(layers[inside], 0, len(case.layers) - 1)
    written = {name: field.at_points for name, field in result.fields.items() if field.at_points is not None}
    fields = {name: frame.vector(name, values[inside], points) for name, values in written.items()}
    notes = list(result.notes)
    if case.model == "maxwell" and "A" in fields and len(fields) > 1:
        del fields["A"]
    if case.wound and len(fields) > 1:
        fields.pop("J", None)  # it may hold the belts' own
    orders = gradable(case, result.source, {name: order + (name != "B" and case.model != "maxwell") for name in fields})

    # On an interface B and J have two values, and a point does not say which one it holds.
    near = (2 * min(result.precision, 1e-5) + 1e-12) * np.abs(case.edges).max()
    on_interface = np.abs(x1[inside, None] - case.edges[1:-1]).min(axis=1, initial=np.inf) < near
    weights = np.where(on_interface & (set(orders) != {"A"}), 0.0, 1.0)
    if not weights.all():
        notes.append(
            f"{result.source}: {np.sum(weights == 0)} points on interfaces, where B and J jump, are not graded."
        )
    if not inside.all():
        notes.append(f"{result.source}: {np.sum(~inside)} points in the open exterior are not graded.")
    if not reading.order:
        notes.append("Points are taken to come from elements of order 1; --order says otherwise.")

    def samples() -> Iterator[Samples]:
        for rows in (slice(first, first + CHUNK) for first in range(0, len(points), CHUNK)):
            values = {name: fields[name][rows, None] for name in orders}
            yield Samples(points[rows, None], weights[rows, None], layers[rows], values)

    level = Level(
        values={},
        errors={},
        layer_errors={},
        order=order,
        h=reading.h,
        cells=len(points),
        promised_rates=orders,
        round_off=dict.fromkeys(orders, max(3 * result.precision, SOLVER_TOLERANCE)),
        source=result.source,
        gaps=tuple(extent.gaps(case, result.source, np.bincount(layers, weights, len(case.layers)), is_mesh=False)),
        notes=tuple(notes),
    )
    return level, samples
