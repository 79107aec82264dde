"""Functions on panels, held by their values at Chebyshev points (the last axis, after the panels' axis)."""

from collections.abc import Iterator

import numpy as np
from numpy.polynomial import chebyshev

SIZE = 20
NODES = -np.cos(np.pi * np.arange(SIZE) / (SIZE - 1))

# values @ MATRIX gives, on [−1, 1]: the coefficients; the slope; the integral from +1.
TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(NODES, SIZE - 1)).T
SLOPE = TO_COEFFICIENTS @ chebyshev.chebval(NODES, chebyshev.chebder(np.eye(SIZE)))
FROM_END = TO_COEFFICIENTS @ chebyshev.chebval(NODES, chebyshev.chebint(np.eye(SIZE), lbnd=1))
WEIGHTS = -FROM_END[:, 0]


def nodes(edges: np.ndarray) -> np.ndarray:
    """(panels, SIZE), with each panel's ends exactly on its edges."""
    return edges[:-1, None] * (1 - NODES) / 2 + edges[1:, None] * (1 + NODES) / 2


def weights(edges: np.ndarray) -> np.ndarray:
    return np.diff(edges)[:, None] / 2 * WEIGHTS


def integral_from_end(values: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """∫ from the last edge to each node."""
    within = values @ FROM_END * (np.diff(edges)[:, None] / 2)
    within[..., :-1, :] += np.cumsum(within[..., :0:-1, :1], axis=-2)[..., ::-1, :]
    return within


def tail(values: np.ndarray) -> np.ndarray:
    """The size of the last coefficients on each panel, which estimates the interpolation error."""
    return np.abs(values @ TO_COEFFICIENTS[:, -2:]).max(axis=-1)


def bisected(edges: np.ndarray, which: np.ndarray) -> np.ndarray:
    return np.sort(np.concatenate([edges, ((edges[:-1] + edges[1:]) / 2)[which]]))


def polynomials(edges: np.ndarray, panel: int, t: np.ndarray) -> np.ndarray:
    """T_k at points of one panel, (points, SIZE)."""
    x = (2 * t - (edges[panel] + edges[panel + 1])) / (edges[panel + 1] - edges[panel])
    return chebyshev.chebvander(x, SIZE - 1)


def by_panel(edges: np.ndarray, t: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """Each panel that holds points, with their indices. The end panels take the points beyond them."""
    panels = np.searchsorted(edges[1:-1], t).astype(np.min_scalar_type(len(edges)))
    order, ends = np.argsort(panels, kind="stable"), np.cumsum(np.bincount(panels))
    for panel, index in enumerate(np.split(order, ends[:-1])):
        if len(index):
            yield panel, index


def interpolate(values: np.ndarray, edges: np.ndarray, t: np.ndarray) -> np.ndarray:
    result = np.empty((*values.shape[:-2], len(t)), complex)
    for panel, index in by_panel(edges, t):
        result[..., index] = values[..., panel, :] @ (TO_COEFFICIENTS @ polynomials(edges, panel, t[index]).T)
    return result
