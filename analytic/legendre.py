"""Associated Legendre functions P̄_n^m with ∫ P̄² sin θ dθ = 1 and no Condon–Shortley sign, for m ≥ 1.

All follow from   cos θ · P̄_n = ε_(n+1) P̄_(n+1) + ε_n P̄_(n−1),   with ε_n² = (n² − m²) / (4n² − 1).
"""

import math

import numpy as np

from .gauss import gauss_rule

# sin^m θ is as wide as 1/√m, so on √m panels so many Gauss points integrate it to rounding.
GAUSS_POINTS = 40


def norm(n: int, m: int) -> float:
    """P_n^m / P̄_n^m = √(2 (n + m)! / ((2n + 1) (n − m)!))."""
    log_factorials = math.lgamma(n + m + 1) - math.lgamma(n - m + 1)
    return math.sqrt(2 / (2 * n + 1)) * math.exp(log_factorials / 2)


def sectoral(m: int) -> float:
    """P̄_m^m / sin^m θ."""
    product = math.prod((2 * k + 1) / (2 * k) for k in range(1, m + 1))
    return math.sqrt(product / 2)


def _epsilon(n: np.ndarray, m: int) -> np.ndarray:
    return np.sqrt((n * n - m * m) / (4.0 * n * n - 1))


def over_sine(m: int, highest: int, theta: np.ndarray) -> np.ndarray:
    """P̄_n^m / sin θ for n = m − 1 … highest, as (degrees, points). It is regular at the poles."""
    cos = np.cos(theta)
    epsilon = _epsilon(np.arange(m, highest + 1), m)
    P = np.zeros((highest - m + 2, len(theta)))
    P[1] = sectoral(m) * np.sin(theta) ** (m - 1)
    # The degree n = m + k has epsilon[k], and the row k + 1.
    for k in range(1, highest - m + 1):
        P[k + 1] = (cos * P[k] - epsilon[k - 1] * P[k - 1]) / epsilon[k]
    return P


def with_slope(m: int, degrees: np.ndarray, theta: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """P̄_n^m / sin θ and dP̄_n^m/dθ, each (points, degrees).

    sin θ · dP̄_n/dθ = n cos θ · P̄_n − (2n + 1) ε_n P̄_(n−1)
    """
    table = over_sine(m, int(degrees.max()), theta)
    P = table[degrees - m + 1]
    P_below = table[degrees - m]
    n = degrees[:, None]
    slope = n * np.cos(theta) * P - (2 * n + 1) * _epsilon(n, m) * P_below
    return np.ascontiguousarray(P.T), np.ascontiguousarray(slope.T)


def band_coefficients(m: int, highest: int, band: np.ndarray) -> np.ndarray:
    """c_n = ∫ P̄_n^m sin θ dθ between two colatitudes in radians, for n = m … highest.

    (n + 1) ε_n c_n = (n − 2) ε_(n−1) c_(n−2) + [P̄_(n−1) sin² θ], taken between the band's edges
    """
    epsilon = _epsilon(np.arange(m, highest + 1), m)
    on_edges = over_sine(m, highest, band) * np.sin(band) ** 3
    bracket = on_edges[:, 1] - on_edges[:, 0]

    # The rows are those of `over_sine`.
    c = np.zeros(highest - m + 2)
    c[1] = _sectoral_coefficient(m, band)
    for k in range(1, highest - m + 1):
        n = m + k
        c[k + 1] = ((n - 2) * epsilon[k - 1] * c[k - 1] + bracket[k]) / ((n + 1) * epsilon[k])
    return c[1:]


def _sectoral_coefficient(m: int, band: np.ndarray) -> float:
    """c_m, by quadrature."""
    panels = 2 + math.isqrt(m)
    edges = np.linspace(band[0], band[1], panels + 1)
    theta, weights = gauss_rule(edges, GAUSS_POINTS)
    return sectoral(m) * float(np.sin(theta) ** (m + 1) @ weights)
