"""Studies: many cases, methods and solvers from one file, in one report."""

from .outcome import Study
from .runner import run_study

__all__ = ["Study", "run_study"]
