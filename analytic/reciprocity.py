"""Whether ∂λ_j/∂i_k is symmetric, so that the energy does not depend on the path.

The work is integrated round rectangles in the plane of each two windings. Unlike a derivative, that is indifferent to
kinks and roots. By Stokes' theorem, opposite sides give the means of ∂λ_j/∂i_k and ∂λ_k/∂i_j over the rectangle.
"""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..cases import InputError
from .calculus import Estimate, UndefinedError, integral
from .characteristic import Characteristic

# The energy gained round a loop may be this share of that exchanged along it: the accuracy of the force.
RECIPROCAL_WITHIN = 1e-9

# Each side is integrated a thousand times finer than that. Its error is only an estimate, and counts tenfold.
SIDE_TOLERANCE = 1e-12
ERROR_MARGIN = 10

# So many rectangles, each half as large as the last, follow the path to within a hundredth of the origin.
CHAIN = 7

# Two more lie beside the path, where one of the two windings has this share of its state.
BESIDE_PATH = 0.3

# A rectangle reaches these shares of the way to the origin. They differ, so no asymmetry cancels across the path.
FIRST_SIDE = 0.5
SECOND_SIDE = (math.sqrt(5) - 1) / 2


class Loop(NamedTuple):
    """A rectangle in the plane of the windings j and k."""

    j: int
    k: int
    corner: np.ndarray  # a state
    sides: np.ndarray  # the change of each winding's state along its own side


def require_reciprocal(characteristic: Characteristic, state: np.ndarray, x: float) -> None:
    """Raise an `InputError` unless each pair of windings is reciprocal between the origin and the state."""
    for j, k in combinations(range(len(state)), 2):
        loops = _loops(state, j, k)
        failures = []
        for loop in loops:
            try:
                _require_no_gain(characteristic, loop, x)
            except UndefinedError as error:  # a loop may leave the function's domain
                failures.append(error)
        if len(failures) == len(loops):
            raise InputError(f"windings {j + 1} and {k + 1} cannot be checked for reciprocity: {failures[0]}")


def _loops(state: np.ndarray, j: int, k: int) -> list[Loop]:
    """A chain of rectangles along the path from the state to the origin, and two beside the path."""
    corners = [state * 0.5**step for step in range(CHAIN)]
    for winding in (j, k):
        corner = state.copy()
        corner[winding] *= BESIDE_PATH
        corners.append(corner)

    # A side leads towards zero. That of a winding at zero leads away from it, up to the size of the others.
    largest = np.abs(state).max() or 1.0
    target = np.where(state == 0, largest, 0)
    shares = np.full(len(state), FIRST_SIDE)
    shares[k] = SECOND_SIDE

    loops = []
    for step, corner in enumerate(corners):
        sides = shares * (target * 0.5**step - corner)
        loops.append(Loop(j, k, corner, sides))
    return loops


def _require_no_gain(characteristic: Characteristic, loop: Loop, x: float) -> None:
    """Raise an `InputError` if the work round a loop is more than its error allows."""
    j, k, corner, sides = loop
    side = np.diag(sides)  # each row moves one winding

    def work(start: np.ndarray, winding: int) -> Estimate:
        """Along the side on which one winding changes."""

        def integrand(points: np.ndarray) -> np.ndarray:
            states = start + np.outer(points, side[winding])
            values = [characteristic.at(state, x)[winding] for state in states]
            return np.array(values) * sides[winding]

        return integral(integrand, characteristic.name, tolerance=SIDE_TOLERANCE)

    far_j = work(corner + side[k], j)
    near_j = work(corner, j)
    far_k = work(corner + side[j], k)
    near_k = work(corner, k)
    jk = far_j.value - near_j.value  # ∬ ∂λ_j/∂i_k
    kj = far_k.value - near_k.value  # ∬ ∂λ_k/∂i_j

    allowed = 0.0
    for value, error in (far_j, near_j, far_k, near_k):
        allowed += RECIPROCAL_WITHIN * abs(value) + ERROR_MARGIN * error
    if abs(jk - kj) > allowed:
        area = sides[j] * sides[k]
        middle = corner + (side[j] + side[k]) / 2
        raise InputError(
            f"{characteristic.name} is not reciprocal between windings {j + 1} and {k + 1}: around "
            f"{characteristic.place(middle, x)}, {_partial(characteristic, j, k)} = {jk / area:.9g} but "
            f"{_partial(characteristic, k, j)} = {kj / area:.9g}. The energy depends on the path, and gives no force"
        )


def _partial(characteristic: Characteristic, j: int, k: int) -> str:
    """A derivative as a message writes it, such as ∂λ1/∂i2."""
    return f"∂{characteristic.gives}{j + 1}/∂{characteristic.takes}{k + 1}"
