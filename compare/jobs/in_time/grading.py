"""The verdict on another solver's runs in time."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ....analytic import ExactSolution
from ....cases import InputError
from ....cases.scales import smoothness
from ....fem.system import one_thread
from ...diagnoses.in_time import diagnosed_in_time
from ...measure.in_time.curves import by_route, curves_of
from ...measure.in_time.run import Run, measured_run
from ...measure.in_time.times import graded_indices, targets_of
from ...measure.reading import Reading
from ...measure.thresholds import LEAST_REFINEMENT, SAME_SOLUTION
from ...measure.value_histories import History
from ...readers import Series
from ...verdicts import rates
from ...verdicts.finding import Finding, worst
from ...verdicts.in_time import Curves, LadderInTime, along_exact, shape_findings
from ...verdicts.verdict import bound, findings, trends
from ..convergence.assessment import concluded, statements
from ..convergence.foreign_ladder import doubts_about, require_common_field
from ..convergence.results import Convergence


def judged_runs(
    exact: ExactSolution,
    runs: Sequence[Series],
    readings: Sequence[Reading],
    histories: Sequence[History | None],
    solver: str,
    tolerance: float | None,
    more: Iterable[Finding] = (),
    steps: Sequence[float] | None = None,
) -> Convergence:
    """One run for each level, in any order. `steps` are the time steps that the solver was told, in seconds."""
    with one_thread():
        measured = _measured(exact, runs, readings, steps or [None] * len(runs))
        measured = [_with_curves(exact, run, history) for run, history in zip(measured, histories, strict=True)]
        measured, curves = _with_values(_coarse_to_fine(measured))
        ladder = LadderInTime(exact, [run.level for run in measured], smoothness(exact.case), _steps(measured))
        require_common_field(ladder)
        found = findings(ladder, ladder.values, tolerance)
        of_shapes = [each for key in ladder.values for each in _of_shape(ladder, key, curves[key], tolerance)]
        found, diagnoses = diagnosed_in_time(ladder, measured, [*found, *of_shapes])
        found = [*found, *more, *doubts_about(ladder)]
        verdict = worst(each.verdict for each in found)
        stated_bound = bound(trends(ladder)[0]) if verdict == "pass" else None
        found += statements(ladder, ladder.values, stated_bound)

    study = concluded(ladder, solver, [], found, diagnoses, stated_bound)
    levels = [replace(run.level.without_samples(), values={}) for run in measured]
    study = replace(study, levels=levels, exact={}, scales={}, notes=_notes(exact, study))
    return _with_orders(study, ladder)


def _measured(
    exact: ExactSolution, runs: Sequence[Series], readings: Sequence[Reading], steps: Sequence[float | None]
) -> list[Run]:
    graded = [np.array(run.times)[graded_indices(exact.case, run.times, run.source)] for run in runs]
    targets = targets_of(graded).tolist()
    measured: list[Run] = []
    for run, reading, step in zip(runs, readings, steps, strict=True):
        twins = sorted((each.twin for each in measured if each.twin), key=lambda found: found.is_sure)
        hint = twins[-1].twin.scheme if twins else None
        measured.append(measured_run(exact, run, reading, targets, step, hint))
    return [run.led_by_twin() for run in measured] if _all_match(measured) else measured


def _all_match(runs: list[Run]) -> bool:
    return all(run.twin and run.twin.is_sure for run in runs)


def _coarse_to_fine(runs: list[Run]) -> list[Run]:
    """By falling size; on one mesh, or without sizes, by falling error. One run given twice is refused."""
    sizes = [run.level.h or 0 for run in runs]
    by_error = sorted(runs, key=lambda run: -(run.level.twin or min(run.level.field_errors.values())))
    errors = [tuple(run.level.field_errors.values()) for run in by_error]
    for index in range(1, len(runs)):
        if errors[index] == errors[index - 1]:
            twice = " and ".join(run.level.source for run in by_error[index - 1 : index + 1])
            raise InputError(
                f"{twice}: the same run is given twice; a ladder needs another mesh or step for each level"
            )
    if not all(sizes) or max(sizes) < LEAST_REFINEMENT * min(sizes):
        return by_error
    return sorted(by_error, key=lambda run: -(run.level.h or 0))


def _steps(runs: list[Run]) -> list[float]:
    """In seconds, as far as they are known. Otherwise each is taken for half the one before."""
    told = [run.pace.step or (run.level.timing and run.level.timing.step) for run in runs]
    for steps in (told, [run.pace.interval for run in runs]):
        if all(steps) and steps == sorted(set(steps), reverse=True):  # type: ignore
            return steps  # type: ignore
    return [2.0**-index for index in range(len(runs))]


def _with_curves(exact: ExactSolution, run: Run, history: History | None) -> Run:
    level = run.level
    assert level.timing
    timing = replace(level.timing, step=level.timing.step or run.pace.step)
    if history is None:
        return run._replace(level=replace(level, timing=timing))
    curves = curves_of(exact, history, level.source)
    errors = level.errors | {key: curve.error for key, curve in curves.items()}
    level = replace(level, timing=replace(timing, curves=curves), errors=errors, unjudged=history.unjudged)
    return run._replace(level=level)


def _with_values(runs: list[Run]) -> tuple[list[Run], dict[str, list[Curves]]]:
    """Each curve at the times that the tables share, and as one scalar of its level."""
    given = [run.level.timing.curves if run.level.timing else {} for run in runs]
    tables = [next(iter(curves.values())).times for curves in given if curves]
    by_key: dict[str, list[Curves]] = {}
    changed = []
    for run, curves in zip(runs, given, strict=True):
        values = {}
        recomputed = {}
        if curves:
            times = next(iter(curves.values())).times
            rows = np.abs(times[:, None] - targets_of(tables)).argmin(axis=0)
            twin = run.twin and (run.twin.twin if _all_match(runs) else run.twin.on_ladder)
            routes = by_route(twin, times[rows]) if twin and not run.level.conductors_only else {}
            for key, curve in curves.items():
                scale = curve.scale
                of_twin = {route: each / scale for route, each in routes.get(key, {}).items()}
                shared = Curves(curve.values[rows] / scale, curve.exact[rows] / scale, of_twin)
                by_key.setdefault(key, []).append(shared)
                values[key] = scale * along_exact(shared.own, shared)
                recomputed[key] = {route: scale * along_exact(each, shared) for route, each in of_twin.items()}
        changed.append(run._replace(level=replace(run.level, values=values, recomputed=recomputed)))
    return changed, by_key


def _of_shape(ladder: LadderInTime, key: str, curves: list[Curves], tolerance: float | None) -> Iterator[Finding]:
    """A `tolerance` takes the place of the ladder's length and fineness here too."""
    assert ladder.finest.timing
    for finding in shape_findings(ladder, key, curves, ladder.finest.timing.curves[key]):
        if tolerance is None or finding.about not in ("levels", "sight"):
            yield finding


