"""One solve and its measurement: the unit of work, which runs alike in this process, a child or a cluster."""

import json
import os
import tempfile
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from ....analytic import ExactSolution
from ....cases import Case, InputError
from ....fem import solve_fem
from ....fem.system import one_thread
from ....meshes import Mesh
from ....meshes.ladder import FAMILIES, coarsest_mesh, refinements
from ....meshes.nodal import nodal_mesh
from ...measure.builtin import from_fem
from ...measure.level import Level
from ...measure.reading import Reading
from ...measure.references import references
from ..grading import measured_level
from ..lane import Lane
from ..running import measured_outputs
from ..solver_command import Outputs, SolverCommand
from . import fingerprint
from .entry import entry_of, level_of
from .garbage import COLLECTOR
from .outputs import packed, unpacked
from .resolution import resolution
from .settings import Solver, as_keys
from .timing import process_seconds

# A solve of fewer seconds than this is timed twice, since the first time may be mostly the filling of caches.
BRIEF = 0.05

# A worker keeps this many exact solutions and coarsest meshes, as it gets the levels of a few ladders in turn.
CACHED = 4

# The keys of a solver that change its numbers. Its files count by their content.
_DECISIVE_KEYS = {"command", "mesh_format", "field", "length_unit", "order"}

# Work that pauses wherever it would wait for a program, and returns what the store is to keep
Stages = Generator[None, None, dict[str, Any]]


@dataclass(frozen=True)
class Meshing:
    """How the meshes of a ladder are made."""

    order: int  # of the elements, and of the cells unless they are `straight`
    family: str
    straight: bool
    size: float | None  # of the coarsest cells, in radians of the wave or in decay lengths; None for the default
    sector: bool
    quadrilaterals: bool


@dataclass(frozen=True)
class Solve:
    """One level of one ladder, as data for a worker. It holds no `Path`, which another system could not unpickle."""

    case: str  # as JSON
    solver: Solver
    folder_name: str  # of the study file, absolute
    product: str  # the fingerprint of eddybench
    inputs: str  # that of the solver's files
    meshing: Meshing | None = None  # None for a result file
    level: int = 0  # counted from 0
    as_process: bool = False  # whether the built-in solver is also timed as a program of its own

    @property
    def title(self) -> str:
        """What a progress bar calls it."""
        return f"{self.solver.name}, level {self.level + 1}"

    @property
    def key(self) -> str:
        """Its name in the store: a hash of all that can change the numbers."""
        settings = self.solver.model_dump(include=_DECISIVE_KEYS)
        mesh = [asdict(self.meshing), self.level] if self.meshing else [self.solver.files[self.level], self.h]
        return fingerprint.digest([self.product, self.inputs, self.case, settings, mesh, self.as_process])

    @property
    def folder(self) -> Path:
        return Path(self.folder_name)

    def inputs_here(self) -> str:
        """The fingerprint of the solver's files as they are now, on this machine."""
        if self.solver.kind == "command":
            return fingerprint.of_command(self.solver, self.folder)
        if self.solver.kind == "files":
            return fingerprint.of_result(self.folder / self.solver.files[self.level])
        return ""

    @property
    def h(self) -> float | None:
        """The mesh size that the study file states for a result file, in metres."""
        return self.solver.h[self.level] if self.solver.h else None

    @property
    def command(self) -> SolverCommand:
        return SolverCommand(fingerprint.command_words(self.solver), self.solver.mesh_format, self.solver.timeout)

    def stages(self, exact: ExactSolution, lane: Lane) -> Stages:
        """Do the work. A study's solves are timed, so they never pause, and nothing runs beside them."""
        yield from ()
        return _KINDS[self.solver.kind](self, exact)

    def require_unchanged(self) -> None:
        """Refuse an entry that would be stored under the key of other inputs than it came from."""
        if self.inputs_here() != self.inputs:
            raise InputError("the solver's files changed while the study ran, or differ on the worker")


class Answer(NamedTuple):
    """The entry as plain data, or why there is none."""

    entry: dict[str, Any] | None
    error: str | None = None


def attempt(solve: Solve) -> Answer:
    """Solve and measure. A failure is an answer too, so that the other solves go on."""
    with Lane() as lane, closing(Attempt(solve, lane)) as begun:
        while (answer := begun.advance()) is None:
            continue
    return answer


class Attempt:
    """The same a stage at a time, so that others can be worked on while its program runs in the `lane`."""

    def __init__(self, solve: Solve, lane: Lane) -> None:
        self.solve = solve
        self._stages = self._all_stages(lane)
        COLLECTOR.collect_if_due()

    def _all_stages(self, lane: Lane) -> Stages:
        if fingerprint.product() != self.solve.product:
            raise InputError("the worker has another version of eddybench, or of a package that it computes with")
        exact = exact_solution(self.solve.case)
        references(exact)  # refuses a case without a field before anything is solved
        return (yield from self.solve.stages(exact, lane))

    def advance(self) -> Answer | None:
        """Work up to the next pause. None unless that is the end."""
        try:
            with one_thread():
                return next(self._stages)
        except StopIteration as end:
            return Answer(end.value)
        except InputError as error:
            message = without(self.solve.folder, str(error))
            return Answer(None, as_keys(message))
        except Exception as error:
            return Answer(None, f"{type(error).__name__}: {error}")

    def close(self) -> None:
        """Stop its program, and remove its files."""
        self._stages.close()


