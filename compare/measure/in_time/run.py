"""A run's level: its errors over the mesh and the times together, and its distances from the right fields."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....analytic import ExactSolution
from ....cases import Case, InputError, limits
from ....fem.twin import Scheme, TwinSolver
from ....fem.twin.stepping import METHODS, Stepping
from ...readers import Series
from .. import exterior
from ..comparison import Comparison, Distance, distance_to, with_exact
from ..foreign import with_mesh_check, without_twin
from ..graded import exact_fields
from ..level import Level
from ..measuring import KEPT_POINTS, free_constant, picture_in_time, prepared, with_errors
from ..norms import TINY, SquaredNorms, remainder
from ..picture import Picture, joined
from ..predictors import Predictor
from ..reading import Reading
from ..thresholds import CLEAR
from ..timing import Timing
from .kept import ExactRun, Kept
from .search import Found, Pace, nearest_twin, nearest_writer
from .steps import Step, Steps
from .times import graded_indices, least_interval, nearest_indices
from .twin import Clock, TwinInTime


class Run(NamedTuple):
    level: Level
    pace: Pace
    twin: Found | None  # of the first field
    from_leader: dict[str, Distance]  # of each further field, from what follows from the first one's twin

    def led_by_twin(self) -> "Run":
        """With those as the further fields' distances. That needs a twin that matches on every level."""
        comparisons = dict(self.level.comparisons)
        for name, distance in self.from_leader.items():
            comparisons[name] = replace(comparisons[name], distances={"twin": distance})
        return self._replace(level=replace(self.level, comparisons=comparisons))


def measured_run(
    exact: ExactSolution,
    series: Series,
    reading: Reading,
    targets: Sequence[float],
    step: float | None = None,
    hint: Scheme | None = None,
) -> Run:
    """The steps nearest to the `targets` are kept. `step` is the solver's, if known; `hint` another level's scheme."""
    case = exact.case
    graded = graded_indices(case, series.times, series.source)
    steps = Steps(exact, series, reading, nearest_indices(series.times, graded, targets))
    last = steps.at(steps.typical[-1])
    level, solvers = _with_solvers(steps, last)
    fields = _kept_fields(steps, is_whole=bool(solvers))
    if not fields:
        raise InputError(f"{series.source}: the exact field is zero, or is not graded, at every one of its points")

    pace = Pace(least_interval(case, series.times), step)
    times = [series.times[index] for index in graded]
    clock = Clock(steps.speed, _typical_rate(exact, times))
    twins = _twins(solvers, fields, clock, pace, level, hint)
    sums = _Sums(case, twins, since=fields[0].times[0], kept=fields[0].times)
    for index in graded:
        sums.add(steps.at(index), is_drawn=index == graded[-1])

    level = sums.measured(exact, replace(level, notes=(*level.notes, *steps.notes)))
    comparisons = {kept.name: _compared(exact, level, kept, twins.get(kept.name), sums) for kept in fields}
    first = fields[0]
    predictors: dict[str, Predictor] = {"exact": ExactRun(lambda: first)}
    level = replace(
        level, comparisons=comparisons, predictors=predictors, timing=Timing(times[0], times[-1], len(times))
    )
    found = twins.get(first.name)
    further = {kept.name: _from_leader(kept, twins[kept.name], sums) for kept in fields[1:] if found}
    return Run(_with_twin(exact, level, found, sums) if found else level, pace, found, further)


def _with_solvers(steps: Steps, last: Step) -> tuple[Level, list[TwinSolver]]:
    """The level with its mesh checked, and a twin's solver for each likely order."""
    case = steps.exact.case
    if last.sampler is None:
        return last.level, []
    level, checked, orders = with_mesh_check(last.level, last.sampler, limits.TWIN_UNKNOWNS_IN_TIME)
    if not checked.section or checked.stray_nodes:
        return level, []
    if steps.motion is None:
        return without_twin(level, "its mesh changes from step to step"), []
    if case.wound and steps.speed:
        return without_twin(level, "its mesh moves through the belts"), []
    if not steps.exact.time_constant:
        return without_twin(level, "nothing conducts"), []
    return level, [TwinSolver(checked.section, order) for order in orders]


def _kept_fields(steps: Steps, is_whole: bool) -> list[Kept]:
    """Each judged field that is not zero. Without a twin, a choice of its cells serves."""
    by_name = defaultdict(list)
    for index in steps.typical:
        for written in steps.at(index).written:
            by_name[written.name].append(written if is_whole else written.thinned(KEPT_POINTS))
    times = [steps.series.times[index] for index in steps.typical]
    fields = [Kept.of_steps(each, times, steps.speed) for each in by_name.values()]
    return [field for field in fields if field.norm]


def _typical_rate(exact: ExactSolution, times: list[float]) -> float:
    """In 1/s: the geometric mean of the slowest and the fastest that the graded times show."""
    case = exact.case
    fastest = max(case.pulsation, *(abs(case.slip_pulsation(order)) for order in case.leading_orders))
    slowest = 1 / (exact.time_constant or 1)
    return math.sqrt(slowest * max(slowest, fastest, 1 / times[0] if case.from_rest else 0))


def _twins(
    solvers: list[TwinSolver], fields: list[Kept], clock: Clock, pace: Pace, level: Level, hint: Scheme | None
) -> dict[str, Found]:
    """Of each field: at the first of the solvers' orders that matches, or else at the nearest."""
    first, *others = fields
    tolerance = with_exact(first, level.round_off[first.name], None).tolerance
    tried = []
    for solver in solvers:
        tried.append(nearest_twin(nearest_writer(solver, first, clock), pace, tolerance, hint))
        if tried[-1].is_sure:
            break
    if not tried:
        return {}
    found = min(tried, key=lambda each: (not each.is_sure, each.distance))
    leader = found.leader
    return {first.name: found} | {kept.name: nearest_writer(leader.solver, kept, clock, leader) for kept in others}


