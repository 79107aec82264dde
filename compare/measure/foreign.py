"""Another solver's result as a measured level."""

from dataclasses import replace

import numpy as np

from ...analytic import ExactSolution
from ...cases import InputError
from ..readers.records import Result
from . import extent, rounding
from .bare_points import from_points
from .cell_fields import CellFields
from .frames import Frame, frame_of
from .level import Level
from .measuring import SampleSource, measure
from .reading import Reading
from .sampling import Functions, Sampler
from .survey import Survey, corners_x1, survey

# A larger coordinate belongs to no machine, and its powers would overflow.
LARGEST_COORDINATE = 1e30


def from_result(exact: ExactSolution, result: Result, reading: Reading, functions: Functions) -> Level:
    """The result's level, with its fields measured against `exact`. One that does not fit the case is refused."""
    case = exact.case
    largest = np.abs(result.points).max()
    if largest > LARGEST_COORDINATE:
        raise InputError(f"{result.source}: a coordinate is {largest:.3g}, beyond any machine")
    unit = _unit(result, reading)
    frame = frame_of(case, result)
    x1 = case.coordinates.local(frame.points(result.points * unit)).x1

    if result.blocks:
        corners = np.concatenate([corners_x1(block, x1).ravel() for block in result.blocks])
        if case.exterior == "open":
            extent.require_interfaces(case, result.source, corners, unit)
        extent.require_fit(case, result.source, corners, unit, is_mesh=True)
        mesh = survey(case, result, x1, unit)
        level, samples = _from_cells(frame, result, mesh, reading.order, functions)
    else:
        extent.require_fit(case, result.source, x1, unit, is_mesh=False)
        level, samples = from_points(frame, result, x1, unit, reading.order)

    level = replace(level, h=reading.h or level.h)
    return measure(exact, level, samples)


def _unit(result: Result, reading: Reading) -> float:
    """Metres to the unit of the result's coordinates."""
    if reading.length_unit:
        return extent.metres_per(reading.length_unit, "--length-unit")
    return extent.metres_per(result.length_unit or "m", result.source)


def _from_cells(
    frame: Frame, result: Result, mesh: Survey, stated_order: int | None, functions: Functions
) -> tuple[Level, SampleSource]:
    """The level without its errors, and the samples to measure them from."""
    case = frame.case
    fields = CellFields(frame, result, mesh, functions, stated_order)
    sampler = Sampler(frame, result, mesh, fields, functions)
    round_off = dict.fromkeys(fields.promised_rates, rounding.of_field(result))
    if "B" in fields.derived:
        round_off["B"] = rounding.of_curl(result, mesh.steepness, fields.order)
    level = Level(
        h=mesh.h,
        cells=mesh.cells,
        values={},
        errors={},
        layer_errors={},
        source=result.source,
        order=fields.order,
        promised_rates=fields.promised_rates,
        round_off=round_off,
        straight=fields.order > 1 and case.coordinates.curved and mesh.straight,
        stretched=mesh.stretched,
        smeared=fields.grades_smeared_field,
        uncertain_order=fields.uncertain_order,
        written_B_differs=sampler.written_B_differs(),
        gaps=extent.gaps(case, result.source, mesh.shares, is_mesh=True),
        notes=(*result.notes, *mesh.notes, *fields.notes),
    )
    return level, sampler.samples
