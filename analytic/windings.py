"""Machines with a thin gap, as circuits: inductances and torque from winding functions, and the dq torque."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..cases import MU0, InputError
from .calculus import Estimate, derivative, integral

OfAngle = Callable[[Any], Any]  # of the mechanical angle, from 0 to 2π; fastest if it takes arrays

# A turn is first sampled on so many panels, with points under half a degree apart, which finds the slots.
FIRST_PANELS = 64


@dataclass(frozen=True, kw_only=True)
class Windings:
    """Windings on the two sides of a thin gap in ideal iron; lengths are in metres.

    A winding function gives the turns that link the flux crossing the gap at an angle, in its own side's frame. Its
    mean does not matter. The gap is a length, or a function of the angle in the rotor's frame for salient poles.
    """

    radius: float  # of the middle of the gap
    length: float
    gap: float | OfAngle
    stator: Sequence[OfAngle]
    rotor: Sequence[OfAngle] = ()

    def __post_init__(self) -> None:
        for key in ("radius", "length"):
            if not 0 < getattr(self, key) < math.inf:
                raise InputError(f"{key}: must be positive and finite, not {getattr(self, key)}")
        both_lists = _is_list_of_functions(self.stator) and _is_list_of_functions(self.rotor)
        if not both_lists or len(self.stator) + len(self.rotor) == 0:
            raise InputError("stator and rotor: must be lists of winding functions, with at least one between them")

    def inductances(self, rotor_angle: float = 0.0) -> np.ndarray:
        """L_jk = μ0 r l ∮ N_j N_k / g dφ in henries, the stator's windings first. Leakage is not included."""
        return self._inductances(rotor_angle).value

    def torque(self, currents: ArrayLike, rotor_angle: float) -> float:
        """½ i · dL/dθ · i on the rotor in N·m, towards greater angle."""
        i = np.atleast_1d(currents)
        count = len(self.stator) + len(self.rotor)
        if i.shape != (count,) or not _is_real(i) or not np.isfinite(i).all():
            raise InputError(f"currents: must be {count} finite real numbers, the stator's first")

        def coenergy(angle: float) -> Estimate:
            terms, error = self._inductances(angle, i)
            return Estimate(terms.sum() / 2, error)

        torque, _ = derivative(coenergy, _finite(rotor_angle))
        return torque

    def _inductances(self, rotor_angle: float, currents: np.ndarray | None = None) -> Estimate:
        """L_jk, or with `currents` i_j L_jk i_k, as (windings, windings).

        No net flux crosses the gap, so each N counts from its mean weighted by 1/g. With ⟨ ⟩ the mean over a turn,

            L_jk = 2π μ0 r l (⟨N_j N_k / g⟩ − ⟨N_j / g⟩ ⟨N_k / g⟩ / ⟨1 / g⟩)
        """
        angle = _finite(rotor_angle)

        def products(share_of_turn: np.ndarray) -> np.ndarray:
            """N_j N_k / g, after a first row and column for N = 1."""
            on_stator = 2 * np.pi * share_of_turn
            on_rotor = (on_stator - angle) % (2 * np.pi)
            N = self._turns(on_stator, on_rotor)
            if currents is not None:
                N = N * currents[:, None]
            N = np.vstack([np.ones(len(on_stator)), N])
            return N[:, None] * N / self._gap(on_rotor)

        means, error = integral(products, "a winding function or the gap", panels=FIRST_PANELS)
        of_one = means[0, 0]
        of_N = means[0, 1:]
        of_NN = means[1:, 1:]
        factor = 2 * np.pi * MU0 * self.radius * self.length
        inductances = factor * (of_NN - np.outer(of_N, of_N) / of_one)
        return Estimate(inductances, factor * error)

    def _turns(self, on_stator: np.ndarray, on_rotor: np.ndarray) -> np.ndarray:
        """The winding functions, (windings, points), at points that are given by their angle in each frame."""
        turns = []
        for number, N in enumerate(self.stator, start=1):
            turns.append(_values(N, on_stator, f"stator winding {number}"))
        for number, N in enumerate(self.rotor, start=1):
            turns.append(_values(N, on_rotor, f"rotor winding {number}"))
        return np.array(turns)

    def _gap(self, angles: np.ndarray) -> np.ndarray:
        """g at angles in the rotor's frame."""
        function = self.gap if callable(self.gap) else lambda _: self.gap
        gap = _values(function, angles, "gap")
        if gap.min() <= 0:
            raise InputError(f"gap: must be positive, but is {gap.min():g} at the angle {angles[gap.argmin()]:g}")
        return gap


def _is_list_of_functions(side: Sequence[OfAngle]) -> bool:
    return not callable(side) and all(map(callable, side))


def _is_real(array: np.ndarray) -> bool:
    """Whether an array holds integers or floats."""
    return array.dtype.kind in "iuf"


def _finite(angle: float) -> float:
    if not math.isfinite(angle):
        raise InputError(f"rotor_angle: must be finite, not {angle}")
    return float(angle)


def _values(function: OfAngle, angles: np.ndarray, name: str) -> np.ndarray:
    """A user's function at each angle, as floats. A message names it as `name`."""
    try:
        values = np.broadcast_to(function(angles), angles.shape)
    except (TypeError, ValueError):  # it takes one angle at a time
        values = np.array([function(angle) for angle in angles.tolist()])
    real = _is_real(values) or values.dtype == bool
    if values.shape != angles.shape or not real or not np.isfinite(values).all():
        raise InputError(f"{name}: must give one finite real number at every angle")
    return values.astype(float)


def dq_torque(flux_linkages: ArrayLike, currents: ArrayLike, pole_pairs: int, phases: int = 3) -> float | np.ndarray:
    """(phases/2)·p·(λd iq − λq id), from (d, q) pairs of peak values in any one frame, with q ahead of d.

    d and q may be arrays, such as series in time.
    """
    if phases not in (2, 3):
        raise InputError(f"phases: must be 2 or 3, not {phases}")
    if not (pole_pairs >= 1 and float(pole_pairs).is_integer()):
        raise InputError(f"pole_pairs: must be a whole number from 1, not {pole_pairs}")
    flux_d, flux_q = _as_pair(flux_linkages)
    i_d, i_q = _as_pair(currents)
    return phases / 2 * pole_pairs * (flux_d * i_q - flux_q * i_d)


def _as_pair(values: ArrayLike) -> np.ndarray:
    pair = np.asarray(values)
    if pair.shape[:1] != (2,) or not _is_real(pair):
        raise InputError("flux_linkages and currents: each must be a real pair (d, q)")
    return pair
