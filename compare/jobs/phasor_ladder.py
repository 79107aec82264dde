"""The levels that a solver's command writes for phasors."""

from dataclasses import dataclass, field, replace

from ...analytic import ExactSolution
from ..measure.level import Level
from ..measure.own_values import with_own_values
from ..measure.reading import Reading
from ..verdicts.finding import Finding
from .convergence.foreign_ladder import judged_ladder, order_shortfall
from .convergence.results import Convergence
from .grading import measured_level
from .solver_command import Outputs


@dataclass
class PhasorLadder:
    """Takes the outputs of each level, from the coarsest, and measures each as it comes."""

    exact: ExactSolution
    reading: Reading
    order: int  # that was asked for
    finished: list[Level] = field(default_factory=list)

    def add(self, outputs: Outputs, size: float) -> None:
        self.finished.append(measured_outputs(self.exact, outputs, self.reading, size))

    def judged(self, solver: str, tolerance: float | None, doubts: list[Finding]) -> Convergence:
        if shortfall := order_shortfall(self.finished, self.order):
            doubts = [*doubts, Finding("inconclusive", "levels", shortfall)]
        return judged_ladder(self.exact, self.finished, solver, tolerance, doubts)


def measured_outputs(exact: ExactSolution, outputs: Outputs, reading: Reading, size: float) -> Level:
    """The level of what one run wrote, with its time. `size` stands for h if the result is a point table."""
    reading = replace(reading, has_values=bool(outputs.values))
    level = measured_level(exact, outputs.result, str(outputs.result), reading, partners=outputs.results[1:])
    level = replace(level, h=level.h or size, seconds=outputs.seconds)
    if outputs.values:
        (level,) = with_own_values(exact, [level], outputs.values)
    return level
