"""Force and loss of a rotor whose speed changes, by finite elements and time steps."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from os import PathLike

import numpy as np
from numpy.typing import ArrayLike

from ..cases import Case, InputError, limits, load_case
from ..cases.errors import nearest
from ..cases.motion import Speed, SpeedLaw, require_time_domain, speed_law
from ..meshes import Mesh, mesh_ladder
from .formulations import FORMULATIONS
from .modes import Modes, wave_modes
from .space import Space
from .system import thread_pools

STEPS = 4_000_000
CHOSEN_STEPS = 500_000  # a step that is not given is halved no further than this count
STEP_TOLERANCE = 1e-4

# A scheme for dy/dt = 1/T − λ(t) y gives (gain, offset) in y(t + h) = gain·y(t) + offset.
Rate = Callable[[np.ndarray], np.ndarray]
Scheme = Callable[[Rate, np.ndarray, np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]


def _backward_euler(rate: Rate, T: np.ndarray, t: np.ndarray, h: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    gain = 1 / (1 + h * rate(t + h))
    return gain, gain * h / T


def _sdirk2(rate: Rate, T: np.ndarray, t: np.ndarray, h: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Second order and L-stable: two backward Euler steps of γh, with an extrapolation to t + (1 − γ)h between."""
    gamma = 1 - math.sqrt(0.5)
    reach = (1 - gamma) / gamma
    first_gain, first_offset = _backward_euler(rate, T, t, gamma * h)
    gain, offset = _backward_euler(rate, T, t + (1 - gamma) * h, gamma * h)
    return gain * (1 + reach * (first_gain - 1)), gain * reach * first_offset + offset


SCHEMES: dict[str, Scheme] = {"backward-euler": _backward_euler, "sdirk2": _sdirk2}


@dataclass(frozen=True, eq=False)
class FemTransient:
    """Each array has one value for each of the times, in the order given."""

    times: np.ndarray
    torque: np.ndarray  # N·m; for a linear machine, the force in N
    loss: np.ndarray
    step: float  # no time step was longer
    step_change: float | None  # the change at the last halving of a chosen step, relative to the peak

    @property
    def force(self) -> np.ndarray:
        """`torque`, by its name on a linear machine."""
        return self.torque


