"""Linear and cylindrical machines: one wave for each harmonic of the stator or of its winding."""

import math

import numpy as np

from ..cases import Case
from ..cases.geometry import Local
from .expansion import Expansion, Pattern, one_component
from .integrals import Integrals
from .radial import Piece, Radial
from .waves import Waves, belt_currents, harmonic_waves, shielding


class Planar(Expansion):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self.radial = Radial(case, harmonic_waves(case, harmonic_orders(case)), series=case.wound)

    def integrals(self) -> Integrals:
        return self.radial.integrals().summed()

    def fields(self, index: int, at: Local) -> np.ndarray:
        return self.summed(self.radial, index, at, _travelling)

    def on_piece(self, radial: Radial, index: int, at: Local, piece: Piece, pattern: Pattern) -> np.ndarray:
        """A winding's long series is summed by FFT onto a fine grid in x2, and interpolated from there."""
        if piece.basis is None or not radial.series or len(piece.points) * len(piece.waves) < 500_000:
            return super().on_piece(radial, index, at, piece, pattern)
        waves = radial.waves.take(piece.waves)
        size = 2 ** max(11, math.ceil(math.log2(6 * np.abs(waves.order).max())))
        A, LB2 = piece.table.transpose(1, 2, 0)
        spectrum = np.zeros((size, 4, A.shape[1]), complex)
        factors = (-1j * waves.q[:, None], self.eddy_factor(index, waves)[:, None])
        spectrum[waves.order] = np.stack([A, factors[0] * A, LB2, factors[1] * A], axis=1)
        grid = np.fft.fft(spectrum, axis=0)

        position = at.x2 * self.case.fundamental / (2 * np.pi) * size
        cell, stencil = np.floor(position).astype(int), range(-3, 5)
        total = np.zeros((len(cell), 4), complex)
        for j in stencil:
            lagrange = math.prod((position - cell - k) / (j - k) for k in stencil if k != j)
            total += (grid[(cell + j) % size] @ (piece.basis * np.reshape(lagrange, (-1, 1)))[..., None])[..., 0]
        return one_component(*total.T)


def _travelling(at: Local, waves: Waves, A: np.ndarray, LB2: np.ndarray, eddy: np.ndarray) -> np.ndarray:
    angle = np.outer(at.x2, -waves.m)
    phase = np.empty(angle.shape, complex)
    np.cos(angle, out=np.real(phase))
    np.sin(angle, out=np.imag(phase))
    total, LB1, J = np.array([np.ones(len(waves)), -1j * waves.q, eddy]) @ (A * phase).T
    return one_component(total, LB1, (LB2 * phase).sum(axis=1), J)


def harmonic_orders(case: Case) -> list[int]:
    """By rising size. A winding's series is cut where the N⁻³ tail of its voltage leaves nine digits."""
    orders = set(case.stator_waves)
    if case.wound:
        narrowest = min(belt.width for layer in case.layers for belt in layer.belts)
        thinnest = min(shielding(case, index) for index, layer in enumerate(case.layers) if layer.belts)
        lengths = (2000 * math.sqrt(45 / narrowest), 200 / (thinnest * case.fundamental))
        highest = int(np.clip(max(lengths), 2000, 20_000))
        order = np.concatenate([np.arange(-highest, 0), np.arange(1, highest + 1)])
        strength = np.abs(belt_currents(case, order)).max(axis=1) * np.abs(order)
        orders |= set(order[strength > 1e-10 * strength.max()].tolist())
    return sorted(orders, key=lambda order: (abs(order), -order))
