"""The exact solutions."""

from ..cases.results import Fields, Performance
from .solution import ExactSolution, solve_exact

__all__ = ["ExactSolution", "Fields", "Performance", "solve_exact"]
