"""The questions that every model answers."""

import math
from abc import ABC, abstractmethod

import numpy as np

from ..machine import Machine


class Model(ABC):
    """One family of problems. The defaults are those of a smooth potential with one component."""

    name: str  # picks its module in `analytic` and in `fem`
    equations: str  # how A and B follow from the unknowns, for the statement of a problem
    profile = ""  # the factor by which a source varies along the section, as that statement writes it
    least_pole_pairs = 1

    # The local components that do not vanish, counted from 0
    potential_components: tuple[int, ...] = (2,)  # of A and J
    flux_components: tuple[int, ...] = (0, 1)  # of B and H

    # A is one Lagrange field, and unique. Otherwise it needs edge elements, and a gauge outside the conductors.
    scalar_potential = True
    unknowns_per_node = 1

    # No derivative joins one latitude to the next: B has no θ component, and triangles lose an order in A.
    independent_latitudes = False

    three_dimensional = False  # whether a solver on tetrahedra converges to it
    mistaken_for: str | None = None  # another model of the same geometry

    def promised_rate(self, field: str, order: int) -> int:
        """The rate in L2 of "A", "B", "H" or "J" on elements of an order. Only a Lagrange A and its J gain one."""
        gains = field in ("A", "J") and self.scalar_potential
        return order + 1 if gains else order

    @abstractmethod
    def check(self, case: Machine) -> None:
        """Raise a `RuleError` for a key that this model cannot take."""

    def profile_statement(self, case: Machine) -> str:
        """The sentence that defines `profile`, for the statement of a problem."""
        return ""

    def bore_field(self, case: Machine) -> str:
        """The formula of H2 on the bore, for the statement of a problem; empty unless H2 alone gives the source."""
        return ""

    def wavenumbers(self, case: Machine) -> np.ndarray:
        """|q| of each leading wave, per unit of x2; where q varies along the section, its least value."""
        return np.abs(case.leading_orders) * float(case.fundamental)

    def wavenumber_spread(self, case: Machine) -> float:
        """By what factor q exceeds its least value where there is still much field."""
        return 1.0

    def wavenumber_along(self, case: Machine) -> float:
        """How fast the field varies along the layers of the section, per unit of x2 or of colatitude."""
        return float(self.wavenumbers(case).max())

    @abstractmethod
    def extent(self, case: Machine) -> tuple[float, float]:
        """Where the whole section begins and ends along the layers: x2, or the colatitude in radians."""

    def sharp_band(self, case: Machine) -> bool:
        """Whether B is too singular at a band's edges to have an L2 norm or a reactive power."""
        return False

    def smooth_on_axis(self, case: Machine) -> bool:
        """Whether the field is smooth at the centre of a solid rotor."""
        return case.layers[0].isotropic

    def pole_exponent(self, case: Machine) -> float:
        """s, where the L2 norm of B within ε of a pole goes as ε^s; infinite if the field is smooth there."""
        return math.inf

    def pole_distance(self, case: Machine) -> float:
        """The angle between the field and the nearest pole at which q is singular; infinite if there is none."""
        return math.inf
