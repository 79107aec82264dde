"""Long arrays are worked through in batches, which bounds the memory of the temporaries."""

from collections.abc import Iterator


def batches(count: int, size: int, start: int = 0) -> Iterator[slice]:
    """Slices of `size` items, or at least one, that cover the indices from `start` up to `count`."""
    size = max(1, size)
    for first in range(start, count, size):
        yield slice(first, min(first + size, count))
