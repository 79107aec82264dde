"""The published figures beside the computed ones."""

from dataclasses import dataclass
from functools import cached_property, partial
from os import PathLike
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from ..jobs.progress import Progress
from .curves import Chart, charts
from .figures import AGREES, OUTCOMES, PublishedFigure, Section, outcomes_on_record
from .formulas import chapter_section, shell_section
from .spalek import spalek_sections
from .team30 import team30_section

NOTES = (
    'The sphere cases are "TEAM 34 style". The text of that problem was not at hand, and no agreement with its tables '
    "is claimed.",
    "Spałek's sphere, the 'latitude' model, is not a solution of Maxwell's equations. A correct 3-D solver converges "
    "to the 'maxwell' model, whose torque differs by tens of percent.",
)


@dataclass(frozen=True)
class PublishedRecord:
    sections: list[Section]
    exceptions: dict[str, str]  # the outcome on record, by key, where it is not "agrees"
    notes: tuple[str, ...] = NOTES

    @property
    def figures(self) -> dict[str, PublishedFigure]:
        return {figure.key: figure for section in self.sections for figure in section.figures}

    def on_record(self, figure: PublishedFigure) -> str:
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
        outcomes = [figure.outcome for figure in self.figures.values()]
        return {outcome: outcomes.count(outcome) for outcome in OUTCOMES}

    @cached_property
    def charts(self) -> list[Chart]:
        """The sources' curves, computed when first asked for."""
        with threadpool_limits(1):
            return charts()

    def to_dict(self) -> dict[str, Any]:
        figures = [
            {"source": section.source, **figure.to_dict(), "on_record": self.on_record(figure)}
            for section in self.sections
            for figure in section.figures
        ]
        return {"verdict": self.verdict, "counts": self.counts, "figures": figures, "notes": list(self.notes)}

    def to_text(self) -> str:
        from .report import terminal_text

        return terminal_text(self)

    def write(self, folder: str | PathLike[str], command: str = "") -> Path:
        """Write published.html, .md, .json and .csv, and the curves; gives the page's path."""
        from .report import write_report

        return write_report(self, Path(folder), command)


def published(*, progress: Progress | None = None) -> PublishedRecord:
    """Compute every figure that the sources print, and compare the two."""
    jobs = {
        "the energy method": chapter_section,
        "the thin shell": shell_section,
        "TEAM 30a, three-phase": partial(team30_section, "3"),
        "TEAM 30a, single-phase": partial(team30_section, "1"),
    }
    with threadpool_limits(1):
        sections = spalek_sections()
        for done, (name, job) in enumerate(jobs.items(), 1):
            if progress:
                progress(name, done, len(jobs) + 1)
            sections.append(job())
    return PublishedRecord(sections, outcomes_on_record())
