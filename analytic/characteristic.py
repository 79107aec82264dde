"""A user's λ(i, x) or i(λ, x), called with checks. Its argument, i or λ, is the *state*."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..cases import InputError
from .calculus import Estimate, UndefinedError, integral

# (state, position) -> one value for each winding. The state is a number if it was given as one, or else an array.
UserFunction = Callable[[Any, float], Any]


def finite_real(values: Any) -> np.ndarray | None:
    """The values as an array of floats; None unless all are finite real numbers."""
    try:
        array = np.asarray(values).astype(float, casting="same_kind")
    except (TypeError, ValueError):
        return None
    return array if np.isfinite(array).all() else None


@dataclass(frozen=True)
class Characteristic:
    """The magnetic characteristic of some windings."""

    function: UserFunction
    gives: str  # the symbol of its values, "λ" or "i"
    takes: str  # the symbol of the state
    scalar: bool  # whether it takes the state as one number

    @property
    def name(self) -> str:
        """The function as a message names it."""
        return f"{self.gives}({self.takes}, x)"

    def place(self, state: np.ndarray, x: float) -> str:
        """A state and a position as a message gives them."""
        values = ", ".join(f"{value:.6g}" for value in state)
        return f"{self.takes} = ({values}), x = {x:.6g}"

    def at(self, state: np.ndarray, x: float) -> np.ndarray:
        """The function's values, (windings,), or an `UndefinedError` where it has none."""
        argument = float(state[0]) if self.scalar else state.copy()
        try:
            with np.errstate(all="ignore"):
                result = self.function(argument, x)
        except (ArithmeticError, ValueError) as error:
            raise UndefinedError(f"{self.name}: fails at {self.place(state, x)}: {error}") from error
        values = finite_real(result)
        if values is None:
            raise UndefinedError(f"{self.name}: is not finite and real at {self.place(state, x)}")
        if values.size != state.size:
            raise InputError(f"{self.name}: must give one value for each of {state.size} windings, not {values.size}")
        return values.ravel()

    def integral_to(self, state: np.ndarray, x: float) -> Estimate:
        """∫ λ·di or ∫ i·dλ from the origin to the state, in joules.

        The path is t⁴·state, which crowds the points towards roots and knees near the origin.
        """

        def integrand(t: float) -> np.ndarray:
            if t == 0:
                return np.zeros_like(state)  # the function may have no value at the origin itself
            return 4 * t**3 * self.at(t**4 * state, x) * state

        def integrands(points: np.ndarray) -> np.ndarray:
            return np.transpose([integrand(t) for t in points])

        by_winding, error = integral(integrands, self.name, panels=2)
        return Estimate(by_winding.sum(), error)
