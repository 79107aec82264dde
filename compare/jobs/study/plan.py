"""From a study file to its ladders, and the solves of each."""

import itertools
import json
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ....cases import Case, InputError, bundled_cases, limits, load_case
from ....cases.errors import nearest
from ....fem.formulations import FORMULATIONS
from ....meshes.ladder import coarsest_mesh, require_fits, usable_family
from . import fingerprint
from .settings import Settings, Solver
from .solve import Meshing, Solve


@dataclass(frozen=True)
class Problem:
    """A case at one value of each varied key."""

    name: str
    written: str  # the case as the study file gives it
    values: dict[str, Any]
    case: Case


@dataclass(frozen=True)
class PlannedLadder:
    """Result files have no family or geometry, and may leave their order to be found."""

    problem: Problem
    solver: Solver
    order: int | None
    family: str | None = None
    geometry: str | None = None
    solves: tuple[Solve, ...] = ()
    skipped: str | None = None  # why


class Plan:
    """Whatever is wrong with the study is refused here, before any solve."""

    def __init__(self, settings: Settings, path: Path) -> None:
        self.settings, self.folder = settings, path.absolute().parent
        limits.require_within(solve_count(settings), limits.STUDY_SOLVES, f"{path}: solves")
        usable = [usable_family(family) for family in settings.families]
        self.families = list(dict.fromkeys(family for family, _ in usable))
        self.notes = [reason for _, reason in usable if reason]
        self.ladders: list[PlannedLadder] = []
        place = "cases"
        try:
            self.problems = list(self._problems(path.parent))
            for solver in settings.solvers:
                place = f"solvers.{solver.name}"
                self.ladders += [self._of_files(solver)] if solver.files else self._on_meshes(solver)
        except InputError as error:
            raise InputError(f"{path}: {place}: {str(error).replace('--run', 'command')}") from None
        positions = {id(problem): position for position, problem in enumerate(self.problems)}
        self.ladders.sort(key=lambda ladder: positions[id(ladder.problem)])

    def _problems(self, folder: Path) -> Iterator[Problem]:
        settings, bundled = self.settings, bundled_cases()
        cases = {text: load_case(text if text.lower() in bundled else folder / text) for text in settings.cases}
        unique = len({case.name for case in cases.values()}) == len(cases)
        for (text, case), row in itertools.product(cases.items(), itertools.product(*settings.vary.values())):
            values = dict(zip(settings.vary, row, strict=True))
            yield Problem(case.name if unique else text, text, values, load_case(case, settings.set | values))

    def _on_meshes(self, solver: Solver) -> Iterator[PlannedLadder]:
        settings, inputs, absent = self.settings, "", []
        if solver.kind == "command" and not (absent := fingerprint.missing(solver, self.folder)):
            inputs = fingerprint.of_command(solver, self.folder)
        for problem, order in itertools.product(self.problems, solver.orders or settings.orders):
            reason = f"{', '.join(absent)} is not installed" if absent else _beyond(problem.case, solver, order)
            first = self._solve(problem, solver, inputs)
            if not reason:
                self._require_fit(problem.case, self._meshing(problem.case, solver, order, "structured", "curved"))
            for family, geometry in itertools.product(self.families, settings.geometry):
                meshing = self._meshing(problem.case, solver, order, family, geometry)
                levels = range(0 if reason else settings.levels_at(order))
                solves = tuple(replace(first, meshing=meshing, level=level) for level in levels)
                yield PlannedLadder(problem, solver, order, family, geometry, solves, reason)

    def _solve(self, problem: Problem, solver: Solver, inputs: str) -> Solve:
        return Solve(json.dumps(problem.case.to_dict()), solver, self.folder, fingerprint.product(), inputs)

    def _meshing(self, case: Case, solver: Solver, order: int, family: str, geometry: str) -> Meshing:
        """A command gets triangles on the whole section, and so by default does the built-in solver beside it."""
        settings = self.settings
        sector, quadrilaterals = (
            solver.kind == "built-in" and (not settings.has_command if option is None else option)
            for option in (settings.sector, settings.quadrilaterals)
        )
        straight = geometry == "straight" and order > 1 and case.coordinates.curved
        return Meshing(order, family, straight, settings.size, sector, quadrilaterals)

    def _require_fit(self, case: Case, meshing: Meshing) -> None:
        coarsest = coarsest_mesh(case, meshing.order, meshing.family, meshing.sector, meshing.size)
        require_fits(coarsest, self.settings.levels_at(meshing.order), meshing.order)

    def _of_files(self, solver: Solver) -> PlannedLadder:
        problem = self._problem_of(solver)
        if solver.values and not (self.folder / solver.values).is_file():
            raise InputError(f"values: {solver.values}: no such file")
        solves = tuple(
            replace(self._solve(problem, solver, fingerprint.of_result(self.folder / name)), level=level)
            for level, name in enumerate(solver.files)
        )
        return PlannedLadder(problem, solver, solver.order, solves=solves)

    def _problem_of(self, solver: Solver) -> Problem:
        for key in solver.at.keys() - self.settings.vary.keys():
            raise InputError(f"at: '{key}' is not a key of [vary]; {nearest(key, self.settings.vary)}")
        fitting = [
            problem
            for problem in self.problems
            if solver.case in (None, problem.name, problem.written) and problem.values | solver.at == problem.values
        ]
        if len(fitting) != 1:
            raise InputError(
                f"result files belong to one case at one value of each varied key, and {len(fitting)} fit; "
                "choose it with 'case' and 'at'"
            )
        return fitting[0]


def solve_count(settings: Settings) -> int:
    problems = len(settings.cases) * math.prod(map(len, settings.vary.values()))
    each = problems * len(settings.families) * len(settings.geometry)
    count = sum(
        len(solver.files) or each * sum(map(settings.levels_at, solver.orders or settings.orders))
        for solver in settings.solvers
    )
    return min(max(count, problems), 10**30)


def _beyond(case: Case, solver: Solver, order: int) -> str | None:
    if solver.kind == "built-in" and order not in (orders := FORMULATIONS[case.model].orders):
        return f"a {case.geometry} is solved at orders 1 to {orders[-1]}"
    return None
