"""The verdict on one ladder of stored solves, by the rule of `validate` and `grade`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ....cases import InputError
from ....fem.system import one_thread
from ...measure.level import INTERIOR, Level
from ...measure.own_values import with_own_values
from ...verdicts.finding import Finding
from ..builtin_ladder import builtin_ladder
from ..convergence.assessment import assess, grid_indices
from ..convergence.foreign_ladder import judged_ladder, order_shortfall
from ..convergence.results import Convergence
from ..validation import judged_values
from .batch import Batch
from .kinds import with_field
from .outcome import Row, StudyLadder
from .plan import PlannedLadder
from .settings import Settings, as_keys
from .solve import exact_solution, without

# The store's entry for each level that has one, by the level's number from 1
Entries = dict[int, dict[str, Any]]


def judged(plan: PlannedLadder, settings: Settings, batch: Batch) -> StudyLadder:
    """What the study reports of a planned ladder."""
    ladder = _unjudged(plan)
    if plan.skipped:
        return replace(ladder, verdict="skipped", reasons=[plan.skipped])

    entries, failures = _looked_up(plan, batch)
    doubts = [f"{len(failures)} of its {len(plan.solves)} solves failed."] if failures else []
    if not entries:
        return replace(ladder, reasons=doubts, levels=failures)
    try:
        with one_thread():
            convergence = _assessed(plan, entries, settings.tolerance, doubts)
    except InputError as error:
        refusal = without(plan.solves[0].folder, str(error))
        return replace(ladder, reasons=[*doubts, refusal], levels=failures)

    keys = _reported_keys(settings, ladder.force_name)
    if plan.solver.files:
        rows = _rows_of_files(convergence.levels, failures, keys)
    else:
        rows = _rows_of_meshes(convergence.levels, entries, failures, keys)
    return replace(
        ladder,
        order=plan.order or convergence.order,
        verdict=convergence.verdict,
        reasons=[as_keys(each.message) for each in (*convergence.diagnoses, *convergence.objections)],
        diagnoses=[diagnosis.to_dict() for diagnosis in convergence.diagnoses],
        expected=plan.geometry == "straight" and _is_only_held_back(convergence),
        levels=rows,
        rates={key: rate for key, rate in convergence.rates.items() if key in keys},
        exact={key: value for key, value in convergence.exact.items() if key in keys},
        gci=grid_indices(convergence.levels, _picked(convergence.exact, keys)),
        notes=convergence.notes,
    )


def _unjudged(plan: PlannedLadder) -> StudyLadder:
    """The ladder as it was planned: without levels, and so inconclusive."""
    problem = plan.problem
    return StudyLadder(
        case=problem.name,
        parameters=problem.values,
        solver=plan.solver.name,
        order=plan.order,
        family=plan.family,
        geometry=plan.geometry,
        force_name=problem.case.coordinates.force_name,
        verdict="inconclusive",
        reasons=[],
    )


def _looked_up(plan: PlannedLadder, batch: Batch) -> tuple[Entries, list[Row]]:
    """The entries that the store holds, and a row for each solve that it lacks."""
    entries = {}
    failures = []
    for solve in plan.solves:
        number = solve.level + 1
        if entry := batch.entry(solve):
            entries[number] = entry
        else:
            failures.append(Row(number, failure=batch.failure(solve)))
    return entries, failures


def _assessed(plan: PlannedLadder, entries: Entries, tolerance: float | None, doubts: list[str]) -> Convergence:
    """The verdict on the entries. Each of the `doubts` keeps it from a pass."""
    solver = plan.solver
    first = plan.solves[0]
    exact = exact_solution(first.case)
    levels = [with_field(plan.solves[number - 1], exact, entry) for number, entry in entries.items()]
    shortfall = order_shortfall(levels, plan.order) if plan.order else None
    if shortfall:
        doubts = [*doubts, shortfall]
    findings = [Finding("inconclusive", "solver", doubt) for doubt in doubts]

    if solver.kind == "built-in":
        assert plan.family
        ladder = builtin_ladder(exact, levels, plan.family)
        return _without_guess(assess(ladder, solver.name, judged_values(exact.case), tolerance, findings))
    # The table of values is not stored, but read on every run. Its rows can be matched only with all the levels.
    if solver.values and len(entries) == len(plan.solves):
        levels = with_own_values(exact, levels, first.folder / solver.values)
    convergence = judged_ladder(exact, levels, solver.name, tolerance, findings)
    return convergence if all(level.matches or level.predictors for level in levels) else _without_guess(convergence)


def _reported_keys(settings: Settings, force: str) -> list[str]:
    """The fields and scalars that a study keeps of each level."""
    methods = [f"{force}_{method}" for method in settings.force_methods]
    return ["A", "B", INTERIOR, "J", force, "loss", "voltage", *methods]


def _rows_of_files(levels: list[Level], failures: list[Row], keys: list[str]) -> list[Row]:
    """Files are given in any order, so they are numbered from coarse to fine, and those that failed come last."""
    rows = [_row(number, level, {}, keys) for number, level in enumerate(levels, 1)]
    for failure in failures:
        rows.append(replace(failure, level=len(rows) + 1))
    return rows


def _rows_of_meshes(levels: list[Level], entries: Entries, failures: list[Row], keys: list[str]) -> list[Row]:
    """Each row keeps the number of its mesh."""
    rows = list(failures)
    for number, level in zip(entries, levels, strict=True):
        row = _row(number, level, entries[number]["resolution"], keys)
        rows.append(replace(row, process_seconds=entries[number].get("process_seconds")))
    return sorted(rows, key=lambda row: row.level)


def _row(number: int, level: Level, resolution: dict[str, float], keys: list[str]) -> Row:
    costs = {"cells": level.cells, "unknowns": level.unknowns, "seconds": level.seconds, **resolution}
    return Row(
        level=number,
        h=level.h,
        costs={key: cost for key, cost in costs.items() if cost},
        values=_picked(level.values, keys),
        errors=_picked(level.errors, keys),
    )


def _picked(figures: Mapping[str, float | None], keys: list[str]) -> dict[str, float]:
    """Those figures of the `keys` that exist, in the order of the keys."""
    picked = {}
    for key in keys:
        figure = figures.get(key)
        if figure is not None:
            picked[key] = figure
    return picked


def _without_guess(convergence: Convergence) -> Convergence:
    """For levels without their fields, in which only a fault of a scalar or of the cells can be named."""
    named = [each for each in convergence.diagnoses if each.code == "straight-edges" or "quantity" in each.evidence]
    return replace(convergence, diagnoses=named)


def _is_only_held_back(convergence: Convergence) -> bool:
    """Whether straight edges lower the rate, while the field and the scalars approach the exact ones."""
    return {finding.about for finding in convergence.objections} == {"geometry"}
