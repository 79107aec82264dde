"""From a study file to its ladders, and the solves of each."""

import itertools
import json
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ....cases import Case, InputError, bundled_cases, limits, load_case
from ....cases.errors import nearest
from ....fem.models import formulation_of
from ....meshes.ladder import coarsest_mesh, require_fits, usable_family
from . import fingerprint
from .kinds import StudySolve
from .settings import Settings, Solver
from .solve import Meshing, Solve

# A refusal prints the count of solves, and no file may make that number too long to be printed.
LARGEST_COUNT = 10**30


@dataclass(frozen=True)
class Problem:
    """A case at one value of each varied key."""

    name: str
    written: str  # the case as the study file gives it
    values: dict[str, Any]  # of the varied keys
    case: Case


@dataclass(frozen=True)
class PlannedLadder:
    """The solves of one ladder. Result files have no family or geometry, and may leave their order to be found."""

    problem: Problem
    solver: Solver
    order: int | None
    family: str | None = None
    geometry: str | None = None  # of the cells: "curved" or "straight"
    solves: tuple[Solve, ...] = ()
    skipped: str | None = None  # why


class Plan:
    """A study's problems and ladders. Whatever is wrong with the study is refused here, before any solve."""

    def __init__(self, settings: Settings, path: Path) -> None:
        limits.require_within(_solve_count(settings), limits.STUDY_SOLVES, f"{path}: solves")
        self.settings = settings
        self.folder = path.absolute().parent
        self.file_name = path.name

        self.families: list[str] = []
        self.notes: list[str] = []  # why a family gave way to another
        for wanted in settings.families:
            family, reason = usable_family(wanted)
            if family not in self.families:
                self.families.append(family)
            if reason:
                self.notes.append(reason)

        with _blamed_on(f"{path}: cases"):
            self.problems = list(_problems(settings, path.parent))

        self.ladders: list[PlannedLadder] = []
        for solver in settings.solvers:
            with _blamed_on(f"{path}: solvers.{solver.name}"):
                if solver.files:
                    self.ladders.append(self._ladder_of_files(solver))
                else:
                    self.ladders += self._ladders_on_meshes(solver)

        # A report sets the solvers of one problem side by side.
        positions = {id(problem): position for position, problem in enumerate(self.problems)}
        self.ladders.sort(key=lambda ladder: positions[id(ladder.problem)])

    def _ladders_on_meshes(self, solver: Solver) -> Iterator[PlannedLadder]:
        """A ladder for each problem, order, family and geometry of the cells."""
        settings = self.settings
        inputs = ""
        not_installed = None
        if solver.kind == "command":
            if absent := fingerprint.missing(solver, self.folder):
                not_installed = f"{', '.join(absent)} is not installed"
            else:
                inputs = fingerprint.of_command(solver, self.folder)

        for problem, order in itertools.product(self.problems, settings.orders_of(solver)):
            skipped = not_installed or _unsupported_order(problem.case, solver, order)
            if not skipped:
                self._require_fit(problem.case, solver, order)
            levels = range(0 if skipped else settings.levels_at(order))
            unmeshed = self._solve(problem, solver, inputs)
            for family, geometry in itertools.product(self.families, settings.geometry):
                meshing = self._meshing(problem.case, solver, order, family, geometry)
                solves = tuple(replace(unmeshed, meshing=meshing, level=level) for level in levels)
                yield PlannedLadder(problem, solver, order, family, geometry, solves, skipped)

    def _solve(self, problem: Problem, solver: Solver, inputs: str) -> Solve:
        """A solve that still lacks its mesh and its level."""
        case = json.dumps(problem.case.to_dict())
        as_process = solver.kind == "built-in" and self.settings.has_command
        return StudySolve(case, solver, str(self.folder), fingerprint.product(), inputs, as_process=as_process)

    def _meshing(self, case: Case, solver: Solver, order: int, family: str, geometry: str) -> Meshing:
        """A command gets triangles on the whole section, and so by default does the built-in solver beside it."""
        settings = self.settings

        def granted(option: bool | None) -> bool:
            if solver.kind != "built-in":
                return False
            return not settings.has_command if option is None else option

        # Where cells cannot curve, the straight and the curved ladder share their solves.
        can_curve = order > 1 and case.coordinates.curved
        return Meshing(
            order=order,
            family=family,
            straight=geometry == "straight" and can_curve,
            size=settings.size,
            sector=granted(settings.sector),
            quadrilaterals=granted(settings.quadrilaterals),
        )

    def _require_fit(self, case: Case, solver: Solver, order: int) -> None:
        """Refuse a ladder with too many unknowns. The structured mesh stands for each family, being quick to make."""
        meshing = self._meshing(case, solver, order, "structured", "curved")
        coarsest = coarsest_mesh(case, meshing.order, meshing.family, meshing.sector, meshing.size)
        require_fits(coarsest, self.settings.levels_at(meshing.order), meshing.order)

    def _ladder_of_files(self, solver: Solver) -> PlannedLadder:
        """A ladder whose solves only read and measure the solver's result files."""
        problem = self._problem_of_files(solver)
        if solver.values and not (self.folder / solver.values).is_file():
            raise InputError(f"values: {solver.values}: no such file")
        solves = []
        for level, name in enumerate(solver.files):
            inputs = fingerprint.of_result(self.folder / name)
            solves.append(replace(self._solve(problem, solver, inputs), level=level))
        return PlannedLadder(problem, solver, solver.order, solves=tuple(solves))

    def _problem_of_files(self, solver: Solver) -> Problem:
        """The one problem that the solver's keys `case` and `at` leave."""
        for key in solver.at:
            if key not in self.settings.vary:
                raise InputError(f"at: '{key}' is not a key of [vary]; {nearest(key, self.settings.vary)}")
        fitting = []
        for problem in self.problems:
            same_case = solver.case in (None, problem.name, problem.written)
            same_values = all(problem.values[key] == value for key, value in solver.at.items())
            if same_case and same_values:
                fitting.append(problem)
        if len(fitting) != 1:
            raise InputError(
                f"result files belong to one case at one value of each varied key, and {len(fitting)} fit; "
                "choose it with 'case' and 'at'"
            )
        return fitting[0]


