"""Round values along an axis, and how they are written."""

from typing import Any

import numpy as np

ROUND_STEPS = (1, 2, 5, 10)
MOST_STEPS = 5  # along an axis; with more, the labels would touch


def round_values(low: float, high: float) -> np.ndarray:
    """The multiples of a round step from `low` to `high`."""
    least_step = (high - low) / MOST_STEPS
    decade = 10 ** np.floor(np.log10(least_step))
    step = next(factor * decade for factor in ROUND_STEPS if factor * decade >= least_step)
    return step * np.arange(np.ceil(low / step), np.floor(high / step) + 1)


def power_label(value: float, _position: Any = None) -> str:
    """A tick as the tables write an error: such as 1e-02 or 2.5e-04."""
    mantissa, exponent = f"{value:.2e}".split("e")
    return f"{float(mantissa):g}e{exponent}" if value else "0"


def plain_label(value: float, _position: Any = None) -> str:
    """A tick as the tables write a size or a count: such as 0.002 or 20,000."""
    return f"{round(value, 12) + 0:,.7g}"
