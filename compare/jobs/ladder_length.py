"""When a ladder whose length was left open has enough levels."""

import math

from ...cases.models import model_of
from ..measure.thresholds import BAND
from ..verdicts.ladder import Ladder
from ..verdicts.verdict import findings

FEWEST_LEVELS = 3  # two rates, so that one can confirm the other
MOST_LEVELS = 8

# Unknowns of the next level. Below the first it takes under a second; above the second, a minute and gigabytes.
CHEAP = 30_000
DEAREST = 400_000

# The relative error in force and loss that each order of elements reaches at a small cost
GOALS = {1: math.inf, 2: 1e-4, 3: 1e-6, 4: 1e-9}
HIGHEST_ORDER = max(GOALS)  # its fourth level would lie in the rounding
WOUND_ORDER = 2  # the corners of belts hold every higher order to this one's goal


def long_enough(ladder: Ladder, judged: list[str]) -> bool:
    """Whether the verdict is clear and the `judged` scalars are accurate, or a further level would cost too much."""
    count = len(ladder.levels)
    next_unknowns = 4 * (ladder.finest.unknowns or 0)
    if count < FEWEST_LEVELS:
        return False
    if count == FEWEST_LEVELS and next_unknowns < CHEAP and ladder.order < HIGHEST_ORDER:
        return False
    if next_unknowns > DEAREST or count == MOST_LEVELS:
        return True

    objections = [finding for finding in findings(ladder, judged, None) if finding.verdict != "pass"]
    if objections:
        is_final = any(finding.verdict == "fail" or finding.about == "geometry" for finding in objections)
        return is_final and count > FEWEST_LEVELS
    # A rate that runs ahead of the expected one gets two further levels to settle, unless the field is rough.
    settled = _rates_in_band(ladder) or ladder.cap < ladder.order or count >= FEWEST_LEVELS + 2
    return settled and _accurate(ladder, judged)


def _accurate(ladder: Ladder, judged: list[str]) -> bool:
    order = min(ladder.order, WOUND_ORDER) if ladder.case.wound else ladder.order
    return all(ladder.errors(key)[-1] <= GOALS[order] for key in judged if key in ladder.values)


def _rates_in_band(ladder: Ladder) -> bool:
    """A Nédélec A is not asked: it may run ahead of its order for long, as its tangential part gains one."""
    for name in ladder.fields:
        rate = ladder.rate(name)
        is_asked = name == "B" or model_of(ladder.case).scalar_potential
        if rate and is_asked and abs(rate - ladder.expected(name)) > BAND:
            return False
    return True
