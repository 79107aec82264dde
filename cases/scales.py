"""The length scales of a case: what a mesh must resolve, and how smooth the field is."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .models import model_of
from .records import Machine


class DecayRates(NamedTuple):
    """Per unit of depth t (x, or ln r), for each leading wave (axis 0)."""

    fastest: np.ndarray  # how fast the field can vary
    inward: np.ndarray  # how fast it fades towards the core


def decay_rates(case: Machine, index: int, x1: ArrayLike) -> DecayRates:
    """Local rates in one layer, from the roots c ± √(c² + q² ν11/ν22 + β² L²)."""
    layer, geometry = case.layers[index], case.coordinates
    (nu11, nu12), (nu21, nu22) = layer.nu
    orders, column = case.leading_orders, (-1, *[1] * np.ndim(x1))
    q = (np.sign(orders) * model_of(case).wavenumbers(case)).reshape(column)
    pulsation = np.reshape([case.layer_pulsation(index, order) for order in orders], column)
    c = -1j * q * (nu12 + nu21) / (2 * nu22)
    eddy = 1j * pulsation * layer.conductivity * geometry.lever(x1) ** 2
    root = np.sqrt(c**2 + (q**2 * nu11 + eddy + geometry.s * (nu22 / 4 + 0.5j * q * (nu21 - nu12))) / nu22)
    return DecayRates(np.abs(root) + np.abs(c), (c + root).real)


def axis_exponent(case: Machine) -> float:
    """s, where the L2 norm of B within ε of a solid rotor's axis goes as ε^s."""
    return float(decay_rates(case, 0, 0.0).inward.min())


def smoothness(case: Machine) -> float:
    """The highest rate in B that meshes without grading towards the field's singular points can reach."""
    bounds = [np.inf]
    if case.solid and not model_of(case).smooth_on_axis(case):
        bounds.append(axis_exponent(case))
    if case.wound:
        bounds.append(2.0)  # A goes as d² ln d at a belt's corner
    return min(*bounds, model_of(case).pole_exponent(case))


def conducts(case: Machine, index: int) -> bool:
    """Whether any wave drives eddy currents in a layer."""
    pulsations = (case.layer_pulsation(index, order) for order in case.leading_orders)
    return bool(case.layers[index].conductivity) and any(pulsations)
