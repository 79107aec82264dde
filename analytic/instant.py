"""The field at one instant: each model's own sum of waves, with the radial profiles that they have at that time."""

from collections.abc import Iterator
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..cases import Case
from ..cases.geometry import Local
from ..cases.results import Fields
from . import chebyshev
from .evaluation import fields_at
from .expansion import Expansion
from .laplace import Inversion, window_end
from .radial import Piece, Radial
from .waves import Waves

if TYPE_CHECKING:
    from scipy import sparse

# So many sets of radial problems are kept. A `latitude` sphere has one for each strip, and a run needs a few decades.
KEPT = 256

# The steps of a run ask for the profiles at the same depths. So many are kept, each of at most 2 MB.
KEPT_PROFILES = 16
MOST_KEPT_VALUES = 2**16  # depths × problems


class _Remembering(Radial):
    """Keeps the last few profiles that it was asked for."""

    def profile(self, index: int, tau: np.ndarray) -> np.ndarray:
        if len(tau) * len(self.waves) > MOST_KEPT_VALUES:
            return super().profile(index, tau)
        return _kept_profile(self, index, np.asarray(tau, float).tobytes())


@lru_cache(KEPT_PROFILES)
def _kept_profile(radial: Radial, index: int, depths: bytes) -> np.ndarray:
    profile = Radial.profile(radial, index, np.frombuffer(depths))
    profile.flags.writeable = False
    return profile


