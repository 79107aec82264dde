"""Force, loss and power at many operating points of one machine."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..cases import Case
from ..cases.results import Performance
from .integrals import Integrals, performance
from .models import expansion_of
from .radial import Radial
from .solution import ExactSolution
from .waves import Waves


def performance_curve(cases: Sequence[Case]) -> list[Performance]:
    """The performance of each of some cases that differ only in speed and frequency.

    Where the waves are few, all points are solved at once.
    """
    machine = cases[0]
    waves = expansion_of(machine).curve_waves(machine)
    if waves is None:
        return [ExactSolution(case).performance for case in cases]

    integrals = Radial(machine, _at_each_point(waves, cases)).integrals()
    totals = _totals_by_point(integrals, len(cases))
    curve = []
    for case, total in zip(cases, totals, strict=True):
        curve.append(performance(case, total, case.rotor_speed, case.pulsation))
    return curve


def _at_each_point(waves: Waves, cases: Sequence[Case]) -> Waves:
    """The waves once for each case, with its pulsation and slips."""
    orders = waves.order.tolist()
    slips = []
    for case in cases:
        slips.extend(map(case.slip_pulsation, orders))
    pulsations = [case.pulsation for case in cases]
    repeated = waves.take(np.tile(np.arange(len(waves)), len(cases)))
    return replace(repeated, pulsation=np.repeat(pulsations, len(waves)), slip=np.array(slips))


def _totals_by_point(integrals: Integrals, points: int) -> list[Integrals]:
    """The sum over the waves of each operating point."""
    columns = []
    for values in integrals:
        by_point = values.reshape(*values.shape[:-1], points, -1)
        totals = by_point.sum(axis=-1)
        columns.append(totals.T.tolist())  # Python's numbers are faster to take one by one
    return [Integrals(*row) for row in zip(*columns, strict=True)]
