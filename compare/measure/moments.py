"""Projections of an error onto a few smooth fields.

Discretisation error oscillates from cell to cell, so its projections are small and fall regularly. A mistake in the
problem shifts them by a constant. Extrapolating them shows a mistake far below the error itself.
"""

import numpy as np

from ...cases import Case
from ...cases.geometry import Local
from ...cases.scales import decay_rates

MOST_WAVES = 6

Key = tuple[str, int, int]  # field, layer, local component
Moments = dict[Key, np.ndarray]


def modes(case: Case, layer: int, at: Local, exact: np.ndarray) -> np.ndarray:
    """(modes, points) for one component: the exact field and the stator's other waves, each flat and fading inwards."""
    orders = case.leading_orders[:MOST_WAVES]
    shapes = [exact]
    for order in dict.fromkeys([*orders[1:], -orders[0]]):
        m = order * case.fundamental
        shapes.append(np.exp(-1j * m * at.x2) * (np.sin(at.colatitude) ** abs(m) if case.coordinates.s else 1))
    inner, outer = case.coordinates.depth(case.edges[layer : layer + 2])
    rate = float(decay_rates(case, layer, case.edges[layer + 1]).fastest[0])
    if rate * (outer - inner) < 0.4:
        return np.array(shapes)
    fading = np.exp(rate * np.minimum(case.coordinates.depth(at.x1) - outer, 0) / 2)
    return np.array(shapes + [shape * fading for shape in shapes])


class Projection:
    """Takes moments to an orthonormal basis of the modes, where their length is the L2 norm of the projection.

    Over several fields, it is the root mean square of those norms.
    """

    def __init__(self, grams: Moments) -> None:
        self._bases, fields = {}, len({name for name, *_ in grams})
        for key, gram in grams.items():
            size = np.maximum(np.sqrt(np.real(np.diag(gram))), 1e-150)
            values, vectors = np.linalg.eigh(gram / np.outer(size, size))
            kept = values > 1e-3
            self._bases[key] = (vectors[:, kept] / np.sqrt(values[kept])).conj().T / size / fields**0.5

    def __call__(self, moments: Moments) -> np.ndarray:
        parts = [basis @ moments.get(key, np.zeros(basis.shape[1])) for key, basis in self._bases.items()]
        return np.concatenate([np.zeros(0), *parts])