def _notes(exact: ExactSolution, study: Convergence) -> list[str]:
    """Without those that speak of phasors."""
    notes = [note for note in study.notes if note in exact.notes_in_time or note not in exact.notes]
    if not exact.case.from_rest:
        notes.append("The case has no rise_time, so the last period of each run is graded against the periodic state.")
    return notes


def _with_orders(study: Convergence, ladder: LadderInTime) -> Convergence:
    """In space against h, and in time against the step. Where that is not known, it is taken to go as h."""
    timings = [level.timing for level in study.levels if level.timing]
    if study.verdict == "fail" and any(each.about == ladder.written[0] for each in study.objections):
        # The distance from the twin then holds the mistake too.
        timings = [replace(timing, time_error=None) for timing in timings]
        levels = [replace(level, timing=timing) for level, timing in zip(study.levels, timings, strict=True)]
        study = replace(study, levels=levels)

    def order(sizes: Sequence[float], errors: Sequence[float | None]) -> float | None:
        pair = rates.distinct_levels(sizes)[-2:]
        if len(pair) < 2 or not all((errors[index] or 0) > SAME_SOLUTION**2 for index in pair):
            return None
        return rates.rate(sizes, [error or 0 for error in errors], *pair)

    steps = [timing.step or 0 for timing in timings]
    in_time = order(steps if all(steps) else ladder.h, [timing.time_error for timing in timings])
    in_space = None if ladder.keeps_mesh else order(ladder.h, [timing.space_error for timing in timings])
    return replace(study, order_in_space=in_space, order_in_time=in_time)
