"""The job `published`: the sources' figures beside the computed ones, with their curves and their report."""

from dataclasses import dataclass
from functools import cached_property, partial
from os import PathLike
from pathlib import Path

from threadpoolctl import threadpool_limits

from ..jobs.progress import Progress
from .comparison import Comparison
from .curves import Chart, charts
from .figures import outcomes_on_record
from .formulas import chapter_section, shell_section
from .report import terminal_text, write_report
from .spalek import spalek_sections
from .team30 import team30_section


@dataclass(frozen=True)
class PublishedRecord(Comparison):
    """The outcome of `published`."""

    @cached_property
    def charts(self) -> list[Chart]:
        """The sources' curves, computed when first asked for."""
        with threadpool_limits(1):
            return charts()

    def to_text(self) -> str:
        return terminal_text(self)

    def write(self, folder: str | PathLike[str], command: str = "") -> Path:
        """Write published.html, .md, .json and .csv, and the curves; gives the page's path."""
        return write_report(self, self.charts, Path(folder), command)


def published(*, progress: Progress | None = None) -> PublishedRecord:
    """Compute every figure that the sources print, and compare the two."""
    after_spalek = {
        "the energy method": chapter_section,
        "the thin shell": shell_section,
        "TEAM 30a, three-phase": partial(team30_section, "3"),
        "TEAM 30a, single-phase": partial(team30_section, "1"),
    }
    total = 1 + len(after_spalek)
    with threadpool_limits(1):
        sections = spalek_sections()
        for done, (name, compute_section) in enumerate(after_spalek.items(), 1):
            if progress:
                progress(name, done, total)
            sections.append(compute_section())
    return PublishedRecord(sections, outcomes_on_record())