class _Sums:
    """Squared norms over all the graded steps, as they grow."""

    def __init__(self, case: Case, twins: dict[str, Found], since: float, kept: Sequence[float]) -> None:
        self.case = case
        self.twins = twins
        self.since = since
        self.kept = kept
        self.exact = SquaredNorms(case)
        self.errors = SquaredNorms(case)
        self.remainders = SquaredNorms(case)
        self.pictures: list[Picture] = []
        # By the field and the right one that it is held against: over all steps, and over those from the first kept on
        self._squares: dict[tuple[str, str], np.ndarray] = defaultdict(lambda: np.zeros(2))

    def add(self, step: Step, is_drawn: bool) -> None:
        rates = step.level.promised_rates
        offset = free_constant(step.exact, step.level, step.samples)
        for samples in prepared(self.case, step.level, step.samples, offset):
            fields = exact_fields(step.exact, samples)
            self.exact.add(samples, fields)
            errors = {name: samples.fields[name] - field for name, field in fields.items()}
            self.errors.add(samples, errors)
            if is_drawn and (picture := picture_in_time(self.case, step.level, samples, errors)):
                self.pictures.append(picture)
            self.remainders.add(
                samples, {name: remainder(samples, each, rates[name] - 1) for name, each in fields.items()}
            )

        counts = np.array([1, step.time >= self.since])
        for written in step.written:
            found = self.twins.get(written.name)
            written = written.along(found.twin.written.axes) if found else written
            rights = {"norm": written.values - written.exact, "exact": written.exact}
            if found:
                twin = found.twin
                limit = twin.stepped(Stepping())
                rights["twin"] = found.on_ladder.at(found.on_ladder.right, step.time)
                rights["limit"] = limit.at(twin.right, step.time)
                rights["nearest"] = found.vouched.at(twin.right, step.time)
            for key, right in rights.items():
                self._squares[written.name, key] += counts * written.absolute(written.values - right) ** 2

    def distance(self, name: str, key: str, from_kept: bool = False) -> float:
        squares, norm = (self._squares[name, each][int(from_kept)] for each in (key, "norm"))
        return math.sqrt(squares / max(norm, TINY))

    def measured(self, exact: ExactSolution, level: Level) -> Level:
        errors = self.errors.relative_to(self.exact)
        best = self.remainders.relative_to(self.exact)
        level = replace(
            level,
            error_shares={name: self.errors.shares(name) for name in errors},
            best_errors={name: error for name, error in best.items() if self.remainders.total(name)},
            picture=joined(self.pictures),
        )
        in_layers = {layer: self.errors.relative_in_layer(self.exact, layer) for layer in range(len(self.case.layers))}
        return with_errors(exact, level, errors, in_layers)


def _compared(exact: ExactSolution, level: Level, kept: Kept, found: Found | None, sums: _Sums) -> Comparison:
    """A match must hold on the steps that are not kept, too."""
    name = kept.name
    comparison = with_exact(kept, level.round_off[name], own=None)
    nearest = sums.distance(name, "exact")
    if found:
        twin = found.twin
        own = kept.error_of(exact, kept.exact)
        plain = found.on_ladder.values(found.on_ladder.right)
        words = (found.vouched.stepping.in_words, *twin.scheme.in_words, found.words)
        comparison = replace(comparison, own=own).with_twin(kept, plain, found.vouched.values(twin.right), *words)
        nearest = sums.distance(name, "nearest" if comparison.nearest_to == "twin" else "exact")

    distances = {key: _with_other_steps(each, kept, key, sums) for key, each in comparison.distances.items()}
    if found and distances["twin"].size < CLEAR * distances["exact"].size:
        del distances["exact"]  # in which the errors in space and in time may cancel
    return replace(comparison, distances=distances, nearest=max(nearest, comparison.nearest))


def _from_leader(kept: Kept, found: Found, sums: _Sums) -> Distance:
    return _with_other_steps(distance_to(kept, found.twin.values(found.twin.right)), kept, "nearest", sums)


def _with_other_steps(distance: Distance, kept: Kept, key: str, sums: _Sums) -> Distance:
    """What the steps that are not kept add to a distance counts as rough."""
    unseen = max(sums.distance(kept.name, key, from_kept=True) ** 2 - distance.size**2, 0) * kept.is_whole
    return replace(distance, rough=math.sqrt(distance.rough**2 + unseen))


def _with_twin(exact: ExactSolution, level: Level, found: Found, sums: _Sums) -> Level:
    twin: TwinInTime = found.twin
    kept = twin.written
    assert level.timing
    comparison = level.comparisons[kept.name]
    matches = comparison.matches and comparison.nearest_to == "twin"
    method = found.vouched.stepping.method if matches else None
    timing = replace(
        level.timing,
        scheme=method and METHODS[method].words,
        step=twin.stepping.step if method else None,
        space_error=kept.error_of(exact, twin.stepped(Stepping()).values(twin.right)),
        time_error=None if comparison.matches and not matches else sums.distance(kept.name, "limit"),
    )
    return replace(
        level,
        timing=timing,
        twin=sums.distance(kept.name, "twin"),
        gaps=(*level.gaps, *exterior.cut_short(twin.solver.space, level.source)),
        solved_order=twin.solver.formulation.order if matches else None,
        predictors=level.predictors | {"twin": twin, "plain": found.on_ladder},
    )
