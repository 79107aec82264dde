"""du/dt = −λ u + iω_s with λ = iω_s(t) + 1/T, for many waves, at a cost that depends on neither T nor ω_s.

On a panel of time, u = p + (u0 − p0)·exp(−∫λ dt) for any particular solution p. The exponential carries all the fast
decay and ringing in closed form, so p can be a slowly varying one, found by collocation (Levin's method). Panels are
halved until the speed and p are both polynomials to the tolerance.
"""

from collections.abc import Iterator

import numpy as np

from ..cases import InputError
from ..cases.motion import SpeedLaw
from . import chebyshev
from .waves import Waves

TOLERANCE = 1e-11
MEMORY = 40  # time constants, after which the sheet has forgotten its past
FIRST_PANELS = 128  # a callable is sampled on at least so many, as its features are unknown
HALVINGS = 300_000
BATCH = 4096  # collocation problems solved together

_UNIT = np.array([-1.0, 1.0])
_NODES, _WEIGHTS = chebyshev.nodes(_UNIT)[0], chebyshev.weights(_UNIT)[0]


class Screening:
    def __init__(self, waves: Waves, time_constant: np.ndarray, law: SpeedLaw) -> None:
        self.waves, self.T, self.law = waves, time_constant, law
        self.batch, self.halvings = max(1, BATCH // len(waves)), 0

    def at(self, times: np.ndarray) -> Iterator[np.ndarray]:
        """u of each wave at each of the strictly rising times, from the steady state at the law's start."""
        slip = self._slip(self.law.at(np.array([[self.law.start]])))[0, :, 0]
        u, done = 1j * slip * self.T / (1 + 1j * slip * self.T), 0
        for start, gain, offset in self._steps(times):
            while times[done] <= start:
                yield u
                done += 1
            u = gain * u + offset
        yield from [u] * (len(times) - done)

    def _steps(self, times: np.ndarray) -> Iterator[tuple[float, np.ndarray, np.ndarray]]:
        starts, ends = self._panels(times)
        for first in range(0, len(starts), self.batch):
            rows = slice(first, first + self.batch)
            yield from zip(starts[rows], *self._across(starts[rows], ends[rows]), strict=True)

    def _panels(self, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """They break at the kinks and the times, and cover only the past that is remembered at one of the times."""
        horizons = np.minimum(times - MEMORY * self.T.max(), np.nextafter(times, -np.inf))
        forgotten = horizons > np.append(self.law.start, times[:-1])
        edges = np.union1d(self.law.breaks(times), horizons[forgotten])
        remembered = edges[1:] > horizons[np.searchsorted(times, edges[1:]).clip(max=len(times) - 1)]
        starts, ends = edges[:-1][remembered], edges[1:][remembered]
        if len(self.law.kinks) or not len(starts):
            return starts, ends
        counts = np.ceil(FIRST_PANELS * (ends - starts) / (ends - starts).sum()).astype(int)
        cuts = [np.linspace(start, end, count + 1) for start, end, count in zip(starts, ends, counts, strict=True)]
        return np.concatenate([cut[:-1] for cut in cuts]), np.concatenate([cut[1:] for cut in cuts])

    def _across(self, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
        """(gain, offset) in u(end) = gain·u(start) + offset, as (2, panels, waves)."""
        if len(starts) > self.batch:
            parts = zip(np.array_split(starts, 2), np.array_split(ends, 2), strict=True)
            return np.concatenate([self._across(*part) for part in parts], axis=1)
        maps, rough = self._collocated(starts, ends)
        if rough.any():
            starts, ends = starts[rough], ends[rough]
            self._count_halvings(starts)
            middles = (starts + ends) / 2
            early, late = np.split(self._across(np.append(starts, middles), np.append(middles, ends)), 2, axis=1)
            maps[:, rough] = late[0] * early[0], late[0] * early[1] + late[1]
        return maps

    def _count_halvings(self, starts: np.ndarray) -> None:
        self.halvings += len(starts)
        if self.halvings > HALVINGS:
            raise InputError(f"speed: too rough to integrate near t = {starts[0]:g} s; give it as (times, speeds)")

    def _collocated(self, starts: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each panel's map, and whether the panel must be halved."""
        half = (ends - starts)[:, None] / 2
        speed = self.law.at(starts[:, None] + half * (_NODES + 1))
        turn = 1j * self._slip(speed) * half[..., None]
        rate = turn + (half / self.T)[..., None]
        p, gain = _particular(rate, turn), np.exp(-rate @ _WEIGHTS)

        fastest, latest = np.abs(speed).max(axis=1, keepdims=True), np.maximum(abs(starts), abs(ends))[:, None]
        size = np.minimum(1, (self.waves.pulsation + np.abs(self.waves.m) * fastest) * self.T)  # of u
        reach = np.abs(self.waves.m) * np.minimum(half, self.T)  # how much u changes with the speed
        rounding = 1e-15 * (fastest + latest * np.ptp(speed, axis=1, keepdims=True) / np.maximum(half, 1e-300))
        error = np.maximum(chebyshev.tail(p), reach * chebyshev.tail(speed)[:, None])
        rough = (error > TOLERANCE * size + reach * rounding) & (half > 1e-16 * self.T.min())
        return np.array([gain, p[..., -1] - gain * p[..., 0]]), rough.any(axis=1)

    def _slip(self, speed: np.ndarray) -> np.ndarray:
        """(panels, waves, nodes) from the speed at (panels, nodes)."""
        return self.waves.pulsation[:, None] - self.waves.m[:, None] * speed[:, None]


def _particular(rate: np.ndarray, drive: np.ndarray) -> np.ndarray:
    """A solution of p′ + rate·p = drive on (−1, 1). Where every solution varies slowly, the one that starts at 0."""
    identity = np.eye(chebyshev.SIZE)
    system, drive = chebyshev.SLOPE.T + rate[..., None] * identity, drive.copy()
    slow = np.abs(rate).max(axis=-1) < chebyshev.SIZE / 6
    system[slow, 0], drive[slow, 0] = identity[0], 0
    return np.linalg.solve(system, drive[..., None])[..., 0]
