"""The rule that turns a ladder into pass, fail or inconclusive. `docs/verdicts.md` explains it.

A pass needs evidence that the solver is right, and a fail needs evidence that it is wrong. The rest is inconclusive.
"""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

import numpy as np

from . import rates
from .ladder import IMMATERIAL, LEAST_BIAS, Ladder

Verdict = Literal["pass", "fail", "inconclusive"]

BAND = 0.25  # an observed rate may fall short of the expected one by this much
SIGHT = 0.008  # a pass excludes a smooth error of this size, relative to the field
COARSEST_VALUE = 0.1  # a scalar further off than this at the finest level is not shown to be right


class Finding(NamedTuple):
    verdict: Verdict
    about: str  # a field, a scalar, "limit", "sight", "geometry", "levels", "coverage" or "tolerance"
    message: str


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    found = set(verdicts)
    return "fail" if "fail" in found else "pass" if found == {"pass"} else "inconclusive"


def findings(ladder: Ladder, judged_values: Iterable[str], tolerance: float | None) -> list[Finding]:
    judged = [key for key in judged_values if key in ladder.values]
    gaps = dict.fromkeys(gap for level in ladder.levels for gap in level.gaps)
    found = [Finding("inconclusive", "coverage", gap) for gap in gaps]
    evidence = list(_convergence(ladder, judged))
    if tolerance is None:
        return found + evidence
    over = [
        f"{key} ({ladder.errors(key)[-1]:.3g})" for key in ladder.fields + judged if ladder.errors(key)[-1] > tolerance
    ]
    if over:
        within = Finding(
            "fail", "tolerance", f"The finest error exceeds the tolerance {tolerance:g} in {', '.join(over)}."
        )
    else:
        within = Finding("pass", "tolerance", f"Every finest error is within the tolerance {tolerance:g}.")
    return [*found, within, *(finding for finding in evidence if finding.about != "levels")]


def _convergence(ladder: Ladder, judged: list[str]) -> Iterator[Finding]:
    if ladder.bias is None:
        if ladder.sized or len(ladder.levels) == 1:
            cause = (
                f"A rate and a limit need three levels of clearly different size, and there are {len(ladder.distinct)}"
            )
        else:
            cause = "Points have no mesh size: give each file's with --h"
        yield Finding("inconclusive", "levels", f"{cause}. --tolerance judges the errors alone.")
        return
    for name in ladder.fields:
        yield _field(ladder, name)
    yield _limit(ladder, ladder.bias)
    for key in judged:
        yield _value(ladder, key)


def _field(ladder: Ladder, name: str) -> Finding:
    errors, expected, rate, best = ladder.errors(name), ladder.expected(name), ladder.rate(name), ladder.best_rate(name)
    if errors[-1] <= ladder.floors(name)[-1] or rate is None:
        at_floor = errors[-1] <= ladder.floors(name)[-1]
        return Finding("pass" if at_floor else "fail", name, _at_round_off(name, errors[-1], at_floor))
    falls = f"The error in {name} falls at rate {rate:.2f}, where {expected:.3g} is expected"
    if rate >= expected - BAND:
        return Finding("pass", name, f"{falls}.")
    if best is not None and best >= expected - 2 * BAND and rate >= best - BAND:
        return Finding("pass", name, f"{falls}; the best that these cells could do falls at {best:.2f}.")

    finest, gains_an_order = ladder.finest, ladder.promised(name) > ladder.order
    if finest.straight and ladder.resolved:
        return Finding("fail", "geometry", f"{falls}: straight edges on a curved boundary hold it back.")
    if gains_an_order and finest.stretched and rate >= expected - (1 + BAND if ladder.order > 1 else 2 * BAND):
        return Finding(
            "pass",
            name,
            f"{falls}; triangles that are long against the skin, or in the latitude model, may lose that much.",
        )

    if not ladder.resolved or (best is not None and best < expected - 2 * BAND and not _far_from_best(ladder, name)):
        return Finding("inconclusive", name, f"{falls}, but these cells are too coarse to hold the field: refine.")
    earlier = rates.rate(ladder.h, errors, *ladder.distinct[-3:-1])
    stalls = rate < 0.4 * expected and (_far_from_best(ladder, name) or (best is None and errors[-1] > 0.1))
    if stalls and not ladder.nested:  # one pair of unrelated meshes may be a fluke
        overall = rates.rate(ladder.h, errors, ladder.distinct[-3], ladder.distinct[-1])
        stalls = overall < 0.4 * expected or _far_from_best(ladder, name, 30)
    loses_order = best is not None and max(rate, earlier) < expected - 0.7 and rate < earlier + 0.1
    if stalls or (loses_order and _far_from_best(ladder, name) and not finest.stretched):
        return Finding("fail", name, f"{falls}.")
    return Finding("inconclusive", name, f"{falls}; a finer level will tell whether that lasts.")


