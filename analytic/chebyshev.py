"""Functions on panels, held by their values at Chebyshev points.

`edges` are the panels' rising ends, (panels + 1,). `values` have the shape (..., panels, SIZE).
"""

from collections.abc import Iterator

import numpy as np
from numpy.polynomial.chebyshev import chebder, chebint, chebval, chebvander

# So many points resolve an exponential of a few e-folds to rounding.
SIZE = 20

# The points on [−1, 1]: rising, and with both ends.
NODES = -np.cos(np.pi * np.arange(SIZE) / (SIZE - 1))

# On [−1, 1], `values @ MATRIX` gives:
TO_COEFFICIENTS = np.linalg.inv(chebvander(NODES, SIZE - 1)).T  # the coefficients of T_0, T_1, …
SLOPE = TO_COEFFICIENTS @ chebval(NODES, chebder(np.eye(SIZE)))  # the derivative at the nodes
FROM_END = TO_COEFFICIENTS @ chebval(NODES, chebint(np.eye(SIZE), lbnd=1))  # the integral from +1 to each node
WEIGHTS = -FROM_END[:, 0]  # the integral from −1 to +1


def nodes(edges: np.ndarray) -> np.ndarray:
    """The points (panels, SIZE), with each panel's ends exactly on its edges."""
    starts = edges[:-1, None]
    ends = edges[1:, None]
    return starts * (1 - NODES) / 2 + ends * (1 + NODES) / 2


def weights(edges: np.ndarray) -> np.ndarray:
    """The quadrature weights of the nodes, (panels, SIZE)."""
    return _half_widths(edges) * WEIGHTS


def _half_widths(edges: np.ndarray) -> np.ndarray:
    return np.diff(edges)[:, None] / 2


def integral_from_end(values: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """The integral from the last edge to each node, of the shape of `values`."""
    integral = values @ FROM_END * _half_widths(edges)
    # Each panel starts from the sum over the whole panels beyond it.
    last_to_second = integral[..., :0:-1, :1]
    beyond = np.cumsum(last_to_second, axis=-2)
    integral[..., :-1, :] += beyond[..., ::-1, :]
    return integral


def tail(values: np.ndarray) -> np.ndarray:
    """The size of the last two coefficients, (..., panels), which estimates the error of interpolation."""
    last_two = values @ TO_COEFFICIENTS[:, -2:]
    return np.abs(last_two).max(axis=-1)


def bisected(edges: np.ndarray, which: np.ndarray | slice = slice(None)) -> np.ndarray:
    """The edges once some of the panels, by default all, are halved."""
    middles = (edges[:-1] + edges[1:]) / 2
    return np.sort(np.concatenate([edges, middles[which]]))


def polynomials(edges: np.ndarray, panel: int, t: np.ndarray) -> np.ndarray:
    """T_0, T_1, … at points of one panel, (points, SIZE)."""
    start = edges[panel]
    end = edges[panel + 1]
    x = (2 * t - (start + end)) / (end - start)
    return chebvander(x, SIZE - 1)


def by_panel(edges: np.ndarray, t: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """Each panel that holds points, with their indices. The end panels take the points beyond them."""
    panels = np.searchsorted(edges[1:-1], t)
    panels = panels.astype(np.min_scalar_type(len(edges)))  # NumPy sorts short integers in linear time
    in_panel_order = np.argsort(panels, kind="stable")
    ends = np.cumsum(np.bincount(panels))
    for panel, points in enumerate(np.split(in_panel_order, ends[:-1])):
        if len(points):
            yield panel, points


def interpolate(values: np.ndarray, edges: np.ndarray, t: np.ndarray) -> np.ndarray:
    """The function at any points, (..., points)."""
    result = np.empty((*values.shape[:-2], len(t)), complex)
    for panel, points in by_panel(edges, t):
        lagrange = TO_COEFFICIENTS @ polynomials(edges, panel, t[points]).T
        result[..., points] = values[..., panel, :] @ lagrange
    return result