@dataclass(frozen=True)
class _Run:
    modes: Modes
    pulsation: float
    law: SpeedLaw
    scheme: Scheme
    times: np.ndarray

    def rate(self, t: np.ndarray) -> np.ndarray:
        return 1 / self.modes.time_constant + 1j * (self.pulsation - self.modes.m * self.law.at(t))

    def counts(self, step: float) -> np.ndarray:
        """Equal steps fill each interval between the kinks and the times."""
        return np.ceil(np.diff(self.law.breaks(self.times)) / step * (1 - 1e-12))

    def stepped(self, counts: np.ndarray) -> np.ndarray:
        """(force, loss) at the times: Lorentz force and Joule loss of the current T (dy/dt + iω_s y) = 1 − y."""
        limits.require_within(counts.sum(), STEPS, "time steps")
        (m, T, W), breaks, reached = self.modes, self.law.breaks(self.times), np.append(0, np.cumsum(counts))
        grid = np.interp(np.arange(reached[-1] + 1), reached, breaks)[:, None]
        y = 1 / (T * self.rate(grid[:1])[0])
        results, batch = [], max(1, 2**15 // len(T))
        for first in range(0, len(grid), batch):
            t, states = grid[first : first + batch + 1], [y]
            for gain, offset in zip(*self.scheme(self.rate, T, t[:-1], np.diff(t, axis=0)), strict=True):
                states.append(y := gain * y + offset)
            current = 1 - np.array(states[:batch])
            results.append([np.imag(current) @ (m * W), np.abs(current) ** 2 @ (W / T)])
        return np.hstack(results)[:, reached[np.searchsorted(breaks, self.times)].astype(int)]

    def refined(self) -> tuple[np.ndarray, float, float]:
        """Results, step and last change, from steps that first follow the slip and are halved until nothing changes."""
        duration = float(self.times.max() - self.law.start) or 1.0
        strongest = self.modes.energy.argmax()
        slip = np.abs(np.imag(self.rate(self.law.breaks(self.times)[:, None])[:, strongest])).max()
        step = duration / float(np.clip(2 * slip * duration, 256, CHOSEN_STEPS / 16))
        counts = self.counts(step)
        results = self.stepped(counts)
        while True:
            step, counts, before = step / 2, 2 * counts, results
            results = self.stepped(counts)
            peaks = np.maximum(np.abs(results).max(axis=1), self._rounding())
            change = float((np.abs(results - before).max(axis=1) / peaks).max())
            if change <= STEP_TOLERANCE or 2 * counts.sum() > CHOSEN_STEPS:
                return results, step, change

    def _rounding(self) -> np.ndarray:
        """A force and a loss that are as good as zero."""
        m, T, W = self.modes
        return np.array([1e-9 * np.abs(m) @ W, 1e-18 * (W / T).sum()]) + 1e-300


def solve_fem_transient(
    case: str | PathLike[str] | Case,
    speed: Speed,
    times: ArrayLike,
    mesh: Mesh | None = None,
    *,
    order: int = 2,
    scheme: str = "sdirk2",
    step: float | None = None,
) -> FemTransient:
    """Step from the steady state at the speed law's start. The rotor may have a sheet, conducting layers or both.

    `speed` is a function of time or (times, speeds). `scheme` is "backward-euler" or the second-order "sdirk2".
    Without `step`, in seconds, the step is halved until the results change by less than 1e-4 of their peak.
    """
    case, law = load_case(case), speed_law(speed)
    _require_moving_conductors(case)
    times = law.checked(times)
    if scheme not in SCHEMES:
        raise InputError(f"scheme '{scheme}': {nearest(scheme, SCHEMES)}")
    if step is not None and not 0 < step < math.inf:
        raise InputError(f"step: must be a positive number of seconds, not {step}")
    formulation = FORMULATIONS[case.model](case, order)
    speeds = law.at(np.append(law.breaks(times), np.linspace(law.start, times.max(), 257)))
    space = Space(_mesh_for(case, mesh, order, speeds), formulation)
    with thread_pools().limit(limits=1):
        run = _Run(_modes(space, speeds), case.pulsation, law, SCHEMES[scheme], times)
        (torque, loss), step, change = run.refined() if step is None else (run.stepped(run.counts(step)), step, None)
    return FemTransient(times, torque + 0.0, loss, step, change)


def _modes(space: Space, speeds: np.ndarray) -> Modes:
    """Of all the stator's waves."""
    case, parts = space.mesh.case, []
    for order in case.stator_waves:
        slips = case.pulsation - order * case.fundamental * speeds
        parts.append(wave_modes(space, order, float(np.abs(slips).max())))
    return Modes(*map(np.concatenate, zip(*parts, strict=True)))


def _mesh_for(case: Case, mesh: Mesh | None, order: int, speeds: np.ndarray) -> Mesh:
    """By default the third mesh of a sector's ladder, graded for the greatest slip."""
    if mesh is None:
        speed = float(speeds[np.abs(speeds - case.synchronous_speed).argmax()])
        mesh = mesh_ladder(case.with_values({"speed": speed}), 3, order=order, sector=True)[-1]
    made, needed = ((c.geometry, c.edges, c.fundamental, c.stator.band) for c in (mesh.case, case))
    if made != needed:
        raise InputError(f"{case.name}: the mesh was made for other dimensions, those of {mesh.case.name}")
    return replace(mesh, case=case)


def _require_moving_conductors(case: Case) -> None:
    require_time_domain(case)
    for layer in case.layers[case.gap :]:
        if layer.belts or layer.conductivity:
            raise InputError(
                f"{case.name}: layers.{layer.name}: finite elements in time take no belts and no stationary "
                "conductor; give the stator as stator.mmf and stator.harmonics"
            )
    if not (case.rotor.sheet_conductance or any(layer.conductivity for layer in case.layers)):
        raise InputError(f"{case.name}: nothing conducts: give rotor.sheet_conductance, or a layer's conductivity")
