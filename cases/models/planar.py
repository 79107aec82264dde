"""Linear and cylindrical machines: A_z on the section."""

import math

from ..errors import require
from ..machine import Machine
from .model import Model


class Planar(Model):
    name = "planar"
    equations = "A points along z, and B = (∂A/∂y, −∂A/∂x)."

    def check(self, case: Machine) -> None:
        require(case.stator.band is None, "stator.band", "applies only to a sphere")
        require(case.stator.degree is None, "stator.degree", "applies only to a sphere")

    def bore_field(self, case: Machine) -> str:
        formula = "i m Θ exp(−i m x2)"
        return f"{formula} / r" if case.coordinates.curved else formula

    def extent(self, case: Machine) -> tuple[float, float]:
        """One turn, or one wavelength of a linear machine."""
        return 0.0, 2 * math.pi / (case.wavenumber or 1)
