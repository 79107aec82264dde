"""The scikit-fem solvers and the force methods. Nothing here knows an exact solution."""

from .solution import FemSolution, solve_fem
from .transient import FemTransient, solve_fem_transient

__all__ = ["FemSolution", "FemTransient", "solve_fem", "solve_fem_transient"]
