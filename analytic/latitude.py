"""Spałek's model of the sphere: A has one component, and each latitude is a radial problem with q = m / sin θ."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from ..cases import Case, InputError
from ..cases.geometry import Local
from . import chebyshev, legendre
from .expansion import Expansion, one_component
from .integrals import Integrals
from .radial import DIRECT, Radial
from .waves import Waves, harmonic_waves, shielding

TOLERANCE = 1e-11
POLE = 1e-9  # the sine of the colatitude is held above this


class Latitude(Expansion):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self.band = np.radians(case.stator.band or (0, 180))
        self._strips: dict[tuple[int, int], list[tuple[np.ndarray, Radial]]] = {}

    def profile(self, order: int, theta: np.ndarray) -> np.ndarray:
        """f(θ) on the bore."""
        m, degree = round(abs(order) * self.case.fundamental), self.case.stator.degree
        if self.case.stator.band is not None:
            return 1.0 * ((theta >= self.band[0] - 1e-7) & (theta <= self.band[1] + 1e-7))
        if degree is None:
            return np.sin(theta) ** m
        return legendre.norm(degree, m) * legendre.over_sine(m, degree, theta)[-1] * np.sin(theta)

    def _waves(self, order: int, sine: np.ndarray) -> Waves:
        waves = harmonic_waves(self.case, [order]).take(np.zeros(len(sine), int))
        return replace(waves, q=waves.m / np.maximum(sine, POLE))

    def integrals(self) -> Integrals:
        """Gauss rules in θ, on panels that are halved until no integral changes."""
        edges = self._first_edges()
        before = self._integrals_on(edges, 10)
        for _ in range(6):
            now = self._integrals_on(edges, 16)
            groups = ([now.force, now.lorentz, now.material], [now.layer_loss], [now.power])
            earlier = ([before.force, before.lorentz, before.material], [before.layer_loss], [before.power])
            floors = (1e-4 * now.force_scale, 0, 0)
            if all(
                np.abs(np.subtract(a, b)).max() <= 10 * TOLERANCE * (np.abs(a).max() + floor)
                for a, b, floor in zip(groups, earlier, floors, strict=True)
            ):
                return now
            edges, before = chebyshev.bisected(edges, np.ones(len(edges) - 1, bool)), now
        raise InputError(f"{self.case.name}: the integrals over the colatitude do not converge")

    def _first_edges(self) -> np.ndarray:
        """Panels that follow the profile, and shrink towards the poles, where waves get shorter than the gap."""
        highest = max(abs(order) for order in self.case.stator_waves) * self.case.fundamental
        count = 4 + 2 * math.ceil(math.sqrt(highest) + (self.case.stator.degree or 0) / 2)
        smallest = max(1e-7, self.case.fundamental * shielding(self.case, len(self.case.layers) - 1) / 40)
        near_pole = np.pi / count / 2.0 ** np.arange(1, max(1, math.log2(np.pi / count / smallest) + 1))
        edges = np.concatenate([np.linspace(0, np.pi, count + 1), near_pole, np.pi - near_pole])
        return np.unique(np.clip(edges, *self.band))

    def _integrals_on(self, edges: np.ndarray, points: int) -> Integrals:
        x, w = np.polynomial.legendre.leggauss(points)
        half = np.diff(edges)[:, None] / 2
        theta, weights = (edges[:-1, None] + half * (x + 1)).ravel(), (half * w).ravel()
        parts = []
        for order in self.case.stator_waves:
            # Latitudes with the same sine are the same radial problem, and the integrals go as f².
            sine, same = np.unique(np.sin(theta).round(15), return_inverse=True)
            measure = np.bincount(same, 2 * np.pi * np.sin(theta) * weights * self.profile(order, theta) ** 2)
            parts.append(Radial(self.case, replace(self._waves(order, sine), measure=measure)).integrals())
        return Integrals.joined(parts).summed()

    def fields(self, index: int, at: Local) -> np.ndarray:
        total = np.zeros((3, 3, len(at.x1)), complex)
        for order in self.case.stator_waves:
            f = self.profile(order, at.colatitude) * np.exp(-1j * order * self.case.fundamental * at.x2)
            lit = np.flatnonzero(f)
            if len(lit):
                unit = self._each_latitude if len(lit) <= DIRECT else self._between_latitudes
                total[..., lit] += f[lit] * unit(order, index, at.take(lit))
        return total

    def _each_latitude(self, order: int, index: int, at: Local) -> np.ndarray:
        radial = Radial(self.case, self._waves(order, np.sin(at.colatitude)))
        A, LB2 = np.diagonal(next(radial.pieces(index, at.x1)).table, axis1=0, axis2=2)
        return one_component(A, -1j * radial.waves.q * A, LB2, self.eddy_factor(index, radial.waves) * A)

    def _between_latitudes(self, order: int, index: int, at: Local) -> np.ndarray:
        """Many points share the radial problems at Chebyshev points in v = −ln sin θ, on strips of unit width."""
        v, result = _polar_depth(at), np.empty((3, 3, len(at.x1)), complex)
        for strip, members in chebyshev.by_panel(np.arange(math.ceil(-math.log(POLE)) + 1.0), v):
            if (order, strip) not in self._strips:
                self._strips[order, strip] = self._resolved(order, np.array([strip, strip + 1.0]))
            parts = self._strips[order, strip]
            for part, within in chebyshev.by_panel(np.array([*(ends[0] for ends, _ in parts), np.inf]), v[members]):
                (ends, radial), points = parts[part], members[within]
                result[..., points] = self.summed(radial, index, at.take(points), partial(_interpolated, ends))
        return result

    def _resolved(self, order: int, ends: np.ndarray) -> list[tuple[np.ndarray, Radial]]:
        """A strip, halved until A on every interface is interpolated to the tolerance."""
        waves = self._waves(order, np.exp(-chebyshev.nodes(ends)[0]))
        radial = Radial(
            self.case, replace(waves, q=waves.m * np.exp(chebyshev.nodes(ends)[0]), order=np.arange(len(waves)))
        )
        potentials = np.array(radial.stacks[0].potentials)
        if chebyshev.tail(potentials).max() <= TOLERANCE * np.abs(potentials).max() or ends[1] - ends[0] < 0.01:
            return [(ends, radial)]
        middle = ends.mean()
        return self._resolved(order, np.array([ends[0], middle])) + self._resolved(order, np.array([middle, ends[1]]))


def _polar_depth(at: Local) -> np.ndarray:
    return -np.log(np.maximum(np.sin(at.colatitude), POLE))


def _interpolated(
    ends: np.ndarray, at: Local, waves: Waves, A: np.ndarray, LB2: np.ndarray, eddy: np.ndarray
) -> np.ndarray:
    """Here `waves.order` numbers the strip's Chebyshev points."""
    v = _polar_depth(at)
    lagrange = chebyshev.polynomials(ends, 0, v) @ chebyshev.TO_COEFFICIENTS[waves.order].T
    total = (A * lagrange).sum(axis=1)
    return one_component(total, -1j * waves.m[0] * np.exp(v) * total, (LB2 * lagrange).sum(axis=1), eddy[0] * total)
