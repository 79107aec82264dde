"""A layer's profiles as a piecewise polynomial in the depth, whose error is checked.

A wave's size is |L·B1| + |L·B2|. Each panel is accurate against the least field on it, down to a floor.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..cases import InputError
from . import chebyshev
from .layer import LayerSolutions

# On a panel's last coefficients: a tenth of the 1e-9 that the fields keep.
TOLERANCE = 1e-10

# An exponential carries the rounding of its exponent, so in a layer of very many e-folds the tolerance is theirs.
ROUNDING_PER_E_FOLD = 3e-15

# A wave below this share of the least field on a panel is left out there: a thousand such stay within the tolerance.
NEGLIGIBLE = 1e-13

# From this many waves on they are terms of a series, and only their sum has to be accurate.
SERIES = 20

# A field that falls by the whole range of the floors needs some hundreds of panels.
MOST_EDGES = 5000

# The size below which a field counts as none, so that no tolerance underflows.
NO_FIELD = 1e-250


class Floors(NamedTuple):
    """How faint a field is still resolved to the tolerance."""

    in_stack: float  # a layer's peak counts as at least this share of the strongest field in the machine
    in_layer: float  # a panel's field counts as at least this share of the layer's peak


# One wave keeps its digits far into a skin. The terms of a series cancel, so their sum does not.
FEW_WAVES = Floors(in_stack=1e-150, in_layer=1e-25)
MANY_WAVES = Floors(in_stack=1e-6, in_layer=1e-3)


class Panel(NamedTuple):
    """The polynomials on one panel."""

    waves: np.ndarray  # indices of those that count here
    coefficients: np.ndarray  # (polynomials, 2, waves), of A and L·B2


class Interpolant(NamedTuple):
    """The polynomials on all of a layer's panels."""

    edges: np.ndarray  # depths
    panels: list[Panel]


def interpolant(
    profile: Callable[[np.ndarray], np.ndarray], layer: LayerSolutions, q: np.ndarray, strongest: float
) -> Interpolant:
    """The interpolant of `profile`, which gives (A, L·B2) as (2, waves, depths).

    It starts from the panels of `layer`. `strongest` is the greatest |L·B1| on any interface of the machine.
    """
    edges = layer.panels.edges
    e_folds = layer.fastest.max() * layer.thickness
    tolerance = max(TOLERANCE, ROUNDING_PER_E_FOLD * e_folds)
    floors = MANY_WAVES if len(q) >= SERIES else FEW_WAVES
    peak = NO_FIELD + strongest * floors.in_stack
    q = np.abs(q)[:, None]

    resolved: dict[tuple[float, float], Panel] = {}  # by the panel's two edges
    while len(edges) < MOST_EDGES:
        spans = list(pairwise(edges))
        pending = [panel for panel, span in enumerate(spans) if span not in resolved]
        tau = chebyshev.nodes(edges)[pending]
        values = profile(tau.ravel()).reshape(2, len(q), *tau.shape)

        A, LB2 = values
        sizes = q[..., None] * np.abs(A) + np.abs(LB2)  # (waves, pending, nodes)
        errors = q * chebyshev.tail(A) + chebyshev.tail(LB2)  # (waves, pending)
        field = sizes.sum(axis=0)
        peak = max(peak, field.max())
        least = field.min(axis=-1) + peak * floors.in_layer
        rough = errors.sum(axis=0) > tolerance * least

        for column in np.flatnonzero(~rough):
            span = spans[pending[column]]
            resolved[span] = _panel(values[:, :, column], sizes[:, column], least[column])
        if not rough.any():
            return Interpolant(edges, [resolved[span] for span in spans])
        edges = chebyshev.bisected(edges, np.array(pending)[rough])
    raise InputError(f"{layer.place}: the field varies too fast to be interpolated")


def _panel(values: np.ndarray, sizes: np.ndarray, least: float) -> Panel:
    """The polynomials through `values`, (2, waves, nodes), of the waves that count. The largest always does."""
    size = sizes.max(axis=-1)
    threshold = min(NEGLIGIBLE * least, size.max())
    waves = np.flatnonzero(size >= threshold)
    coefficients = values[:, waves] @ chebyshev.TO_COEFFICIENTS
    return Panel(waves, np.ascontiguousarray(coefficients.transpose(2, 0, 1)))
