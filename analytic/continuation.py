"""A layer's formula past its face, where a straight cell overhangs the true curve."""

import numpy as np

from .layer import LayerSolutions


def continued(layer: LayerSolutions, face: float, start: np.ndarray, past: np.ndarray, reach: float) -> np.ndarray:
    """(A, L·B2) at the distances `past` from a face where they are `start`, by the power series of u.

    Each wave is held constant beyond `reach` e-folds, so that a series of ever shorter waves cannot diverge.
    """
    terms = int(18 + 3.5 * reach)
    span = np.minimum(reach / layer.fastest, 0.7 if layer.curved else np.inf)
    stretch, k = 2 * layer.curved, np.arange(terms)[:, None]  # L² grows as exp(stretch·τ)
    shift = 2 * layer.c - layer.e  # e + s

    def exponential(rate: np.ndarray | float) -> np.ndarray:
        return np.cumprod(np.where(k == 0, 1, rate * span / np.maximum(k, 1)), axis=0)

    coefficient = layer.z_squared * np.exp(stretch * face) * exponential(stretch)
    coefficient[0] += layer.n**2
    source = layer.source * np.exp(stretch * face) * exponential(stretch - layer.e)
    u = np.zeros((terms, len(span)), complex)
    u[0], u[1] = start[0], -(start[1] + shift * start[0]) * span
    for j in range(terms - 2):
        u[j + 2] = span**2 * ((coefficient[: j + 1] * u[j::-1]).sum(axis=0) - source[j]) / ((j + 1) * (j + 2))

    x = np.clip(past / span[:, None], -1, 1)
    value, slope = np.zeros((2, *x.shape), complex)
    for term in u[::-1]:
        slope = slope * x + value
        value = value * x + term[:, None]
    weight = np.exp((layer.e * span)[:, None] * x)
    return np.array([value, -(slope / span[:, None] + shift[:, None] * value)]) * weight
