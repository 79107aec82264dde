"""The main job on a case that starts from rest: scikit-fem, stepped in time, against the exact solution."""

from collections.abc import Callable, Sequence

from ....analytic import ExactSolution
from ....cases import Case, limits
from ....fem.discretisation import mesh_for
from ....fem.integrators import BACKWARD_EULER, BDF2, Integrator
from ....fem.models import formulation_of
from ....fem.stepping import FemInTime
from ....fem.system import one_thread
from ....fem.wave import waves_of
from ....meshes import Mesh
from ....meshes.ladder import FAMILIES, estimated_unknowns, refinements
from ...measure.level import with_interior_B
from ...measure.references import references
from ...verdicts.finding import worst
from ..builtin_ladder import builtin_ladder
from ..convergence.assessment import drawn_picture, field_notes
from ..convergence.results import Convergence
from ..ladder_length import FEWEST_LEVELS, MOST_LEVELS
from ..schedule import Plan, meshed_case, plan_of
from . import orders
from .stepped_levels import SteppedLevels, Target, stepped_levels

INTEGRATORS = (BACKWARD_EULER, BDF2)

# A level's work is its unknowns times its steps and waves, and grows eightfold from one to the next.
DEAREST = 3e7  # a minute or two: a ladder whose length was left open stops short of it
MOST_WORK = 2_000_000_000  # hours: it is refused

Solver = Callable[[Mesh], FemInTime]


def starting_mesh(case: Case, make: Callable[[Case], Mesh]) -> Mesh:
    """The mesh that `make` gives for the thin skin of the start, as one of this case."""
    exact = ExactSolution(case)
    references(exact)  # refuses a case without a field before anything is solved
    mesh = mesh_for(case, make(meshed_case(case, plan_of(exact))))
    assert isinstance(mesh, Mesh)
    return mesh


def require_affordable(coarsest: Mesh, levels: int) -> None:
    """Refuse a ladder whose finest level would take hours."""
    work = _work(coarsest, plan_of(ExactSolution(coarsest.case)), levels)
    what = f"{coarsest.case.name}: unknowns times time steps on {levels} levels at order {coarsest.order}"
    limits.require_within(work, MOST_WORK, what)


def _work(coarsest: Mesh, plan: Plan, levels: int) -> float:
    steps = plan.times[-1] / plan.step(levels - 1)
    return estimated_unknowns(coarsest, coarsest.order, levels) * steps * len(waves_of(coarsest.case))


def _builtin(mesh: Mesh) -> FemInTime:
    return FemInTime(mesh, formulation_of(mesh.case)(mesh.case, mesh.order))


def validate_in_time(
    coarsest: Mesh,
    levels: int | None = None,
    announce: Callable[[int], None] | None = None,
    solver: Solver = _builtin,
    integrators: Sequence[Integrator] = INTEGRATORS,
) -> list[Convergence]:
    """A study for each time scheme, on one ladder that halves the step with the mesh.

    `announce` is called with each level's index before that level is solved.
    """
    exact = ExactSolution(coarsest.case)
    plan = plan_of(exact)
    measured: list[SteppedLevels] = []
    with one_thread():
        target = Target(exact, plan)
        for index, mesh in enumerate(refinements(coarsest)):
            if announce:
                announce(index)
            measured.append(stepped_levels(target, mesh, solver(mesh), plan.step(index), integrators))
            studies = [_study(target, measured, coarsest.family, integrator) for integrator in integrators]
            is_complete = _long_enough(studies, coarsest, plan) if levels is None else len(measured) == levels
            if is_complete:
                return studies
    raise AssertionError("refinements never end")


def _long_enough(studies: list[Convergence], coarsest: Mesh, plan: Plan) -> bool:
    """Whether the verdicts are clear, or a further level would cost too much. A fail is confirmed on a fourth."""
    count = len(studies[0].levels)
    if count < FEWEST_LEVELS:
        return False
    if count == MOST_LEVELS or _work(coarsest, plan, count + 1) > DEAREST:
        return True
    clear = {"pass"} if count == FEWEST_LEVELS else {"pass", "fail"}
    return all(study.verdict in clear for study in studies)


def _study(target: Target, measured: list[SteppedLevels], family: str, integrator: Integrator) -> Convergence:
    exact = target.exact
    case = exact.case
    limit = builtin_ladder(exact, [each.limit for each in measured], family)
    stepped = builtin_ladder(exact, [each.by_scheme[integrator.name] for each in measured], family)
    findings = orders.findings(limit, stepped, integrator.order)

    rates = {key: orders.errors_of(stepped, key).rate for key in (*stepped.fields, *target.curves)}
    expected_rates = {name: min(limit.expected(name), integrator.order) for name in limit.fields}
    if case.sharp_band:
        rates = with_interior_B(rates)
        expected_rates = with_interior_B(expected_rates)

    first_field = limit.fields[0]
    notes = [*exact.notes_in_time, *field_notes(limit)]
    for key, scale in target.scales.items():
        notes.append(f"The exact {key} is zero, so its error is relative to {scale:.4g}.")
    return Convergence(
        case=case,
        solver=f"scikit-fem, {FAMILIES[family].label}",
        order=limit.order,
        verdict=worst(finding.verdict for finding in findings),
        levels=[level.without_samples() for level in stepped.levels],
        rates=rates,
        expected_rates={name: rate for name, rate in expected_rates.items() if rate},
        exact={},
        scales=target.scales,
        findings=findings,
        diagnoses=[],
        notes=notes,
        family=family,
        order_in_space=orders.errors_of(limit, first_field).rate,
        order_in_time=orders.time_errors(stepped).rate,
        expected_orders={"space": limit.expected(first_field), "time": integrator.order},
        picture=drawn_picture(stepped.levels),
    )
