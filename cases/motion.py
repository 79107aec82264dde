"""A rotor's speed in time, and which cases have a meaning in time."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import limits
from .case import Case
from .errors import InputError

Speed = Callable[[float], float] | tuple[ArrayLike, ArrayLike]
TIMES = 1_000_000  # the most rows of a table, and the most times of a result


@dataclass(frozen=True)
class SpeedLaw:
    """The speed at arrays of times. A callable runs from t = 0 on; a table from its first row to its last."""

    at: Callable[[np.ndarray], np.ndarray]
    kinks: np.ndarray  # a table's times
    start: float = 0.0
    end: float = math.inf

    def checked(self, times: ArrayLike) -> np.ndarray:
        """The times as a 1-D array, if the law covers them all."""
        times = _series(times, "times")
        slack = 1e-15 * np.abs(self.kinks).max(initial=0)  # the rounding of a change of unit
        outside = times[(times < self.start - slack) | (times > self.end + slack)]
        if len(outside):
            table = f"outside the speed table, which runs from {self.start:.15g} to {self.end:.15g} s"
            raise InputError(f"times: {outside[0]:.15g} s is {table if len(self.kinks) else 'before the start at 0 s'}")
        return times

    def breaks(self, times: np.ndarray) -> np.ndarray:
        """The start, the kinks and the times, rising, up to the last of the times."""
        return np.unique(np.concatenate([[self.start], self.kinks[self.kinks < times.max()], times]))


def speed_law(speed: Speed) -> SpeedLaw:
    """From a function of time, or from (times, speeds) with straight lines between them."""
    if callable(speed):
        return SpeedLaw(np.vectorize(lambda time: _speed_at(speed, float(time)), otypes=[float]), np.zeros(0))
    try:
        first, second = speed
    except (TypeError, ValueError):
        raise InputError("speed: must be a function of time, or a pair (times, speeds)") from None
    times, speeds = _series(first, "speed: its times"), _series(second, "speed: its speeds")
    if len(times) != len(speeds) or len(times) < 2:
        raise InputError(f"speed: needs two or more times and as many speeds, not {len(times)} and {len(speeds)}")
    for row in np.flatnonzero(np.diff(times) <= 0)[:1]:
        raise InputError(f"speed: times must rise, but {times[row + 1]:g} follows {times[row]:g}")
    return SpeedLaw(lambda at: np.interp(at, times, speeds), times, float(times[0]), float(times[-1]))


def _speed_at(speed: Callable[[float], float], time: float) -> float:
    value = speed(time)
    try:
        if not isinstance(value, complex) and math.isfinite(value):
            return value
    except TypeError:
        pass
    raise InputError(f"speed: at t = {time:g} s it is {value}, which is not a finite real number")


def _series(values: ArrayLike, what: str) -> np.ndarray:
    try:
        array = np.atleast_1d(values).astype(float, casting="same_kind")
    except (TypeError, ValueError):
        raise InputError(f"{what}: must be real numbers") from None
    if array.ndim != 1 or not len(array) or not np.isfinite(array).all():
        raise InputError(f"{what}: must be a list of one or more finite numbers")
    limits.require_within(len(array), TIMES, what)
    return array


def require_time_domain(case: Case) -> None:
    """Refuse what is defined only at a constant speed."""
    if case.rotor.mmf:
        raise InputError(f"{case.name}: rotor.mmf: an excited rotor is modelled only at the synchronous speed")
    if case.rotor.sheet_thickness:
        raise InputError(
            f"{case.name}: rotor.sheet_thickness: a sheet with skin effect has no single time constant; leave it out"
        )
    for layer in case.layers:
        if not layer.hermitian:
            raise InputError(
                f"{case.name}: layers.{layer.name}: a tensor that is not Hermitian has no real time constant"
            )
