"""The energy method: energy, co-energy and force of a coupling field, from λ(i, x) or i(λ, x).

    W_f = ∫ i·dλ        W_c = ∫ λ·di        W_f + W_c = λ·i        force = −∂W_f/∂x = ∂W_c/∂x

The integrals are taken at a fixed position. They are independent of the path only if ∂λ_j/∂i_k is symmetric.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..cases import InputError
from .calculus import Estimate, UndefinedError, derivative, integral

RECIPROCAL_WITHIN = 1e-9  # the energy gained around a closed loop, as a share of that exchanged along it

# (state, position) -> one value for each winding. The state is a number if it was given as one, or else an array.
Characteristic = Callable[[Any, float], Any]


class CouplingField(NamedTuple):
    energy: float
    coenergy: float
    force: float  # towards greater position; a torque if the position is an angle
    currents: np.ndarray
    flux_linkages: np.ndarray


def energy_from_flux(flux_linkage: Characteristic, currents: ArrayLike, position: float) -> CouplingField:
    """From λ = flux_linkage(i, x). The co-energy counts from zero current."""
    state, flux, coenergy, slope = _analysed(flux_linkage, currents, position, "λ", "i")
    return CouplingField(float(flux @ state) - coenergy, coenergy, slope, state, flux)


def energy_from_current(current: Characteristic, flux_linkages: ArrayLike, position: float) -> CouplingField:
    """From i = current(λ, x). The energy counts from zero flux linkage."""
    state, currents, energy, slope = _analysed(current, flux_linkages, position, "i", "λ")
    return CouplingField(energy, float(currents @ state) - energy, 0.0 - slope, currents, state)


def _analysed(
    function: Characteristic, given: ArrayLike, position: float, gives: str, takes: str
) -> tuple[np.ndarray, np.ndarray, float, float]:
    """The state, the function's value there, its integral from the origin, and that integral's slope in x."""
    state = _real(given)
    if state is None or state.ndim > 1 or not state.size:
        raise InputError(f"{takes}: must be a finite real number, or a list with one for each winding")
    if (x := _real(position)) is None or x.ndim:
        raise InputError(f"position: must be one finite real number, not {position}")
    system, state, position = _System(function, gives, takes, state.ndim == 0), state.ravel(), float(x)
    value, stored = system.at(state, position), float(system.stored(state, position).value)
    system.require_reciprocal(state, position)
    slope, step = derivative(lambda x: system.stored(state, x), position)
    system.require_reciprocal(state, position + step)  # the force depends on the neighbouring positions too
    return state, value, stored, slope


def _real(values: Any) -> np.ndarray | None:
    try:
        array = np.asarray(values).astype(float, casting="same_kind")
    except (TypeError, ValueError):
        return None
    return array if np.isfinite(array).all() else None


@dataclass(frozen=True)
class _System:
    function: Characteristic
    gives: str
    takes: str
    scalar: bool

    @property
    def name(self) -> str:
        return f"{self.gives}({self.takes}, x)"

    def place(self, state: np.ndarray, x: float) -> str:
        return f"{self.takes} = ({', '.join(f'{value:.6g}' for value in state)}), x = {x:.6g}"

    def at(self, state: np.ndarray, x: float) -> np.ndarray:
        try:
            with np.errstate(all="ignore"):
                result = self.function(float(state[0]) if self.scalar else state.copy(), x)
        except (ArithmeticError, ValueError) as error:
            raise UndefinedError(f"{self.name}: fails at {self.place(state, x)}: {error}") from error
        if (values := _real(result)) is None:
            raise UndefinedError(f"{self.name}: is not finite and real at {self.place(state, x)}")
        if values.size != state.size:
            raise InputError(f"{self.name}: must give one value for each of {state.size} windings, not {values.size}")
        return values.ravel()

    def stored(self, state: np.ndarray, x: float) -> Estimate:
        """Along the straight path t⁴·state, which crowds the points towards roots and knees near the origin."""

        def density(points: np.ndarray) -> np.ndarray:
            return np.transpose([4 * t**3 * self.at(t**4 * state, x) * state if t else 0 * state for t in points])

        parts, error = integral(density, self.name, panels=2)
        return Estimate(parts.sum(), error)

    def require_reciprocal(self, state: np.ndarray, x: float) -> None:
        """Go round loops for each pair of windings. Unlike a derivative, a loop is indifferent to kinks and roots."""
        for j, k in combinations(range(len(state)), 2):
            failures, loops = [], _loops(state, j, k)
            for corner, across in loops:
                try:
                    self._require_no_gain(corner, across, (j, k), x)
                except UndefinedError as error:  # a loop may leave the function's domain
                    failures.append(error)
            if len(failures) == len(loops):
                raise InputError(f"windings {j + 1} and {k + 1} cannot be checked for reciprocity: {failures[0]}")

    def _require_no_gain(self, corner: np.ndarray, across: np.ndarray, pair: tuple[int, int], x: float) -> None:
        """By Stokes' theorem, opposite sides of a rectangle give the means of ∂λ_j/∂i_k and ∂λ_k/∂i_j over it."""
        (j, k), sides = pair, np.diag(across)

        def along(start: np.ndarray, winding: int) -> Estimate:
            def density(points: np.ndarray) -> np.ndarray:
                return np.array([self.at(start + t * sides[winding], x)[winding] for t in points]) * across[winding]

            return integral(density, self.name, tolerance=1e-12)

        works = [along(corner + sides[k], j), along(corner, j), along(corner + sides[j], k), along(corner, k)]
        jk, kj = works[0].value - works[1].value, works[2].value - works[3].value
        if abs(jk - kj) > sum(RECIPROCAL_WITHIN * abs(work.value) + 10 * work.error for work in works):
            area, f, s = across[j] * across[k], self.gives, self.takes
            raise InputError(
                f"{self.name} is not reciprocal between windings {j + 1} and {k + 1}: around "
                f"{self.place(corner + (sides[j] + sides[k]) / 2, x)}, ∂{f}{j + 1}/∂{s}{k + 1} = {jk / area:.9g} but "
                f"∂{f}{k + 1}/∂{s}{j + 1} = {kj / area:.9g}. The energy depends on the path, and gives no force"
            )


def _loops(state: np.ndarray, j: int, k: int) -> list[tuple[np.ndarray, np.ndarray]]:
    """Rectangles as (corner, sides): a chain along the path from the state to the origin, and two beside the path."""
    idle = np.where(state, 0, np.abs(state).max() or 1.0)  # a winding at zero is tried up to the others' size
    shares = np.full(len(state), 0.5)
    shares[k] = (math.sqrt(5) - 1) / 2  # unlike sides, so that an asymmetry cannot cancel across the path
    corners = [state * 0.5**step for step in range(7)]
    corners += [np.where(np.arange(len(state)) == low, 0.3 * state, state) for low in (j, k)]
    return [(corner, shares * (idle * 0.5**step - corner)) for step, corner in enumerate(corners)]
