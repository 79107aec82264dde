"""Time schemes for dy/dt = 1/T − λ(t) y. Each gives (gain, offset) in y(t + h) = gain·y(t) + offset."""

import math
from collections.abc import Callable

import numpy as np

Rate = Callable[[np.ndarray], np.ndarray]  # λ(t)
Scheme = Callable[[Rate, np.ndarray, np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]


def backward_euler(rate: Rate, T: np.ndarray, t: np.ndarray, h: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    gain = 1 / (1 + h * rate(t + h))
    return gain, gain * h / T


def sdirk2(rate: Rate, T: np.ndarray, t: np.ndarray, h: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Second order and L-stable: two backward Euler steps of γh, with an extrapolation to t + (1 − γ)h between."""
    gamma = 1 - math.sqrt(0.5)
    reach = (1 - gamma) / gamma
    first_gain, first_offset = backward_euler(rate, T, t, gamma * h)
    gain, offset = backward_euler(rate, T, t + (1 - gamma) * h, gamma * h)
    return gain * (1 + reach * (first_gain - 1)), gain * reach * first_offset + offset


SCHEMES: dict[str, Scheme] = {"backward-euler": backward_euler, "sdirk2": sdirk2}
