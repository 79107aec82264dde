"""Integrals and derivatives, near to rounding, of functions that users write: with kinks, jumps and unknown scales."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..cases import InputError
from . import chebyshev

# The relative rounding of a short sum.
ROUNDING = 4e-16

# An integral's panels are halved until their errors are below this share of ∫|f|, unless the caller asks for less.
TOLERANCE = 1e-15

# The integral is given up if so many panels are rough at once, or if its error stays above this share of ∫|f|.
MOST_PANELS = 20_000
WORST_ERROR = 1e-6

# A narrower panel of (0, 1) has no distinct points. Halving towards a jump ends here.
NARROWEST_PANEL = 1e-15

# A kink or a jump keeps few panels rough, and its error halves with them. The error is the function's own noise if:
NOISY_PANELS = 32  # more than so many panels are rough,
NOISY_SHARE = 0.9  # and more than this share of those that are left,
NOISE_KEPT = 0.7  # and a halving keeps more than this share of the error,
LOUDEST_NOISE = 1e-7  # and the error is below this share of ∫|f|, as that of single precision is.

# A derivative's first step is this share of |x|, the square root of rounding. Near x = 0, |x| counts as a millimetre.
FIRST_STEP = 1e-8
LEAST_SCALE = 1e-3

# The steps grow by this factor, up to so many times max(|x|, 1).
GROWTH = 4
LONGEST_STEP = 100

# They stop once the error is below this share of the derivative, or so many times the least error so far.
ACCURATE = 1e-11
DIVERGING = 30

# The powers of the step in a central difference's error. Odd ones arise where f″ jumps at x.
ERROR_POWERS = ((2, 4, 6), (1, 2, 3))

_UNIT = np.array([0.0, 1.0])
_NODES = chebyshev.nodes(_UNIT)[0]
_WEIGHTS = chebyshev.weights(_UNIT)[0]


class UndefinedError(InputError):
    """A user's function has no usable value at some point."""


class Estimate(NamedTuple):
    """A value, and an estimate of its absolute error."""

    value: np.ndarray
    error: float


class Slope(NamedTuple):
    """An estimate of a derivative. The error comes first, so that the least of several is the best."""

    error: float
    value: float


def integral(
    f: Callable[[np.ndarray], np.ndarray], name: str, panels: int = 1, tolerance: float = TOLERANCE
) -> Estimate:
    """∫ f over (0, 1), where f maps n points to (..., n). A message names f as `name`.

    It starts from so many equal `panels`, and halves each until f is a polynomial on it.
    """
    starts = np.arange(panels) / panels
    width = 1 / panels
    previous_error = math.inf  # of the panels that were halved last

    # Over the panels that are done
    total = np.zeros(())
    size = 0.0  # ∫|f|
    error = 0.0

    while len(starts) <= MOST_PANELS:
        integrals, sizes, errors = _on_panels(f, starts, width)
        scale = size + sizes.sum()
        rough = errors > tolerance * scale
        if width <= NARROWEST_PANEL or _is_noise(rough, errors.sum(), previous_error, scale):
            rough[:] = False

        done = ~rough
        total = total + integrals[..., done].sum(axis=-1)
        size += sizes[done].sum()
        error += errors[done].sum()
        if done.all():
            if error > WORST_ERROR * size:
                break
            return Estimate(total, float(error + ROUNDING * size))

        previous_error = errors[rough].sum()
        width /= 2
        starts = np.append(starts[rough], starts[rough] + width)
    raise UndefinedError(f"{name}: its integral does not converge; is it unbounded, or noisy?")


def _on_panels(
    f: Callable[[np.ndarray], np.ndarray], starts: np.ndarray, width: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """∫ f as (..., panels), and the greatest ∫|f| and error among its components, each (panels,)."""
    points = starts[:, None] + width * _NODES
    values = f(points.ravel())
    values = values.reshape(*values.shape[:-1], *points.shape)
    components = values.reshape(-1, *points.shape)
    sizes = width * (np.abs(components) @ _WEIGHTS).max(axis=0)
    errors = width * chebyshev.tail(components).max(axis=0)
    return width * (values @ _WEIGHTS), sizes, errors


def _is_noise(rough: np.ndarray, error: float, previous_error: float, scale: float) -> bool:
    """Whether the error of the rough panels is the function's own noise, which no halving reduces."""
    everywhere = rough.sum() > max(NOISY_PANELS, NOISY_SHARE * len(rough))
    persists = error > NOISE_KEPT * previous_error
    return bool(everywhere and persists and error < LOUDEST_NOISE * scale)


def derivative(f: Callable[[float], Estimate], x: float) -> tuple[float, float]:
    """df/dx, and the step that gave it.

    Central differences are extrapolated to a step of zero. The steps start tiny and grow while that reduces the error,
    so they find the function's own scale without passing over a pole, a kink or the end of its domain.
    """
    scale = max(abs(x), LEAST_SCALE)
    step = 2.0 ** math.floor(math.log2(FIRST_STEP * scale))
    longest = LONGEST_STEP * max(abs(x), 1)
    differences = [_central_difference(f, x, step).value]
    best = Slope(error=math.inf, value=differences[0])
    best_step = step

    while best.error > ACCURATE * abs(best.value) and GROWTH * step < longest:
        step *= GROWTH
        try:
            difference = _central_difference(f, x, step)
        except UndefinedError:
            break
        differences.append(difference.value)
        slope = min(_extrapolations(differences, noise=difference.error))
        if slope.error > DIVERGING * best.error:
            break
        if slope.error < best.error:
            best = slope
            best_step = step
    return best.value, best_step


def _central_difference(f: Callable[[float], Estimate], x: float, step: float) -> Slope:
    """The central difference, with the error that it takes from the errors of f and the rounding of x."""
    ahead = f(x + step)
    behind = f(x - step)
    distance = (x + step) - (x - step)  # as it is after rounding
    slope = float(ahead.value - behind.value) / distance
    noise = ahead.error + behind.error + ROUNDING * abs(x * slope)
    return Slope(error=noise / step, value=slope)


def _extrapolations(differences: list[float], noise: float) -> Iterator[Slope]:
    """Richardson's extrapolations of the last differences, whose steps grow. `noise` is that of the very last."""
    for powers in ERROR_POWERS:
        column = np.array(differences[-len(powers) - 1 :])
        for level, power in enumerate(powers[: len(column) - 1], start=1):
            change = np.diff(column)
            column = column[:-1] - change / (GROWTH**power - 1)
            # Each level draws on a shorter step, which has more noise.
            error = abs(change[-1]) + noise * GROWTH**level
            yield Slope(float(error), float(column[-1]))
