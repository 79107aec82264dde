"""The exact solutions."""

from ..cases.results import Fields, Performance
from .energy import CouplingField, energy_from_current, energy_from_flux
from .solution import ExactSolution, solve_exact
from .transient import Transient, solve_transient
from .windings import Windings, dq_torque

__all__ = [
    "CouplingField",
    "ExactSolution",
    "Fields",
    "Performance",
    "Transient",
    "Windings",
    "dq_torque",
    "energy_from_current",
    "energy_from_flux",
    "solve_exact",
    "solve_transient",
]
