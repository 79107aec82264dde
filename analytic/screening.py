"""du/dt = −λ u + iω_s with λ = iω_s(t) + 1/T, for many waves, at a cost that depends on neither T nor ω_s.

On a panel of time, u = p + (u0 − p0)·exp(−∫λ dt) for any particular solution p. The exponential carries all the fast
decay and ringing in closed form, so p can be a slowly varying one, found by collocation (Levin's method). Panels are
halved until the speed and p are both polynomials to the tolerance.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..cases import InputError
from ..cases.motion import SpeedLaw
from . import chebyshev
from .batches import batches
from .waves import Waves

# On the error of u that one panel adds: a hundredth of the 1e-9 that the results keep.
TOLERANCE = 1e-11

# After so many time constants, the sheet has forgotten its past to rounding.
MEMORY = 40

# A callable is sampled on at least so many panels, as its features are unknown.
FIRST_PANELS = 128

# A jump in the speed takes some fifty halvings. A law that needs more than this is noise.
HALVINGS = 300_000

# Collocation problems (panels × waves) that are solved together: 26 MB of matrices.
BATCH = 4096

# The relative rounding of a speed or a time, after a few operations.
ROUNDING = 1e-15

# A panel of this share of the shortest time constant changes u by less than its rounding, and is not halved.
SHORTEST_PANEL = 1e-16

# Stands for the width of a panel that has none, in a denominator.
NO_WIDTH = 1e-300

# Below this |λ|·(half the panel), the panel's polynomials hold the exponential too, so collocation alone is singular.
SLOW_RATE = chebyshev.SIZE / 6


class Panels(NamedTuple):
    """Spans of time, in seconds."""

    starts: np.ndarray
    ends: np.ndarray

    def take(self, index: np.ndarray | slice) -> "Panels":
        return Panels(self.starts[index], self.ends[index])

    def halved(self) -> "Panels":
        """All the early halves, and then all the late ones."""
        middles = (self.starts + self.ends) / 2
        return Panels(np.append(self.starts, middles), np.append(middles, self.ends))


class Steps(NamedTuple):
    """u(end) = gain·u(start) + offset across each panel; both are (panels, waves)."""

    gain: np.ndarray
    offset: np.ndarray


class Screening:
    """The share u of each wave that a sheet with the time constants T screens, under a law of speed."""

    def __init__(self, waves: Waves, time_constant: np.ndarray, law: SpeedLaw) -> None:
        self.waves = waves
        self.T = time_constant
        self.law = law
        self.panels_at_once = max(1, BATCH // len(waves))
        self.halvings = 0

    def at(self, times: np.ndarray) -> Iterator[np.ndarray]:
        """u, (waves,), at each of the strictly rising times, from the steady state at the law's start."""
        u = self._steady_state()
        panels = self._first_panels(times)
        given = 0
        for batch in batches(len(panels.starts), self.panels_at_once):
            steps = self._across(panels.take(batch))
            for start, gain, offset in zip(panels.starts[batch], *steps, strict=True):
                while times[given] <= start:
                    yield u
                    given += 1
                u = gain * u + offset
        for _ in times[given:]:
            yield u

    def _steady_state(self) -> np.ndarray:
        speed = self.law.at(np.array([self.law.start]))
        slip = self.waves.pulsation - self.waves.m * speed
        return 1j * slip * self.T / (1 + 1j * slip * self.T)

    def _first_panels(self, times: np.ndarray) -> Panels:
        """Panels that break at the kinks and the times, and cover only the past that counts at one of the times."""
        # What lies before its horizon is forgotten at a time. Each horizon is before its time, however small T is.
        just_before = np.nextafter(times, -np.inf)
        horizons = np.minimum(times - MEMORY * self.T.max(), just_before)
        previous_times = np.append(self.law.start, times[:-1])
        edges = np.union1d(self.law.breaks(times), horizons[horizons > previous_times])

        panels = Panels(edges[:-1], edges[1:])
        next_time = np.searchsorted(times, panels.ends).clip(max=len(times) - 1)
        remembered = panels.take(panels.ends > horizons[next_time])
        if len(self.law.kinks) or not len(remembered.starts):
            return remembered
        return _subdivided(remembered, FIRST_PANELS)

    def _across(self, panels: Panels) -> Steps:
        """The steps across panels, each of which is halved as often as it needs."""
        count = len(panels.starts)
        if count > self.panels_at_once:
            middle = (count + 1) // 2
            first = self._across(panels.take(slice(middle)))
            second = self._across(panels.take(slice(middle, count)))
            return Steps(np.vstack([first.gain, second.gain]), np.vstack([first.offset, second.offset]))

        steps, rough = self._collocated(panels)
        if rough.any():
            self._count_halvings(panels.starts[rough])
            halves = self._across(panels.take(rough).halved())
            early_gain, late_gain = np.split(halves.gain, 2)
            early_offset, late_offset = np.split(halves.offset, 2)
            steps.gain[rough] = late_gain * early_gain
            steps.offset[rough] = late_gain * early_offset + late_offset
        return steps

    def _count_halvings(self, starts: np.ndarray) -> None:
        self.halvings += len(starts)
        if self.halvings > HALVINGS:
            raise InputError(f"speed: too rough to integrate near t = {starts[0]:g} s; give it as (times, speeds)")

    def _collocated(self, panels: Panels) -> tuple[Steps, np.ndarray]:
        """The step across each whole panel, and whether the panel must be halved."""
        half = (panels.ends - panels.starts)[:, None] / 2
        times = panels.starts[:, None] + half * (chebyshev.NODES + 1)
        speed = self.law.at(times)

        # Each (panels, waves, nodes), in a time that runs from −1 to 1 across the panel
        slip = self.waves.pulsation[:, None] - self.waves.m[:, None] * speed[:, None]
        drive = 1j * slip * half[..., None]
        rate = drive + (half / self.T)[..., None]
        p = _particular(rate, drive)

        gain = np.exp(-rate @ chebyshev.WEIGHTS)
        offset = p[..., -1] - gain * p[..., 0]
        return Steps(gain, offset), self._rough(panels, speed, p)

    def _rough(self, panels: Panels, speed: np.ndarray, p: np.ndarray) -> np.ndarray:
        """Whether each panel misses the tolerance for any wave, by more than the rounding of the speed."""
        half = (panels.ends - panels.starts)[:, None] / 2
        m = np.abs(self.waves.m)
        top_speed = np.abs(speed).max(axis=1, keepdims=True)
        top_slip = self.waves.pulsation + m * top_speed
        size_of_u = np.minimum(1, top_slip * self.T)
        u_per_speed = m * np.minimum(half, self.T)

        # The speed has its own rounding, and that of the time at which it is taken.
        latest = np.maximum(np.abs(panels.starts), np.abs(panels.ends))[:, None]
        acceleration = np.ptp(speed, axis=1, keepdims=True) / np.maximum(half, NO_WIDTH)
        speed_rounding = ROUNDING * (top_speed + latest * acceleration)

        speed_error = chebyshev.tail(speed)[:, None]
        error = np.maximum(chebyshev.tail(p), u_per_speed * speed_error)
        allowed = TOLERANCE * size_of_u + u_per_speed * speed_rounding
        divisible = half > SHORTEST_PANEL * self.T.min()
        return ((error > allowed) & divisible).any(axis=1)


def _subdivided(panels: Panels, least: int) -> Panels:
    """The panels cut evenly, into at least so many in all."""
    widths = panels.ends - panels.starts
    counts = np.ceil(least * widths / widths.sum()).astype(int)
    starts = []
    ends = []
    for start, end, count in zip(*panels, counts, strict=True):
        edges = np.linspace(start, end, count + 1)
        starts.append(edges[:-1])
        ends.append(edges[1:])
    return Panels(np.concatenate(starts), np.concatenate(ends))


def _particular(rate: np.ndarray, drive: np.ndarray) -> np.ndarray:
    """A solution of p′ + rate·p = drive on (−1, 1). Where every solution varies slowly, the one that starts at 0."""
    identity = np.eye(chebyshev.SIZE)
    matrix = chebyshev.SLOPE.T + rate[..., None] * identity
    right_side = drive.copy()
    slow = np.abs(rate).max(axis=-1) < SLOW_RATE
    matrix[slow, 0] = identity[0]
    right_side[slow, 0] = 0
    return np.linalg.solve(matrix, right_side[..., None])[..., 0]
