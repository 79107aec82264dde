"""Long runs of numbers, as text or binary, taken in order and never past their end."""

import re
import warnings
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ....cases.errors import InputError
from .labels import quoted_bytes

# Text is parsed as float64, which holds every whole number below this exactly.
LARGEST_WHOLE = 2**53

_FORTRAN_EXPONENT = bytes.maketrans(b"dD", b"ee")
_INT_BYTES = 4

NumberKind = Literal["int", "size", "float"]  # C's int, size_t and double
BinaryTypes = dict[NumberKind, np.dtype]
Run = tuple[NumberKind, int]  # so many numbers of one kind; a record is one or more runs


def parse_numbers(text: bytes, place: str) -> np.ndarray:
    """(numbers,), float64: the numbers in a text that has white space between them."""
    if not text or text.isspace():
        return np.zeros(0)
    if b"d" in text or b"D" in text:
        text = text.translate(_FORTRAN_EXPONENT)
    try:
        # Older NumPy only warns of a word that is no number.
        with warnings.catch_warnings(action="error", category=DeprecationWarning):
            return np.fromstring(text, sep=" ")
    except (ValueError, DeprecationWarning):
        word = _first_non_number(text)
        raise InputError(f"{place}: {quoted_bytes(word)} is not a number") from None


def _first_non_number(text: bytes) -> bytes:
    for match in re.finditer(rb"\S+", text):
        word = match[0]
        if b"_" in word:  # Python reads 1_000, but NumPy does not
            return word
        try:
            float(word)
        except ValueError:
            return word
    return b""


def whole(values: np.ndarray, place: str) -> np.ndarray:
    """Counts or indices as int64. A number that is not whole is refused."""
    if values.dtype.kind == "f":
        is_whole = (np.abs(values) < LARGEST_WHOLE) & (values == np.floor(values))
        if not is_whole.all():
            first = values[~is_whole][0]
            raise InputError(f"{place}: {first:g} stands where a whole number belongs")
    return values.astype(np.int64)


class NumberStream:
    """The numbers of one section of a file, which is binary if `types` are given and text if not.

    A position counts bytes in a binary section, and numbers in text.
    """

    def __init__(self, body: bytes, place: str, types: BinaryTypes | None) -> None:
        self.place = place
        self.is_binary = types is not None
        self._types = types
        self._position = 0
        self._byte_order: Literal["little", "big"] = "little"
        if types is None:
            self._data = parse_numbers(body, place)
        else:
            self._data = np.frombuffer(body, np.uint8)
            if types["int"].str.startswith(">"):
                self._byte_order = "big"

    def next_int(self) -> int:
        """The next number, which is an "int"."""
        return self.rows(1, ("int", 1)).item()

    def rows(self, count: int, run: Run) -> np.ndarray:
        """(count, length of the run): the next records, which are one run each."""
        return self.records(count, run)[0]

    def records(self, count: int, *runs: Run) -> list[np.ndarray]:
        """The next `count` records: for each of their runs an array (count, length), of float64 or int64."""
        if count < 0:
            raise self._too_short()
        size = self.size_of(*runs)
        start = self.skip(count * size)
        records = self._data[start : self._position].reshape(count, size)
        return self._split(records, runs)

    def records_at(self, starts: np.ndarray, *runs: Run) -> list[np.ndarray]:
        """As `records`, for those at positions that `skip` has returned."""
        windows = sliding_window_view(self._data, self.size_of(*runs))
        return self._split(windows[starts], runs)

    def size_of(self, *runs: Run) -> int:
        """How many positions a record takes."""
        if self._types is None:
            return sum(length for _, length in runs)
        return sum(length * self._types[kind].itemsize for kind, length in runs)

    def skip(self, size: int) -> int:
        """Move on by `size` positions, and return the position before."""
        start = self._position
        if not 0 <= size <= len(self._data) - start:
            raise self._too_short()
        self._position = start + size
        return start

    def peek(self, offset: int) -> int:
        """The "int" that stands `offset` of them ahead. This is quick enough to be asked for every record."""
        try:
            if not self.is_binary:
                return int(self._data.item(self._position + offset))
            start = self._position + _INT_BYTES * offset
            return int.from_bytes(self._data.data[start : start + _INT_BYTES], self._byte_order, signed=True)
        except (IndexError, ValueError, OverflowError):
            raise InputError(f"{self.place}: holds fewer whole numbers than its counts declare") from None

    def finish(self) -> None:
        """Refuse the section if numbers are left over."""
        rest = self._data[self._position :]
        # Binary data is followed by a line break.
        is_padding = self.is_binary and rest.tobytes().isspace()
        if len(rest) and not is_padding:
            raise InputError(f"{self.place}: holds more numbers than its counts declare")

    def _split(self, records: np.ndarray, runs: tuple[Run, ...]) -> list[np.ndarray]:
        """The numbers of each run, from `records` (count, positions in a record)."""
        arrays = []
        start = 0
        for kind, length in runs:
            end = start + self.size_of((kind, length))
            values = np.ascontiguousarray(records[:, start:end])
            if self._types is not None:
                values = values.view(self._types[kind])
            if kind == "float":
                arrays.append(values.astype(float, copy=False))
            else:
                arrays.append(whole(values, self.place))
            start = end
        return arrays

    def _too_short(self) -> InputError:
        return InputError(f"{self.place}: holds fewer numbers than its counts declare")
