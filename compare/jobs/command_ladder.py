"""A solver's command on one mesh after another."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from ...analytic import ExactSolution
from ..measure.reading import Reading
from .lane import Lane
from .mesh_choice import MeshChoice
from .schedule import Plan, Schedule, meshed_case
from .solver_command import Outputs, SolverCommand, Stepping

if TYPE_CHECKING:
    from ..verdicts.finding import Finding
    from .convergence.results import Convergence
    from .in_time.running import SeriesLadder
    from .phasor_ladder import PhasorLadder


class CommandLadder:
    """Runs a command on one mesh after another, for phasors or, with a `plan`, in time."""

    def __init__(
        self, exact: ExactSolution, solver: SolverCommand, meshes: MeshChoice, reading: Reading, plan: Plan | None
    ) -> None:
        self._exact = exact
        self._reading = reading
        self._solver = solver
        self._order = meshes.order
        self._meshes = meshes.meshes(meshed_case(exact.case, plan) if plan else exact.case)
        self._schedule = Schedule(plan, meshes.levels) if plan else None
        self.finished = 0  # how many levels have been solved and read

    @cached_property
    def _levels(self) -> "PhasorLadder | SeriesLadder":
        """What reads and judges is slow to load, so that is left until the solver is at work."""
        from .in_time.running import SeriesLadder
        from .phasor_ladder import PhasorLadder

        if self._schedule is None:
            return PhasorLadder(self._exact, self._reading, self._order)
        is_step_given = "step" in self._solver.time_placeholders
        return SeriesLadder(self._exact, self._reading, self._order, self._schedule.plan, is_step_given)

    @contextmanager
    def next_level(self, lane: Lane, folder: Path, cwd: Path | None = None) -> Iterator[Callable[[], None]]:
        """Queue its solve, in a new folder under `folder`; gives a function that waits for it and reads its files."""
        number = self.finished
        stepping = Stepping(self._schedule, number) if self._schedule else None
        mesh = next(self._meshes)
        own_folder = folder / f"level{number}"
        with self._solver.started(lane, self._exact.case, mesh, self._order, own_folder, cwd, stepping) as outputs:
            yield lambda: self._add(outputs)

    def _add(self, outputs: Callable[[], Outputs]) -> None:
        self._levels.add(outputs(), size=2.0**-self.finished)
        self.finished += 1

    def judged(self, solver: str, tolerance: float | None, doubts: list["Finding"]) -> "Convergence":
        return self._levels.judged(solver, tolerance, doubts)
