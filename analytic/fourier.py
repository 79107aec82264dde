"""A long Fourier series at many angles: it is summed by FFT onto a fine grid, and interpolated from there."""

import math

import numpy as np

# The grid has at least so many points on the shortest wave, and on a turn. The short waves of a winding are weak, so
# they need few digits; the long ones then have hundreds of points each.
POINTS_PER_WAVE = 6
LEAST_POINTS = 2**11

# The grid points that serve an angle, counted from the one before it.
STENCIL = range(-3, 5)


def sum_series(orders: np.ndarray, coefficients: np.ndarray, angle: np.ndarray, basis: np.ndarray) -> np.ndarray:
    """Σ_h Σ_k coefficients[h, f, k] · basis[point, k] · exp(−i h angle[point]), as (fields, points).

    `coefficients` has the shape (orders, fields, polynomials), and `basis` (points, polynomials).
    """
    needed = POINTS_PER_WAVE * np.abs(orders).max()
    size = max(LEAST_POINTS, 2 ** math.ceil(math.log2(needed)))
    spectrum = np.zeros((size, *coefficients.shape[1:]), complex)
    spectrum[orders] = coefficients
    on_grid = np.fft.fft(spectrum, axis=0)

    position = angle / (2 * np.pi) * size
    before = np.floor(position).astype(int)
    offset = position - before
    total = np.zeros((len(angle), coefficients.shape[1], 1), complex)
    for j in STENCIL:
        weights = basis * _lagrange(j, offset)[:, None]
        total += on_grid[(before + j) % size] @ weights[..., None]
    return total[..., 0].T


def _lagrange(j: int, x: np.ndarray) -> np.ndarray:
    """The polynomial that is 1 at the stencil's point j, and 0 at its others."""
    value = np.ones(len(x))
    for k in STENCIL:
        if k != j:
            value *= (x - k) / (j - k)
    return value
