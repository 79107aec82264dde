"""A study's results in sentences, each computed from its numbers."""

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator

from ...verdicts.verdict import percent
from .outcome import Outcome
from .ranking import Cost, accuracy_text, cost_of, rounded
from .series import (
    CHOICES,
    Series,
    compared_series,
    every_series,
    grouped,
    label,
    problem_factors,
    quantity_name,
    varying,
)
from .settings import COSTS

NAMED = 3  # costs in one sentence
LONGEST = 75  # characters in a list of names


def findings(study: Outcome) -> list[str]:
    found = [*_verdicts(study), *_curves(study), *_methods(study), *_straight_edges(study), *_agreement(study)]
    for quantity in study.settings.compared:
        found += _cheapest(study, quantity)
    return found + list(_grid_index(study))


def _span(values: Iterable[float], form: str | None = None) -> str:
    ordered = sorted(values)
    ends = [format(value, form) if form else rounded(value) for value in (ordered[0], ordered[-1])]
    return " to ".join(dict.fromkeys(ends))


def _rates(group: list[Series]) -> str:
    rates = [series.rate for series in group if series.rate is not None]
    return f"rate {_span(rates, '.1f')}" if rates else "no rate above round-off"


def _verdicts(study: Outcome) -> Iterator[str]:
    counts = Counter(ladder.status for ladder in study.ladders)
    yield f"Ladders of meshes: {', '.join(f'{count} {status}' for status, count in counts.items())}."
    if failed := study.solves["failed"]:
        yield f"{failed} of {sum(study.solves.values())} solves failed; the next run tries them again."
    skipped = (ladder for ladder in study.ladders if ladder.verdict == "skipped")
    yield from dict.fromkeys(f"{ladder.solver} is skipped: {ladder.reasons[0]}." for ladder in skipped)


def _cheapest(study: Outcome, quantity: str) -> Iterator[str]:
    """Rivals go by their mean cost, and count only if they reach the accuracy on each of their problems."""
    every, settings = compared_series(study, quantity), study.settings
    if not every:
        yield f"No result holds {quantity_name(study, quantity)}."
        return
    names = [name for name in varying(series.factors for series in every) if name in CHOICES]
    rivals = grouped(every, lambda series: series.label(names or ["solver"]))
    for accuracy in settings.accuracies:
        costs = {name: [cost_of(series, settings.cost, accuracy) for series in own] for name, own in rivals.items()}
        known = {name: own for name, own in costs.items() if all(cost.value for cost in own)}
        ordered = sorted(known, key=lambda name: sum(math.log(c.value or 1) for c in known[name]) / len(known[name]))
        ties = list(grouped(ordered, lambda name, known=known: _costs(known[name])).items())
        parts = [f"{cost} ({_named(tied, len(costs))})" for cost, tied in ties[:NAMED]]
        goal, unit = f"{accuracy_text(accuracy)} in {quantity_name(study, quantity)}", COSTS[settings.cost]
        short = [name for name, own in costs.items() if any(cost.basis == "not reached" for cost in own)]
        parts = parts or ["no choice reaches it throughout" if len(short) == len(costs) else "not known"]
        rest = f" Not reached on a finest mesh: {_named(short, len(costs))}." * (0 < len(short) < len(costs))
        lead = f"The fewest {unit}" if len(ties) > NAMED else unit.capitalize()
        yield f"{lead} for {goal}: {', '.join(parts)}.{rest}"


def _named(rivals: list[str], of: int) -> str:
    names = "; ".join(rivals)
    return names if len(rivals) == 1 or len(names) <= LONGEST else f"{len(rivals)} of the {of} choices"


def _costs(costs: list[Cost]) -> str:
    values = [cost.value or 0 for cost in costs]
    return f"at most {rounded(max(values))}" if any(cost.basis == "at most" for cost in costs) else _span(values)


