"""Time averages per unit of volume or area, as functions of the `w` that `WaveField.integral` describes.

Fields are peak phasors, so each product of two has a factor 1/2. A force is the one along x2, times the lever.
"""

from typing import Any

import numpy as np
from skfem.helpers import dot


def product(a: Any, b: Any) -> np.ndarray:
    """½ a · conj b."""
    return dot(a, np.conj(b)) / 2


def traction(w: Any, direction: Any) -> np.ndarray:
    """The Maxwell stress between the travel and a local `direction`."""
    tension = w.H[1] * product(direction, w.B)
    pressure = product(w.H, w.B) / 2
    return w.lever * (tension - pressure * direction[1])


def lorentz(J: Any, B: Any, lever: Any) -> np.ndarray:
    """½ J × conj B."""
    return lever * (J[2] * np.conj(B[0]) - J[0] * np.conj(B[2])) / 2


def along_facet(vector: Any, normal: Any) -> np.ndarray:
    """A vector without its part along a unit normal."""
    return vector - dot(vector, normal) * normal


def magnetic(w: Any) -> np.ndarray:
    """½ H · conj B. Only a tensor that is not Hermitian gives it an imaginary part."""
    return product(w.H, w.B)


def joule(w: Any) -> np.ndarray:
    """½ J · conj E."""
    return w.sigma * product(w.E, w.E)
