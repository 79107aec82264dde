"""The peak of a curve of force, found between the points of a sweep."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial

from ...cases import InputError

# A driving force below this share of the largest force is taken for the round-off at synchronous speed.
ROUND_OFF = 1e-9

# Where this many points around the peak differ by less than this share of it, the polynomial through them stands in
# for the curve. That saves the solves of the search; the force at the place that it finds is still the exact one.
FITTED_POINTS = 7
FLAT = 0.03

# Of the searched interval. A peak is flat, so this error in its place is squared in its height, and lost in round-off.
SEARCH_TOLERANCE = 1e-7


def breakdown_point(
    values: np.ndarray, forces: np.ndarray, exact_force: Callable[[float], float]
) -> tuple[float, float]:
    """The value of the key and the force where the driving force is largest, or the braking force if none drives.

    `values` (n,) rise, and `forces` (n,) are those of `exact_force` at them.
    """
    from scipy.optimize import minimize_scalar  # slow to load, and only a sweep needs it

    drives = forces.max() > ROUND_OFF * np.abs(forces).max()
    sign = 1 if drives else -1
    best = int(np.argmax(sign * forces))
    best_point = float(values[best]), float(forces[best])

    curve = _polynomial_near(values, forces, best) or exact_force
    lower = values[max(best - 1, 0)]
    upper = values[min(best + 1, len(values) - 1)]
    try:
        search: Any = minimize_scalar(
            lambda value: -sign * curve(value),
            bounds=(lower, upper),
            options={"xatol": SEARCH_TOLERANCE * (upper - lower)},
        )
        value = float(search.x)
        force = exact_force(value)
    except InputError:  # a key that takes only whole numbers has nothing between its points
        return best_point
    if sign * force > sign * forces[best]:
        return value, force
    return best_point


def _polynomial_near(values: np.ndarray, forces: np.ndarray, best: int) -> Callable[[float], Any] | None:
    """The polynomial through the points around the index `best`; None unless they lie close together."""
    first = min(best - FITTED_POINTS // 2, len(values) - FITTED_POINTS)
    first = max(first, 0)
    near = slice(first, first + FITTED_POINTS)
    distinct = len(set(values[near])) == FITTED_POINTS
    flat = np.ptp(forces[near]) < FLAT * abs(forces[best])
    if not (distinct and flat):
        return None
    return Polynomial.fit(values[near], forces[near], FITTED_POINTS - 1)
