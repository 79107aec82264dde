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
from ..measure.level import Level
from ..measure.measuring import measure
from ..measure.own_values import with_own_values
from ..measure.references import references
from ..readers import read_result
from ..verdicts.ladder import Ladder
from ..verdicts.verdict import BAND, Finding, percent
from .convergence.assessment import assess
from .convergence.report import Report
from .convergence.results import Convergence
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
        levels = with_own_values(exact, levels, values)
    return Report([judged_ladder(exact, levels, "your solver", tolerance)])


def require_options(tolerance: float | None, order: int | None, sizes: Iterable[float | None] = ()) -> None:
    for flag, value in [("--tolerance", tolerance), *(("--h", size) for size in sizes)]:
        if value is not None and not (math.isfinite(value) and 1e-30 < value < 1e30):
            raise InputError(f"{flag}: must be a positive number, not {value}")
    if order is not None and not 1 <= order <= 10:
        raise InputError(f"--order: must be 1 to 10, not {order}")


def measured_level(exact: ExactSolution, result: ResultLike, name: str, field: str | None, reading: Reading) -> Level:
    """The level, which no longer holds the result's arrays."""
    keys = references(exact)
    if isinstance(result, SolverResult):
        require_options(None, None, [result.h])
        read, functions = as_result(exact.case, result, name)
        level, samples = from_result(exact.case, read, replace(reading, h=reading.h or result.h), functions)
        level = replace(level, values=_checked(result.values, keys, name))
    else:
        level, samples = from_result(exact.case, read_result(result, field), reading)
    with threadpool_limits(1):
        level = measure(exact, level, samples)
    if not level.field_errors:
        raise InputError(f"{name}: the exact field is zero, or is not graded, at every one of its points")
    return level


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


def judged_ladder(
    exact: ExactSolution,
    levels: list[Level],
    solver: str,
    tolerance: float | None,
    more: Iterable[Finding] = (),
) -> Convergence:
    levels, orders = _in_order(levels), {level.order for level in levels}
    ladder = Ladder(exact, levels, smoothness(exact.case))
    if not ladder.fields:
        held = "; ".join(f"{level.source} has {', '.join(level.field_errors)}" for level in levels)
        raise InputError(f"the results have no field in common: {held}. Choose one with --field")
    if all(level.uncertain_order for level in levels) and (ladder.rate("B") or 0) > ladder.order + 1 - 2 * BAND:
        ladder = Ladder(exact, [_one_order_more(level) for level in levels], ladder.cap)

    more = list(more)
    if len(orders) > 1:
        message = (
            f"The results have elements of the orders {sorted(orders)}; a ladder keeps one, or names it with --order."
        )
        more.append(Finding("inconclusive", "levels", message))
    differs = ladder.finest.written_B_differs
    if differs and "B" in ladder.fields and differs > 2 * ladder.errors("B")[-1] + 0.01:
        message = (
            f"The written B is {percent(differs)} off the curl of A, which was graded: check it with --field B=NAME."
        )
        more.append(Finding("inconclusive", "coverage", message))
    partial = {key for level in levels for key in level.values} - set(ladder.values)
    more += [
        Finding("inconclusive", key, f"The {key} is given for only some of the levels.") for key in sorted(partial)
    ]
    return assess(ladder, solver, ladder.values, tolerance, more)


def _one_order_more(level: Level) -> Level:
    orders = {name: order + 1 for name, order in level.promised_rates.items()}
    return replace(level, order=level.order + 1, promised_rates=orders, best_errors={})


def _in_order(levels: list[Level]) -> list[Level]:
    """Coarse to fine; without sizes, by falling error."""
    if all(level.h for level in levels):
        levels = sorted(levels, key=lambda level: -(level.h or 0))
    else:
        levels = sorted(levels, key=lambda level: -min(level.field_errors.values()))
    for coarse, fine in itertools.pairwise(levels):
        errors = fine.field_errors
        twins = coarse.cells == fine.cells and coarse.field_errors == errors
        if (twins and max(errors.values()) > 1e-12) or _same_size(coarse, fine):
            raise InputError(
                f"{coarse.source} and {fine.source}: the same mesh, or the same size, is given "
                "twice; a ladder needs a different one for each level"
            )
    return levels


def _same_size(one: Level, other: Level) -> bool:
    return bool(one.h and other.h and math.isclose(one.h, other.h, rel_tol=1e-5))
