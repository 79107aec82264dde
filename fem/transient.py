"""Force and loss of a rotor whose speed changes, by finite elements and time steps."""

import math
from dataclasses import dataclass
from os import PathLike

import numpy as np
from numpy.typing import ArrayLike

from ..cases import Case, InputError, limits, load_case
from ..cases.errors import nearest
from ..cases.motion import Speed, SpeedLaw, require_time_domain, speed_law
from ..meshes import Mesh, Section, mesh_ladder
from .discretisation import AnyMesh, mesh_for, space_on
from .models import Formulation, formulation_of
from .modes import Modes, wave_modes
from .schemes import SCHEMES, Scheme
from .system import one_thread

STEPS = 4_000_000  # about a minute's work
CHOSEN_STEPS = 500_000  # a step that is not given is halved no further than this count
FEWEST_STEPS = 256  # to start from, so that two coarse runs cannot agree by chance
LEAST_HALVINGS = 4  # that the first step leaves room for
STEP_TOLERANCE = 1e-4  # of the peak; about the error of the default mesh
NO_FORCE = 1e-9  # of the greatest possible force: a run at synchronism has only rounding, and needs no finer step
VALUES_AT_A_TIME = 2**15  # steps times modes, whose temporary arrays stay in the processor's cache
SPEED_SAMPLES = 257  # at which a function of time is searched for its greatest slip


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
        """λ = 1/T + iω_s of each mode, at times (n, 1)."""
        slip = self.pulsation - self.modes.m * self.law.at(t)
        return 1 / self.modes.time_constant + 1j * slip

    def counts(self, step: float) -> np.ndarray:
        """How many equal steps fill each interval between the kinks and the times. Rounding adds none."""
        return np.ceil(np.diff(self.law.breaks(self.times)) / step * (1 - 1e-12))

    def stepped(self, counts: np.ndarray) -> np.ndarray:
        """(force, loss) at the times: Lorentz force and Joule loss of the current T (dy/dt + iω_s y) = 1 − y."""
        limits.require_within(counts.sum(), STEPS, "time steps")
        m, T, W = self.modes
        breaks = self.law.breaks(self.times)
        steps_to_break = np.append(0, np.cumsum(counts))
        grid = np.interp(np.arange(steps_to_break[-1] + 1), steps_to_break, breaks)[:, None]

        y = 1 / (T * self.rate(grid[:1])[0])  # the steady state
        results = []
        batch = max(1, VALUES_AT_A_TIME // len(T))
        for first in range(0, len(grid), batch):
            t = grid[first : first + batch + 1]
            states = [y]
            gains, offsets = self.scheme(self.rate, T, t[:-1], np.diff(t, axis=0))
            for gain, offset in zip(gains, offsets, strict=True):
                y = gain * y + offset
                states.append(y)
            current = 1 - np.array(states[:batch])
            force = np.imag(current) @ (m * W)
            loss = np.abs(current) ** 2 @ (W / T)
            results.append([force, loss])
        wanted = steps_to_break[np.searchsorted(breaks, self.times)].astype(int)
        return np.hstack(results)[:, wanted]

    def refined(self) -> tuple[np.ndarray, float, float]:
        """Results, step and last change, from steps that are halved until nothing changes."""
        step = self._first_step()
        counts = self.counts(step)
        results = self.stepped(counts)
        while True:
            step /= 2
            counts = 2 * counts
            coarser = results
            results = self.stepped(counts)
            peaks = np.maximum(np.abs(results).max(axis=1), self._rounding())
            change = float((np.abs(results - coarser).max(axis=1) / peaks).max())
            if change <= STEP_TOLERANCE or 2 * counts.sum() > CHOSEN_STEPS:
                return results, step, change

    def _first_step(self) -> float:
        """Half a radian of the strongest mode's greatest slip."""
        duration = float(self.times.max() - self.law.start) or 1.0
        rates = self.rate(self.law.breaks(self.times)[:, None])
        slip = np.abs(np.imag(rates[:, self.modes.energy.argmax()])).max()
        return duration / float(np.clip(2 * slip * duration, FEWEST_STEPS, CHOSEN_STEPS / 2**LEAST_HALVINGS))

    def _rounding(self) -> np.ndarray:
        """A force and a loss that are as good as zero."""
        m, T, W = self.modes
        force = NO_FORCE * np.abs(m) @ W
        loss = NO_FORCE**2 * (W / T).sum()
        return np.array([force, loss]) + np.finfo(float).tiny


def solve_fem_transient(
    case: str | PathLike[str] | Case,
    speed: Speed,
    times: ArrayLike,
    mesh: AnyMesh | None = None,
    *,
    order: int = 2,
    scheme: str = "sdirk2",
    step: float | None = None,
) -> FemTransient:
    """Step from the steady state at the speed law's start. The rotor may have a sheet, conducting layers or both.

    `speed` is a function of time or (times, speeds). `scheme` is "backward-euler" or the second-order "sdirk2".
    Without `step`, in seconds, the step is halved until the results change by less than 1e-4 of their peak.
    """
    case = load_case(case)
    law = speed_law(speed)
    _require_moving_conductors(case)
    times = law.checked(times)
    if scheme not in SCHEMES:
        raise InputError(f"scheme '{scheme}': {nearest(scheme, SCHEMES)}")
    if step is not None and not 0 < step < math.inf:
        raise InputError(f"step: must be a positive number of seconds, not {step}")
    formulation = formulation_of(case)(case, order)
    evenly_spaced = np.linspace(law.start, times.max(), SPEED_SAMPLES)
    speeds = law.at(np.append(law.breaks(times), evenly_spaced))
    mesh = mesh_for(case, _default_mesh(case, order, speeds) if mesh is None else mesh)
    with one_thread():
        run = _Run(_modes(mesh.section, formulation, speeds), case.pulsation, law, SCHEMES[scheme], times)
        if step is None:
            (torque, loss), step, change = run.refined()
        else:
            torque, loss = run.stepped(run.counts(step))
            change = None
    return FemTransient(times, torque + 0.0, loss, step, change)  # the sum turns −0 into 0


def _modes(section: Section, formulation: Formulation, speeds: np.ndarray) -> Modes:
    """Of all the stator's waves."""
    case = formulation.case
    space = space_on(section, formulation)
    of_waves = []
    for order in case.stator_waves:
        slips = case.pulsation - order * case.fundamental * speeds
        of_waves.append(wave_modes(space, formulation, order, float(np.abs(slips).max())))
    return Modes(*map(np.concatenate, zip(*of_waves, strict=True)))


def _default_mesh(case: Case, order: int, speeds: np.ndarray) -> Mesh:
    """The third mesh of a sector's ladder, graded for the greatest slip."""
    speed = float(speeds[np.abs(speeds - case.synchronous_speed).argmax()])
    return mesh_ladder(case.with_values({"speed": speed}), 3, order=order, sector=True)[-1]


def _require_moving_conductors(case: Case) -> None:
    require_time_domain(case)
    for layer in case.layers[case.gap :]:
        if layer.belts or layer.conductivity:
            raise InputError(
                f"{case.name}: layers.{layer.name}: finite elements in time take no belts and no stationary "
                "conductor; give the stator as stator.mmf or stator.flux_density, and stator.harmonics"
            )
    if not (case.rotor.sheet_conductance or any(layer.conductivity for layer in case.layers)):
        raise InputError(f"{case.name}: nothing conducts: give rotor.sheet_conductance, or a layer's conductivity")
