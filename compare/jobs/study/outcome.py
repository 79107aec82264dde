"""What a study found."""

import json
from dataclasses import asdict, dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from ...verdicts.verdict import Verdict, worst
from .settings import FORMAT, Settings


@dataclass(frozen=True)
class Row:
    """One solve. Errors are relative. One that failed has only its `failure`."""

    level: int
    h: float | None = None
    costs: dict[str, float] = field(default_factory=dict)  # by the keys of `settings.COSTS`, where known
    values: dict[str, float] = field(default_factory=dict)
    errors: dict[str, float] = field(default_factory=dict)
    failure: str | None = None

    def to_dict(self) -> dict[str, Any]:
        found = asdict(self)
        return found.pop("costs") | found


@dataclass(frozen=True)
class StudyLadder:
    """One case, solver, order and kind of mesh, from coarse to fine."""

    case: str
    parameters: dict[str, Any]
    solver: str
    order: int | None
    family: str | None
    geometry: str | None
    force_name: str
    verdict: str  # a verdict, or "skipped"
    reasons: list[str]  # for anything but a pass
    expected: bool = False  # it fails only by the straight edges that the study asked for
    levels: list[Row] = field(default_factory=list)
    rates: dict[str, float | None] = field(default_factory=dict)
    exact: dict[str, float] = field(default_factory=dict)
    gci: dict[str, dict[str, Any]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def solved(self) -> list[Row]:
        return [row for row in self.levels if row.failure is None]

    @property
    def status(self) -> str:
        return "held by straight edges" if self.expected else self.verdict

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"levels": [row.to_dict() for row in self.levels]}


@dataclass(frozen=True)
class Curve:
    """Exact values along one varied key."""

    case: str
    parameters: dict[str, Any]  # the other varied keys
    logarithmic: bool
    points: list[dict[str, float]]  # x, force and loss


@dataclass(frozen=True)
class Study:
    """The outcome of `run_study`."""

    title: str
    settings: Settings
    ladders: list[StudyLadder]
    curves: list[Curve]
    solves: dict[str, int]  # how many were "solved" in this run, "stored" before it, and "failed"
    notes: list[str]
    command: str = ""  # reproduces it

    @property
    def verdict(self) -> Verdict:
        """Skipped ladders do not count, nor does a rate that intended straight edges hold back."""
        ran = [ladder for ladder in self.ladders if ladder.verdict != "skipped"]
        return worst("pass" if ladder.expected else ladder.verdict for ladder in ran)  # type: ignore

    @property
    def findings(self) -> list[str]:
        """The results in sentences."""
        from .findings import findings

        return findings(self)

    def to_dict(self) -> dict[str, Any]:
        from ...report.versions import versions
        from .ranking import ranking_data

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
        from .writer import study_text

        return study_text(self)

    def write(self, folder: str | PathLike[str]) -> Path:
        """Write report.html, .md and .json with their figures and tables, all or none; gives the page's path."""
        from .writer import write_study

        return write_study(self, Path(folder))
