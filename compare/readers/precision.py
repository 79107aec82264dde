"""How coarsely a file has rounded its numbers."""

import numpy as np

EXACT = float(np.finfo(np.float64).eps)
_SAMPLE = 400
_FEWEST_DIGITS = 3
_CHOSEN_DIGITS = 4


def of_values(values: np.ndarray, *, text: bool) -> float:
    """The relative rounding of numbers: that of their type or, if they were `text`, that of their longest."""
    digits = _digits(values) if text else 0
    return max(_of_type(values), 5 * 10.0 ** -max(digits, _FEWEST_DIGITS) if digits else 0)


def of_coordinates(points: np.ndarray, *, text: bool) -> float:
    """As `of_values`, but coordinates that are all short, such as 0.025, were chosen so and not rounded."""
    return of_values(points, text=text and _digits(points) > _CHOSEN_DIGITS)


def _of_type(values: np.ndarray) -> float:
    return max(float(np.finfo(values.dtype).eps), EXACT) if values.dtype.kind in "fc" else EXACT


def _digits(values: np.ndarray) -> int:
    """The most significant digits that any number of a sample needs; 0 if all are zero."""
    flat = values.ravel()
    if flat.dtype.kind not in "fc":
        return 0
    if flat.size > _SAMPLE:
        flat = flat[np.random.default_rng(0).integers(flat.size, size=_SAMPLE)]
    sample = np.concatenate([np.real(flat), np.imag(flat)])
    spellings = (np.format_float_scientific(number) for number in sample[np.isfinite(sample)])
    return max((len(spelling.partition("e")[0].replace(".", "").strip("-0")) for spelling in spellings), default=0)
