"""The modified Bessel function I_n of complex order, as a ratio that neither overflows nor underflows."""

import numpy as np


def log_slope(order: np.ndarray, z_squared: np.ndarray) -> np.ndarray:
    """z I_n′(z) / I_n(z) − n = z² / (2(n+1) + z² / (2(n+2) + …)), for Re n > 0.

    `order` has the shape (waves,), and `z_squared` (waves, points) with its largest point last. Only z² enters, so a
    small imaginary part keeps its relative accuracy: that is what makes the force exact next to zero slip.
    """
    twice_order = 2 * order[:, None]
    fraction = np.zeros(z_squared.shape, complex)
    for k in range(_depth(order, z_squared[:, -1]), 0, -1):
        fraction += twice_order + 2 * k
        np.divide(z_squared, fraction, out=fraction)
    return fraction


def _depth(order: np.ndarray, z_squared: np.ndarray) -> int:
    """Terms after which the fraction's error, ∏ (I_{n+k+1} / I_{n+k})², is below e^−42."""
    z = np.sqrt(z_squared[z_squared != 0])
    order = order[z_squared != 0]
    damping, depth = np.zeros(len(z)), 0
    while len(z) and damping.min() < 42:
        step = 2 + depth // 4
        damping += 2 * step * np.abs(np.real(np.arcsinh((order + depth + (step + 1) / 2) / z)))
        depth += step
    return depth + 2
