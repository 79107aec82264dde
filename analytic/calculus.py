"""Integrals and derivatives, near to round-off, of functions that users write: with kinks, jumps and unknown scales."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..cases import InputError
from . import chebyshev

PANELS = 20_000
ROUNDING = 4e-16

_UNIT = np.array([0.0, 1.0])
_NODES, _WEIGHTS = chebyshev.nodes(_UNIT)[0], chebyshev.weights(_UNIT)[0]


class UndefinedError(InputError):
    """A user's function has no usable value at some point."""


class Estimate(NamedTuple):
    value: np.ndarray
    error: float


def integral(f: Callable[[np.ndarray], np.ndarray], name: str, panels: int = 1, tolerance: float = 1e-15) -> Estimate:
    """∫ f over (0, 1), where f maps n points to (..., n). Panels are halved until f is a polynomial on each."""
    starts, width = np.arange(panels) / panels, 1 / panels
    total, size, error, before = np.zeros(()), 0.0, 0.0, math.inf
    while len(starts) <= PANELS:
        points = starts[:, None] + width * _NODES
        values = f(points.ravel())
        values = values.reshape(*values.shape[:-1], *points.shape)
        sizes = width * (np.abs(values) @ _WEIGHTS).reshape(-1, len(starts)).max(axis=0)
        errors = width * chebyshev.tail(values).reshape(-1, len(starts)).max(axis=0)
        scale = size + sizes.sum()
        rough = (errors > tolerance * scale) & (width > 1e-15)
        if rough.sum() > max(32, 0.9 * len(starts)) and 0.7 * before < errors.sum() < 1e-7 * scale:
            rough[:] = False  # what halving does not reduce is the function's own noise
        total = total + width * (values @ _WEIGHTS)[..., ~rough].sum(axis=-1)
        size, error, before = size + sizes[~rough].sum(), error + errors[~rough].sum(), errors[rough].sum()
        if not rough.any():
            if error > 1e-6 * size:
                break
            return Estimate(total, float(error + ROUNDING * size))
        starts, width = np.append(starts[rough], starts[rough] + width / 2), width / 2
    raise UndefinedError(f"{name}: its integral does not converge; is it unbounded, or noisy?")


def derivative(f: Callable[[float], Estimate], x: float) -> tuple[float, float]:
    """df/dx, and the step that gave it.

    Central differences are extrapolated to a step of zero. The steps start tiny and grow while that reduces the error,
    so they find the function's own scale without passing over a pole, a kink or the end of its domain.
    """
    step = 2.0 ** math.floor(math.log2(1e-8 * max(abs(x), 1e-3)))
    slopes = [_central(f, x, step)[0]]
    least, best, best_step = math.inf, slopes[0], step
    while least > 1e-11 * abs(best) and (step := 4 * step) < 100 * max(abs(x), 1):
        try:
            slope, noise = _central(f, x, step)
        except UndefinedError:
            break
        slopes.append(slope)
        error, value = min(_extrapolations(slopes, noise))
        if error > 30 * least:
            break
        if error < least:
            least, best, best_step = error, value, step
    return best, best_step


def _central(f: Callable[[float], Estimate], x: float, step: float) -> tuple[float, float]:
    """The central difference, and its error from the errors of f."""
    ahead, behind = f(x + step), f(x - step)
    slope = float(ahead.value - behind.value) / ((x + step) - (x - step))
    return slope, (ahead.error + behind.error + ROUNDING * abs(x * slope)) / step


def _extrapolations(slopes: list[float], noise: float) -> Iterator[tuple[float, float]]:
    """(error, value) from the last slopes, whose steps grow fourfold. Odd powers arise where f″ jumps at x."""
    for powers in ((2, 4, 6), (1, 2, 3)):
        column = np.array(slopes[-4:])
        for level, power in enumerate(powers[: len(column) - 1], start=1):
            change = np.diff(column)
            column = column[:-1] - change / (4**power - 1)
            yield float(abs(change[-1]) + noise * 4**level), float(column[-1])
