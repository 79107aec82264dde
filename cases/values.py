"""The kinds of value in a case file, and how each may be written."""

import cmath
import math
import re
from numbers import Complex
from typing import Annotated, Any

import numpy as np
from pydantic import PlainSerializer, PlainValidator

Pair = tuple[complex, complex]
TensorValue = complex | Pair | tuple[Pair, Pair]

# Far outside any machine, and far enough inside floating point that squares and products stay finite.
LARGEST = 1e30
SMALLEST = 1e-30

# A message quotes at most so many characters of a value, which may be a whole table.
QUOTED_VALUE = 60


def as_complex(value: Any) -> complex:
    """A finite number from a number, or from text such as "0.1+0.2j", "2i", "1/30" or "1.0D-3"."""
    if isinstance(value, bool) or not isinstance(value, str | Complex):
        raise ValueError(f"must be a number, not {shown(value)}")
    try:
        number = _parse(value) if isinstance(value, str) else complex(value)
    except (ValueError, ZeroDivisionError, OverflowError):
        raise ValueError(f"must be a number, not {shown(value)}") from None
    if not cmath.isfinite(number):
        raise ValueError(f"must be a finite number, not {value}")
    size = max(abs(number.real), abs(number.imag))
    if size and not SMALLEST <= size <= LARGEST:
        raise ValueError(f"{value} is out of range: a number is 0, or {SMALLEST:g} to {LARGEST:g} in size")
    return number


def _parse(text: str) -> complex:
    text = text.strip().lower().replace("\N{MINUS SIGN}", "-")
    text = re.sub(r"\s*([-+/])\s*", r"\1", text)  # 1 + 2j
    text = re.sub(r"(?<=[\d.])d(?=[-+]?\d)", "e", text)  # 1.0d-3
    text = re.sub(r"i(?=\)?$)", "j", text)  # 2i
    numerator, slash, denominator = text.partition("/")
    if slash:
        return complex(numerator) / complex(denominator)
    return complex(text)


def shown(value: Any) -> str:
    """A value as a message quotes it."""
    return repr(value)[:QUOTED_VALUE]


def as_real(value: Any) -> float:
    number = as_complex(value)
    if number.imag:
        raise ValueError(f"must be a real number, not {value}")
    return number.real


def as_positive(value: Any) -> float:
    number = as_real(value)
    if number <= 0:
        raise ValueError(f"must be positive, not {number:g}")
    return number


def as_non_negative(value: Any) -> float:
    number = as_real(value)
    if number < 0:
        raise ValueError(f"must not be negative, but is {number:g}")
    return number


def as_whole(value: Any) -> int:
    number = as_real(value)
    if number != math.floor(number):
        raise ValueError(f"must be a whole number, not {number:g}")
    return int(number)


def as_tensor(value: Any) -> TensorValue:
    """A number, [along 1, along 2] or a 2×2 matrix, whose Hermitian part is positive definite."""
    tensor = _tensor_entries(value)
    # Sylvester's criterion, on the Hermitian part
    (a, b), (c, d) = as_matrix(tensor)
    off_diagonal = (b + c.conjugate()) / 2
    if a.real <= 0 or a.real * d.real <= abs(off_diagonal) ** 2:
        raise ValueError("is not positive definite: its Hermitian part must store energy for every direction of B")
    return tensor


def _tensor_entries(value: Any) -> TensorValue:
    """A tensor in the shape that it was given in, with complex entries."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if not _is_list(value):
        return as_complex(value)
    if _is_pair(value):
        first, second = value
        if _is_pair(first) and _is_pair(second):
            return _as_pair(first), _as_pair(second)
        if not _is_list(first) and not _is_list(second):
            return _as_pair(value)
    raise ValueError("must be a number, [along 1, along 2] or a 2×2 matrix")


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple)


def _is_pair(value: Any) -> bool:
    return _is_list(value) and len(value) == 2


def _as_pair(value: Any) -> Pair:
    return as_complex(value[0]), as_complex(value[1])


def as_matrix(tensor: Any) -> tuple[Pair, Pair]:
    """The two rows of a tensor that is held as a number, as its diagonal or in full."""
    if not isinstance(tensor, tuple):
        return ((tensor, 0j), (0j, tensor))
    if isinstance(tensor[0], tuple):
        return (tensor[0], tensor[1])
    return ((tensor[0], 0j), (0j, tensor[1]))


def written(tensor: Any) -> Any:
    """A tensor as a case file or JSON holds it: lists of numbers, with complex ones as text."""
    if isinstance(tensor, tuple):
        return [written(entry) for entry in tensor]
    if tensor.imag:
        return f"{tensor.real!r}{tensor.imag:+}j"
    return tensor.real


Real = Annotated[float, PlainValidator(as_real)]
Positive = Annotated[float, PlainValidator(as_positive)]
NonNegative = Annotated[float, PlainValidator(as_non_negative)]
Whole = Annotated[int, PlainValidator(as_whole)]
Tensor = Annotated[Any, PlainValidator(as_tensor), PlainSerializer(written)]
