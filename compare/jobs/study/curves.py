"""The exact force and loss along the key that a study draws as a curve."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ....analytic import ExactSolution
from ....cases import InputError
from .outcome import Curve
from .plan import Plan, Problem

# Enough for a smooth line.
POINTS = 81

# A figure has this many colours.
MOST_CURVES = 8

# Positive values whose ends are further apart than this factor are drawn on a logarithmic axis.
WIDE_RANGE = 30


def exact_curves(plan: Plan) -> list[Curve]:
    """A curve for each case and each combination of the other varied keys; none unless the study asks for them."""
    key = plan.settings.curve
    if key is None:
        return []
    given = plan.settings.vary[key]
    low = min(given)
    high = max(given)
    logarithmic = low > 0 and high > WIDE_RANGE * low
    spaced = np.geomspace if logarithmic else np.linspace
    values = sorted({*given, *spaced(low, high, POINTS).tolist()})

    starts = [problem for problem in plan.problems if problem.values[key] == given[0]]
    curves = []
    for problem in starts[:MOST_CURVES]:
        others = {name: value for name, value in problem.values.items() if name != key}
        points = list(_points(problem, key, values))
        curves.append(Curve(problem.name, others, logarithmic, points))
    return curves


def _points(problem: Problem, key: str, values: list[float]) -> Iterator[dict[str, float]]:
    """The exact force and loss at each of the values that the key can take."""
    for value in values:
        with suppress(InputError):  # such as between two numbers of pole pairs
            case = problem.case.with_values({key: value})
            exact = ExactSolution(case).performance
            yield {"x": float(value), "force": exact.force, "loss": exact.loss}
