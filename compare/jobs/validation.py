"""The main job: scikit-fem against the exact solutions."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from os import PathLike

from ...analytic import ExactSolution
from ...cases import Case, InputError, limits, load_case
from ...fem import FemSolution, solve_fem
from ...fem.models import formulation_of
from ...fem.system import one_thread
from ...meshes import Mesh
from ...meshes.ladder import FAMILIES, coarsest_mesh, estimated_unknowns, refinements, require_fits, usable_family
from ..measure.builtin import from_fem
from ..measure.level import Level
from ..measure.references import references
from .builtin_ladder import builtin_ladder
from .convergence.assessment import assess
from .convergence.report import Report
from .convergence.results import Convergence
from .in_time.validation import require_affordable, starting_mesh, validate_in_time
from .ladder_length import FEWEST_LEVELS, long_enough
from .progress import Progress

DEFAULT_CASES = ("linear-aluminium-on-iron", "cylinder-solid-rotor", "sphere-latitude", "sphere-maxwell")
# One of each geometry, for gmsh to mesh freely. Their gaps are wide, since free triangles cannot stretch.
FREE_CASES = ("linear-aluminium-on-iron", "cylinder-wide-gap", "sphere-wide-gap")

CaseLike = str | PathLike[str] | Case
Solver = Callable[[Case, Mesh, int], FemSolution]


def validate(
    cases: CaseLike | Iterable[CaseLike] | None = None,
    *,
    orders: Iterable[int] = (1, 2),
    levels: int | None = None,
    family: str = "gmsh",
    sector: bool = True,
    progress: Progress | None = None,
) -> Report:
    """Solve each case at each order on a ladder of meshes, and judge the errors.

    Without `cases`, there is one of each geometry and model; and the family "gmsh" then adds, at the highest order, a
    freely meshed ladder of each geometry. Without `levels`, a ladder grows until its verdict is clear.

    A case with a `rise_time` is stepped in time, and gives a study for each order and time scheme.
    """
    loaded = _loaded(DEFAULT_CASES if cases is None else cases)
    orders = list(dict.fromkeys(orders))
    if not loaded or not orders or (levels is not None and levels < 1):
        raise InputError("validate: needs at least one case, one order and one level")
    family, reason = usable_family(family)
    notes = [reason] if reason else []

    # Whatever is refused is refused before the first solve.
    meshes = [_coarsest(case, order, family, sector) for case in loaded for order in orders]
    for mesh in meshes:
        require_fits(mesh, levels or FEWEST_LEVELS, mesh.order)
        if mesh.case.from_rest:
            require_affordable(mesh, levels or FEWEST_LEVELS)
    if cases is None and family == "gmsh":
        for case in _loaded(FREE_CASES):
            mesh = _coarsest(case, max(orders), "free", sector)
            if estimated_unknowns(mesh, mesh.order, levels or FEWEST_LEVELS) <= limits.UNKNOWNS:
                meshes.append(mesh)
            else:
                notes.append(f"The free meshes of {case.name} are left out: {levels} levels of them are too large.")

    def announce(done: int, level: int) -> None:
        mesh = meshes[done]
        if progress:
            progress(f"{mesh.case.name}, order {mesh.order}, level {level + 1}", done, len(meshes))

    studies = []
    for done, mesh in enumerate(meshes):
        if mesh.case.from_rest:
            studies += validate_in_time(mesh, levels, partial(announce, done))
        else:
            studies.append(validate_ladder(mesh, levels, partial(announce, done)))
    return Report(studies, notes=notes)


def _loaded(cases: CaseLike | Iterable[CaseLike]) -> list[Case]:
    if isinstance(cases, str | PathLike | Case):
        return [load_case(cases)]
    return [load_case(case) for case in cases]


def _coarsest(case: Case, order: int, family: str, sector: bool) -> Mesh:
    """Refuses an order that the case's model is not solved at."""
    formulation_of(case)(case, order)
    make = partial(coarsest_mesh, order=order, family=family, sector=sector, quadrilaterals=True)
    return starting_mesh(case, make) if case.from_rest else make(case)


def _builtin(case: Case, mesh: Mesh, order: int) -> FemSolution:
    return solve_fem(case, mesh, order=order)


def validate_ladder(
    coarsest: Mesh,
    levels: int | None = None,
    announce: Callable[[int], None] | None = None,
    solver: Solver = _builtin,
    order: int | None = None,
) -> Convergence:
    """One ladder's study, of the periodic state. The elements' `order` is the mesh's own, unless it is given.

    `announce` is called with each level's index before that level is solved.
    """
    case = coarsest.case
    exact = ExactSolution(case)
    references(exact)  # refuses a case without a field before anything is solved
    judged = judged_values(case)
    measured: list[Level] = []
    with one_thread():
        for index, mesh in enumerate(refinements(coarsest)):
            if announce:
                announce(index)
            measured.append(from_fem(exact, solver(case, mesh, order or coarsest.order)))
            ladder = builtin_ladder(exact, measured, coarsest.family)
            is_complete = long_enough(ladder, judged) if levels is None else len(measured) == levels
            if is_complete:
                study = assess(ladder, f"scikit-fem, {FAMILIES[coarsest.family].label}", judged)
                return replace(study, family=coarsest.family)
    raise AssertionError("refinements never end")


def judged_values(case: Case) -> list[str]:
    """The keys of the scalars that count towards the verdict."""
    return [case.coordinates.force_name, "loss", "voltage"]
