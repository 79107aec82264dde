"""From a measured ladder to its verdict, diagnoses and figures."""

from collections.abc import Iterable, Iterator
from typing import Any

from ....cases.models import model_of
from ....fem.system import one_thread
from ...diagnoses.diagnosis import Diagnosis
from ...diagnoses.selection import diagnosed
from ...diagnoses.sensitivity import meaning
from ...measure.level import INTERIOR, Level, with_interior_B
from ...measure.picture import Picture
from ...verdicts.finding import Finding, percent, worst
from ...verdicts.grid_index import grid_convergence
from ...verdicts.ladder import Ladder
from ...verdicts.rates import distinct_levels
from ...verdicts.verdict import bound, findings, trends
from .results import Convergence


def assess(
    ladder: Ladder, solver: str, judged: Iterable[str], tolerance: float | None = None, more: Iterable[Finding] = ()
) -> Convergence:
    """All that a report says of the ladder.

    `judged` names the scalars that count towards the verdict, and `more` holds the caller's own findings.
    """
    judged = [key for key in judged if key in ladder.values]
    with one_thread():
        own_findings, diagnoses = diagnosed(ladder, findings(ladder, judged, tolerance))
        all_findings = [*own_findings, *more]
        verdict = worst(finding.verdict for finding in all_findings)
        stated_bound = bound(trends(ladder)[0]) if verdict == "pass" else None
        all_findings += statements(ladder, judged, stated_bound)
    return concluded(ladder, solver, judged, all_findings, diagnoses, stated_bound)


def concluded(
    ladder: Ladder,
    solver: str,
    judged: list[str],
    all_findings: list[Finding],
    diagnoses: list[Diagnosis],
    stated_bound: float | None,
) -> Convergence:
    """The ladder's figures, with what was found."""
    rates = {name: ladder.rate(name) for name in ladder.fields + ladder.values}
    expected_rates = {name: ladder.expected(name) for name in ladder.fields}
    if ladder.case.sharp_band:
        rates = with_interior_B(rates)
        expected_rates = with_interior_B(expected_rates)

    references = {key: ladder.references[key] for key in ladder.values}
    exact = {key: reference.value for key, reference in references.items()}
    return Convergence(
        case=ladder.case,
        solver=solver,
        order=ladder.order,
        verdict=worst(finding.verdict for finding in all_findings),
        levels=[level.without_samples() for level in ladder.levels],
        rates=rates,
        expected_rates={name: rate for name, rate in expected_rates.items() if rate},
        exact=exact,
        scales={key: reference.scale for key, reference in references.items() if reference.is_zero},
        findings=[*all_findings, *_unjudged(ladder)],
        diagnoses=diagnoses,
        notes=list(dict.fromkeys(_notes(ladder, judged))),
        grid_index=grid_indices(ladder.levels, {key: exact[key] for key in judged}),
        picture=drawn_picture(ladder.levels),
        bound=stated_bound,
    )


def statements(ladder: Ladder, judged: list[str], stated_bound: float | None) -> Iterator[Finding]:
    """What a pass has shown, and how accurate the finest mesh is all the same."""
    finest = ladder.finest
    if stated_bound is not None:
        trend = trends(ladder)[0]
        message = f"What no right solver accounts for is below {percent(stated_bound)} of {trend.name}, in the L2 norm."
        predictor = finest.predictors.get("twin") or finest.predictors.get("exact")
        if trend.comparisons and predictor:
            message += f" {meaning(predictor, stated_bound, is_alone=len(ladder.levels) == 1)}"
        yield Finding("pass", "bound", message)
        errors = ", ".join(f"{percent(ladder.errors(key)[-1])} in {key}" for key in ladder.fields + judged)
        mesh = "This mesh" if len(ladder.levels) == 1 else "The finest mesh"
        yield Finding("pass", "accuracy", f"{mesh} is still off the exact solution by {errors}.")


def _unjudged(ladder: Ladder) -> Iterator[Finding]:
    unjudged = dict.fromkeys(column for level in ladder.levels for column in level.unjudged)
    if unjudged:
        columns = ", ".join(f"'{column}'" for column in unjudged)
        yield Finding("pass", "unjudged", f"Not judged, since no quantity is known by that name: {columns}.")


def grid_indices(levels: list[Level], exact: dict[str, float]) -> dict[str, dict[str, Any]]:
    """The grid convergence index that a user without each `exact` value would quote, and whether it covers the error.

    There is none without three levels of clearly different size.
    """
    sizes = [level.h for level in levels if level.h]
    if len(sizes) < len(levels):
        return {}
    finest = distinct_levels(sizes)[-3:]
    if len(finest) < 3:
        return {}

    indices = {}
    h = [sizes[number] for number in finest]
    for key, exact_value in exact.items():
        values = [levels[number].values[key] for number in finest]
        index = grid_convergence(h, values)
        indices[key] = {
            "order": index.order,
            "gci": index.gci,
            "behaviour": index.behaviour,
            "covers": index.covers(exact_value),
        }
    return indices


def _notes(ladder: Ladder, judged: list[str]) -> Iterator[str]:
    """What a reader must know to understand the figures. The levels may repeat a note."""
    case = ladder.case
    yield from ladder.exact.notes
    yield from field_notes(ladder)
    for key in judged:
        reference = ladder.references[key]
        if reference.is_zero:
            origin = "the magnetic pressure on the rotor"
            if not key.startswith(case.coordinates.force_name):
                origin += " times the speed"
            yield f"The exact {key} is zero, so its error is relative to {reference.scale:.4g}, from {origin}."
    for level in ladder.levels:
        yield from level.notes
        if level.stray_nodes and not level.mesh_faults:
            yield f"{level.stray_nodes} It is taken for output that was cut into finer cells, and has no twin."


def field_notes(ladder: Ladder) -> Iterator[str]:
    """Where the fields are compared, and what holds their rates back."""
    case = ladder.case
    if case.sharp_band:
        yield f"{INTERIOR} is graded in its place: B weighted down to zero halfway across the layer under the band."
    if "A" in ladder.fields and not model_of(case).scalar_potential:
        yield "A is compared only in conductors, as elsewhere it depends on the gauge."
    if ladder.fields == ["J"]:
        yield "J alone is graded, in the conductors. The field outside them was not seen."
    if any(ladder.expected(name) < ladder.promised(name) for name in ladder.fields):
        yield f"The field is not smooth on these meshes, which caps the rate in B at {ladder.cap:.2g}."
    if ladder.finest.straight:
        yield "The cells have straight edges on curved boundaries, which in the end holds A to rate 2."
    if ladder.finest.offset:
        yield "No current depends on a constant in A here, so the mean of its error is taken off."


def drawn_picture(levels: list[Level]) -> Picture | None:
    """That of the finest level that was drawn cell by cell, or else that of the finest."""
    finest_first = [level.picture for level in reversed(levels) if level.picture]
    for picture in finest_first:
        if picture.has_cells:
            return picture
    return finest_first[0] if finest_first else None
