"""One solve and its measurement: the unit of work, which runs alike in this process, a child or a cluster."""

import json
import os
import tempfile
from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from ....analytic import ExactSolution
from ....cases import Case, InputError
from ....fem import solve_fem
from ....fem.system import thread_pools
from ....meshes import Mesh
from ....meshes.ladder import coarsest_mesh, refinements
from ....meshes.nodal import nodal_mesh
from ...measure.builtin import from_fem
from ...measure.foreign import Reading
from ...measure.level import Level
from ...measure.references import references
from ..grading import measured_level
from ..running import measured_outputs
from ..solver_command import SolverCommand
from . import fingerprint
from .entry import entry_of
from .resolution import resolution
from .settings import Solver, as_keys

BRIEF = 0.05  # seconds: a shorter solve is timed twice, since the first time may be mostly the filling of caches


@dataclass(frozen=True)
class Meshing:
    order: int
    family: str
    straight: bool
    size: float | None
    sector: bool
    quadrilaterals: bool


@dataclass(frozen=True)
class Solve:
    case: str  # as JSON
    solver: Solver
    folder: Path  # of the study file
    product: str  # the fingerprint of eddybench
    inputs: str  # that of the solver's files
    meshing: Meshing | None = None  # None for a result file
    level: int = 0

    @property
    def key(self) -> str:
        """Covers all that can change the numbers."""
        solver = self.solver
        how = solver.model_dump(include={"command", "mesh_format", "field", "length_unit", "order"})
        mesh = [asdict(self.meshing), self.level] if self.meshing else [solver.files[self.level], self.h]
        return fingerprint.digest([self.product, self.inputs, self.case, how, mesh])

    @property
    def h(self) -> float | None:
        return self.solver.h[self.level] if self.solver.h else None


class Answer(NamedTuple):
    """The entry as plain data, or why there is none."""

    entry: dict[str, Any] | None
    error: str | None = None


def attempt(solve: Solve) -> Answer:
    """A failure is an answer too, so that the other solves go on."""
    try:
        if fingerprint.product() != solve.product:
            raise InputError("the worker has another version of eddybench, or of a package that it computes with")
        with thread_pools().limit(limits=1):
            exact = exact_solution(solve.case)
            references(exact)
            return Answer(_KINDS[solve.solver.kind](solve, exact))
    except InputError as error:
        return Answer(None, as_keys(without(solve.folder, str(error))))
    except Exception as error:
        return Answer(None, f"{type(error).__name__}: {error}")


def without(folder: Path, text: str) -> str:
    """A report names files as the study file does."""
    return text.replace(f"{folder}{os.sep}", "")


@lru_cache(4)
def exact_solution(case: str) -> ExactSolution:
    return ExactSolution(Case.model_validate(json.loads(case)))


@lru_cache(4)
def _coarsest(case: str, how: Meshing) -> Mesh:
    """Straight cells have the vertices of the curved ones."""
    mesh = coarsest_mesh(exact_solution(case).case, how.order, how.family, how.sector, how.size, how.quadrilaterals)
    return replace(mesh, order=1) if how.straight else mesh


def _mesh(solve: Solve) -> tuple[Mesh, int]:
    assert solve.meshing
    return next(islice(refinements(_coarsest(solve.case, solve.meshing)), solve.level, None)), solve.meshing.order


def _built_in(solve: Solve, exact: ExactSolution) -> dict[str, Any]:
    mesh, order = _mesh(solve)
    solution = solve_fem(exact.case, mesh, order=order)
    if solution.seconds < BRIEF:
        solution.seconds = min(solution.seconds, solve_fem(exact.case, mesh, order=order).seconds)
    return entry_of(exact.case, from_fem(exact, solution), resolution(mesh))


def _command(solve: Solve, exact: ExactSolution) -> dict[str, Any]:
    solver, (mesh, order) = solve.solver, _mesh(solve)
    command = SolverCommand(fingerprint.command_words(solver), solver.mesh_format, solver.timeout)
    with tempfile.TemporaryDirectory(prefix="eddybench-") as name:
        try:
            outputs = command.run(exact.case, nodal_mesh(mesh), order, Path(name), solve.folder)
            reading = Reading(length_unit=solver.length_unit)
            level = measured_outputs(exact, outputs, solver.field, reading, mesh.size)
        except InputError as error:
            raise InputError(without(Path(name), str(error))) from None
    _require_unchanged(solve, fingerprint.of_command(solver, solve.folder))
    return entry_of(exact.case, _named(level, Path(name)), resolution(mesh))


def _result_file(solve: Solve, exact: ExactSolution) -> dict[str, Any]:
    solver, path = solve.solver, solve.folder / solve.solver.files[solve.level]
    reading = Reading(solve.h, solver.order, solver.length_unit)
    level = measured_level(exact, path, str(path), solver.field, reading)
    _require_unchanged(solve, fingerprint.of_result(path))
    return entry_of(exact.case, _named(level, solve.folder), {})


def _require_unchanged(solve: Solve, inputs: str) -> None:
    if inputs != solve.inputs:
        raise InputError("the solver's files changed while the study ran, or differ on the worker")


def _named(level: Level, folder: Path) -> Level:
    texts = {key: tuple(without(folder, text) for text in getattr(level, key)) for key in ("gaps", "notes")}
    return replace(level, source=without(folder, level.source), **texts)


_KINDS = {"built-in": _built_in, "command": _command, "files": _result_file}
