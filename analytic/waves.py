"""A solution is a sum of waves, and each wave is one radial problem."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from ..cases import Case


@dataclass(frozen=True)
class Waves:
    """Radial problems of one stack; every array has the waves on its first axis."""

    order: np.ndarray
    m: np.ndarray  # the wave goes as exp(−i m x2)
    q: np.ndarray  # B1 = −i q A / L
    pulsation: np.ndarray  # ω, seen by the stationary layers
    slip: np.ndarray  # ω_s, seen by the moving layers
    measure: np.ndarray  # the area is S = measure · L^(1+s)
    bore: np.ndarray  # Θ
    core: np.ndarray  # Θr exp(−iδ)
    current: np.ndarray  # (waves, layers): the belts' current density

    def __len__(self) -> int:
        return len(self.m)

    def take(self, index: np.ndarray | slice) -> "Waves":
        return Waves(*(getattr(self, field.name)[index] for field in fields(self)))

    @staticmethod
    def joined(parts: Sequence["Waves"]) -> "Waves":
        return Waves(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(Waves)))


def harmonic_waves(case: Case, orders: Sequence[int]) -> Waves:
    """The waves of a linear or cylindrical machine. The sphere's models change their q, measure and amplitudes."""
    order = np.array(orders)
    m = order * float(case.fundamental)
    period = 2 * np.pi / (case.wavenumber or 1)
    mmf = case.stator_waves
    return Waves(
        order=order,
        m=m,
        q=m,
        pulsation=np.full(len(m), case.pulsation),
        slip=np.array([case.slip_pulsation(h) for h in orders]),
        measure=np.full(len(m), period * (case.length or 1)),
        bore=np.array([mmf.get(h, 0) for h in orders], complex),
        core=np.where(order == 1, case.rotor_mmf, 0),
        current=belt_currents(case, order),
    )


def belt_currents(case: Case, order: np.ndarray) -> np.ndarray:
    """J_h in J = Σ J_h exp(−i h ξ), over the electrical angle ξ; (orders, layers)."""
    current = np.zeros((len(order), len(case.layers)), complex)
    for index, layer in enumerate(case.layers):
        for belt in layer.belts:
            share = belt.width / 360 * np.sinc(order * belt.width / 360)
            current[:, index] += belt.phasor * share * np.exp(1j * np.radians(order * belt.angle % 360))
    return current


def shielding(case: Case, index: int) -> float:
    """By how many e-folds, per unit of q, a short wave fades across a layer without eddy currents."""
    (nu11, nu12), (nu21, nu22) = case.layers[index].nu
    c = -1j * (nu12 + nu21) / (2 * nu22)
    inner, outer = case.coordinates.depth(case.edges[index : index + 2])
    return float((np.sqrt(c**2 + nu11 / nu22).real - abs(c.real)) * (outer - inner))