@contextmanager
def _blamed_on(place: str) -> Iterator[None]:
    """Lead a refusal with its place in the study file, where the flag --run is the key `command`."""
    try:
        yield
    except InputError as error:
        message = str(error).replace("--run", "command")
        raise InputError(f"{place}: {message}") from None


def _problems(settings: Settings, folder: Path) -> Iterator[Problem]:
    """Each case at each combination of the varied values. A case's file is sought from the study file's `folder`."""
    bundled = bundled_cases()
    cases = {}
    for written in settings.cases:
        source = written if written.lower() in bundled else folder / written
        cases[written] = load_case(source)
    names_differ = len({case.name for case in cases.values()}) == len(cases)

    for written, case in cases.items():
        name = case.name if names_differ else written
        for combination in itertools.product(*settings.vary.values()):
            values = dict(zip(settings.vary, combination, strict=True))
            yield Problem(name, written, values, load_case(case, settings.set | values))


def _solve_count(settings: Settings) -> int:
    """How many solves the study asks for, or how many problems if those are more. Nothing is built to find out."""
    problems = len(settings.cases) * math.prod(map(len, settings.vary.values()))
    ladders_per_order = problems * len(settings.families) * len(settings.geometry)
    solves = 0
    for solver in settings.solvers:
        if solver.files:
            solves += len(solver.files)
        else:
            levels = sum(map(settings.levels_at, settings.orders_of(solver)))
            solves += ladders_per_order * levels
    return min(max(solves, problems), LARGEST_COUNT)


def _unsupported_order(case: Case, solver: Solver, order: int) -> str | None:
    """Why the built-in solver cannot run at that order; None if it can, and for any other solver."""
    orders = formulation_of(case).orders
    if solver.kind == "built-in" and order not in orders:
        return f"a {case.geometry} is solved at orders 1 to {orders[-1]}"
    return None
