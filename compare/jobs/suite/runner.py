"""Running a solver's command through the suite."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from ....cases import InputError
from ....meshes.formats import HIGHEST_ORDERS, format_holds
from ....meshes.lagrange import ORDERS
from ...measure.extent import metres_per
from ..progress import Progress
from ..solver_command import TIMEOUT, SolverCommand
from ..study import fingerprint
from ..study.batch import Workers, solved
from ..study.settings import Solver
from .features import Feature, chosen
from .scorecard import Scorecard
from .scores import scores
from .trial import Trial

FOLDER = "eddybench-suite"
SOLVER = "your solver"

# The cases that take longest to grade go first, so that the solver has others to work on meanwhile. The quickest goes
# last, as nothing runs beside its grading.
TURNS = {"time": -2, "winding": -1, "periodicity": 1}


def run_suite(
    command: str,
    folder: str | PathLike[str] = FOLDER,
    *,
    features: Sequence[str] | None = None,
    order: int = 1,
    mesh_format: str = "msh2",
    timeout: float = TIMEOUT,
    field: str | None = None,
    length_unit: str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    reuse: bool = False,
    progress: Progress | None = None,
) -> Scorecard:
    """Run `command` on the case of each feature, and on finer meshes only where one does not decide.

    The command has the placeholders of `grade_command`, and exits with status 77 on a case that it does not cover.
    Each feature is kept under `folder`/store as it finishes, so that a run that was stopped resumes.
    """
    workers = Workers(jobs, scheduler)
    SolverCommand(command, mesh_format, timeout)  # refuses what no case could run
    if order not in ORDERS or not format_holds(mesh_format, order):
        raise InputError(f"--order: must be 1 to {HIGHEST_ORDERS.get(mesh_format, ORDERS[-1])}, not {order}")
    solver = reader(field, length_unit, command=command, mesh_format=mesh_format, timeout=timeout)
    here = Path.cwd()
    if absent := fingerprint.missing(solver, here):
        raise InputError(f"--run: {absent[0]}: no such program")
    trials = {feature: Trial.of(feature, solver, here, order) for feature in chosen(features)}
    return scorecard(dict(trials), Path(folder), workers, reuse, progress)


def reader(field: str | None, length_unit: str | None, **keys: object) -> Solver:
    """A study's solver with these `keys`, whose results are read with that field and unit."""
    if length_unit:
        metres_per(length_unit, "--length-unit")
    return Solver.model_construct(name=SOLVER, field=field, length_unit=length_unit, **keys)  # type: ignore


def scorecard(
    trials: dict[Feature, Trial | None], folder: Path, workers: Workers, reuse: bool, progress: Progress | None
) -> Scorecard:
    in_order = sorted(filter(None, trials.values()), key=lambda trial: TURNS.get(trial.feature, 0))
    with solved(in_order, "suite", folder, workers, reuse, progress) as batch:
        return Scorecard(scores(trials, batch), batch.counts, batch.notes)