class Window:
    """The solved radial problems of some waves, for one span of times."""

    def __init__(self, case: Case, waves: Waves, series: bool, end: float) -> None:
        self.inversion = Inversion(case, waves, series, end)
        self.radial = _Remembering(case, self.inversion.problems, series)
        self._on_panels: dict[int, tuple[np.ndarray, np.ndarray]] = {}

    def sums(self, time: float, rate_in: int | None = None) -> "sparse.csc_matrix":
        """The matrix from the problems to the waves. With `rate_in`, to their rates of change in that layer's frame."""
        from scipy import sparse  # slow to load, and phasors do not need it

        inversion = self.inversion
        weights = inversion.weights(time)
        if rate_in is not None:
            weights *= 1j * inversion.problems.pulsation_in(inversion.case, rate_in)
        return sparse.csc_matrix((weights, inversion.owners, np.arange(len(weights) + 1)))

    @cached_property
    def on_rotor(self) -> np.ndarray:
        """A and L·B2 of each problem on the gap's inner edge, (problems, 2)."""
        case = self.radial.case
        tau = self.radial.depth(case.gap, np.array([case.edges[case.gap]]))
        return self.radial.profile(case.gap, tau)[..., 0].T

    @cached_property
    def on_core(self) -> np.ndarray:
        """A of each problem."""
        return np.concatenate([stack.potentials[0] for stack in self.radial.stacks])

    def in_layer(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        """A (problems, nodes) on panels that resolve the longest and the shortest waves, and the weights L^(2+s) dτ."""
        if index not in self._on_panels:
            case = self.radial.case
            geometry = case.coordinates
            conducting = [stack.layers[index] for stack in self.radial.stacks if stack.layers[index].z_squared.any()]
            layers = conducting or [self.radial.stacks[0].layers[index]]
            edges = np.union1d(layers[0].panels.edges, layers[-1].panels.edges)
            tau = chebyshev.nodes(edges).ravel()
            L = geometry.lever(case.layers[index].outer) * np.exp(geometry.lever_growth * tau)
            weights = L ** (2 + geometry.s) * chebyshev.weights(edges).ravel()
            self._on_panels[index] = self.radial.profile(index, tau)[0], weights
        return self._on_panels[index]


class RadialAt(Radial):
    """The waves' profiles at a time or, with `is_rate`, their rates of change. It solves nothing itself."""

    def __init__(self, window: Window, time: float, is_rate: bool) -> None:
        self.case = window.radial.case
        self.waves = window.inversion.waves
        self.series = window.radial.series
        self.stacks = window.radial.stacks
        self._radial = window.radial
        self._sums = lambda index: window.sums(time, index if is_rate else None)

    def profile(self, index: int, tau: np.ndarray) -> np.ndarray:
        sums = self._sums(index)
        return np.array([sums @ values for values in self._radial.profile(index, tau)])

    def pieces(self, index: int, x1: np.ndarray) -> Iterator[Piece]:
        sums = self._sums(index)
        for piece in self._radial.pieces(index, x1):
            of_piece = sums[:, piece.waves]
            waves = np.unique(of_piece.indices)
            table = (of_piece @ piece.table.reshape(-1, len(piece.waves)).T)[waves].T
            yield piece._replace(waves=waves, table=np.ascontiguousarray(table).reshape(-1, 2, len(waves)))


class Evolution:
    """What the instants of one case share."""

    def __init__(self, steady: Expansion) -> None:
        self.case = steady.case
        self.steady = steady
        self._windows: dict[tuple[float, bytes, bytes], Window] = {}

    @cached_property
    def waves(self) -> Waves:
        return self.steady.waves()

    def window(self, waves: Waves, series: bool, time: float) -> Window:
        end = window_end(self.case, time)
        key = (end, waves.order.tobytes(), waves.q.tobytes() + waves.measure.tobytes())
        if key not in self._windows:
            if len(self._windows) >= KEPT:
                del self._windows[next(iter(self._windows))]
            self._windows[key] = Window(self.case, waves, series, end)
        return self._windows[key]

    def radial_at(self, time: float, is_rate: bool, _: Case, waves: Waves, series: bool) -> Radial:
        return RadialAt(self.window(waves, series, time), time, is_rate)


class Instant:
    """The machine at `time`, in seconds. Its quantities are real, and are no means. At the start they are zero."""

    def __init__(self, evolution: Evolution, time: float) -> None:
        self.case = evolution.case
        self.time = time
        self._evolution = evolution
        self._is_at_rest = self.case.from_rest and time == 0

    def fields(self, points: ArrayLike, layers: ArrayLike | None = None) -> Fields:
        """Real A, B, H and J at points of the stator's frame, which are given as for `ExactSolution.fields`.

        J is −σ ∂A/∂t in each layer's own frame, and the belts' own current.
        """
        return Fields(*map(np.real, self.complex_fields(points, layers)))

    def complex_fields(self, points: ArrayLike, layers: ArrayLike | None = None) -> Fields:
        """Their real parts are the `fields`, and their imaginary parts those of a source that lags by 90°."""
        if self._is_at_rest:
            return Fields(*np.zeros_like(fields_at(self._evolution.steady, points, layers)))
        of_belts = self.case.envelope(self.time) * np.exp(1j * self.case.pulsation * self.time)
        return fields_at(self._expansion, points, layers, of_belts)

    @cached_property
    def force(self) -> float:
        """From the Maxwell stress in the gap, in N; a torque in N·m if the rotor turns in a travelling field."""
        if self._is_at_rest:
            return 0.0
        case = self.case
        waves = self._evolution.waves
        A, LB2 = _folded(waves, self._window.sums(self.time) @ self._window.on_rotor).T
        nu21, nu22 = case.layers[case.gap].nu[1]
        LH2 = nu21 * -1j * waves.q * A + nu22 * LB2
        return self._evolution.steady.force(case, waves, A, LH2) + 0.0

    @cached_property
    def loss(self) -> float:
        """∫ σ (∂A/∂t)² dV over the layers and the sheet, in W."""
        if self._is_at_rest:
            return 0.0
        case = self.case
        waves = self._evolution.waves

        def mean_square(index: int, A: np.ndarray) -> np.ndarray:
            return waves.measure @ np.abs(_folded(waves, self._window.sums(self.time, rate_in=index) @ A)) ** 2 / 2

        loss = 0.0
        for index, layer in enumerate(case.layers):
            if layer.conductivity:
                A, weights = self._window.in_layer(index)
                loss += layer.conductivity * mean_square(index, A) @ weights
        if G := case.rotor.sheet_conductance:
            geometry = case.coordinates
            loss += G * geometry.lever(case.inner) ** (1 + geometry.s) * mean_square(0, self._window.on_core)
        return float(loss)

    @cached_property
    def _window(self) -> Window:
        evolution = self._evolution
        return evolution.window(evolution.waves, evolution.steady.is_series(self.case), self.time)

    @cached_property
    def _expansion(self) -> "_WithCurrent":
        model = type(self._evolution.steady)
        solve = partial(self._evolution.radial_at, self.time)
        return _WithCurrent(model(self.case, partial(solve, False)), model(self.case, partial(solve, True)))


class _WithCurrent:
    """An expansion whose J is −σ times the A of another, which holds the rates of change."""

    def __init__(self, amplitudes: Expansion, rates: Expansion) -> None:
        self.case = amplitudes.case
        self.points_at_once = amplitudes.points_at_once
        self._amplitudes = amplitudes
        self._rates = rates

    def fields(self, index: int, at: Local) -> np.ndarray:
        fields = self._amplitudes.fields(index, at)
        if index < len(self.case.layers) and (sigma := self.case.layers[index].conductivity):
            fields[2] = -sigma * self._rates.fields(index, at)[0]
        return fields


def _folded(waves: Waves, amplitudes: np.ndarray) -> np.ndarray:
    """Amplitudes (waves, ...) whose mean values, as phasors, are the real field's values at the instant.

    The real part of a backward wave is that of a forward one, so the two add up: their cross terms are the pulsation at
    twice the supply frequency. A wave that does not travel has no mean along x2, and so no factor 1/2.
    """
    if not waves.m.any():
        return np.sqrt(2) * np.real(amplitudes)
    index_of = {key: index for index, key in enumerate(zip(waves.m, np.abs(waves.q), strict=True))}
    folded = amplitudes.copy()
    for (m, q), backward in index_of.items():
        if m < 0 and (forward := index_of.get((-m, q))) is not None:
            # On a sphere q keeps its sign with m, and the conjugate of the pattern t changes it.
            folded[forward] -= waves.q[backward] / waves.q[forward] * amplitudes[backward].conj()
            folded[backward] = 0
    return folded
