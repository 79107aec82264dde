"""The observed order, Richardson's extrapolation and Roache's grid convergence index, where no exact value exists."""

import math
from dataclasses import asdict, dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ...cases import InputError

SAFETY = 1.25  # for an order that is observed on three meshes
ROUNDING = 2e-15  # relative differences up to this are no change
SAME_SIZE = 1e-9


Behaviour = Literal["converging", "oscillating", "diverging", "unchanging"]


@dataclass(frozen=True)
class GridConvergence:
    """Of the finest three meshes. Unless the values converge, only `behaviour` and `finest` are given."""

    behaviour: Behaviour
    finest: float
    order: float | None = None
    extrapolated: float | None = None
    gci: float | None = None  # as a fraction of the finest value; None if that is zero
    half_width: float | None = None  # of the band around the finest value, in the quantity's own unit

    def covers(self, exact: float) -> bool | None:
        """Whether the band holds the exact value; None if there is no band."""
        return None if self.half_width is None else bool(abs(exact - self.finest) <= self.half_width)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def grid_convergence(h: ArrayLike, values: ArrayLike) -> GridConvergence:
    """Fit f = f0 + C·h^p to the finest three of the meshes, which may come in any order and at unequal ratios."""
    (h1, h2, h3), (f1, f2, f3) = _finest_three(h, values)
    scale = max(abs(f1), abs(f2), abs(f3)) or 1.0
    fine, coarse = f2 / scale - f1 / scale, f3 / scale - f2 / scale
    if abs(f2 - f1) <= ROUNDING * abs(f1) or not fine:
        return GridConvergence("unchanging", f1)
    if abs(coarse) > ROUNDING and (fine > 0) != (coarse > 0):
        return GridConvergence("oscillating", f1)
    a, b = math.log(h2 / h1), math.log(h3 / h2)
    if abs(coarse) - ROUNDING <= abs(fine) * b / a * (1 + 1e-9):  # b/a is the ratio of the changes as p → 0
        return GridConvergence("diverging", f1)
    order = _order(math.log(abs(coarse)) - math.log(abs(fine)), a, b)
    error = scale * (fine * math.exp(-order * a) / -math.expm1(-order * a))  # (f2 − f1) / (r21^p − 1)
    half_width = SAFETY * abs(error)
    index = half_width / abs(f1) if f1 else math.inf
    return GridConvergence("converging", f1, order, _finite(f1 - error), _finite(index), _finite(half_width))


def _order(log_ratio: float, a: float, b: float) -> float:
    """Solve (f3 − f2)/(f2 − f1) = (r32^p − 1)/(1 − r21^−p), with a = ln r21 and b = ln r32. It rises with p."""

    def too_high(p: float) -> bool:
        return p * b + math.log(math.expm1(-p * b) / math.expm1(-p * a)) > log_ratio

    low, high = 0.0, 1.0
    while not too_high(high):
        low, high = high, 2 * high
    while low < (middle := (low + high) / 2) < high:
        low, high = (low, middle) if too_high(middle) else (middle, high)
    return low


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _finest_three(h: ArrayLike, values: ArrayLike) -> tuple[list[float], list[float]]:
    try:
        h, values = (np.asarray(array).astype(float, casting="same_kind") for array in (h, values))
    except (TypeError, ValueError):
        raise InputError("h and values: must be real numbers") from None
    if h.ndim != 1 or h.shape != values.shape or len(h) < 3:
        raise InputError(f"h and values: need three or more of each, and equally many, not {h.size} and {values.size}")
    if not (np.isfinite([h, values]).all() and (h > 0).all()):
        raise InputError("h and values: must be finite, and h positive")
    if twins := same_size(h):
        raise InputError(f"h: {h[twins[0]]:g} is given twice")
    finest = np.argsort(h)[:3]
    return h[finest].tolist(), values[finest].tolist()


def same_size(h: np.ndarray) -> list[int]:
    """Two rows of the same size, if there are any."""
    rising = np.argsort(h, kind="stable")
    same = np.flatnonzero(np.diff(np.log(h[rising])) <= SAME_SIZE)
    return sorted(rising[same[0] : same[0] + 2].tolist()) if len(same) else []
