"""The radial profiles of a set of waves, at any number of points."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..cases import Case, InputError
from . import chebyshev
from .integrals import Integrals, integrate
from .stack import Stack
from .waves import Waves, shielding

BATCH = 256  # waves solved together
DIRECT = 48  # up to this many points, the interpolant is not worth building
SERIES = 20  # from this many waves on, they are terms of a series, and only their sum has to be accurate
TOLERANCE = 1e-10  # on the interpolant's last coefficients


class Piece(NamedTuple):
    """(A, L·B2) at some of the points: `basis @ table` if there is a basis, or else `table` itself."""

    points: np.ndarray  # indices
    waves: np.ndarray  # indices of those that count here
    table: np.ndarray  # (polynomials or points, 2, waves)
    basis: np.ndarray | None = None  # (points, polynomials)

    def values(self, rows: slice) -> np.ndarray:
        if self.basis is None:
            return self.table[rows]
        flat = self.basis[rows] @ self.table.reshape(len(self.table), -1).view(float)
        return flat.view(complex).reshape(-1, *self.table.shape[1:])


class Radial:
    """Solves the waves once, and evaluates them through a piecewise polynomial whose error is checked."""

    def __init__(self, case: Case, waves: Waves, series: bool = False) -> None:
        """A `series` has its waves by rising |q|, and its sources outside the gap."""
        self.case, self.waves, self.series = case, waves, series
        self._tables: dict[int, tuple[np.ndarray, list[tuple[np.ndarray, np.ndarray]]]] = {}
        strong = len(waves)
        if series and not any(layer.conductivity for layer in case.layers[case.gap :]):
            fading = (np.abs(waves.q) - abs(waves.q[0])) * shielding(case, case.gap)
            strong = max(1, int(np.searchsorted(fading, 30)))
        self.stacks = [Stack(case, waves.take(slice(i, min(i + BATCH, strong)))) for i in range(0, strong, BATCH)]
        for first in range(strong, len(waves), 8 * BATCH):
            self.stacks.append(Stack(case, waves.take(slice(first, first + 8 * BATCH)), faint=True))

    def integrals(self) -> Integrals:
        return Integrals.joined([integrate(stack) for stack in self.stacks])

    def pieces(self, index: int, x1: np.ndarray) -> Iterator[Piece]:
        """The profiles at points of one layer."""
        everything, layer = np.arange(len(self.waves)), self.stacks[0].layers[min(index, len(self.case.layers) - 1)]
        tau = layer.depth(x1)
        direct = (tau > 0) | (tau < -layer.thickness)
        if len(x1) <= DIRECT or len(self.waves) > 8000 or index == len(self.case.layers):
            direct[:] = True
        chosen, step = np.flatnonzero(direct), max(1, 2**20 // len(everything))
        for points in np.split(chosen, range(step, len(chosen), step)) if len(chosen) else ():
            yield Piece(points, everything, self._profile(index, tau[points]).transpose(2, 0, 1))
        if len(chosen) == len(x1):
            return
        if index not in self._tables:
            self._tables[index] = self._tabulate(index)
        edges, tables = self._tables[index]
        inside = np.flatnonzero(~direct)
        for panel, within in chebyshev.by_panel(edges, tau[inside]):
            step = 2**16 if self.series else 2**13
            for points in np.split(inside[within], range(step, len(within), step)):
                yield Piece(points, *tables[panel], chebyshev.polynomials(edges, panel, tau[points]))

    def _profile(self, index: int, tau: np.ndarray) -> np.ndarray:
        if index == len(self.case.layers):
            q = np.abs(self.waves.q)[:, None]
            A = np.concatenate([stack.potentials[-1] for stack in self.stacks])[:, None] * np.exp(-q * tau)
            return np.array([A, q * A])
        reach = 1 if self.series else 8
        return np.concatenate([stack.profile(index, tau, reach) for stack in self.stacks], axis=1)

    def _tabulate(self, index: int) -> tuple[np.ndarray, list[tuple[np.ndarray, np.ndarray]]]:
        """Panels, halved until each is accurate against the least field on it, with their waves and coefficients."""
        edges = self.stacks[0].layers[index].panels[0]
        q = np.abs(self.waves.q)[:, None]
        done: dict[tuple[float, float], tuple[np.ndarray, np.ndarray]] = {}
        strongest = max(np.abs(stack.waves.q * np.array(stack.potentials)).max() for stack in self.stacks)
        peak = 1e-250 + strongest * (1e-6 if len(q) >= SERIES else 1e-150)
        while len(edges) < 5000:
            todo = [panel for panel in range(len(edges) - 1) if (edges[panel], edges[panel + 1]) not in done]
            rough = np.zeros(len(edges) - 1, bool)
            values = self._profile(index, chebyshev.nodes(edges)[todo].ravel()).reshape(2, len(q), len(todo), -1)
            sizes = q[..., None] * np.abs(values[0]) + np.abs(values[1])
            errors = (q * chebyshev.tail(values[0]) + chebyshev.tail(values[1])).sum(axis=0)
            peak = max(peak, sizes.sum(axis=0).max())
            least = sizes.sum(axis=0).min(axis=-1) + peak * (1e-3 if len(q) >= SERIES else 1e-25)
            noise = max(1.0, 3e-5 * self.stacks[0].layers[index].fastest.max() * -edges[0])
            for column, panel in enumerate(todo):
                rough[panel] = errors[column] > TOLERANCE * noise * least[column]
                if not rough[panel]:
                    size = sizes[:, column].max(axis=-1)
                    waves = np.flatnonzero(size >= min(1e-13 * least[column], size.max()))
                    table = (values[:, waves, column] @ chebyshev.TO_COEFFICIENTS).transpose(2, 0, 1)
                    done[edges[panel], edges[panel + 1]] = waves, np.ascontiguousarray(table)
            if not rough.any():
                return edges, [done[edges[panel], edges[panel + 1]] for panel in range(len(edges) - 1)]
            edges = chebyshev.bisected(edges, rough)
        raise InputError(f"{self.stacks[0].layers[index].place}: the field varies too fast to be interpolated")
