"""The two solutions of one layer, for many waves at once.

In the depth τ = ∫ dx1 / L, counted from the layer's outer edge, A = exp(eτ)·u turns every geometry's equation into

    u″ = (n² + β² L²) u − J L² exp(−eτ) / ν22

Its growing solution I is I_n(βr), or an exponential where β = 0 or the machine is linear. It is held as y = I′/I.
The second solution is K = I·∫_τ^0 dτ / I²: the combination of I_n and K_n that vanishes at the outer edge. It is
held as the product P = I·K, for which P′ = 2yP − 1. Neither y nor P can overflow.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..cases import Case, InputError
from . import chebyshev
from .bessel import log_slope
from .waves import Waves

# P is a plain integral if I grows by no more e-folds than these across the panel, and across the layer.
GENTLE, SHALLOW = 3.0, 36.0
TOLERANCE = 1e-11  # on the last Chebyshev coefficients of y and P, on every panel


class Pair(NamedTuple):
    """The two solutions at some depths; each array is (waves, ...)."""

    y: np.ndarray
    P: np.ndarray
    log_I: np.ndarray  # zero at the outer edge


class LayerSolutions:
    """One layer under a set of waves. With `faint`, the waves are too weak here for eddy currents to count."""

    def __init__(self, case: Case, index: int, waves: Waves, faint: bool = False) -> None:
        layer, geometry = case.layers[index], case.coordinates
        (nu11, nu12), (nu21, self.nu22) = layer.nu
        q, s = waves.q, geometry.s
        self.place = f"{case.name}: layers.{layer.name}"
        self.curved, self.outer, self.solid = geometry.curved, layer.outer, index == 0 and case.solid
        self.pulsation = waves.slip if index <= case.gap else waves.pulsation

        skew = 0.5j * q * (nu21 - nu12)
        self.c = -1j * q * (nu12 + nu21) / (2 * self.nu22)
        self.e = self.c - s / 2
        self.n = np.sqrt(self.c**2 + q**2 * nu11 / self.nu22 + s * (0.25 + skew / self.nu22))
        self.eta = self.nu22 * s / 2 + skew  # −L H2 = ν22 exp(eτ) u′ + η A

        lever_squared = geometry.lever(layer.outer) ** 2
        self.z_squared = 1j * self.pulsation * (0 if faint else layer.conductivity) / self.nu22 * lever_squared
        self.source = waves.current[:, index] * lever_squared / self.nu22
        self.bessel = self.curved and bool(self.z_squared.any())
        self.fastest = np.sqrt(np.abs(self.n) ** 2 + np.abs(self.z_squared)) + np.abs(self.c) + 2 * self.curved
        self.thickness = self._reach_of_axis() if self.solid else -float(self.depth(np.array(case.edges[index])))

    def depth(self, x1: np.ndarray) -> np.ndarray:
        return np.log(np.maximum(x1 / self.outer, 1e-150)) if self.curved else x1 - self.outer

    def _reach_of_axis(self) -> float:
        """A depth below which I is a pure power of r, and the rest of any integral is below round-off."""
        skin = np.log(max(np.abs(self.z_squared).max(), 1)) / 2
        return float(skin + max(20, 19 / (self.c + self.n).real.min()))

    @cached_property
    def panels(self) -> tuple[np.ndarray, Pair]:
        """Panel edges, refined until the solutions are resolved, and the solutions on their nodes."""
        edges = self._graded_edges()
        while len(edges) < 20_000:
            pair = self._bessel_pair(edges) if self.bessel else self._exponential_pair(chebyshev.nodes(edges))
            rough = [chebyshev.tail(f) > TOLERANCE * np.abs(f).max(axis=-1) for f in (pair.y, pair.P)]
            if not np.any(rough):
                return edges, pair
            edges = chebyshev.bisected(edges, np.any(rough, axis=(0, 1)))
        raise InputError(f"{self.place}: the field oscillates too fast to resolve; is the tensor nearly singular?")

    def _graded_edges(self) -> np.ndarray:
        """Panels that widen away from both faces of the layer."""
        first, edges = 4 / self.fastest.max(), [0.0]
        log_z = np.log(np.abs(self.z_squared).max()) / 2 if self.bessel else -np.inf
        while (left := self.thickness + edges[-1]) > 0:
            width = min(first - 0.8 * edges[-1], 0.7 + 0.5 * max(0, -log_z - edges[-1]))
            if self.bessel and not self.solid and self.fastest.max() * self.thickness < SHALLOW:
                local = np.hypot(np.abs(self.n).max(), np.exp(log_z + edges[-1]))
                width = min(width, GENTLE / local)  # a few more panels, each of them cheap
            elif not self.solid:
                width = min(width, max(first, 0.55 * left))
            edges.append(edges[-1] - min(width, left / 2) if width < left else -self.thickness)
        return np.array(edges[::-1])

    def _exponential_pair(self, tau: np.ndarray) -> Pair:
        y = np.sqrt(self.n**2 + self.z_squared).reshape(-1, *[1] * tau.ndim)
        P = -np.expm1(2 * y * tau) / (2 * y)
        return Pair(np.broadcast_to(y, P.shape), P * (not self.solid), y * tau)

    def _bessel_pair(self, edges: np.ndarray) -> Pair:
        tau, n = chebyshev.nodes(edges), self.n[:, None, None]
        excess = log_slope(self.n, np.outer(self.z_squared, np.exp(2 * tau))).reshape(-1, *tau.shape)
        y, log_I = n + excess, n * tau + chebyshev.integral_from_end(excess, edges)
        return Pair(y, np.zeros_like(y) if self.solid else _product(y, log_I, edges), log_I)

    @cached_property
    def faces(self) -> Pair:
        """The solutions at the inner and the outer face, (waves, 2)."""
        if not self.bessel:
            return self._exponential_pair(np.array([-self.thickness, 0]))
        return Pair(*(f[:, [0, -1], [0, -1]] for f in self.panels[1]))

    def at(self, tau: np.ndarray) -> Pair:
        """The solutions at depths inside the layer."""
        if not self.bessel:
            return self._exponential_pair(tau)
        edges, pair = self.panels
        held = np.maximum(tau, edges[0])
        y, P, log_I = (chebyshev.interpolate(f, edges, held) for f in pair)
        return Pair(y, P, log_I + np.outer(self.n, tau - held))

    def particular(self, tau: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A and exp(eτ)·u′ driven by the belts: J r² / (ν (n² − 4)), in a form that holds at n = 2 as well."""
        column = (-1, *[1] * tau.ndim)
        b, n = (2 * self.curved - self.c).reshape(column), self.n.reshape(column)
        detuning = np.where(n == b, 1e-100, n - b)
        ramp = np.expm1(detuning * tau) / detuning
        amplitude = -self.source.reshape(column) * np.exp(2 * self.curved * tau) / (b + n)
        return amplitude * ramp, amplitude * (b * ramp + np.exp(detuning * tau))


