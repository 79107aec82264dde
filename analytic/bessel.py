"""The modified Bessel functions I_n and K_n of complex order, in forms that neither overflow nor underflow.

I is held by its logarithmic slope y = I′/I, and K by the product P = I·K. A prime is d/dτ, where z = z(0)·exp(τ).
"""

import numpy as np

from . import chebyshev

# The continued fraction is cut where its error has fallen by so many e-folds: to 6e-19, which is below rounding.
FRACTION_E_FOLDS = 42

# P follows from a plain integral of 1/I² while I grows by no more e-folds than these:
GENTLE = 3.0  # across a panel, so that a polynomial holds 1/I² to rounding
SHALLOW = 36.0  # across the layer; past that, gentle panels are so many that collocation is cheaper

# Panels are laid out from an estimate of y, so one that is meant to be gentle may be steeper by this factor.
GENTLE_SLACK = 1.1


def log_slope(order: np.ndarray, z_squared: np.ndarray) -> np.ndarray:
    """y − n = z² / (2(n+1) + z² / (2(n+2) + …)), for Re n > 0, of the shape of `z_squared`.

    `order` has the shape (waves,), and `z_squared` (waves, points) with its largest point last. Only z² enters, so a
    small imaginary part keeps its relative accuracy: that is what makes the force exact next to zero slip.
    """
    twice_order = 2 * order[:, None]
    terms = _terms_of_fraction(order, z_squared[:, -1])
    fraction = np.zeros(z_squared.shape, complex)
    for k in range(terms, 0, -1):
        fraction += twice_order + 2 * k
        np.divide(z_squared, fraction, out=fraction)
    return fraction


def _terms_of_fraction(order: np.ndarray, z_squared: np.ndarray) -> int:
    """The number of terms after which the fraction's error, ∏ (I_{n+k+1} / I_{n+k})², is negligible for all waves."""
    conducting = z_squared != 0
    z = np.sqrt(z_squared[conducting])
    n = order[conducting]
    e_folds = np.zeros(len(z))
    terms = 0
    while len(z) and e_folds.min() < FRACTION_E_FOLDS:
        # ln(I_k / I_{k+1}) is about arcsinh(k / z). It is summed by the midpoint rule, in growing strides.
        stride = 2 + terms // 4
        middle = n + terms + (stride + 1) / 2
        log_ratio = np.real(np.arcsinh(middle / z))
        e_folds += 2 * stride * np.abs(log_ratio)
        terms += stride
    return terms + 2


def product(y: np.ndarray, log_I: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """P from P′ = 2yP − 1, with P = 0 at the last edge. `y`, `log_I` and P are (waves, panels, nodes).

    It is found panel by panel inwards, which is the equation's stable direction.
    """
    P = np.empty_like(y)
    P_end = np.zeros(len(y), complex)
    shallow = np.abs(log_I[:, 0, 0]).max() < SHALLOW
    for panel in reversed(range(len(edges) - 1)):
        width = edges[panel + 1] - edges[panel]
        if shallow and np.abs(y[:, panel]).max() * width <= GENTLE_SLACK * GENTLE:
            P[:, panel] = _integrated(log_I[:, panel], width, P_end)
        else:
            P[:, panel] = _collocated(y[:, panel], width, P_end)
        P_end = P[:, panel, 0]
    return P


def _integrated(log_I: np.ndarray, width: float, P_end: np.ndarray) -> np.ndarray:
    """P on one panel, (waves, nodes), from (P / I²)′ = −1 / I² with I scaled to 1 at the panel's end."""
    over_I_squared = np.exp(2 * (log_I[:, -1:] - log_I))
    integral = over_I_squared @ chebyshev.FROM_END * (width / 2)
    return (P_end[:, None] - integral) / over_I_squared


def _collocated(y: np.ndarray, width: float, P_end: np.ndarray) -> np.ndarray:
    """P on one panel, (waves, nodes), from P′ − 2yP = −1 at all nodes but the last. It holds however fast I grows."""
    derivative = chebyshev.SLOPE.T[:-1] * (2 / width)
    of_unknowns = derivative[:, :-1].astype(complex)
    of_end = derivative[:, -1]

    matrix = np.tile(of_unknowns, (len(y), 1, 1))
    diagonal = np.arange(chebyshev.SIZE - 1)
    matrix[:, diagonal, diagonal] -= 2 * y[:, :-1]
    right_side = -1 - np.outer(P_end, of_end)

    P = np.linalg.solve(matrix, right_side[..., None])
    return np.column_stack([P[..., 0], P_end])
