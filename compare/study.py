"""Studies, under the module name that they were released with."""

from .jobs.study.runner import run_study
from .jobs.study.study import Study

__all__ = ["Study", "run_study"]
