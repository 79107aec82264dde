"""The ways in which solvers make B, H or J continuous before they write it."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import sparse

from ...fem.system import factorised
from ...meshes.foreign import shared_numbers
from .written import Cells, Written

# Copies of one value differ by less than this share of the largest: each is rounded on its own.
SAME_VALUE = 1e-5

Smoothing = Callable[[np.ndarray], np.ndarray]  # from values cell by cell to those that are written


class NodalAverages:
    """Averages over the cells around each node of a written field: within each layer, or else across the layers."""

    def __init__(self, written: Written) -> None:
        self.written = written

    def ways(self) -> dict[str, Smoothing]:
        """Each by its name; none unless the field has one value at each node of a layer."""
        written = self.written
        if written.name == "A" or any(cells.nodes.weights.shape[1] == 1 for cells in written.groups):
            return {}
        if not self._is_continuous(self._within_layers):
            return {}
        spread = self._spread(self._shared if self._is_continuous(self._shared) else self._within_layers)
        areas = np.concatenate([self._by_node(cells.areas, cells) for cells in written.groups])  # type: ignore
        ways = {
            "averaged to the nodes": _mean(spread, np.ones(len(areas))),
            "averaged to the nodes by area": _mean(spread, areas),
            "projected onto the nodes": self._projection(spread),
        }
        if written.case.coordinates.meridian:
            rho = [self._by_node(cells.nodes.points[..., 0].mean(axis=1), cells) for cells in written.groups]
            ways["averaged to the nodes by volume"] = _mean(spread, areas * np.concatenate(rho))
        return ways

    @staticmethod
    def _by_node(of_cells: np.ndarray, cells: Cells) -> np.ndarray:
        return np.repeat(of_cells, cells.nodes.weights.shape[1])

    @cached_property
    def _shared(self) -> np.ndarray:
        """One number for all the nodes at one place."""
        plane = [0, 2] if self.written.case.coordinates.meridian else [0, 1]
        numbers = shared_numbers([cells.nodes.points[..., plane].T for cells in self.written.groups])
        return np.concatenate([of_group.T.ravel() for of_group in numbers])

    @cached_property
    def _within_layers(self) -> np.ndarray:
        layers = np.concatenate([self._by_node(cells.nodes.layers, cells) for cells in self.written.groups])
        return np.unique(self._shared * len(self.written.case.layers) + layers, return_inverse=True)[1]

    def _is_continuous(self, numbers: np.ndarray) -> bool:
        values = self.written.values
        means = _mean(self._spread(numbers), np.ones(len(numbers)))(values)
        return bool(np.abs(values - means).max() <= SAME_VALUE * np.abs(values).max())

    @staticmethod
    def _spread(numbers: np.ndarray) -> sparse.csr_matrix:
        """The matrix that copies one value for each place to all its nodes."""
        return sparse.csr_matrix((np.ones(len(numbers)), (np.arange(len(numbers)), numbers)))

    def _projection(self, spread: sparse.csr_matrix) -> Smoothing:
        """The nearest continuous field in the L2 norm."""
        blocks = []
        for cells in self.written.groups:
            at_points = sparse.kron(sparse.identity(len(cells.weights)), cells.interpolation, "csr")
            weights = np.maximum(cells.weights, SAME_VALUE * cells.weights.mean())  # a band's window leaves none
            blocks.append(at_points.T @ sparse.diags(weights.ravel()) @ at_points)
        test = spread.T @ sparse.block_diag(blocks, "csr")
        solve = factorised(sparse.csr_matrix(test @ spread, dtype=complex))
        return lambda values: spread @ np.column_stack([solve(load) for load in (test @ values).T])


def _mean(spread: sparse.csr_matrix, weights: np.ndarray) -> Smoothing:
    totals = np.maximum(spread.T @ weights, np.finfo(float).tiny)[:, None]
    return lambda values: spread @ (spread.T @ (weights[:, None] * values) / totals)
