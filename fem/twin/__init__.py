"""The solver as the twin of another one: on its mesh, with its shortcuts, and for any materials and sources."""

from .schemes import Scheme, shortcuts
from .solver import TwinSolver

__all__ = ["Scheme", "TwinSolver", "shortcuts"]
