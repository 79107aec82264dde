"""One mesh, stepped by each scheme and measured against the exact solution."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np

from ....analytic import ExactSolution
from ....cases import Case
from ....cases.results import Fields, Samples
from ....fem.instants import Moment, complex_fields
from ....fem.integrators import Integrator, radau
from ....fem.sampling import sampled_patches, samples_on
from ....fem.stepping import FemInTime, force_and_loss
from ....meshes import Mesh
from ...measure.builtin import FIELDS, unmeasured_level
from ...measure.graded import FieldArrays, phasors, window
from ...measure.level import Level
from ...measure.measuring import picture_in_time, with_errors
from ...measure.norms import SquaredNorms, remainder
from ...measure.picture import Picture, joined
from ...measure.references import references
from ...measure.timing import Curve, Timing
from ..schedule import Plan

# Force and loss are taken so often from one stored time to the next, if the coarsest level has as many steps.
CURVE_POINTS = 8

# Radau's scheme stands in for an infinitely small step. With these, it is 1e-4 off at eight steps to a period.
FEWEST_STAGES = 3


class SteppedLevels(NamedTuple):
    """What one mesh gives."""

    limit: Level  # at an infinitely small step
    by_scheme: dict[str, Level]


class Target:
    """The exact solution at the times of a plan, which all levels share."""

    def __init__(self, exact: ExactSolution, plan: Plan) -> None:
        self.exact = exact
        self.plan = plan
        self.instants = [exact.at(stored) for stored in plan.times]
        self.points_per_interval = min(CURVE_POINTS, round(plan.times[0] / plan.first_step))
        self.spacing = plan.times[0] / self.points_per_interval  # of the curves' points, in seconds
        # The curves are drawn from the start. Before the first stored time, the coarsest level has too few steps.
        self.graded = slice(self.points_per_interval - 1, None)

        times = self.spacing * np.arange(1, self.points_per_interval * len(plan.times) + 1)
        forces, losses = np.transpose([(instant.force, instant.loss) for instant in map(exact.at, times)])
        self.curves: dict[str, Curve] = {}
        self.scales: dict[str, float] = {}  # what stands in for the size of a curve that is zero
        for key, values in ((exact.case.coordinates.force_name, forces), ("loss", losses)):
            size = references(exact)[key]._replace(value=float(np.sqrt(np.mean(values[self.graded] ** 2))))
            if size.is_zero:
                self.scales[key] = size.scale
            self.curves[key] = Curve(times, values, values, self.scales.get(key, size.value))

    def error_of(self, curve: Curve) -> float:
        """The relative root mean square, from the first stored time on."""
        return Curve(curve.times[self.graded], curve.values[self.graded], curve.exact[self.graded], curve.scale).error


class _Run(NamedTuple):
    stored: list[list[Moment]]  # the waves at each stored time
    curves: dict[str, Curve]
    seconds: float


class _ComplexInstant(NamedTuple):
    """An instant's complex fields, under the names by which `phasors` asks an exact solution for its own."""

    case: Case
    fields: Callable[..., Fields]


def stepped_levels(
    target: Target, mesh: Mesh, solver: FemInTime, step: float, integrators: Sequence[Integrator]
) -> SteppedLevels:
    """The errors are those of the complex fields: of the source itself and of one that lags by 90°, together."""
    level = replace(unmeasured_level(mesh, mesh.order), unknowns=solver.unknowns)
    stand_in = radau(max(FEWEST_STAGES, mesh.order + 1))  # its error in J must fall as fast as the elements' does
    longer_step = step * round(target.spacing / target.plan.first_step)
    runs = [_run(target, solver, stand_in, longer_step)]
    runs += [_run(target, solver, integrator, step) for integrator in integrators]
    norms = _Norms(level, mesh.case, len(runs))
    for exact, of_runs, is_last in _samples(target, runs):
        norms.add(exact, of_runs)
        if is_last:
            norms.draw(exact, of_runs)

    space_errors = norms.errors[0].relative_to(norms.exact)
    first_field = min(space_errors)
    levels = []
    for number, (run, integrator) in enumerate(zip(runs, (stand_in, *integrators), strict=True)):
        timing = Timing(
            first=target.plan.times[0],
            last=target.plan.times[-1],
            count=len(target.plan.times),
            scheme=integrator.name,
            step=step,
            space_error=space_errors[first_field],
            time_error=norms.from_limit[number].relative_to(norms.exact)[first_field],
            curves=run.curves,
        )
        measured = norms.measured(target.exact, number)
        errors = measured.errors | {key: target.error_of(curve) for key, curve in run.curves.items()}
        levels.append(replace(measured, errors=errors, seconds=run.seconds, timing=timing))
    limit, *stepped = levels
    return SteppedLevels(limit, {each.name: level for each, level in zip(integrators, stepped, strict=True)})


