"""Unknowns that are held at zero or at a given value, or tied to others across a sector."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import sparse


class Constraints(NamedTuple):
    """The unknowns are `tie @ free`, where `free` is zero at `held`, except for those that are `given`."""

    tie: sparse.csr_matrix  # copies one side of a sector to the other, with its phase
    held: np.ndarray  # those that are zero, and those that follow another
    floating: bool = False  # a constant may be added to A, and one unknown is held to fix it
    given: np.ndarray = np.zeros(0, int)  # those of `held` that take the bore's values

    def giving(self, dofs: np.ndarray) -> "Constraints":
        """With values given to those of some unknowns that are still free. They fix a floating constant too."""
        held = self.held[:-1] if self.floating else self.held
        return Constraints(self.tie, np.union1d(held, dofs), given=np.union1d(self.given, np.setdiff1d(dofs, held)))

    def lifted(self, values: np.ndarray) -> np.ndarray:
        """The unknowns that have these values where they are given, and are zero where they are free."""
        free = np.zeros(len(values), complex)
        free[self.given] = values[self.given]
        return self.tie @ free

    @property
    def free_count(self) -> int:
        return self.tie.shape[0] - len(self.held)  # type: ignore

    def tied_matrix(self, matrix: sparse.csr_matrix) -> sparse.csr_matrix:
        """The test functions are tied too, with the conjugate phase."""
        return self.tie.conj().T.tocsr() @ matrix @ self.tie

    def tied_load(self, load: np.ndarray) -> np.ndarray:
        return self.tie.conj().T @ load


@lru_cache(1)
def _identity(count: int) -> sparse.csr_matrix:
    """The tie of a mesh without sides, which all its waves and schemes share."""
    return sparse.csr_matrix(sparse.identity(count))


def held_at_zero(count: int, dofs: np.ndarray) -> Constraints:
    """Some of `count` unknowns are zero, and none is tied."""
    return Constraints(_identity(count), np.unique(dofs))


def periodic(count: int, start: np.ndarray, end: np.ndarray, phase: complex) -> Constraints:
    """Each unknown of `end` is `phase` times its partner in `start`. One that is its own partner is left alone."""
    if not start.size:
        return Constraints(_identity(count), np.zeros(0, int))
    own = np.arange(count, dtype=np.int32)
    leader = own.copy()
    leader[end] = start
    follows = leader != own
    factors = np.where(follows, phase, 1)
    tie = sparse.csr_matrix((factors, leader, np.arange(count + 1, dtype=np.int32)), shape=(count, count))
    return Constraints(tie, np.flatnonzero(follows))
