"""Running a study: plan it, solve what the store lacks, and judge each ladder."""

from contextlib import closing
from os import PathLike
from pathlib import Path

from ....cases import InputError
from ...report.files import require_writable
from ..progress import Progress
from . import cluster, local
from .curves import exact_curves
from .judging import judged
from .plan import Plan
from .settings import read_settings
from .solve import Solve
from .store import Store
from .study import Study

MOST_JOBS = 1024


def run_study(
    file: str | PathLike[str],
    folder: str | PathLike[str] = "eddybench-study",
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Study:
    """Run a study file in this process, in `jobs` processes, or on the Dask cluster of `scheduler`.

    Each solve is kept under `folder`/store as it finishes, and is not done again while its inputs stay the same.
    `Study.write` writes the report.
    """
    if not 1 <= jobs <= MOST_JOBS:
        raise InputError(f"--jobs: must be 1 to {MOST_JOBS}, not {jobs}")
    if scheduler is not None:
        if jobs > 1:
            raise InputError("--jobs: does not apply with --scheduler, whose workers set the number of jobs")
        cluster.require_dask(scheduler)
    plan, store = Plan(read_settings(file), Path(file)), Store(Path(folder) / "store")
    require_writable(store.folder)
    solves = {solve.key: solve for ladder in plan.ladders for solve in ladder.solves}
    waiting, errors = [solve for key, solve in solves.items() if store.get(key) is None], {}
    with closing(_answers(waiting, jobs, scheduler)) as answers:
        if progress:
            progress("solving", len(solves) - len(waiting), len(solves))
        for done, (solve, answer) in enumerate(answers, len(solves) - len(waiting) + 1):
            if answer.entry is None:
                errors[solve.key] = answer.error
            else:
                store.put(solve.key, answer.entry)
            if progress:
                progress(f"{solve.solver.name}, level {solve.level + 1}", done, len(solves))
    return Study(
        title=plan.settings.title or Path(file).stem,
        settings=plan.settings,
        ladders=[judged(ladder, plan.settings, store, errors) for ladder in plan.ladders],
        curves=exact_curves(plan),
        solves={"solved": len(waiting) - len(errors), "stored": len(solves) - len(waiting), "failed": len(errors)},
        notes=plan.notes,
    )


def _answers(solves: list[Solve], jobs: int, scheduler: str | None) -> local.Answers:
    if scheduler is not None:
        return cluster.on_cluster(solves, scheduler)
    return local.in_this_process(solves) if jobs == 1 else local.in_processes(solves, jobs)
