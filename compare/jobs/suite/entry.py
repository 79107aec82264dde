"""What the store keeps of a feature that was graded."""

from pathlib import Path
from typing import Any

from ....analytic import ExactSolution
from ...readers import holds_series
from ...report.document import block_data, page_template
from ..convergence import sections
from ..convergence.results import Convergence
from ..grading import grade
from ..schedule import plan_of
from ..study.settings import Solver
from ..study.solve import without


def entry_of_files(exact: ExactSolution, solver: Solver, folder: Path) -> dict[str, Any]:
    """Grade the solver's files, which are named from `folder`."""
    files = [folder / name for name in solver.files]
    are_numbered = exact.case.from_rest and not holds_series(files[0], from_rest=False)
    report = grade(
        exact.case,
        files,
        field=solver.field,
        length_unit=solver.length_unit,
        values=folder / solver.values if solver.values else None,
        times=plan_of(exact).times if are_numbered else None,
    )
    return entry_of(report.studies[0], folder)


def entry_of(study: Convergence, folder: Path) -> dict[str, Any]:
    """The study's numbers and its section of the page, with the files in `folder` named from there."""
    page_template()  # is compiled now, while the solver still works on other cases
    deciding = [finding for finding in study.findings if finding.verdict == study.verdict]
    entry = {
        "verdict": study.verdict,
        "reason": next(iter([*study.diagnoses, *deciding])).message,
        "study": study.to_dict(),
        "text": sections.as_text(study),
        "section": list(map(block_data, sections.in_full(study, in_suite=True))),
    }
    return _relative(entry, folder)


def _relative(data: Any, folder: Path) -> Any:
    if isinstance(data, dict):
        return {key: _relative(value, folder) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_relative(item, folder) for item in data]
    return without(folder, data) if isinstance(data, str) else data
