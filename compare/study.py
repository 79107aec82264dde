"""Studies, under the module name that they were released with."""

from .jobs.study import Study, run_study

__all__ = ["Study", "run_study"]
