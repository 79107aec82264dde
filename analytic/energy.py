"""The energy method: energy, co-energy and force of a coupling field, from λ(i, x) or i(λ, x).

    W_f = ∫ i·dλ        W_c = ∫ λ·di        W_f + W_c = λ·i        force = −∂W_f/∂x = ∂W_c/∂x

The integrals are taken at a fixed position. They are independent of the path only if ∂λ_j/∂i_k is symmetric.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..cases import InputError
from .calculus import derivative
from .characteristic import Characteristic, UserFunction, finite_real
from .reciprocity import require_reciprocal


class CouplingField(NamedTuple):
    """The field of some windings at one state and position."""

    energy: float  # W_f, in J
    coenergy: float  # W_c, in J
    force: float  # in N, towards greater position; a torque in N·m if the position is an angle
    currents: np.ndarray  # in A, (windings,)
    flux_linkages: np.ndarray  # in Wb, (windings,)


class _PathIntegral(NamedTuple):
    """The integral of a characteristic from the origin to a state."""

    state: np.ndarray
    response: np.ndarray  # the characteristic's value at the state
    value: float
    slope: float  # of the integral, in the position


def energy_from_flux(flux_linkage: UserFunction, currents: ArrayLike, position: float) -> CouplingField:
    """The coupling field of λ = flux_linkage(i, x). The co-energy counts from zero current."""
    i, flux, coenergy, slope = _integrate(flux_linkage, currents, position, gives="λ", takes="i")
    return CouplingField(
        energy=float(flux @ i) - coenergy,
        coenergy=coenergy,
        force=slope,
        currents=i,
        flux_linkages=flux,
    )


def energy_from_current(current: UserFunction, flux_linkages: ArrayLike, position: float) -> CouplingField:
    """The coupling field of i = current(λ, x). The energy counts from zero flux linkage."""
    flux, i, energy, slope = _integrate(current, flux_linkages, position, gives="i", takes="λ")
    return CouplingField(
        energy=energy,
        coenergy=float(i @ flux) - energy,
        force=0.0 - slope,  # never −0.0, which would print with its sign
        currents=i,
        flux_linkages=flux,
    )


def _integrate(function: UserFunction, given: ArrayLike, position: float, gives: str, takes: str) -> _PathIntegral:
    """The integral of a user's function up to the `given` state, or an `InputError` if it depends on the path."""
    state = finite_real(given)
    if state is None or state.ndim > 1 or not state.size:
        raise InputError(f"{takes}: must be a finite real number, or a list with one for each winding")
    characteristic = Characteristic(function, gives, takes, scalar=state.ndim == 0)
    state = state.ravel()
    x = _as_position(position)

    response = characteristic.at(state, x)
    value = float(characteristic.integral_to(state, x).value)
    require_reciprocal(characteristic, state, x)
    slope, step = derivative(partial(characteristic.integral_to, state), x)
    require_reciprocal(characteristic, state, x + step)  # the force depends on the neighbouring positions too
    return _PathIntegral(state, response, value, slope)


def _as_position(position: float) -> float:
    x = finite_real(position)
    if x is None or x.ndim:
        raise InputError(f"position: must be one finite real number, not {position}")
    return float(x)
