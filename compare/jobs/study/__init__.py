"""Studies: many cases, methods and solvers from one file, in one report."""

from .runner import run_study
from .study import Study

__all__ = ["Study", "run_study"]
