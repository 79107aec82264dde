"""Another solver's results against the exact solution."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from ...analytic import ExactSolution
from ...cases import Case, InputError, load_case
from ...cases.errors import nearest
from ...cases.scales import smoothness
from ...cases.values import as_real
from ..measure.arrays import SolverResult, as_result
from ..measure.foreign import Reading, from_result
from ..measure.numerical import Numerical
from ..measure.own_values import OwnValues, read_values
from ..readers import read_result
from ..verdicts.ladder import Ladder, Rung, references, rung
from ..verdicts.verdict import BAND, Finding, percent
from .convergence.assessment import assess
from .convergence.results import Convergence, Report
from .progress import Progress

ResultLike = str | PathLike[str] | SolverResult


def grade(
    case: str | PathLike[str] | Case,
    results: ResultLike | Iterable[ResultLike],
    *,
    field: str | None = None,
    h: Sequence[float] | None = None,
    order: int | None = None,
    length_unit: str | None = None,
    values: str | PathLike[str] | None = None,
    tolerance: float | None = None,
    progress: Progress | None = None,
) -> Report:
    """Judge one result for each level of a ladder, given in any order, as files or as `SolverResult`s.

    `h` gives the mesh size of each result, which point tables need. `order` overrides the element order found in the
    results. `values` is a table of the solver's own force and loss. With `tolerance`, the finest errors must be within
    it, and fewer than three levels can pass.
    """
    given = [results] if isinstance(results, str | PathLike | SolverResult) else list(results)
    sizes = [None] * len(given) if h is None else list(h)
    if not given or len(sizes) != len(given):
        raise InputError(
            f"--h: gives {len(sizes)} sizes for {len(given)} results" if given else "grade: no results given"
        )
    require_options(tolerance, order, sizes)
    exact = ExactSolution(load_case(case))
    levels = []
    for done, (result, size) in enumerate(zip(given, sizes, strict=True)):
        name = f"result {done + 1}" if isinstance(result, SolverResult) else str(result)
        if progress:
            progress(name, done, len(given))
        levels.append(measured_level(exact, result, name, field, Reading(size, order, length_unit)))
    if values is not None:
        rows = read_values(values, references(exact), [level.numerical for level, _ in levels])
        levels = [(with_values(level, row), found) for (level, found), row in zip(levels, rows, strict=True)]
    return Report([judged_ladder(exact, levels, "your solver", tolerance)])


def require_options(tolerance: float | None, order: int | None, sizes: Iterable[float | None] = ()) -> None:
    for flag, value in [("--tolerance", tolerance), *(("--h", size) for size in sizes)]:
        if value is not None and not (math.isfinite(value) and 1e-30 < value < 1e30):
            raise InputError(f"{flag}: must be a positive number, not {value}")
    if order is not None and not 1 <= order <= 10:
        raise InputError(f"--order: must be 1 to 10, not {order}")


def measured_level(
    exact: ExactSolution, result: ResultLike, name: str, field: str | None, reading: Reading
) -> tuple[Rung, int]:
    """The level, which no longer holds the result's arrays, and the order of its elements."""
    keys = references(exact)
    if isinstance(result, SolverResult):
        require_options(None, None, [result.h])
        read, functions = as_result(exact.case, result, name)
        numerical, order = from_result(exact.case, read, replace(reading, h=reading.h or result.h), functions)
        numerical = replace(numerical, values=_checked(result.values, keys, name))
    else:
        numerical, order = from_result(exact.case, read_result(result, field), reading)
    with threadpool_limits(1):
        level = rung(exact, numerical)
    if not level.measured.errors:
        raise InputError(f"{name}: the exact field is zero, or is not graded, at every one of its points")
    return replace(level, numerical=replace(numerical, samples=tuple)), order


def _checked(values: Mapping[str, Any], keys: Mapping[str, Any], name: str) -> dict[str, float]:
    checked = {}
    for key, value in values.items():
        if key not in keys:
            raise InputError(f"{name}: values: unknown key '{key}'; {nearest(key, keys)}")
        try:
            checked[key] = 0.0 if np.isreal(value) and abs(value) < 1e-30 else as_real(value)
        except (ValueError, TypeError) as error:
            raise InputError(f"{name}: values: {key}: {error}") from None
    return checked


def with_values(level: Rung, row: OwnValues) -> Rung:
    numerical = level.numerical
    changes = {
        "values": numerical.values | row.values,
        "round_off": numerical.round_off | {"values": max(row.precision, 1e-10)},
    }
    return replace(
        level, numerical=replace(numerical, unknowns=row.unknowns, seconds=row.seconds or numerical.seconds, **changes)
    )


def judged_ladder(
    exact: ExactSolution,
    levels: list[tuple[Rung, int]],
    solver: str,
    tolerance: float | None,
    more: Iterable[Finding] = (),
) -> Convergence:
    rungs, orders = _in_order([level for level, _ in levels]), {order for _, order in levels}
    ladder = Ladder(exact, rungs, min(orders), smoothness(exact.case))
    if not ladder.fields:
        held = "; ".join(f"{level.numerical.source} has {', '.join(level.measured.errors)}" for level in rungs)
        raise InputError(f"the results have no field in common: {held}. Choose one with --field")
    if (
        all(level.numerical.uncertain_order for level in rungs)
        and (ladder.rate("B") or 0) > ladder.order + 1 - 2 * BAND
    ):
        ladder = Ladder(exact, [_one_order_more(level) for level in rungs], ladder.order + 1, ladder.cap)

    more = list(more)
    if len(orders) > 1:
        message = (
            f"The results have elements of the orders {sorted(orders)}; a ladder keeps one, or names it with --order."
        )
        more.append(Finding("inconclusive", "levels", message))
    differs = ladder.finest.numerical.written_B_differs
    if differs and "B" in ladder.fields and differs > 2 * ladder.errors("B")[-1] + 0.01:
        message = (
            f"The written B is {percent(differs)} off the curl of A, which was graded: check it with --field B=NAME."
        )
        more.append(Finding("inconclusive", "coverage", message))
    partial = {key for level in rungs for key in level.numerical.values} - set(ladder.values)
    more += [
        Finding("inconclusive", key, f"The {key} is given for only some of the levels.") for key in sorted(partial)
    ]
    return assess(ladder, solver, ladder.values, tolerance, more)


def _one_order_more(level: Rung) -> Rung:
    orders = {name: order + 1 for name, order in level.numerical.orders.items()}
    return Rung(replace(level.numerical, orders=orders), replace(level.measured, best={}))


def _in_order(rungs: list[Rung]) -> list[Rung]:
    """Coarse to fine; without sizes, by falling error."""
    if all(level.numerical.h for level in rungs):
        rungs = sorted(rungs, key=lambda level: -(level.numerical.h or 0))
    else:
        rungs = sorted(rungs, key=lambda level: -min(level.measured.errors.values()))
    for coarse, fine in itertools.pairwise(rungs):
        errors = fine.measured.errors
        twins = coarse.numerical.cells == fine.numerical.cells and coarse.measured.errors == errors
        if (twins and max(errors.values()) > 1e-12) or _same_size(coarse.numerical, fine.numerical):
            raise InputError(
                f"{coarse.numerical.source} and {fine.numerical.source}: the same mesh, or the same size, is given "
                "twice; a ladder needs a different one for each level"
            )
    return rungs


def _same_size(one: Numerical, other: Numerical) -> bool:
    return bool(one.h and other.h and math.isclose(one.h, other.h, rel_tol=1e-5))
