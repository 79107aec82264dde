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
LARGEST, SMALLEST = 1e30, 1e-30


def as_complex(value: Any) -> complex:
    """A finite number from a number, or from text such as "0.1+0.2j", "2i", "1/30" or "1.0D-3"."""
    if isinstance(value, bool) or not isinstance(value, str | Complex):
        raise ValueError(f"must be a number, not {_shown(value)}")
    try:
        number = _parse(value) if isinstance(value, str) else complex(value)
    except (ValueError, ZeroDivisionError, OverflowError):
        raise ValueError(f"must be a number, not {_shown(value)}") from None
    if not cmath.isfinite(number):
        raise ValueError(f"must be a finite number, not {value}")
    size = max(abs(number.real), abs(number.imag))
    if size and not SMALLEST <= size <= LARGEST:
        raise ValueError(f"{value} is out of range: a number is 0, or {SMALLEST:g} to {LARGEST:g} in size")
    return number


def _parse(text: str) -> complex:
    text = re.sub(r"\s*([-+/])\s*", r"\1", text.strip().lower().replace("−", "-"))
    text = re.sub(r"i(?=\)?$)", "j", re.sub(r"(?<=[\d.])d(?=[-+]?\d)", "e", text))
    numerator, slash, denominator = text.partition("/")
    return complex(numerator) / complex(denominator) if slash else complex(text)


def _shown(value: Any) -> str:
    return repr(value)[:60]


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
    if isinstance(value, np.ndarray):
        value = value.tolist()
    tensor: TensorValue
    if not isinstance(value, list | tuple):
        tensor = as_complex(value)
    elif _is_pair(value) and all(_is_pair(row) for row in value):
        (a, b), (c, d) = value
        tensor = ((as_complex(a), as_complex(b)), (as_complex(c), as_complex(d)))
    elif _is_pair(value) and not any(isinstance(entry, list | tuple) for entry in value):
        tensor = (as_complex(value[0]), as_complex(value[1]))
    else:
        raise ValueError("must be a number, [along 1, along 2] or a 2×2 matrix")
    (a, b), (c, d) = as_matrix(tensor)
    if a.real <= 0 or a.real * d.real <= abs((b + c.conjugate()) / 2) ** 2:
        raise ValueError("is not positive definite: its Hermitian part must store energy for every direction of B")
    return tensor


def _is_pair(value: Any) -> bool:
    return isinstance(value, list | tuple) and len(value) == 2


def as_matrix(tensor: Any) -> tuple[Pair, Pair]:
    if not isinstance(tensor, tuple):
        return ((tensor, 0j), (0j, tensor))
    if isinstance(tensor[0], tuple):
        return (tensor[0], tensor[1])
    return ((tensor[0], 0j), (0j, tensor[1]))


def written(tensor: Any) -> Any:
    """A tensor as a case file or JSON holds it: lists of numbers, with complex ones as text."""
    if isinstance(tensor, tuple):
        return [written(entry) for entry in tensor]
    return f"{tensor.real!r}{tensor.imag:+}j" if tensor.imag else tensor.real


Real = Annotated[float, PlainValidator(as_real)]
Positive = Annotated[float, PlainValidator(as_positive)]
NonNegative = Annotated[float, PlainValidator(as_non_negative)]
Whole = Annotated[int, PlainValidator(as_whole)]
Tensor = Annotated[Any, PlainValidator(as_tensor), PlainSerializer(written)]