def _product(y: np.ndarray, log_I: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """P′ = 2yP − 1 with P = 0 at the last edge, panel by panel. Inwards is its stable direction."""
    P, end = np.empty_like(y), np.zeros(len(y), complex)
    shallow = np.abs(log_I[:, 0, 0]).max() < SHALLOW
    for panel in reversed(range(len(edges) - 1)):
        width = edges[panel + 1] - edges[panel]
        if shallow and np.abs(y[:, panel]).max() * width <= 1.1 * GENTLE:
            growth = np.exp(2 * (log_I[:, panel, -1:] - log_I[:, panel]))
            P[:, panel] = (end[:, None] - growth @ chebyshev.FROM_END * (width / 2)) / growth
        else:
            P[:, panel] = _collocated(y[:, panel], width, end)
        end = P[:, panel, 0]
    return P


def _collocated(y: np.ndarray, width: float, end: np.ndarray) -> np.ndarray:
    """P on a panel across which I grows too much for the integral of 1/I² to keep its digits."""
    slope, inside = chebyshev.SLOPE.T[:-1] * (2 / width), np.arange(chebyshev.SIZE - 1)
    system = np.tile(slope[:, :-1].astype(complex), (len(y), 1, 1))
    system[:, inside, inside] -= 2 * y[:, :-1]
    return np.column_stack([np.linalg.solve(system, (-1 - np.outer(end, slope[:, -1]))[..., None])[..., 0], end])
