"""What a comparison found."""

import json
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from ....cases import Case
from ...diagnoses.diagnosis import Diagnosis
from ...measure.norms import Picture
from ...verdicts.verdict import Finding, Verdict, worst

FORMAT = 1


@dataclass(frozen=True)
class Level:
    """One mesh. Errors are relative; one whose norm does not exist is None."""

    h: float | None
    cells: int
    values: dict[str, float]
    errors: dict[str, float | None]
    layer_errors: dict[str, dict[str, float | None]]
    unknowns: int | None = None
    seconds: float | None = None
    source: str = ""

    def to_dict(self) -> dict[str, Any]:
        return {
            "h": self.h,
            "cells": self.cells,
            "unknowns": self.unknowns,
            "seconds": self.seconds,
            "source": self.source,
            "values": self.values,
            "errors": self.errors,
            "layers": {name: {"errors": errors} for name, errors in self.layer_errors.items()},
        }


@dataclass(frozen=True)
class Convergence:
    """One case, solver and order on a ladder of meshes, from coarse to fine."""

    case: Case
    solver: str
    order: int
    verdict: Verdict
    levels: list[Level]
    rates: dict[str, float | None]
    expected_rates: dict[str, float]
    exact: dict[str, float]
    scales: dict[str, float]  # what stands in for each exact value that is zero
    findings: list[Finding]
    diagnoses: list[Diagnosis]
    notes: list[str]
    grid_index: dict[str, dict[str, Any]] = field(default_factory=dict)
    picture: Picture | None = field(default=None, repr=False)

    def to_dict(self) -> dict[str, Any]:
        return {
            "case": self.case.name,
            "title": self.case.title,
            "solver": self.solver,
            "order": self.order,
            "verdict": self.verdict,
            "levels": [level.to_dict() for level in self.levels],
            "rates": self.rates,
            "expected_rates": self.expected_rates,
            "exact": self.exact,
            "scales": self.scales,
            "findings": [finding._asdict() for finding in self.findings],
            "diagnoses": [diagnosis.to_dict() for diagnosis in self.diagnoses],
            "gci": self.grid_index,
            "notes": self.notes,
            "definition": self.case.to_dict(),
        }


@dataclass(frozen=True)
class Report:
    """The outcome of `validate` or `grade`."""

    studies: list[Convergence]
    command: str = ""  # reproduces it
    notes: list[str] = field(default_factory=list)
    error: str | None = None  # why a solver's run ended early

    @property
    def verdict(self) -> Verdict:
        return worst(study.verdict for study in self.studies)

    def to_dict(self) -> dict[str, Any]:
        from ...report.versions import versions

        return {
            "format": FORMAT,
            "verdict": self.verdict,
            "studies": [study.to_dict() for study in self.studies],
            "notes": self.notes,
            "error": self.error,
            "command": self.command,
            "versions": versions(),
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=1, allow_nan=False)

    def __str__(self) -> str:
        """The verdicts, tables and diagnoses as plain text."""
        from .text import report_text

        return report_text(self)

    def write(self, folder: str | PathLike[str]) -> Path:
        """Write report.html, .md, .json and .csv, all of them or none; gives the page's path."""
        from .writer import write_report

        return write_report(self, Path(folder))

    def write_junit(self, path: str | PathLike[str]) -> None:
        from .junit import write_junit

        write_junit(self, Path(path))

    def assert_passes(self) -> None:
        """For pytest: anything but a pass raises an `AssertionError` with the table and the diagnosis."""
        __tracebackhide__ = True
        if self.verdict != "pass":
            raise AssertionError(
                f"eddybench: {self.verdict}\n\n{self}" + (f"\n{self.error}" if self.error and not self.studies else "")
            )
