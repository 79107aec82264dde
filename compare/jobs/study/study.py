"""What `run_study` returns: the outcome, as sentences, JSON, text or a report."""

import json
from dataclasses import asdict, dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from ...report.versions import versions
from .findings import findings
from .outcome import Outcome
from .ranking import ranking_data
from .settings import FORMAT
from .text import study_text


@dataclass(frozen=True)
class Study(Outcome):
    """The outcome of `run_study`."""

    @property
    def findings(self) -> list[str]:
        """The results in sentences."""
        return findings(self)

    def to_dict(self) -> dict[str, Any]:
        """The document that `eddybench study --json` prints."""
        return {
            "format": FORMAT,
            "title": self.title,
            "verdict": self.verdict,
            "findings": self.findings,
            "solves": self.solves,
            "studies": [ladder.to_dict() for ladder in self.ladders],
            "ranking": ranking_data(self),
            "curves": [asdict(curve) for curve in self.curves],
            "notes": self.notes,
            "command": self.command,
            "versions": versions(),
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), allow_nan=False)

    def __str__(self) -> str:
        return study_text(self)

    def write(self, folder: str | PathLike[str]) -> Path:
        """Write report.html, .md and .json with their figures and tables, all or none; gives the page's path."""
        from .writer import write_study  # matplotlib is slow to load

        return write_study(self, self.to_dict(), Path(folder))
