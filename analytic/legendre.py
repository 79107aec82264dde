"""Associated Legendre functions P̄_n^m with ∫ P̄² sin θ dθ = 1 and no Condon–Shortley sign, for m ≥ 1."""

import math

import numpy as np


def norm(n: int, m: int) -> float:
    """P_n^m / P̄_n^m."""
    return math.sqrt(2 / (2 * n + 1)) * math.exp((math.lgamma(n + m + 1) - math.lgamma(n - m + 1)) / 2)


def sectoral(m: int) -> float:
    """P̄_m^m / sin^m θ."""
    return math.sqrt(0.5 * math.prod((2 * k + 1) / (2 * k) for k in range(1, m + 1)))


def _rise(n: np.ndarray, m: int) -> np.ndarray:
    """ε_n in cos θ · P̄_n = ε_(n+1) P̄_(n+1) + ε_n P̄_(n−1)."""
    return np.sqrt((n * n - m * m) / (4.0 * n * n - 1))


def over_sine(m: int, highest: int, theta: np.ndarray) -> np.ndarray:
    """P̄_n^m / sin θ for n = m − 1 … highest, as (degrees, points). It is regular at the poles."""
    cos, rise = np.cos(theta), _rise(np.arange(m, highest + 1), m)
    table = np.zeros((highest - m + 2, len(theta)))
    table[1] = sectoral(m) * np.sin(theta) ** (m - 1)
    for row in range(2, len(table)):
        table[row] = (cos * table[row - 1] - rise[row - 2] * table[row - 2]) / rise[row - 1]
    return table


def with_slope(m: int, degrees: np.ndarray, theta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """P̄_n^m / sin θ and dP̄_n^m/dθ, each (points, degrees)."""
    table = over_sine(m, int(degrees.max()), theta)
    here, n = table[degrees - m + 1], degrees[:, None]
    slope = n * np.cos(theta) * here - (2 * n + 1) * _rise(n, m) * table[degrees - m]
    return np.ascontiguousarray(here.T), np.ascontiguousarray(slope.T)


def band_coefficients(m: int, highest: int, band: np.ndarray) -> np.ndarray:
    """∫ P̄_n^m sin θ dθ over a band, for n = m … highest, by the recurrence between n and n − 2."""
    ends = over_sine(m, highest, band) * np.sin(band) ** 3
    boundary, rise = ends[:, 0] - ends[:, 1], _rise(np.arange(m, highest + 1), m)
    x, w = np.polynomial.legendre.leggauss(40)
    edges = np.linspace(band[0], band[1], 3 + math.isqrt(m))
    theta = edges[:-1, None] + np.diff(edges)[:, None] * (x + 1) / 2
    integrals = np.zeros(highest - m + 2)
    integrals[1] = sectoral(m) * (np.sin(theta) ** (m + 1) @ w).sum() * (edges[1] - edges[0]) / 2
    for row in range(2, len(integrals)):
        n = m + row - 1
        integrals[row] = ((n - 2) * rise[row - 2] * integrals[row - 2] - boundary[row - 1]) / ((n + 1) * rise[row - 1])
    return integrals[1:]
