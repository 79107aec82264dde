"""The exact force and loss of a thin conducting shell whose speed changes."""

from dataclasses import dataclass
from os import PathLike
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..cases import Case, load_case
from ..cases.motion import Speed, speed_law
from .screening import Screening
from .shell import sheet_circuits


class TimeConstant(NamedTuple):
    order: int  # of the stator's harmonic
    degree: int | None  # of the spherical harmonic; None unless the machine is a sphere
    seconds: float


@dataclass(frozen=True, eq=False)
class Transient:
    """Each array has one value for each of the times, in the order given."""

    times: np.ndarray
    speed: np.ndarray
    torque: np.ndarray  # N·m; for a linear machine, the force in N
    loss: np.ndarray
    time_constants: tuple[TimeConstant, ...]

    @property
    def force(self) -> np.ndarray:
        """`torque`, by its name on a linear machine."""
        return self.torque


def solve_transient(case: str | PathLike[str] | Case, speed: Speed, times: ArrayLike) -> Transient:
    """Torque and loss of the core's sheet at `times`, from the steady state at the speed law's start.

    `speed` is a function of time, which starts at t = 0, or (times, speeds) with straight lines between them, which
    starts at its first time. The case's own `speed` plays no part.
    """
    case, law = load_case(case), speed_law(speed)
    waves, T, W = sheet_circuits(case)
    times = law.checked(times)
    rising, given = np.unique(times, return_inverse=True)
    screened = Screening(waves, T, law).at(rising)
    torque, loss = np.array([(waves.m * W @ np.imag(u), W / T @ np.abs(u) ** 2) for u in screened])[given].T
    constants = tuple(
        TimeConstant(int(order), int(q) if case.geometry == "sphere" else None, float(seconds))  # n < q < n + 1
        for order, q, seconds in zip(waves.order, waves.q, T, strict=True)
    )
    return Transient(times, law.at(times), torque + 0.0, loss, constants)
