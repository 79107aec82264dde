"""The length scales of a case: what a mesh must resolve, and how smooth the field is."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

if TYPE_CHECKING:
    from .records import Case


class DecayRates(NamedTuple):
    """Per unit of depth t (x, or ln r), for each leading wave (axis 0)."""

    fastest: np.ndarray  # how fast the field can vary
    inward: np.ndarray  # how fast it fades towards the core


def leading_orders(case: "Case") -> list[int]:
    """The harmonic orders that carry the field. A winding's first few stand for its series."""
    orders = [order for order, mmf in case.stator_waves.items() if mmf or (order == 1 and case.rotor.mmf)]
    return list(dict.fromkeys(orders + [1, -1, 3, -3] * case.wound)) or [1]


def wavenumbers(case: "Case") -> np.ndarray:
    """|q| of each leading wave; for the `latitude` model, where it is least."""
    m = np.abs(leading_orders(case)) * float(case.fundamental)
    if case.model == "maxwell":
        degree = m if case.stator.degree is None else np.full_like(m, case.stator.degree)
        return np.sqrt(degree * (degree + 1))
    if case.stator.band is not None:
        return m / np.sin(np.clip(np.pi / 2, *np.radians(case.stator.band)))
    return m


def decay_rates(case: "Case", index: int, x1: ArrayLike) -> DecayRates:
    """Local rates in one layer, from the roots c ± √(c² + q² ν11/ν22 + β² L²)."""
    layer, geometry = case.layers[index], case.coordinates
    (nu11, nu12), (nu21, nu22) = layer.nu
    orders, column = leading_orders(case), (-1, *[1] * np.ndim(x1))
    q = (np.sign(orders) * wavenumbers(case)).reshape(column)
    pulsation = np.reshape([case.layer_pulsation(index, order) for order in orders], column)
    c = -1j * q * (nu12 + nu21) / (2 * nu22)
    eddy = 1j * pulsation * layer.conductivity * geometry.lever(x1) ** 2
    root = np.sqrt(c**2 + (q**2 * nu11 + eddy + geometry.s * (nu22 / 4 + 0.5j * q * (nu21 - nu12))) / nu22)
    return DecayRates(np.abs(root) + np.abs(c), (c + root).real)


def axis_exponent(case: "Case") -> float:
    """s, where the L2 norm of B within ε of a solid rotor's axis goes as ε^s."""
    return float(decay_rates(case, 0, 0.0).inward.min())


def smoothness(case: "Case") -> float:
    """The highest rate in B that meshes without grading towards the field's singular points can reach."""
    bounds = [np.inf]
    if case.solid and not (case.layers[0].isotropic and case.model != "latitude"):
        bounds.append(axis_exponent(case))
    if case.wound:
        bounds.append(2.0)  # A goes as d² ln d at a belt's corner
    return min(*bounds, pole_exponent(case))


def pole_exponent(case: "Case") -> float:
    """As `axis_exponent`, for the corner between the bore and the axis in the `latitude` model."""
    if case.model != "latitude":
        return np.inf
    if case.stator.band is not None:
        return 0.5 if case.stator.band[0] == 0 or case.stator.band[1] == 180 else np.inf
    return min(abs(order) for order in leading_orders(case)) * case.fundamental + 0.5


def conducts(case: "Case", index: int) -> bool:
    """Whether any wave drives eddy currents in a layer."""
    pulsations = (case.layer_pulsation(index, order) for order in leading_orders(case))
    return bool(case.layers[index].conductivity) and any(pulsations)
