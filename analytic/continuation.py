"""A layer's formula past its face, where a straight cell overhangs the true curve.

With x = (τ − face) / span, the layer's equation u″ = Q u − f is solved by a power series in x.
"""

import numpy as np

from .layer import LayerSolutions

# The series of exp(reach) is down to rounding after so many terms, and so many more for each e-fold of the reach.
LEAST_TERMS = 18
TERMS_PER_E_FOLD = 3.5

# L² grows by at most so many e-folds over the span, a factor of two in radius, so that Q stays near its first term.
MOST_STRETCH = 1.4


def continued(layer: LayerSolutions, face: float, on_face: np.ndarray, past: np.ndarray, reach: float) -> np.ndarray:
    """(A, L·B2) as (2, waves, points), at the depths `face + past`, from their values `on_face`, (2, waves).

    Each wave is held constant beyond `reach` e-folds, so that a series of ever shorter waves cannot diverge.
    """
    terms = int(LEAST_TERMS + TERMS_PER_E_FOLD * reach)
    span = reach / layer.fastest
    if layer.stretch:
        span = np.minimum(span, MOST_STRETCH / layer.stretch)

    # L·B2 = −exp(eτ) (u′ + shift·u), where the exponential counts from the face.
    shift = layer.e + layer.geometry.s
    A, LB2 = on_face
    slope = -(LB2 + shift * A)

    # Q = n² + β² L² and f = J L² exp(−eτ) / ν22, as series
    stretch_on_face = np.exp(layer.stretch * face)
    Q = layer.z_squared * stretch_on_face * _exponential_series(layer.stretch * span, terms)
    Q[0] += layer.n**2
    f = layer.source * stretch_on_face * _exponential_series((layer.stretch - layer.e) * span, terms)

    series = np.zeros((terms, len(span)), complex)
    series[0] = A
    series[1] = slope * span
    for k in range(terms - 2):
        Qu = (Q[: k + 1] * series[k::-1]).sum(axis=0)
        series[k + 2] = span**2 * (Qu - f[k]) / ((k + 1) * (k + 2))

    span = span[:, None]
    x = np.clip(past / span, -1, 1)
    u, du_dx = _horner(series, x)
    weight = np.exp(layer.e[:, None] * span * x)
    return weight * np.array([u, -(du_dx / span + shift[:, None] * u)])


def _exponential_series(rate: np.ndarray, terms: int) -> np.ndarray:
    """The coefficients rate^k / k! of exp(rate·x), (terms, waves)."""
    k = np.arange(terms)[:, None]
    ratios = rate / np.maximum(k, 1)
    ratios[0] = 1
    return np.cumprod(ratios, axis=0)


def _horner(series: np.ndarray, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The value and the derivative of power series (terms, waves), at the points x, (waves, points)."""
    value = np.zeros(x.shape, complex)
    derivative = np.zeros(x.shape, complex)
    for coefficient in series[::-1]:
        derivative = derivative * x + value
        value = value * x + coefficient[:, None]
    return value, derivative
