"""Force, loss and power at many operating points of one machine."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..cases import Case
from ..cases.results import Performance
from .integrals import Integrals, performance
from .radial import Radial
from .solution import ExactSolution
from .waves import harmonic_waves


def performance_curve(cases: Sequence[Case]) -> list[Performance]:
    """Of cases that differ only in speed and frequency. Where the waves are few, all points are solved at once."""
    first = cases[0]
    if first.model or first.wound:
        return [ExactSolution(case).performance for case in cases]
    orders = list(first.stator_waves)
    waves = replace(
        harmonic_waves(first, orders).take(np.tile(np.arange(len(orders)), len(cases))),
        pulsation=np.repeat([case.pulsation for case in cases], len(orders)),
        slip=np.array([case.slip_pulsation(order) for case in cases for order in orders]),
    )
    totals = [
        np.moveaxis(part.reshape(*part.shape[:-1], len(cases), -1).sum(axis=-1), -1, 0).tolist()
        for part in Radial(first, waves).integrals()
    ]
    return [
        performance(case, Integrals(*total), case.rotor_speed, case.pulsation)
        for case, *total in zip(cases, *totals, strict=True)
    ]