def _methods(study: Outcome) -> Iterator[str]:
    every = [series for series in every_series(study, "force") if series.factors["method"]]
    for order, group in grouped(every, lambda series: series.factors["order"]).items():
        methods = grouped(group, lambda series: series.factors["method"])
        largest = {name: max(series.errors[-1] for series in own) for name, own in methods.items()}
        ordered = sorted(largest, key=largest.__getitem__)
        parts = [f"{name} {largest[name]:.1e} ({_rates(methods[name])})" for name in ordered]
        yield f"At {order}, the force methods by their largest error on a finest mesh: {'; '.join(parts)}."


def _straight_edges(study: Outcome) -> Iterator[str]:
    for quantity in study.settings.compared:
        parts = []
        for order, group in grouped(every_series(study, quantity), lambda series: series.ladder.order or 1).items():
            kinds = grouped(group, lambda series: series.ladder.geometry)
            if order > 1 and {"curved", "straight"} <= kinds.keys():
                parts.append(f"order {order}, {_rates(kinds['curved'])} against {_rates(kinds['straight'])}")
        if parts:
            yield f"Curved against straight cells, in {quantity_name(study, quantity)}: {'; '.join(parts)}."


def _agreement(study: Outcome) -> Iterator[str]:
    """Between solvers that ran on the very same mesh."""
    for quantity in (quantity for quantity in study.settings.compared if quantity in ("force", "loss", "voltage")):
        meshed = [series for series in every_series(study, quantity) if series.ladder.family]
        groups = grouped(
            meshed, lambda each: (*(v for k, v in each.factors.items() if k != "solver"), each.rows[-1].costs["cells"])
        )
        shared = [group for group in groups.values() if len(group) > 1 and group[0].ladder.exact.get(group[0].key)]
        for order, same in grouped(shared, lambda group: group[0].factors["order"]).items():
            solvers = dict.fromkeys(series.ladder.solver for group in same for series in group)
            error = max(series.errors[-1] for group in same for series in group)
            yield (
                f"On the same finest mesh at {order}, {', '.join(solvers)} differ in {quantity_name(study, quantity)} "
                f"by at most {percent(max(map(_spread, same)))}; their largest error is {percent(error)}."
            )


def _spread(group: list[Series]) -> float:
    values = [series.rows[-1].values[series.key] for series in group]
    return (max(values) - min(values)) / abs(group[0].ladder.exact[group[0].key])


def _curves(study: Outcome) -> Iterator[str]:
    if not study.curves:
        return
    force, key = quantity_name(study, "force"), study.settings.curve
    names = varying(map(problem_factors, study.curves)) or ["case"]
    curves = {label(problem_factors(curve), names): curve.points for curve in study.curves if curve.points}
    for name, points in curves.items():
        peak = max(points, key=lambda point: abs(point["force"]))
        where = "at the end of the range," if peak in (points[0], points[-1]) else "near"
        largest = f"{peak['force']:.3g} {'N·m' if force == 'torque' else 'N' if force == 'force' else 'in SI units'}"
        yield f"With {name}, the exact {force} is largest {where} {key} = {peak['x']:.3g}, with {largest}."
    for (name, points), (other, others) in itertools.pairwise(curves.items()):
        base = {point["x"]: point["force"] for point in points}
        least = 1e-9 * max(map(abs, base.values()))
        excess = [100 * (p["force"] / base[p["x"]] - 1) for p in others if abs(base.get(p["x"], 0)) > least]
        if excess:
            yield f"The exact {force} with {other} differs from that with {name} by {_span(excess, '+.3g')} %."
    if errors := [series.errors[-1] for series in every_series(study, "force")]:
        yield f"On the finest meshes, the computed {force} is within {percent(max(errors))} of the exact curves."


def _grid_index(study: Outcome) -> Iterator[str]:
    every = [series for quantity in study.settings.compared for series in every_series(study, quantity)]
    covers = Counter(series.ladder.gci[series.key]["covers"] for series in every if series.key in series.ladder.gci)
    if covers:
        others = {"Too small": covers[False], "No index, for want of regular convergence": covers[None]}
        covered = f"{covers[True]} of {covers.total()} values"
        rest = "".join(f" {what}: {count}." for what, count in others.items() if count)
        yield f"The grid convergence index would have covered the true error of {covered}.{rest}"
