"""Running a user's solver on one mesh: without a shell, with a time limit, and leaving no process behind."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import NamedTuple

from ...cases import Case, InputError
from ...cases.errors import nearest
from ...meshes.formats import FORMATS, HIGHEST_ORDERS, format_holds
from ...meshes.nodal import NodalMesh
from ..report.files import staging
from .case_json import case_json
from .command_words import split_command
from .lane import Ending, Lane, Program, exited_with
from .schedule import Schedule

TIME_PLACEHOLDERS = ("step", "end", "times")
PLACEHOLDERS = ("mesh", "result", "case", "values", "order", *TIME_PLACEHOLDERS)
_PLACEHOLDER = re.compile(r"\{(" + "|".join(PLACEHOLDERS) + r")\}")

# In seconds for one solve. The default is ample for a ladder's meshes; the bound, four months, refuses an infinity.
TIMEOUT = 600.0
LONGEST_TIMEOUT = 1e7

# The exit status for a case that a solver does not cover. Automake, Meson and CTest skip a test on the same.
UNSUPPORTED = 77

# A solver may give its result another ending, or write several files. A list of files comes before its pieces.
_LIST_ENDINGS = (".pvd", ".vtm", ".pvtu", ".pvtp", ".pvts", ".xdmf")
_MESH_ENDINGS = (".vtu", ".vtk", ".vtp", ".vts", ".vtkhdf", ".e", ".exo", ".ans", ".tec", ".pos", ".msh")
_TABLE_ENDINGS = (".csv", ".txt", ".fld", ".table", ".plt", ".dat")
_RESULT_ENDINGS = (*_LIST_ENDINGS, *_MESH_ENDINGS, *_TABLE_ENDINGS)

# GetDP puts a step's number after the ending, as in "result.pos_001".
_AFTER_ENDING = ("", "_[0-9]*")

# Of a failed solver's output: enough for a traceback, and no more than a screenful.
SHOWN_LINES = 20
SHOWN_BYTES = 4000


class SolverError(InputError):
    """The solver crashed, ran out of time or wrote nothing. The message ends with its last output."""


class Unsupported(SolverError):
    """The solver has said, by its exit status, that it does not cover the case."""

    last_line = ""  # of its output


class Outputs(NamedTuple):
    """What one run of the solver left."""

    results: list[Path]  # by name, all with one ending; a run in time may write one for each step
    values: Path | None  # the table of its own force and loss, if it wrote one
    seconds: float  # of the whole process

    @property
    def result(self) -> Path:
        return self.results[0]


class Stepping(NamedTuple):
    """What makes a run one in time."""

    schedule: Schedule
    level: int  # the coarsest is 0

    @property
    def placeholders(self) -> dict[str, str]:
        """The text for each of the `TIME_PLACEHOLDERS`, in seconds."""
        plan = self.schedule.plan
        return {
            "step": str(plan.step(self.level)),
            "end": str(plan.end),
            "times": ",".join(map(str, plan.times)),
        }


def time_placeholders(command: str) -> list[str]:
    """Those that a command holds. Any of them asks for a run in time."""
    return [name for name in TIME_PLACEHOLDERS if f"{{{name}}}" in command]


@dataclass(frozen=True)
class SolverCommand:
    """`command` holds {result}, and any of {mesh}, {case} (JSON), {values} (a table to write) and {order}.

    For a run in time it may also hold {step}, {end} and {times}.
    """

    command: str | Sequence[str]
    mesh_format: str = "msh2"
    timeout: float = TIMEOUT

    def __post_init__(self) -> None:
        if self.mesh_format not in FORMATS:
            raise InputError(f"--mesh-format {self.mesh_format}: {nearest(self.mesh_format, FORMATS)}")
        if not 0 < self.timeout < LONGEST_TIMEOUT:
            raise InputError(f"--timeout: must be a positive number of seconds, not {self.timeout}")
        if not any("{result}" in word for word in self.words):
            raise InputError("--run: the command must hold {result}, the file to write, as in 'solver {mesh} {result}'")

    @property
    def words(self) -> list[str]:
        """The program and its arguments, with the placeholders still in."""
        if not isinstance(self.command, str):
            return [str(word) for word in self.command]
        try:
            return split_command(self.command)
        except ValueError as error:
            raise InputError(f"--run: the command cannot be split into words: {error}") from None

    @property
    def time_placeholders(self) -> list[str]:
        return time_placeholders(" ".join(self.words))

    def run(self, case: Case, mesh: NodalMesh, order: int, folder: Path, cwd: Path | None = None) -> Outputs:
        """Solve for phasors on one mesh, and wait for it."""
        with Lane() as lane, self.started(lane, case, mesh, order, folder, cwd) as outputs:
            return outputs()

    @contextmanager
    def started(
        self,
        lane: Lane,
        case: Case,
        mesh: NodalMesh,
        order: int,
        folder: Path,
        cwd: Path | None = None,
        stepping: Stepping | None = None,
    ) -> Iterator[Callable[[], Outputs]]:
        """Queue the solve on one mesh; gives a function that waits for it. The solver ends with the block.

        `folder` must be empty, so that no earlier result can be taken for this run's.
        """
        folder = folder.absolute()
        mesh_file, case_file = self._write_inputs(case, mesh, folder, stepping)
        values_file = folder / "values.csv"
        in_time: dict[str, str] = stepping.placeholders if stepping else dict.fromkeys(TIME_PLACEHOLDERS, "0")
        filled = {
            "mesh": mesh_file,
            "result": folder / "result.vtu",
            "case": case_file,
            "values": values_file,
            "order": order,
            **in_time,
        }
        words = [_PLACEHOLDER.sub(lambda match: str(filled[match[1]]), word) for word in self.words]
        program = Program(words, folder / "solver.log", self.timeout, cwd)
        with lane.queued(program) as ending:
            yield lambda: _outputs(program, ending(), mesh_file, values_file)

    def _write_inputs(self, case: Case, mesh: NodalMesh, folder: Path, stepping: Stepping | None) -> tuple[Path, Path]:
        """Write the mesh and case.json; gives their paths."""
        if not format_holds(self.mesh_format, mesh.order):
            highest = HIGHEST_ORDERS[self.mesh_format]
            raise InputError(f"--mesh-format {self.mesh_format}: has no cells above order {highest}")
        ending, write_mesh = FORMATS[self.mesh_format]
        extension = ending.rpartition(".")[2]  # without the version, as in "-v2.msh"
        mesh_name = f"mesh.{extension}"
        with staging(folder) as stage:
            write_mesh(mesh, stage / mesh_name)
            schedule, level = stepping or (None, None)
            (stage / "case.json").write_text(case_json(case, mesh, schedule, level), "utf-8")
        return folder / mesh_name, folder / "case.json"


def _outputs(program: Program, ending: Ending, mesh_file: Path, values_file: Path) -> Outputs:
    """What a solver left beside its mesh. Raises a `SolverError` if it failed."""
    name = program.words[0]
    log = program.log
    fault = ending.fault
    if fault == exited_with(UNSUPPORTED):
        refusal = Unsupported(f"{name} {fault} on {mesh_file}, so it does not cover the case. {_last_output(log)}")
        refusal.last_line = "".join(_last_lines(log)[-1:])
        raise refusal
    results = results_among(list(mesh_file.parent.glob("result*")))
    if fault or not results:
        raise SolverError(f"{name} {fault or 'wrote no result'} on {mesh_file}. {_last_output(log)}")
    return Outputs(results, values_file if values_file.exists() else None, ending.seconds)


def results_among(files: Sequence[Path]) -> list[Path]:
    """Those that hold a solver's result: all with the first ending that any has."""
    for number, ending in product(_AFTER_ENDING, _RESULT_ENDINGS):
        if written := sorted(file for file in files if file.match(f"*{ending}{number}")):
            return written
    return []


def _last_lines(log: Path) -> list[str]:
    with open(log, "rb") as file:
        file.seek(max(0, log.stat().st_size - SHOWN_BYTES))
        return file.read().decode(errors="replace").splitlines()[-SHOWN_LINES:]


def _last_output(log: Path) -> str:
    """The end of the log, indented under a sentence that says so."""
    indented = [f"  {line}" for line in _last_lines(log)]
    return "\n".join(["Its last output:", *indented]) if indented else "It printed nothing."
