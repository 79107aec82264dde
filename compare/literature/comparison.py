"""All the published figures, and whether each outcome is the one on record."""

from dataclasses import dataclass
from typing import Any

from .figures import AGREES, OUTCOMES, PublishedFigure, Section

NOTES = (
    'The sphere cases are "TEAM 34 style". The text of that problem was not at hand, and no agreement with its tables '
    "is claimed.",
    "Spałek's sphere, the 'latitude' model, is not a solution of Maxwell's equations. A correct 3-D solver converges "
    "to the 'maxwell' model, whose torque differs by tens of percent.",
)


@dataclass(frozen=True)
class Comparison:
    """The sources' figures. One that differs is no fault if it is on record as differing, as a misprint is."""

    sections: list[Section]
    exceptions: dict[str, str]  # the outcome on record, by key, where it is not "agrees"
    notes: tuple[str, ...] = NOTES

    @property
    def figures(self) -> dict[str, PublishedFigure]:
        """The figures of every section, by key."""
        return {figure.key: figure for section in self.sections for figure in section.figures}

    def on_record(self, figure: PublishedFigure) -> str:
        """The outcome that the figure is known to have."""
        return self.exceptions.get(figure.key, AGREES)

    @property
    def unexpected(self) -> list[PublishedFigure]:
        """The figures whose outcome is not the one on record."""
        return [figure for figure in self.figures.values() if figure.outcome != self.on_record(figure)]

    @property
    def verdict(self) -> str:
        return "fail" if self.unexpected else "pass"

    @property
    def counts(self) -> dict[str, int]:
        """How many figures have each outcome."""
        outcomes = [figure.outcome for figure in self.figures.values()]
        return {outcome: outcomes.count(outcome) for outcome in OUTCOMES}

    def to_dict(self) -> dict[str, Any]:
        """The document that `eddybench published --json` prints."""
        figures = [
            {"source": section.source, **figure.to_dict(), "on_record": self.on_record(figure)}
            for section in self.sections
            for figure in section.figures
        ]
        return {
            "verdict": self.verdict,
            "counts": self.counts,
            "figures": figures,
            "notes": list(self.notes),
        }