def _run(target: Target, solver: FemInTime, integrator: Integrator, step: float) -> _Run:
    started = time.perf_counter()
    stored = []
    values = []
    run = solver.run(integrator, step, every=round(target.spacing / step))
    for _ in target.plan.times:
        interval = [next(run) for _ in range(target.points_per_interval)]
        values += map(force_and_loss, interval)
        stored.append(interval[-1])
    curves = {}
    for (key, curve), own in zip(target.curves.items(), np.transpose(values), strict=True):
        curves[key] = curve._replace(values=own)
    return _Run(stored, curves, time.perf_counter() - started)


def _samples(target: Target, runs: list[_Run]) -> Iterator[tuple[Samples, list[FieldArrays], bool]]:
    """The exact fields and those of each run, for some cells at one stored time; and whether that is the last."""
    case = target.exact.case
    for patch in sampled_patches(runs[0].stored[0][0].equations):
        for number, instant in enumerate(target.instants):
            exact = cast(ExactSolution, _ComplexInstant(case, instant.complex_fields))
            by_run = [samples_on(complex_fields(run.stored[number]), patch) for run in runs]
            for of_runs in zip(*by_run, strict=True):
                at = of_runs[0]
                weights = at.weights * window(case, at.points)
                exact_samples = replace(at, weights=weights, fields=phasors(exact, at, FIELDS))
                yield exact_samples, [dict(samples.fields) for samples in of_runs], instant is target.instants[-1]


class _Norms:
    """Squared norms over the mesh and the stored times. The first run is the limit of small steps."""

    def __init__(self, level: Level, case: Case, runs: int) -> None:
        self.level = level
        self.case = case
        self.exact = SquaredNorms(case)
        self.remainders = SquaredNorms(case)  # what the cells' polynomials cannot hold
        self.errors = [SquaredNorms(case) for _ in range(runs)]
        self.from_limit = [SquaredNorms(case) for _ in range(runs)]
        self.pictures: list[list[Picture]] = [[] for _ in range(runs)]

    def add(self, exact: Samples, of_runs: list[FieldArrays]) -> None:
        rates = self.level.promised_rates
        self.exact.add(exact, dict(exact.fields))
        self.remainders.add(exact, {name: remainder(exact, exact.fields[name], rates[name] - 1) for name in FIELDS})
        for fields, errors, from_limit in zip(of_runs, self.errors, self.from_limit, strict=True):
            errors.add(exact, {name: fields[name] - exact.fields[name] for name in FIELDS})
            from_limit.add(exact, {name: fields[name] - of_runs[0][name] for name in FIELDS})

    def draw(self, exact: Samples, of_runs: list[FieldArrays]) -> None:
        """Keep the errors of the real fields, for their maps."""
        for fields, pictures in zip(of_runs, self.pictures, strict=True):
            real = replace(exact, fields={name: np.real(fields[name]) for name in FIELDS})
            errors = {name: np.real(fields[name] - exact.fields[name]) for name in FIELDS}
            if picture := picture_in_time(self.case, self.level, real, errors):
                pictures.append(picture)

    def measured(self, exact: ExactSolution, run: int) -> Level:
        """The level with the errors of one run's fields."""
        errors = self.errors[run]
        by_layer = {layer: errors.relative_in_layer(self.exact, layer) for layer in range(len(exact.case.layers))}
        level = replace(self.level, best_errors=self.remainders.relative_to(self.exact))
        level = replace(level, picture=joined(self.pictures[run]))
        return with_errors(exact, level, errors.relative_to(self.exact), by_layer)