def without(folder: Path, text: str) -> str:
    """The text with its paths relative to `folder`, so that a report names files as the study file does."""
    return text.replace(f"{folder}{os.sep}", "")


@lru_cache(CACHED)
def exact_solution(case: str) -> ExactSolution:
    """The solution of a case that is given as JSON."""
    return ExactSolution(Case.model_validate(json.loads(case)))


@lru_cache(CACHED)
def _coarsest(case_json: str, how: Meshing) -> Mesh:
    """The first mesh of a ladder. Straight cells have the vertices of the curved ones."""
    case = exact_solution(case_json).case
    mesh = coarsest_mesh(case, how.order, how.family, how.sector, how.size, how.quadrilaterals)
    return replace(mesh, order=1) if how.straight else mesh


def _mesh(solve: Solve) -> tuple[Mesh, int]:
    """The level's mesh, and the order of its elements."""
    assert solve.meshing
    ladder = refinements(_coarsest(solve.case, solve.meshing))
    mesh = next(islice(ladder, solve.level, None))
    return mesh, solve.meshing.order


def _built_in(solve: Solve, exact: ExactSolution) -> dict[str, Any]:
    mesh, order = _mesh(solve)
    solution = solve_fem(exact.case, mesh, order=order)
    seconds = solution.seconds
    if seconds < BRIEF:
        again = solve_fem(exact.case, mesh, order=order)
        seconds = min(seconds, again.seconds)
    level = replace(from_fem(exact, solution), seconds=seconds)
    entry = _entry_on(mesh, solve, level)
    return entry | {"process_seconds": process_seconds(mesh, order)} if solve.as_process else entry


def _command(solve: Solve, exact: ExactSolution) -> dict[str, Any]:
    mesh, order = _mesh(solve)
    with scratch_folder() as scratch:
        outputs = solve.command.run(exact.case, nodal_mesh(mesh), order, scratch, solve.folder)
        level = _of_outputs(solve, exact, outputs._replace(seconds=0), scratch, mesh.size)
        kept = None if level.matches else packed(outputs, scratch)
    solve.require_unchanged()
    return _entry_on(mesh, solve, level) | {"process_seconds": outputs.seconds, "outputs": kept}


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """An empty folder for a command's files. A refusal names them without it."""
    # Windows cannot remove a file that a killed solver has not yet let go.
    with tempfile.TemporaryDirectory(prefix="eddybench-", ignore_cleanup_errors=True) as name:
        try:
            yield Path(name)
        except InputError as error:
            raise InputError(without(Path(name), str(error))) from None


def _of_outputs(solve: Solve, exact: ExactSolution, outputs: Outputs, folder: Path, size: float) -> Level:
    reading = Reading(length_unit=solve.solver.length_unit, field=solve.solver.field)
    return _relative_to(folder, measured_outputs(exact, outputs, reading, size))


def with_field(solve: Solve, exact: ExactSolution, entry: dict[str, Any]) -> Level:
    """The entry's level. Where it is not its twin, it is measured again, if that can be done, to be diagnosed."""
    level = level_of(exact, entry)
    if solve.solver.kind == "files" and not level.matches:
        return _of_file(solve, exact)
    if not entry.get("outputs"):
        return level
    with unpacked(entry["outputs"]) as (outputs, folder):
        return replace(_of_outputs(solve, exact, outputs, folder, level.h or 0), notes=level.notes)


def _entry_on(mesh: Mesh, solve: Solve, level: Level) -> dict[str, Any]:
    """A study files a ladder under the family that it asked for, so a note says where it got another."""
    assert solve.meshing
    if mesh.family != solve.meshing.family:
        note = (
            f"At order {solve.meshing.order}, the '{solve.meshing.family}' meshes of {mesh.case.name} are the "
            f"{FAMILIES[mesh.family].label}: gmsh's own triangles do not suit it."
        )
        level = replace(level, notes=(*level.notes, note))
    return entry_of(mesh.case, level, resolution(mesh))


def _result_file(solve: Solve, exact: ExactSolution) -> dict[str, Any]:
    return entry_of(exact.case, _of_file(solve, exact), resolution={})


def _of_file(solve: Solve, exact: ExactSolution) -> Level:
    solver = solve.solver
    path = solve.folder / solver.files[solve.level]
    reading = Reading(solve.h, solver.order, solver.length_unit, solver.field, has_values=True)
    level = measured_level(exact, path, str(path), reading)
    solve.require_unchanged()
    return _relative_to(solve.folder, level)


def _relative_to(folder: Path, level: Level) -> Level:
    """The level with the paths in its texts relative to `folder`."""
    return replace(
        level,
        source=without(folder, level.source),
        gaps=tuple(without(folder, gap) for gap in level.gaps),
        notes=tuple(without(folder, note) for note in level.notes),
    )


_KINDS = {"built-in": _built_in, "command": _command, "files": _result_file}
