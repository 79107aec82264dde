"""The weak form, the same in every geometry:

∫ νB(A) · conj B(v) + σ (iω_s A + speed ∂A/∂x2) · conj v dV = ∫ J · conj v dV − ∮ Θ conj B_n(v) dS
"""

from dataclasses import dataclass

import numpy as np

from .formulations import Field, Planar, Vector, Wave, dot
from .quadrature import Points


@dataclass(frozen=True)
class Forms:
    formulation: Planar
    wave: Wave

    def magnetic(self, u: Field, v: Field, at: Points) -> np.ndarray:
        return dot(self.formulation.H(u.B, at), v.B)

    def eddy(self, u: Field, v: Field, at: Points) -> np.ndarray:
        return -dot(self.current(u, at), v.A)

    def sheet(self, u: Field, v: Field, at: Points) -> np.ndarray:
        return -dot(self.sheet_current(u, at), v.A)

    def belts(self, v: Field, at: Points) -> np.ndarray:
        return at.source_current * np.conj(v.A[2])

    def stator(self, v: Field, at: Points) -> np.ndarray:
        return -self.potential("bore", at) * dot(at.normal, v.B)

    def rotor(self, v: Field, at: Points) -> np.ndarray:
        return -self.potential("core", at) * dot(at.normal, v.B)

    def potential(self, surface: str, at: Points, derivative: int = 0) -> np.ndarray:
        """Θ on the bore or the core, or its derivative along x2."""
        total = np.zeros(at.x1.shape, complex)
        for order, mmf in self.wave.potentials(surface).items():
            total += mmf * (-1j * order * at.case.fundamental) ** derivative * self.formulation.pattern(order, at)
        return total

    def electric(self, u: Field, at: Points) -> Vector:
        """E in each layer's own frame. On a plane section, ∂A/∂x2 = L·B1."""
        pulsation = np.where(at.moving, self.wave.slip, at.case.pulsation)
        E1, E2, E3 = (-1j * pulsation * A if np.ndim(A) else 0 for A in u.A)
        if self.wave.speed:
            B1 = u.B[0] if at.rule.tangent is None else dot(u.B, at.normal)
            E3 = E3 - self.wave.speed * at.moving * at.lever * B1
        return E1, E2, E3

    def current(self, u: Field, at: Points) -> Vector:
        J1, J2, J3 = (at.conductivity * E if np.ndim(E) else 0 for E in self.electric(u, at))
        return J1, J2, J3

    def sheet_electric(self, u: Field, at: Points) -> np.ndarray:
        """E along the core."""
        E = self.electric(u, at)
        normal_part = dot(E, at.normal)
        return np.array([component - normal_part * n for component, n in zip(E, at.normal, strict=True)])

    def sheet_current(self, u: Field, at: Points) -> np.ndarray:
        return at.case.sheet_conductance(self.wave.slip) * self.sheet_electric(u, at)
