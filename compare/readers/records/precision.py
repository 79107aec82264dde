"""How coarsely a file has rounded its numbers."""

import numpy as np

EXACT = float(np.finfo(np.float64).eps)

# Nine in ten rounded numbers end in a digit other than zero, so a sample shows how many digits the writer kept.
_SAMPLE_SIZE = 400
# Values such as 1 and 2.5 do not show a writer that keeps only one or two digits: assume this many at least.
_FEWEST_DIGITS = 3
# Coordinates with no more digits than this, such as 0.025, are taken as chosen so and not as rounded.
_CHOSEN_DIGITS = 4


def of_values(values: np.ndarray, *, text: bool) -> float:
    """The relative rounding of numbers: that of their type or, if they were `text`, that of their longest.

    Rounding to n significant digits changes a number by at most 5 · 10⁻ⁿ of itself.
    """
    type_rounding = _of_type(values)
    digits = _significant_digits(values) if text else 0
    if not digits:
        return type_rounding
    text_rounding = 5 * 10.0 ** -max(digits, _FEWEST_DIGITS)
    return max(type_rounding, text_rounding)


def of_coordinates(points: np.ndarray, *, text: bool) -> float:
    """The relative rounding of coordinates: as `of_values`, unless they are all short."""
    were_rounded = text and _significant_digits(points) > _CHOSEN_DIGITS
    return of_values(points, text=were_rounded)


def _of_type(values: np.ndarray) -> float:
    if not np.issubdtype(values.dtype, np.inexact):
        return EXACT
    return max(float(np.finfo(values.dtype).eps), EXACT)


def _significant_digits(values: np.ndarray) -> int:
    """The most significant digits that any number of a sample needs; 0 if all are zero or of an integer type."""
    if not np.issubdtype(values.dtype, np.inexact):
        return 0
    sample = values.ravel()
    if sample.size > _SAMPLE_SIZE:
        indices = np.random.default_rng(0).integers(sample.size, size=_SAMPLE_SIZE)
        sample = sample[indices]
    reals = np.concatenate([np.real(sample), np.imag(sample)])
    finite = reals[np.isfinite(reals)]
    return max(map(_digits_of, finite), default=0)


def _digits_of(number: np.floating) -> int:
    """The significant digits in the shortest spelling that gives this very number back."""
    mantissa, _, _ = np.format_float_scientific(number).partition("e")
    return len(mantissa.replace(".", "").strip("-0"))
