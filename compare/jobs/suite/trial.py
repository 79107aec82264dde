"""One feature's case, solved and judged: the suite's unit of work for the study runner."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from ....analytic import ExactSolution
from ....cases import load_case
from ...measure.reading import Reading
from ..command_ladder import CommandLadder
from ..lane import Lane
from ..mesh_choice import MeshChoice
from ..schedule import plan_of
from ..solver_command import Unsupported
from ..study import fingerprint
from ..study.settings import Solver
from ..study.solve import Solve, Stages, scratch_folder, without
from .features import FAMILY, MOST_LEVELS, VERSION, Feature


@dataclass(frozen=True)
class Trial(Solve):
    """Its solver has a command, or the files of all the levels."""

    feature: str = ""
    order: int = 1  # of a command's meshes

    @classmethod
    def of(cls, feature: Feature, solver: Solver, folder: Path, order: int = 1) -> Self:
        """A command runs in `folder`, and files are named from there."""
        case = json.dumps(load_case(feature.case).to_dict())
        trial = cls(case, solver, str(folder.absolute()), fingerprint.product(), "")
        return replace(trial, inputs=trial.inputs_here(), feature=feature.name, order=order)

    @property
    def title(self) -> str:
        return self.feature

    @property
    def key(self) -> str:
        settings = self.solver.model_dump(exclude={"timeout"})
        return fingerprint.digest([self.product, self.inputs, self.case, settings, self.order, VERSION])

    def inputs_here(self) -> str:
        if self.solver.kind == "command":
            return super().inputs_here()
        names = filter(None, (*self.solver.files, self.solver.values))
        return fingerprint.digest([fingerprint.of_result(self.folder / name) for name in names])

    def stages(self, exact: ExactSolution, lane: Lane) -> Stages:
        """It pauses while the solver runs, so that other trials are graded meanwhile."""
        if self.solver.kind == "command":
            entry = yield from self._by_command(exact, lane)
        else:
            from .entry import entry_of_files

            entry = entry_of_files(exact, self.solver, self.folder)
        self.require_unchanged()
        return entry

    def _by_command(self, exact: ExactSolution, lane: Lane) -> Stages:
        """On ever finer meshes, until the verdict is clear."""
        plan = plan_of(exact) if exact.case.from_rest else None
        reading = Reading(length_unit=self.solver.length_unit, field=self.solver.field)
        ladder = CommandLadder(exact, self.command, MeshChoice(MOST_LEVELS, self.order, FAMILY), reading, plan)
        with scratch_folder() as scratch:
            while True:
                try:
                    with ladder.next_level(lane, scratch, cwd=self.folder) as finish:
                        yield
                        finish()
                except Unsupported as refusal:
                    if ladder.finished:
                        raise
                    return {"verdict": "unsupported", "reason": without(scratch, refusal.last_line)}
                study = ladder.judged(self.solver.name, tolerance=None, doubts=[])
                if study.verdict != "inconclusive" or ladder.finished == MOST_LEVELS:
                    from .entry import entry_of  # slow to load, and the solver need not wait for that

                    return entry_of(study, scratch)
