"""Running a user's solver on one mesh: without a shell, with a time limit, and leaving no process behind."""

import contextlib
import os
import re
import shlex
import signal
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ...cases import Case, InputError
from ...cases.errors import nearest
from ...meshes.formats import FORMATS
from ...meshes.nodal import NodalMesh
from ..report.files import staging
from .case_json import case_json
from .exporting import format_holds

PLACEHOLDERS = ("mesh", "result", "case", "values", "order")
TIMEOUT = 600.0
_PLACEHOLDER = re.compile(r"\{(" + "|".join(PLACEHOLDERS) + r")\}")
_RESULT_ENDINGS = (".pvd", ".pvtu", ".xdmf", ".vtu", ".vtk", ".pos", ".msh", ".csv", ".txt")


class SolverError(InputError):
    """The solver crashed, ran out of time or wrote nothing. The message ends with its last output."""


class Outputs(NamedTuple):
    result: Path
    values: Path | None
    seconds: float


@dataclass(frozen=True)
class SolverCommand:
    """`command` holds {result}, and any of {mesh}, {case} (JSON), {values} (a table to write) and {order}."""

    command: str | Sequence[str]
    mesh_format: str = "msh2"
    timeout: float = TIMEOUT

    def __post_init__(self) -> None:
        if self.mesh_format not in FORMATS:
            raise InputError(f"--mesh-format {self.mesh_format}: {nearest(self.mesh_format, FORMATS)}")
        if not 0 < self.timeout < 1e7:
            raise InputError(f"--timeout: must be a positive number of seconds, not {self.timeout}")
        if not any("{result}" in word for word in self.words):
            raise InputError("--run: the command must hold {result}, the file to write, as in 'solver {mesh} {result}'")

    @property
    def words(self) -> list[str]:
        try:
            return shlex.split(self.command) if isinstance(self.command, str) else [str(word) for word in self.command]
        except ValueError as error:
            raise InputError(f"--run: the command cannot be split into words: {error}") from None

    def run(self, case: Case, mesh: NodalMesh, order: int, folder: Path, cwd: Path | None = None) -> Outputs:
        """`folder` must be new, so that no earlier result can be taken for this run's."""
        folder, (ending, write) = folder.absolute(), FORMATS[self.mesh_format]
        if not format_holds(self.mesh_format, mesh.order):
            raise InputError("--mesh-format xdmf: has no cells above order 2")
        paths = {
            "mesh": f"mesh{Path('x' + ending).suffix}",
            "result": "result.vtu",
            "case": "case.json",
            "values": "values.csv",
        }
        with staging(folder) as stage:
            write(mesh, stage / paths["mesh"])
            (stage / paths["case"]).write_text(case_json(case, mesh), "utf-8")
        filled = {key: str(folder / name) for key, name in paths.items()} | {"order": str(order)}
        words = [_PLACEHOLDER.sub(lambda match: filled[match[1]], word) for word in self.words]

        log, started = folder / "solver.log", time.perf_counter()
        fault = _execute(words, log, self.timeout, cwd)
        seconds = time.perf_counter() - started
        written = [path for ending in _RESULT_ENDINGS for path in sorted(folder.glob(f"result*{ending}"))]
        if fault or not written:
            raise SolverError(f"{words[0]} {fault or 'wrote no result'} on {filled['mesh']}. {_last_output(log)}")
        values = Path(filled["values"])
        return Outputs(written[0], values if values.exists() else None, seconds)


def _execute(words: list[str], log: Path, timeout: float, cwd: Path | None) -> str | None:
    """What went wrong, if anything."""
    with open(log, "wb") as output:
        try:
            child = subprocess.Popen(
                words, stdin=subprocess.DEVNULL, stdout=output, stderr=output, cwd=cwd, start_new_session=True
            )
        except (OSError, ValueError) as error:
            return f"could not be started ({getattr(error, 'strerror', None) or error}; no shell is used)"
        try:
            status = child.wait(timeout)
        except subprocess.TimeoutExpired:
            return f"was stopped at the time limit of {timeout:g} s (--timeout)"
        finally:
            _stop(child)
    if status < 0:
        return f"was killed by signal {-status} ({signal.strsignal(-status)})"
    return f"exited with status {status}" if status else None


def _stop(child: subprocess.Popen[bytes]) -> None:
    """The solver, and whatever it started."""
    with contextlib.suppress(ProcessLookupError, PermissionError):
        if hasattr(os, "killpg"):
            os.killpg(child.pid, signal.SIGKILL)
        else:
            child.kill()
    child.wait()


def _last_output(log: Path) -> str:
    with open(log, "rb") as file:
        file.seek(max(0, log.stat().st_size - 4000))
        lines = file.read().decode(errors="replace").splitlines()[-20:]
    return "Its last output:\n" + "\n".join(f"  {line}" for line in lines) if lines else "It printed nothing."
