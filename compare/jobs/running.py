"""Grading a solver by running it on each mesh of a ladder."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from ...analytic import ExactSolution
from ...cases import Case, InputError, load_case
from ...meshes.ladder import usable_family
from ..measure.reading import Reading
from ..measure.references import references
from ..report.files import require_writable
from ..verdicts.finding import Finding
from .command_ladder import CommandLadder
from .convergence.report import Report
from .grading import require_options
from .lane import Lane
from .mesh_choice import MeshChoice
from .progress import Progress
from .schedule import plan_of
from .solver_command import TIMEOUT, SolverCommand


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
