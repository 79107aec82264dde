"""The grid convergence index, under the module name that the manual gives."""

from .jobs.grid_study import GridStudy, gci
from .verdicts.grid_index import GridConvergence, grid_convergence

__all__ = ["GridConvergence", "GridStudy", "gci", "grid_convergence"]
