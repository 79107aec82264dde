"""The tags by which an MSH file refers to its nodes and elements."""

import numpy as np

from ....cases.errors import InputError


class TagIndex:
    """Finds the row of each tag. Tags may come in any order and with gaps, but each only once."""

    def __init__(self, tags: np.ndarray, place: str) -> None:
        self._order = np.argsort(tags, kind="stable")
        self._sorted = tags[self._order]
        later = self._sorted[1:]
        repeated = later[later == self._sorted[:-1]]
        if len(repeated):
            raise InputError(f"{place}: number {repeated[0]} is given twice")

    def __len__(self) -> int:
        return len(self._order)

    def rows(self, tags: np.ndarray, place: str, noun: str) -> np.ndarray:
        """The rows of these tags, in their shape. One that does not exist is refused, as a "node" or an "element"."""
        positions = np.searchsorted(self._sorted, tags).clip(max=len(self) - 1)
        missing = tags[self._sorted[positions] != tags] if len(self) else tags.ravel()
        if len(missing):
            raise InputError(f"{place}: {noun} {missing[0]} is out of range: the file has no such {noun}")
        return self._order[positions]
