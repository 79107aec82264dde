"""The cost of reaching a stated accuracy, and the ranking by it. Nothing is extrapolated."""

import math
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from .outcome import Outcome
from .series import CHOICES, Series, compared_series, grouped

Basis = Literal["interpolated", "at most", "not reached", "not known"]


class Cost(NamedTuple):
    value: float | None
    basis: Basis

    def __str__(self) -> str:
        return self.basis if self.value is None else "≤ " * (self.basis == "at most") + rounded(self.value)


class Place(NamedTuple):
    rank: int | None  # among those that solve the same problem; None without any cost
    series: Series
    costs: list[Cost]  # for each accuracy, from the loosest


def rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.0f}" if value >= 100 else f"{float(f'{value:.2g}'):g}"


def accuracy_text(accuracy: float) -> str:
    return f"{100 * accuracy:g} %" if accuracy >= 1e-4 else f"{accuracy:g}"


def cost_to_reach(costs: Sequence[float | None], errors: Sequence[float], accuracy: float) -> Cost:
    """Where the error falls below `accuracy` for good, on a straight line in logarithms between two levels."""
    first = max((level + 1 for level, error in enumerate(errors) if error > accuracy), default=0)
    if first == len(errors):
        return Cost(None, "not reached")
    before, after = costs[first - 1] if first else None, costs[first]
    if after is None:
        return Cost(None, "not known")
    if before is None or not errors[first] or before > after:
        return Cost(after, "at most")
    share = math.log(errors[first - 1] / accuracy) / math.log(errors[first - 1] / errors[first])
    return Cost(before * (after / before) ** share, "interpolated")


def cost_of(series: Series, cost: str, accuracy: float) -> Cost:
    return cost_to_reach([row.costs.get(cost) for row in series.rows], series.errors, accuracy)


def standing(costs: Sequence[Cost]) -> list[float]:
    """The tightest accuracy decides, and then the looser ones; costs that show the same are a tie."""
    return [math.inf if cost.value is None else float(rounded(cost.value).replace(",", "")) for cost in costs[::-1]]


def ranking(study: Outcome, quantity: str) -> list[Place]:
    """Problem by problem, the cheapest first."""
    settings, places = study.settings, []
    problems = grouped(
        compared_series(study, quantity),
        lambda series: tuple(value for name, value in series.factors.items() if name not in CHOICES),
    )
    for rivals in problems.values():
        costs = [[cost_of(series, settings.cost, accuracy) for accuracy in settings.accuracies] for series in rivals]
        ordered = sorted(zip(rivals, costs, strict=True), key=lambda pair: (standing(pair[1]), pair[0].errors[-1]))
        standings = [standing(own) for _, own in ordered]
        for (series, own), mark in zip(ordered, standings, strict=True):
            places.append(Place(1 + standings.index(mark) if min(mark) < math.inf else None, series, own))
    return places


def ranking_data(study: Outcome) -> dict[str, Any]:
    """`study` is a position in the JSON's list of that name."""
    positions = {id(ladder): position for position, ladder in enumerate(study.ladders)}
    places = [
        {
            "study": positions[id(place.series.ladder)],
            "quantity": place.series.key,
            "rank": place.rank,
            "costs": [cost._asdict() for cost in place.costs],
        }
        for quantity in study.settings.compared
        for place in ranking(study, quantity)
    ]
    return {"cost": study.settings.cost, "accuracy": study.settings.accuracies, "places": places}
