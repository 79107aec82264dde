"""Grading a solver by running it on each mesh of a ladder."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path

from ...analytic import ExactSolution
from ...cases import Case, InputError, load_case
from ...meshes.ladder import usable_family
from ..measure.level import Level
from ..measure.own_values import with_own_values
from ..measure.reading import Reading
from ..measure.references import references
from ..report.files import require_writable
from ..verdicts.finding import Finding
from .convergence.foreign_ladder import judged_ladder, order_shortfall
from .convergence.report import Report
from .convergence.results import Convergence
from .exporting import MeshChoice
from .grading import measured_level, require_options
from .in_time.running import SeriesLadder
from .lane import Lane
from .progress import Progress
from .schedule import Plan, Schedule, meshed_case, plan_of
from .solver_command import TIMEOUT, Outputs, SolverCommand, Stepping


@dataclass
class PhasorLadder:
    """Takes the outputs of each level, from the coarsest, and measures each as it comes."""

    exact: ExactSolution
    reading: Reading
    order: int  # that was asked for
    finished: list[Level] = field(default_factory=list)

    def add(self, outputs: Outputs, size: float) -> None:
        self.finished.append(measured_outputs(self.exact, outputs, self.reading, size))

    def judged(self, solver: str, tolerance: float | None, doubts: list[Finding]) -> Convergence:
        if shortfall := order_shortfall(self.finished, self.order):
            doubts = [*doubts, Finding("inconclusive", "levels", shortfall)]
        return judged_ladder(self.exact, self.finished, solver, tolerance, doubts)


class CommandLadder:
    """Runs a command on one mesh after another, for phasors or, with a `plan`, in time."""

    def __init__(
        self, exact: ExactSolution, solver: SolverCommand, meshes: MeshChoice, reading: Reading, plan: Plan | None
    ) -> None:
        self._case = exact.case
        self._solver = solver
        self._order = meshes.order
        self._meshes = meshes.meshes(meshed_case(exact.case, plan) if plan else exact.case)
        self._schedule = Schedule(plan, meshes.levels) if plan else None
        if plan:
            is_step_given = "step" in solver.time_placeholders
            self._levels = SeriesLadder(exact, reading, meshes.order, plan, is_step_given)
        else:
            self._levels = PhasorLadder(exact, reading, meshes.order)

    @property
    def finished(self) -> int:
        """How many levels have been solved and read."""
        return len(self._levels.finished)

    @contextmanager
    def next_level(self, lane: Lane, folder: Path, cwd: Path | None = None) -> Iterator[Callable[[], None]]:
        """Queue its solve, in a new folder under `folder`; gives a function that waits for it and reads its files."""
        number = self.finished
        stepping = Stepping(self._schedule, number) if self._schedule else None
        mesh = next(self._meshes)
        own_folder = folder / f"level{number}"
        with self._solver.started(lane, self._case, mesh, self._order, own_folder, cwd, stepping) as outputs:
            yield lambda: self._levels.add(outputs(), size=2.0**-number)

    def judged(self, solver: str, tolerance: float | None, doubts: list[Finding]) -> Convergence:
        return self._levels.judged(solver, tolerance, doubts)


def grade_command(
    case: str | PathLike[str] | Case,
    command: str | Sequence[str],
    folder: str | PathLike[str],
    *,
    levels: int = 3,
    order: int = 1,
    family: str = "gmsh",
    dimension: int = 2,
    cells: str | None = None,
    mesh_format: str = "msh2",
    timeout: float = TIMEOUT,
    field: str | None = None,
    length_unit: str | None = None,
    tolerance: float | None = None,
    progress: Progress | None = None,
) -> Report:
    """Run `command` on meshes curved to `order`, and judge what it writes. Its files are kept under `folder`/runs.

    The run is one in time if the case has a `rise_time`, or if the command holds {step}, {end} or {times}.
    If it fails on a level, the report holds the levels before that, says what happened in `error`, and is no pass.
    """
    solver = SolverCommand(command, mesh_format, timeout)
    exact = ExactSolution(load_case(case))
    require_options(tolerance, order)
    references(exact)  # refuses a case without a field before anything is run
    family, family_note = usable_family(family)
    plan = plan_of(exact) if exact.case.from_rest or solver.time_placeholders else None
    meshes = MeshChoice(levels, order, family, dimension, cells=cells)
    ladder = CommandLadder(exact, solver, meshes, Reading(length_unit=length_unit, field=field), plan)
    run_folder = _unused_folder(Path(folder) / "runs")
    program = Path(solver.words[0]).name

    error = None
    for number in range(levels):
        if progress:
            progress(f"{program}, level {number + 1}", number, levels)
        try:
            with Lane() as lane, ladder.next_level(lane, run_folder) as finish:
                finish()
        except InputError as fault:
            error = f"level {number + 1} of {levels}: {fault}"
            break

    doubts = [Finding("inconclusive", "solver", error)] if error else []
    studies = [ladder.judged(program, tolerance, doubts)] if ladder.finished else []
    return Report(studies, notes=[family_note] if family_note else [], error=error)


def measured_outputs(exact: ExactSolution, outputs: Outputs, reading: Reading, size: float) -> Level:
    """The level of what one run wrote, with its time. `size` stands for h if the result is a point table."""
    reading = replace(reading, has_values=bool(outputs.values))
    level = measured_level(exact, outputs.result, str(outputs.result), reading, partners=outputs.results[1:])
    level = replace(level, h=level.h or size, seconds=outputs.seconds)
    if outputs.values:
        (level,) = with_own_values(exact, [level], outputs.values)
    return level


def _unused_folder(runs: Path) -> Path:
    """Make the first of `runs`/001, 002, … that is free. Making it is the test, so two runs at once get one each."""
    require_writable(runs)
    runs.mkdir(parents=True, exist_ok=True)
    number = 1
    while True:
        folder = runs / f"{number:03}"
        try:
            folder.mkdir()
        except FileExistsError:
            number += 1
        else:
            return folder
