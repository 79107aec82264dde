"""Gmsh's interpolation schemes: a view's own basis functions, turned into values at Lagrange nodes."""

from dataclasses import dataclass

import numpy as np

from ...cases import limits
from ...cases.errors import InputError
from .cell_kinds import HIGHEST_ORDER, CellKind, lagrange
from .records import Shape


@dataclass(frozen=True, eq=False)
class Scheme:
    """Basis function i is Σⱼ coefficients[i, j] · u^exponents[j, 0] · v^exponents[j, 1] · w^exponents[j, 2]."""

    coefficients: np.ndarray
    exponents: np.ndarray

    def at_nodes(self, place: str, shape: Shape, weights: np.ndarray) -> tuple[CellKind, np.ndarray]:
        """The Lagrange cell that holds these functions, and the values at its nodes.

        `weights` has the shape (cells, basis functions, components).
        """
        self._check(place, weights.shape[1])
        is_square = shape == "quadrilateral"
        degree = int(self.exponents.max() if is_square else self.exponents.sum(axis=1).max())
        if degree > HIGHEST_ORDER:
            raise InputError(f"{place}: the interpolation scheme has an order above {HIGHEST_ORDER}")
        kind = lagrange(shape, max(degree, 1))
        nodes = np.zeros((kind.node_count, 3))
        nodes[:, : kind.dimension] = 2 * kind.reference - 1 if is_square else kind.reference
        monomials = (nodes[:, None, : self.exponents.shape[1]] ** self.exponents).prod(axis=2)
        limits.require_within(
            8 * kind.node_count * weights[:, 0].size, limits.UNPACKED_BYTES, f"{place}: bytes once unpacked"
        )
        return kind, monomials @ self.coefficients.T @ weights

    def _check(self, place: str, count: int) -> None:
        terms, variables = self.exponents.shape
        if self.coefficients.shape != (count, terms) or not terms or not 1 <= variables <= 3:
            raise InputError(f"{place}: the interpolation scheme does not fit cells with {count} values")
        if not np.isin(self.exponents, np.arange(100)).all():
            raise InputError(f"{place}: the interpolation scheme has an exponent that is no small whole number")
