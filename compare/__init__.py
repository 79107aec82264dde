"""Norms, rates, verdicts and reports, for the built-in solver or anyone else's."""

from .arrays import SolverResult
from .exporting import export
from .grading import grade
from .grid_index import gci, grid_convergence
from .published_record import published
from .results import Convergence, Level, Report
from .running import grade_command
from .speed_run import transient
from .study import run_study
from .sweeping import sweep
from .validation import validate

__all__ = [
    "Convergence",
    "Level",
    "Report",
    "SolverResult",
    "export",
    "gci",
    "grade",
    "grade_command",
    "grid_convergence",
    "published",
    "run_study",
    "sweep",
    "transient",
    "validate",
]
