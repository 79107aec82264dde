"""The exact force and loss of a thin conducting shell whose speed changes."""

from dataclasses import dataclass
from os import PathLike
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..cases import Case, load_case
from ..cases.motion import Speed, speed_law
from .models import expansion_of
from .screening import Screening
from .shell import Circuits, sheet_circuits


class TimeConstant(NamedTuple):
    """The time in which the sheet's current of one wave falls by a factor of e."""

    order: int  # of the stator's harmonic
    degree: int | None  # of the spherical harmonic; None unless the machine is a sphere
    seconds: float


@dataclass(frozen=True, eq=False)
class Transient:
    """Each array has one value for each of the times, in the order given."""

    times: np.ndarray  # s
    speed: np.ndarray  # rad/s, or m/s
    torque: np.ndarray  # N·m; for a linear machine, the force in N
    loss: np.ndarray  # W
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
    case = load_case(case)
    law = speed_law(speed)
    circuits = sheet_circuits(case)
    times = law.checked(times)

    waves, T, W = circuits
    force_weights = waves.m * W
    loss_weights = W / T
    rising, as_given = np.unique(times, return_inverse=True)
    torque = []
    loss = []
    for u in Screening(waves, T, law).at(rising):
        torque.append(force_weights @ np.imag(u))
        loss.append(loss_weights @ np.abs(u) ** 2)

    return Transient(
        times=times,
        speed=law.at(times),
        torque=np.array(torque)[as_given] + 0.0,  # never −0.0, which would print with its sign
        loss=np.array(loss)[as_given],
        time_constants=_time_constants(case, circuits),
    )


def _time_constants(case: Case, circuits: Circuits) -> tuple[TimeConstant, ...]:
    orders = circuits.waves.order.tolist()
    degrees = expansion_of(case).degrees(circuits.waves)
    seconds = circuits.time_constant.tolist()
    return tuple(map(TimeConstant, orders, degrees, seconds))
