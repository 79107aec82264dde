"""The verdict on one ladder of stored solves, by the rule of `validate` and `grade`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ....cases import InputError
from ...measure.level import INTERIOR, Level
from ...measure.own_values import with_own_values
from ...verdicts.grid_index import grid_convergence
from ...verdicts.rates import distinct_levels
from ...verdicts.verdict import Finding
from ..convergence.assessment import assess
from ..convergence.results import Convergence
from ..grading import judged_ladder
from ..validation import builtin_ladder, judged_values
from .entry import level_of
from .outcome import Row, StudyLadder
from .plan import PlannedLadder
from .settings import Settings, as_keys
from .solve import exact_solution, without
from .store import Store


def judged(plan: PlannedLadder, settings: Settings, store: Store, errors: Mapping[str, str | None]) -> StudyLadder:
    problem, force = plan.problem, plan.problem.case.coordinates.force_name
    ladder = StudyLadder(
        problem.name, problem.values, plan.solver.name, plan.order, plan.family, plan.geometry, force, "skipped", []
    )
    if plan.skipped:
        return replace(ladder, reasons=[plan.skipped])
    stored = {solve.level + 1: store.get(solve.key) for solve in plan.solves}
    entries = {level: data for level, data in stored.items() if data}
    failed = [
        Row(solve.level + 1, failure=errors.get(solve.key) or "its entry was removed from the store")
        for solve in plan.solves
        if solve.level + 1 not in entries
    ]
    doubts = [f"{len(failed)} of its {len(plan.solves)} solves failed."] * bool(failed)
    ladder = replace(ladder, verdict="inconclusive", reasons=doubts, levels=failed)
    if not entries:
        return ladder
    try:
        found = _assessed(plan, list(entries.values()), settings.tolerance, doubts)
    except InputError as error:
        return replace(ladder, reasons=[*doubts, without(plan.solves[0].folder, str(error))])
    keys = _keys(settings, force)
    if plan.solver.files:  # given in any order
        rows = [_row(number, level, {}, keys) for number, level in enumerate(found.levels, 1)]
        rows += [replace(row, level=number) for number, row in enumerate(failed, len(rows) + 1)]
    else:
        pairs = zip(entries.items(), found.levels, strict=True)
        rows = [_row(number, level, entry["resolution"], keys) for (number, entry), level in pairs] + failed
    return replace(
        ladder,
        order=plan.order or found.order,
        verdict=found.verdict,
        reasons=_reasons(found),
        expected=plan.geometry == "straight" and _only_straight(found),
        levels=sorted(rows, key=lambda row: row.level),
        rates={key: rate for key, rate in found.rates.items() if key in keys},
        exact={key: value for key, value in found.exact.items() if key in keys},
        gci={key: index for key in keys if key in found.exact and (index := _grid_index(found, key))},
        notes=found.notes,
    )


def _keys(settings: Settings, force: str) -> list[str]:
    methods = [f"{force}_{method}" for method in settings.force_methods]
    return ["A", "B", INTERIOR, "J", force, "loss", "voltage", *methods]


def _assessed(
    plan: PlannedLadder, entries: list[dict[str, Any]], tolerance: float | None, doubts: list[str]
) -> Convergence:
    solver, exact = plan.solver, exact_solution(plan.solves[0].case)
    levels = [level_of(exact, entry) for entry in entries]
    found = min(level.order for level in levels)
    if plan.order and found < plan.order:
        doubts = [*doubts, f"Order {plan.order} was asked for, but the results hold polynomials of order {found}."]
    more = [Finding("inconclusive", "solver", doubt) for doubt in doubts]
    if solver.kind == "built-in":
        ladder = builtin_ladder(exact, levels)
        return assess(ladder, solver.name, judged_values(exact.case), tolerance, more)
    if solver.values and len(entries) == len(plan.solves):
        levels = with_own_values(exact, levels, plan.solves[0].folder / solver.values)
    return judged_ladder(exact, levels, solver.name, tolerance, more)


def _row(number: int, level: Level, resolution: dict[str, float], keys: list[str]) -> Row:
    costs = {"cells": level.cells, "unknowns": level.unknowns, "seconds": level.seconds, **resolution}
    return Row(
        level=number,
        h=level.h,
        costs={key: cost for key, cost in costs.items() if cost},
        values={key: level.values[key] for key in keys if key in level.values},
        errors={key: error for key in keys if (error := level.errors.get(key)) is not None},
    )


def _reasons(found: Convergence) -> list[str]:
    """A diagnosis of the field needs its samples, which are not stored; one of a scalar or of the cells does not."""
    told = [each for each in found.diagnoses if each.code == "straight-edges" or "quantity" in each.evidence]
    against = [each for each in found.findings if each.verdict != "pass"]
    return [as_keys(each.message) for each in (*against, *told)]


def _only_straight(found: Convergence) -> bool:
    """Whether the rate alone falls short, while the field and the scalars approach the exact ones."""
    return {finding.about for finding in found.findings if finding.verdict != "pass"} == {"geometry"}


def _grid_index(found: Convergence, key: str) -> dict[str, Any] | None:
    """What a user without the exact value would quote, for each force method as well."""
    h = [level.h for level in found.levels if level.h]
    if len(h) < len(found.levels) or len(finest := distinct_levels(h)[-3:]) < 3:
        return None
    index = grid_convergence([h[level] for level in finest], [found.levels[level].values[key] for level in finest])
    covers = index.covers(found.exact[key])
    return {"order": index.order, "gci": index.gci, "behaviour": index.behaviour, "covers": covers}
