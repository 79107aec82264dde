"""Long runs of numbers, as text or binary, taken in order and never past their end."""

import re
import warnings
from collections.abc import Sequence

import numpy as np

from ...cases.errors import InputError
from .labels import quoted

_FORTRAN = bytes.maketrans(b"dD", b"ee")
_LARGEST_WHOLE = 2**53


def parse_numbers(text: bytes, place: str) -> np.ndarray:
    """Numbers that white space parts."""
    if not text or text.isspace():
        return np.zeros(0)
    if b"d" in text or b"D" in text:
        text = text.translate(_FORTRAN)
    try:
        with warnings.catch_warnings(action="error", category=DeprecationWarning):  # how older NumPy reports a misfit
            return np.fromstring(text, sep=" ")
    except (ValueError, DeprecationWarning):
        words = (match[0] for match in re.finditer(rb"\S+", text))
        word = next((word for word in words if not _is_number(word)), b"")
        raise InputError(f"{place}: {quoted(word.decode(errors='replace'))} is not a number") from None


def _is_number(word: bytes) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return b"_" not in word


def whole(values: np.ndarray, place: str) -> np.ndarray:
    """Counts or indices, as int64."""
    if values.dtype.kind == "f":
        wrong = ~(np.abs(values) < _LARGEST_WHOLE) | (values != np.floor(values))
        if wrong.any():
            raise InputError(f"{place}: {values[wrong][0]:g} stands where a whole number belongs")
    return values.astype(np.int64)


class NumberStream:
    """One section of a file. `types` gives the binary type of "int", "size" and "float"; without it, it is text."""

    def __init__(self, body: bytes, place: str, types: dict[str, np.dtype] | None) -> None:
        self.place = place
        self._types = types
        self._data = np.frombuffer(body, np.uint8) if types else parse_numbers(body, place)
        self._position = 0

    def one(self, kind: str) -> int:
        """The next whole number."""
        return int(self.rows(1, (kind, 1))[0][0, 0])

    def rows(self, count: int, *layout: tuple[str, int]) -> list[np.ndarray]:
        """`count` records; for each (kind, width) of the record, an array of shape (count, width)."""
        size = self.size_of(layout)
        start = self.skip(count * size if count >= 0 else -1)
        return self._cut(self._data[start : self._position].reshape(count, size), layout)

    def rows_at(self, starts: np.ndarray, *layout: tuple[str, int]) -> list[np.ndarray]:
        """As `rows`, for records that start at known positions."""
        windows = np.lib.stride_tricks.sliding_window_view(self._data, self.size_of(layout))
        return self._cut(windows[starts], layout)

    def size_of(self, layout: Sequence[tuple[str, int]]) -> int:
        """The positions that a record takes."""
        return sum(width * (self._types[kind].itemsize if self._types else 1) for kind, width in layout)

    def skip(self, size: int) -> int:
        """Move on, and return the position before."""
        if not 0 <= size <= len(self._data) - self._position:
            raise InputError(f"{self.place}: holds fewer numbers than its counts declare")
        self._position += size
        return self._position - size

    def peek(self, offset: int) -> int:
        """The "int" that stands `offset` of them ahead: quick enough to be asked once for every record."""
        try:
            if not self._types:
                return int(self._data.item(self._position + offset))
            start = self._position + 4 * offset
            order = "big" if self._types["int"].str[0] == ">" else "little"
            return int.from_bytes(self._data.data[start : start + 4], order, signed=True)
        except (IndexError, ValueError, OverflowError):
            raise InputError(f"{self.place}: holds fewer whole numbers than its counts declare") from None

    def finish(self) -> None:
        """Nothing may be left over."""
        rest = self._data[self._position :]
        if len(rest) and not (self._types and rest.tobytes().isspace()):
            raise InputError(f"{self.place}: holds more numbers than its counts declare")

    def _cut(self, records: np.ndarray, layout: Sequence[tuple[str, int]]) -> list[np.ndarray]:
        columns, start = [], 0
        for kind, width in layout:
            end = start + self.size_of([(kind, width)])
            values = np.ascontiguousarray(records[:, start:end]).view(self._types[kind] if self._types else float)
            columns.append(values.astype(float, copy=False) if kind == "float" else whole(values, self.place))
            start = end
        return columns