def _at_round_off(name: str, error: float, at_floor: bool) -> str:
    if at_floor:
        return f"The error in {name}, {error:.2g}, is within the rounding of the numbers."
    return f"The error in {name} rises from round-off to {error:.2g}."


def _far_from_best(ladder: Ladder, name: str, factor: float = 4) -> bool:
    finest = ladder.finest
    return name in finest.best_errors and finest.field_errors[name] > factor * finest.best_errors[name]


def _limit(ladder: Ladder, bias: rates.Limit) -> Finding:
    if bias.least > ladder.sight:
        message = (
            f"The levels converge to a field that is {percent(float(np.linalg.norm(bias.value)))} from the exact one"
        )
        # Unrelated meshes may leave a thin layer unrefined. Its error then stays, yet is near the best possible.
        regular = ladder.nested or not ladder.finest.best_errors
        unexcused = regular or any(_far_from_best(ladder, name) for name in ladder.fields)
        if bias.least > 8 * ladder.sight and unexcused and ladder.resolved and bias.closing:
            return Finding("fail", "limit", f"{message}.")
        return Finding("inconclusive", "limit", f"{message}, or so it seems: refine.")
    hidden = max(ladder.sight, (0.35 if ladder.nested else 0.7) * ladder.smooth_error)
    if hidden > SIGHT:
        cause = "the levels are too coarse or irregular, or their numbers have too few digits"
        return Finding("inconclusive", "sight", f"A mistake of {percent(hidden)} could hide: {cause}.")
    return Finding("pass", "limit", f"The levels converge to the exact field, to within {percent(hidden)}.")


class Drift(NamedTuple):
    """Where a scalar's relative error is heading."""

    least: float  # the size of the smallest limit that the levels allow
    likely: float
    regular: bool  # whether the last three levels close in at a plausible rate


def drift(ladder: Ladder, key: str) -> Drift:
    """Of a ladder with three levels."""
    h = [ladder.h[index] for index in ladder.distinct[-3:]]
    first, second, last = (ladder.signed_errors(key)[index] for index in ladder.distinct[-3:])
    step, earlier = last - second, second - first
    if step * earlier <= 0:
        return Drift(max(0, abs(last) - max(abs(step), abs(earlier) * (h[2] / h[1]) ** 2)), last, False)
    observed = 2 * np.log(earlier / step) / np.log(h[0] / h[2])
    slowest = min(1, 2 * ladder.cap) / 2

    def limit_at(order: float) -> float:
        return last + step / ((h[1] / h[2]) ** max(order, slowest) - 1)

    furthest = limit_at(min(observed, 2 * ladder.order) - 0.5)
    regular = observed > 1.5 * slowest
    return Drift(
        0 if furthest * last <= 0 else min(abs(last), abs(furthest)), limit_at(observed) if regular else last, regular
    )


def _value(ladder: Ladder, key: str) -> Finding:
    """A scalar's rate is no evidence, because signed errors cancel. Where it is heading is."""
    errors, heading = ladder.errors(key), drift(ladder, key)
    roughest = max(ladder.errors(name)[-1] for name in ladder.fields)  # a contour integral sees this error
    allowance = max(
        LEAST_BIAS, 3 * ladder.floors(key)[-1], min(SIGHT / 2, ladder.smooth_error), min(IMMATERIAL, roughest)
    )
    if heading.least <= allowance:
        if errors[-1] > COARSEST_VALUE:
            return Finding(
                "inconclusive", key, f"The {key} is still {percent(errors[-1])} off at the finest level: refine."
            )
        return Finding(
            "pass", key, f"The {key} approaches the exact value, and is {percent(errors[-1])} off at the finest level."
        )
    reference, signed = ladder.references[key], [ladder.signed_errors(key)[index] for index in ladder.distinct[-3:]]
    # A small force is the difference of large stresses, and inherits their error. A loss is a sum of squares.
    cancels = not (reference.is_zero or key.endswith("loss"))
    inherited = ladder.smooth_error * (max(1, reference.scale / abs(reference.value)) if cancels else 3)
    settled = heading.least > 2 * abs(signed[2] - signed[1]) and heading.least > inherited
    sure = (settled or (heading.regular and ladder.nested and heading.least > 1.5 * allowance)) and ladder.resolved
    message = f"The {key} heads for a value {percent(abs(heading.likely))} from the exact one"
    return (
        Finding("fail", key, f"{message}.")
        if sure
        else Finding("inconclusive", key, f"{message}, or so it seems: refine.")
    )


def percent(fraction: float) -> str:
    return f"{100 * fraction:.3g} %" if 1e-4 <= fraction < 9 else f"{fraction:.1e}"
