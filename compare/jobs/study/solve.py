"""One solve and its measurement: the unit of work, which runs alike in this process, a child or a cluster."""

import json
import os
import tempfile
from abc import ABC, abstractmethod
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict, dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from ....analytic import ExactSolution
from ....cases import Case, InputError
from ....fem.system import one_thread
from ..lane import Lane
from ..solver_command import SolverCommand
from . import fingerprint
from .garbage import COLLECTOR
from .settings import Solver, as_keys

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
class Solve(ABC):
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

    @abstractmethod
    def stages(self, exact: ExactSolution, lane: Lane) -> Stages:
        """Do the work."""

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


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """An empty folder for a command's files. A refusal names them without it."""
    # Windows cannot remove a file that a killed solver has not yet let go.
    with tempfile.TemporaryDirectory(prefix="eddybench-", ignore_cleanup_errors=True) as name:
        try:
            yield Path(name)
        except InputError as error:
            raise InputError(without(Path(name), str(error))) from None
