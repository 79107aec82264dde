"""The exact force and loss along the key that a study draws as a curve."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ....analytic import ExactSolution
from ....cases import InputError
from .outcome import Curve
from .plan import Plan, Problem

POINTS = 81
MOST_CURVES = 8


def exact_curves(plan: Plan) -> list[Curve]:
    if (key := plan.settings.curve) is None:
        return []
    given = plan.settings.vary[key]
    low, high = min(given), max(given)
    logarithmic = 0 < 30 * low < high
    x = sorted({*given, *(np.geomspace if logarithmic else np.linspace)(low, high, POINTS).tolist()})
    firsts = [problem for problem in plan.problems if problem.values[key] == given[0]][:MOST_CURVES]
    return [
        Curve(
            problem.name,
            {name: value for name, value in problem.values.items() if name != key},
            logarithmic,
            list(_points(problem, key, x)),
        )
        for problem in firsts
    ]


def _points(problem: Problem, key: str, values: list[float]) -> Iterator[dict[str, float]]:
    for value in values:
        with suppress(InputError):  # such as between two numbers of pole pairs
            found = ExactSolution(problem.case.with_values({key: value})).performance
            yield {"x": float(value), "force": found.force, "loss": found.loss}
