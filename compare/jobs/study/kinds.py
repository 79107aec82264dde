"""What a study does for each kind of solver: the built-in one, a command, or result files."""

from dataclasses import replace
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

from ....analytic import ExactSolution
from ....fem import solve_fem
from ....meshes import Mesh
from ....meshes.ladder import FAMILIES, coarsest_mesh, refinements
from ....meshes.nodal import nodal_mesh
from ...measure.builtin import from_fem
from ...measure.level import Level
from ...measure.reading import Reading
from ...measure.references import references
from ..grading import measured_level
from ..lane import Lane
from ..phasor_ladder import measured_outputs
from ..solver_command import Outputs
from .entry import entry_of, level_of
from .outputs import packed, unpacked
from .resolution import resolution
from .solve import CACHED, Meshing, Solve, Stages, exact_solution, scratch_folder, without
from .timing import process_seconds

# A solve of fewer seconds than this is timed twice, since the first time may be mostly the filling of caches.
BRIEF = 0.05


class StudySolve(Solve):
    def stages(self, exact: ExactSolution, lane: Lane) -> Stages:
        """A study's solves are timed, so they never pause, and nothing runs beside them."""
        references(exact)  # refuses a case without a field before anything is solved
        yield from ()
        return _KINDS[self.solver.kind](self, exact)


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
