"""Gauss–Legendre quadrature on panels."""

import numpy as np


def gauss_rule(edges: np.ndarray, points: int) -> tuple[np.ndarray, np.ndarray]:
    """The nodes and weights, each (panels × points,), of a rule with `points` nodes between each two edges."""
    x, w = np.polynomial.legendre.leggauss(points)
    half_widths = np.diff(edges)[:, None] / 2
    nodes = edges[:-1, None] + half_widths * (x + 1)
    weights = half_widths * w
    return nodes.ravel(), weights.ravel()
