"""Observed rates, and the limit that a ladder points to."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

LEAST_REFINEMENT = 1.15  # between two sizes closer than this, a rate is mostly noise


def rate(h: Sequence[float], errors: Sequence[float], coarse: int, fine: int) -> float:
    return math.log(max(errors[coarse], 1e-300) / max(errors[fine], 1e-300)) / math.log(h[coarse] / h[fine])


def distinct_levels(h: Sequence[float]) -> list[int]:
    """The indices, coarse to fine, of the levels that differ enough in size. They are chosen from the finest down."""
    chosen = [len(h) - 1]
    for level in reversed(range(len(h) - 1)):
        if h[level] >= LEAST_REFINEMENT * h[chosen[0]]:
            chosen.insert(0, level)
    return chosen


def finest_pair(h: Sequence[float], errors: Sequence[float], floors: Sequence[float]) -> tuple[int, int] | None:
    """The finest pair of levels whose errors lie above round-off."""
    levels = distinct_levels(h)
    for coarse, fine in reversed(list(itertools.pairwise(levels))):
        if errors[coarse] > floors[coarse] and errors[fine] > floors[fine]:
            return coarse, fine
    return None


def extrapolated(h: Sequence[float], values: Sequence[np.ndarray], order: float) -> np.ndarray:
    """Richardson's limit of the last two values."""
    return values[-1] + (values[-1] - values[-2]) / ((h[-2] / h[-1]) ** order - 1)


class Limit(NamedTuple):
    """Where three levels point."""

    value: np.ndarray  # the likeliest limit
    least: float  # the size of the smallest limit that terms of higher order could leave
    doubt: float  # how far the coarser two levels disagree with the finer two
    order: float
    step: float  # between the last two levels
    closing: bool  # whether the levels approach one another at all


def limit(
    h: Sequence[float], values: Sequence[np.ndarray], orders: Sequence[float], slowest: float, slack: float
) -> Limit:
    """By the one of `orders` on which both pairs of three levels agree best.

    What they still disagree by is a further term. If that falls at rate p, by the factor ρ = (h₁/h₂)^p from level to
    level, it has 1/(ρ − 1) of the disagreement left to go. It is likely to be faster than the first, and is at least
    as fast as `slowest`. On irregular meshes the step to the limit may also be off, by the share `slack` of it.
    """
    pairs = {order: (extrapolated(h, values, order), extrapolated(h[:-1], values[:-1], order)) for order in orders}
    order = min(pairs, key=lambda order: float(np.linalg.norm(pairs[order][0] - pairs[order][1])))
    fine, trend = pairs[order][0], pairs[order][0] - pairs[order][1]
    refinement, doubt = math.sqrt(h[0] / h[2]), float(np.linalg.norm(trend))
    further = np.linspace(0, 1 / (refinement**slowest - 1), 41)[:, None, None] * trend
    irregular = np.linspace(-slack, slack, 41)[:, None] * (fine - values[-1])
    steps = np.linalg.norm(np.diff(values, axis=0), axis=1)
    return Limit(
        value=fine + trend / (refinement ** (order + 1.5) - 1),
        least=float(np.linalg.norm(fine + further + irregular, axis=-1).min()),
        doubt=doubt,
        order=order,
        step=float(steps[1]),
        closing=bool(steps[1] < 0.8 * steps[0] or steps[1] < 0.3 * np.linalg.norm(fine)),
    )
