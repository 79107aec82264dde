"""The scikit-fem solvers and the force methods. Nothing here knows an exact solution."""

from .solution import FemSolution, solve_fem

__all__ = ["FemSolution", "solve_fem"]
