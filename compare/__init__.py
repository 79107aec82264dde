"""Norms, rates, verdicts and reports, for the built-in solver or anyone else's.

Each name is loaded when it is first used, so that one job does not wait for the modules of the others.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .grid_index import gci, grid_convergence
    from .jobs.convergence.report import Report
    from .jobs.convergence.results import Convergence
    from .jobs.exporting import export
    from .jobs.grading import grade
    from .jobs.running import grade_command
    from .jobs.speed_run import transient
    from .jobs.suite.by_hand import export_suite, grade_suite
    from .jobs.suite.runner import run_suite
    from .jobs.suite.scorecard import Scorecard
    from .jobs.sweeping import sweep
    from .jobs.validation import validate
    from .literature.record import published
    from .measure.arrays import SolverResult
    from .measure.level import Level
    from .study import run_study

__all__ = [
    "Convergence",
    "Level",
    "Report",
    "Scorecard",
    "SolverResult",
    "export",
    "export_suite",
    "gci",
    "grade",
    "grade_command",
    "grade_suite",
    "grid_convergence",
    "published",
    "run_study",
    "run_suite",
    "sweep",
    "transient",
    "validate",
]

_MODULES = {
    "gci": ".grid_index",
    "grid_convergence": ".grid_index",
    "Report": ".jobs.convergence.report",
    "Convergence": ".jobs.convergence.results",
    "export": ".jobs.exporting",
    "grade": ".jobs.grading",
    "grade_command": ".jobs.running",
    "transient": ".jobs.speed_run",
    "export_suite": ".jobs.suite.by_hand",
    "grade_suite": ".jobs.suite.by_hand",
    "run_suite": ".jobs.suite.runner",
    "Scorecard": ".jobs.suite.scorecard",
    "sweep": ".jobs.sweeping",
    "validate": ".jobs.validation",
    "published": ".literature.record",
    "SolverResult": ".measure.arrays",
    "Level": ".measure.level",
    "run_study": ".study",
}


def __getattr__(name: str) -> Any:
    """A public name, or a module such as `readers`."""
    if name in _MODULES:
        return getattr(import_module(_MODULES[name], __name__), name)
    if name.isidentifier() and find_spec(f".{name}", __name__):
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
