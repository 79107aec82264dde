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
        sides = (self.stator, self.rotor)
        if any(callable(side) or not all(map(callable, side)) for side in sides) or not any(map(len, sides)):
            raise InputError("stator and rotor: must be lists of winding functions, with at least one between them")

    def inductances(self, rotor_angle: float = 0.0) -> np.ndarray:
        """L_jk = μ0 r l ∮ N_j N_k / g dφ in henries, the stator's windings first. Leakage is not included."""
        return self._inductances(rotor_angle).value

    def torque(self, currents: ArrayLike, rotor_angle: float) -> float:
        """½ i · dL/dθ · i on the rotor, towards greater angle."""
        i, count = np.atleast_1d(currents), len(self.stator) + len(self.rotor)
        if i.shape != (count,) or i.dtype.kind not in "iuf" or not np.isfinite(i).all():
            raise InputError(f"currents: must be {count} finite real numbers, the stator's first")

        def coenergy(angle: float) -> Estimate:
            L, error = self._inductances(angle, i)
            return Estimate(L.sum() / 2, error)

        return derivative(coenergy, _finite(rotor_angle))[0]

    def _inductances(self, rotor_angle: float, currents: np.ndarray | None = None) -> Estimate:
        """With `currents`, i_j L_jk i_k. Each N counts from its mean weighted by 1/g, so no net flux crosses."""
        angle = _finite(rotor_angle)

        def products(share: np.ndarray) -> np.ndarray:
            on_stator, on_rotor = 2 * np.pi * share, (2 * np.pi * share - angle) % (2 * np.pi)
            turns = [_values(N, on_stator, f"stator winding {j + 1}") for j, N in enumerate(self.stator)]
            turns += [_values(N, on_rotor, f"rotor winding {j + 1}") for j, N in enumerate(self.rotor)]
            N = np.array(turns) if currents is None else np.array(turns) * currents[:, None]
            N = np.vstack([np.ones(len(share)), N])
            return N[:, None] * N / self._gap(on_rotor)

        means, error = integral(products, "a winding function or the gap", panels=64)
        factor = 2 * np.pi * MU0 * self.radius * self.length
        return Estimate(factor * (means[1:, 1:] - np.outer(means[0, 1:], means[0, 1:]) / means[0, 0]), factor * error)

    def _gap(self, angles: np.ndarray) -> np.ndarray:
        gap = _values(self.gap if callable(self.gap) else lambda _: self.gap, angles, "gap")
        if gap.min() <= 0:
            raise InputError(f"gap: must be positive, but is {gap.min():g} at the angle {angles[gap.argmin()]:g}")
        return gap


def _finite(angle: float) -> float:
    if not math.isfinite(angle):
        raise InputError(f"rotor_angle: must be finite, not {angle}")
    return float(angle)


def _values(function: OfAngle, angles: np.ndarray, name: str) -> np.ndarray:
    try:
        values = np.broadcast_to(function(angles), angles.shape)
    except (TypeError, ValueError):  # it takes one angle at a time
        values = np.array([function(angle) for angle in angles.tolist()])
    if values.shape != angles.shape or values.dtype.kind not in "biuf" or not np.isfinite(values).all():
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
    flux, current = np.asarray(flux_linkages), np.asarray(currents)
    if any(pair.shape[:1] != (2,) or pair.dtype.kind not in "iuf" for pair in (flux, current)):
        raise InputError("flux_linkages and currents: each must be a real pair (d, q)")
    return phases / 2 * pole_pairs * (flux[0] * current[1] - flux[1] * current[0])
