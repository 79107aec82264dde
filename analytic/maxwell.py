"""The full Maxwell equations on the sphere: one wave for each spherical harmonic Y = P̄_n^|m|(cos θ) exp(−imφ)."""

import math
from dataclasses import replace

import numpy as np

from ..cases import Case, InputError, limits
from ..cases.geometry import Local
from . import legendre
from .expansion import Expansion
from .integrals import Integrals
from .radial import Radial
from .waves import Waves, harmonic_waves, shielding

E_FOLDS = 30  # a band's series is cut where its terms have faded by this much on their way


class Maxwell(Expansion):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self._radials: dict[tuple[int, int], Radial] = {}

    def integrals(self) -> Integrals:
        """The way to the rotor and back sets how many of a band's degrees count."""
        way = min(shielding(self.case, self.case.gap), shielding(self.case, len(self.case.layers) - 1))
        terms = math.ceil(E_FOLDS / (way if self.case.rotor.mmf else 2 * way)) if self.case.sharp_band else 1
        limits.require_within(
            terms, limits.WAVES, f"{self.case.name}: stator.band: terms of the series across this gap"
        )
        return Integrals.joined([self._radial(order, terms).integrals() for order in self.case.stator_waves]).summed()

    def fields(self, index: int, at: Local) -> np.ndarray:
        total, terms = np.zeros((3, 3, len(at.x1)), complex), self._terms_at(at.x1)
        for count in np.unique(terms):
            points = np.flatnonzero(terms == count)
            for order in self.case.stator_waves:
                total[..., points] += self.summed(self._radial(order, count), index, at.take(points), _spherical)
        return total

    def _terms_at(self, radius: np.ndarray) -> np.ndarray:
        """The terms that each point needs, rounded up to one of a few counts."""
        case = self.case
        if not case.sharp_band:
            return np.ones(len(radius), int)
        depths = case.coordinates.depth(case.edges)
        shields = np.cumsum([0] + [shielding(case, index) for index in range(len(case.layers))])
        from_core = np.interp(case.coordinates.depth(radius), depths, shields)
        way = np.minimum(shields[-1] - from_core, from_core if case.rotor.mmf else np.inf)
        if way.min() * limits.WAVES < E_FOLDS:
            raise InputError(
                f"{case.name}: the point at r = {radius[way.argmin()]:.9g} m is on or next to the surface that carries "
                f"the band, where its series needs more than {limits.WAVES:,} terms; move the point away from it"
            )
        counts = np.array([*(256 * 3 ** np.arange(7)), limits.WAVES])
        return counts[np.searchsorted(counts, np.minimum(E_FOLDS / way, limits.WAVES))]

    def _radial(self, order: int, terms: int) -> Radial:
        if (order, terms) not in self._radials:
            degrees, amplitudes = self._spectrum(round(abs(order) * self.case.fundamental), terms)
            waves = harmonic_waves(self.case, [order]).take(np.zeros(len(degrees), int))
            waves = replace(
                waves,
                q=np.sqrt(degrees * (degrees + 1.0)),
                measure=np.full(len(degrees), 2 * np.pi),
                bore=waves.bore * amplitudes,
                core=waves.core * amplitudes,
            )
            self._radials[order, terms] = Radial(self.case, waves, series=self.case.sharp_band)
        return self._radials[order, terms]

    def _spectrum(self, m: int, terms: int) -> tuple[np.ndarray, np.ndarray]:
        """The degrees n and the amplitudes of P̄_n^m in the profile f."""
        stator = self.case.stator
        if stator.band is not None:
            amplitudes = legendre.band_coefficients(m, m + terms, np.radians(stator.band))
            present = np.abs(amplitudes) > 1e-14 * np.abs(amplitudes).max()
            return m + np.flatnonzero(present), amplitudes[present]
        if stator.degree is not None:
            return np.array([stator.degree]), np.array([legendre.norm(stator.degree, m)])
        return np.array([m]), np.array([1 / legendre.sectoral(m)])


def _spherical(at: Local, waves: Waves, A: np.ndarray, LB2: np.ndarray, eddy: np.ndarray) -> np.ndarray:
    """A r̂ × t and B1 Y r̂ + B2 t, with t = ∇₁Y / (−iq) = (m/q) (P̄ / sin θ) e2 − (i/q) P̄′ e3."""
    m, q = round(waves.m[0]), waves.q
    over_sine, slope = legendre.with_slope(abs(m), np.floor(q).astype(int), at.colatitude)
    B1, A3 = np.array([-1j * q, m / q]) @ (A * over_sine).T
    A2 = (A * slope) @ (1j / q)
    LB = [B1 * np.sin(at.colatitude), (LB2 * over_sine) @ (m / q + 0j), (LB2 * slope) @ (-1j / q)]
    potential = np.array([np.zeros_like(A2), A2, A3])
    return np.array([potential, LB, eddy[0] * potential]) * np.exp(-1j * m * at.x2)
