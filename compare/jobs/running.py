"""Grading a solver by running it on each mesh of a ladder."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from os import PathLike
from pathlib import Path

from ...analytic import ExactSolution
from ...cases import Case, InputError, load_case
from ...meshes.ladder import usable_family
from ..measure.foreign import Reading
from ..measure.level import Level
from ..measure.own_values import with_own_values
from ..measure.references import references
from ..report.files import require_writable
from ..verdicts.verdict import Finding
from .convergence.report import Report
from .exporting import MeshChoice
from .grading import judged_ladder, measured_level, require_options
from .progress import Progress
from .solver_command import TIMEOUT, Outputs, SolverCommand


def grade_command(
    case: str | PathLike[str] | Case,
    command: str | Sequence[str],
    folder: str | PathLike[str],
    *,
    levels: int = 3,
    order: int = 1,
    family: str = "gmsh",
    dimension: int = 2,
    mesh_format: str = "msh2",
    timeout: float = TIMEOUT,
    field: str | None = None,
    length_unit: str | None = None,
    tolerance: float | None = None,
    progress: Progress | None = None,
) -> Report:
    """Run `command` on meshes curved to `order`, and judge what it writes. Its files are kept under `folder`/runs.

    If it fails on a level, the report holds the levels before that, says what happened in `error`, and is no pass.
    """
    solver, exact = SolverCommand(command, mesh_format, timeout), ExactSolution(load_case(case))
    require_options(tolerance, order)
    references(exact)
    family, reason = usable_family(family)
    meshes = MeshChoice(levels, order, family, dimension).meshes(exact.case)
    run, finished, error = _new_run(Path(folder) / "runs"), [], None
    for level, mesh in enumerate(meshes):
        if progress:
            progress(f"{Path(solver.words[0]).name}, level {level + 1}", level, levels)
        try:
            outputs = solver.run(exact.case, mesh, order, run / f"level{level}")
            finished.append(measured_outputs(exact, outputs, field, Reading(length_unit=length_unit), 2.0**-level))
        except InputError as fault:
            error = f"level {level + 1} of {levels}: {fault}"
            break
    more = [Finding("inconclusive", "solver", error)] if error else []
    found = min((level.order for level in finished), default=order)
    if found < order:
        more.append(
            Finding(
                "inconclusive",
                "levels",
                f"Order {order} was asked for, but the results hold polynomials of order {found}.",
            )
        )
    studies = [judged_ladder(exact, finished, Path(solver.words[0]).name, tolerance, more)] if finished else []
    return Report(studies, notes=[reason] if reason else [], error=error)


def measured_outputs(exact: ExactSolution, outputs: Outputs, field: str | None, reading: Reading, size: float) -> Level:
    """`size` stands for h if the result is a point table."""
    level = measured_level(exact, outputs.result, str(outputs.result), field, reading)
    level = replace(level, h=level.h or size, seconds=outputs.seconds)
    if outputs.values:
        (level,) = with_own_values(exact, [level], outputs.values)
    return level


def _new_run(runs: Path) -> Path:
    require_writable(runs)
    runs.mkdir(parents=True, exist_ok=True)
    for number in count(1):
        try:
            (runs / f"{number:03}").mkdir()
        except FileExistsError:
            continue
        return runs / f"{number:03}"
    raise AssertionError("the count never ends")
