"""The main job: scikit-fem against the exact solutions."""

from collections.abc import Callable, Iterable
from os import PathLike

import numpy as np

from ...analytic import ExactSolution
from ...cases import Case, InputError, load_case
from ...cases.models import model_of
from ...cases.scales import smoothness
from ...fem import FemSolution, solve_fem
from ...fem.models import formulation_of
from ...fem.system import thread_pools
from ...meshes import Mesh
from ...meshes.ladder import coarsest_mesh, refinements, require_fits, usable_family
from ..measure.builtin import from_fem
from ..measure.level import Level
from ..measure.references import references
from ..verdicts.ladder import Ladder
from ..verdicts.verdict import BAND, findings
from .convergence.assessment import assess
from .convergence.report import Report
from .convergence.results import Convergence
from .progress import Progress

DEFAULT_CASES = ("linear-aluminium-on-iron", "cylinder-solid-rotor", "sphere-latitude", "sphere-maxwell")
GOALS = {2: 1e-4, 3: 1e-6, 4: 1e-9}  # in force and loss, for a ladder whose length is left open
CHEAP, DEAREST = 30_000, 400_000  # unknowns: a fourth level is added below the first, and any level below the second

CaseLike = str | PathLike[str] | Case
Solver = Callable[[Case, Mesh, int], FemSolution]


def validate(
    cases: CaseLike | Iterable[CaseLike] = DEFAULT_CASES,
    *,
    orders: Iterable[int] = (1, 2),
    levels: int | None = None,
    family: str = "gmsh",
    sector: bool = True,
    progress: Progress | None = None,
) -> Report:
    """Solve each case at each order on a ladder of meshes, and judge the errors.

    Without `levels`, a ladder has at least three, and grows until its verdict is clear.
    """
    loaded = [load_case(case) for case in ([cases] if isinstance(cases, str | PathLike | Case) else cases)]
    jobs = [(case, order) for case in loaded for order in dict.fromkeys(orders)]
    if not jobs or (levels is not None and levels < 1):
        raise InputError("validate: needs at least one case, one order and one level")
    family, reason = usable_family(family)
    meshes = []
    for case, order in jobs:
        formulation_of(case)(case, order)
        meshes.append(coarsest_mesh(case, order, family, sector, quadrilaterals=True))
        require_fits(meshes[-1], levels or 3, order)

    studies = []
    for done, mesh in enumerate(meshes):

        def step(level: int, mesh: Mesh = mesh, done: int = done) -> None:
            if progress:
                progress(f"{mesh.case.name}, order {mesh.order}, level {level + 1}", done, len(jobs))

        studies.append(validate_ladder(mesh, levels, step))
    return Report(studies, notes=[reason] if reason else [])


def _builtin(case: Case, mesh: Mesh, order: int) -> FemSolution:
    return solve_fem(case, mesh, order=order)


def validate_ladder(
    coarsest: Mesh,
    levels: int | None = None,
    step: Callable[[int], None] | None = None,
    solver: Solver = _builtin,
    order: int | None = None,
) -> Convergence:
    """The elements' `order` is the mesh's own, unless it is given."""
    case, order = coarsest.case, order or coarsest.order
    exact, judged = ExactSolution(case), judged_values(case)
    references(exact)
    measured: list[Level] = []
    with thread_pools().limit(limits=1):
        for level, mesh in enumerate(refinements(coarsest)):
            if step:
                step(level)
            measured.append(from_fem(exact, solver(case, mesh, order)))
            ladder = builtin_ladder(exact, measured)
            if len(measured) == levels or (levels is None and _long_enough(ladder, judged)):
                return assess(ladder, f"scikit-fem, {coarsest.family} meshes", judged)
    raise AssertionError("refinements never end")


def judged_values(case: Case) -> list[str]:
    return [case.coordinates.force_name, "loss", "voltage"]


def builtin_ladder(exact: ExactSolution, levels: list[Level]) -> Ladder:
    """The built-in meshes are graded towards every rough point but the corners of belts, and as far as digits allow."""
    rough = smoothness(exact.case)
    beyond_grading = rough < 0.25 or model_of(exact.case).pole_exponent(exact.case) < 1
    return Ladder(exact, levels, rough if beyond_grading else 2.0 if exact.case.wound else np.inf)


def _long_enough(ladder: Ladder, judged: list[str]) -> bool:
    next_size, count = 4 * (ladder.finest.unknowns or 0), len(ladder.levels)
    if count < 3 or (count == 3 and next_size < CHEAP and ladder.order < 4):
        return False
    if next_size > DEAREST or count == 8:
        return True
    verdicts = {finding.verdict for finding in findings(ladder, judged, None)}
    if verdicts != {"pass"}:
        return "fail" in verdicts and count > 3
    goal = GOALS.get(ladder.order, np.inf) if not ladder.case.wound else GOALS[2] if ladder.order > 1 else np.inf
    accurate = all(ladder.errors(key)[-1] <= goal for key in judged if key in ladder.values)
    # A Nédélec A may run ahead of its order for long, as its tangential part gains one.
    names = [name for name in ladder.fields if ladder.rate(name) and (name == "B" or ladder.case.model != "maxwell")]
    in_band = all(abs((ladder.rate(name) or 0) - ladder.expected(name)) <= BAND for name in names)
    return accurate and (in_band or ladder.cap < ladder.order or count > 4)
