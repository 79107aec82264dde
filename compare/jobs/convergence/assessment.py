"""From a measured ladder to its verdict, diagnoses and tables."""

from collections.abc import Iterable, Mapping
from typing import Any

from ...diagnoses import symptoms
from ...diagnoses.diagnosis import Diagnosis, field_diagnoses
from ...measure.level import INTERIOR, with_interior_B
from ...measure.picture import Picture
from ...verdicts.grid_index import grid_convergence
from ...verdicts.ladder import Ladder
from ...verdicts.verdict import Finding, findings, worst
from .results import Convergence


def assess(
    ladder: Ladder, solver: str, judged: Iterable[str], tolerance: float | None = None, more: Iterable[Finding] = ()
) -> Convergence:
    """`judged` names the scalars that count towards the verdict; `more` holds the caller's own findings."""
    judged = list(judged)
    found, diagnoses = _diagnosed(ladder, findings(ladder, judged, tolerance))
    found += more
    names = ladder.fields + ladder.values
    return Convergence(
        case=ladder.case,
        solver=solver,
        order=ladder.order,
        verdict=worst(finding.verdict for finding in found),
        levels=[level.without_samples() for level in ladder.levels],
        rates=_renamed(ladder, {name: ladder.rate(name) for name in names}),
        expected_rates={
            key: rate
            for key, rate in _renamed(ladder, {name: ladder.expected(name) for name in ladder.fields}).items()
            if rate
        },
        exact={key: ladder.references[key].value for key in ladder.values},
        scales={key: ladder.references[key].scale for key in ladder.values if ladder.references[key].is_zero},
        findings=found,
        diagnoses=diagnoses,
        notes=_notes(ladder, judged),
        grid_index=_grid_index(ladder, judged),
        picture=_picture(ladder),
    )


def _diagnosed(ladder: Ladder, found: list[Finding]) -> tuple[list[Finding], list[Diagnosis]]:
    """A doubt about the field becomes a fail if a known mistake explains it."""
    against = {finding.about: finding.verdict for finding in found if finding.verdict != "pass"}
    doubts = {about: against[about] for about in (*ladder.fields, "limit", "geometry") if about in against}
    failed = "fail" in doubts.values()
    diagnoses = field_diagnoses(ladder) if _worth_an_inquiry(ladder, doubts) else []
    if diagnoses and not failed and len(ladder.levels) > 1 and ladder.resolved:
        found = [*found, Finding("fail", "limit", "A known mistake explains the error.")]
    elif not failed and ladder.bias:
        diagnoses = []
    if "geometry" in doubts:
        diagnoses.append(symptoms.straight_edges(ladder))
    if not any(diagnosis.code == "sphere-model" for diagnosis in diagnoses) and (doubts or not ladder.bias):
        diagnoses += filter(None, [symptoms.three_dimensional(ladder)])
    if failed and not diagnoses:
        diagnoses.append(symptoms.stalled(ladder))
    wrong_values = [key for key in ladder.values if against.get(key) == "fail"]
    return found, diagnoses or [symptoms.of_value(ladder, key, "limit" not in doubts) for key in wrong_values]


def _worth_an_inquiry(ladder: Ladder, doubts: Mapping[str, str]) -> bool:
    """Whether there is an error to explain that discretisation does not."""
    if ladder.bias is None:
        best = ladder.finest.best_errors
        return any(ladder.errors(name)[-1] > 3 * best.get(name, 0.02) for name in ladder.fields)
    if "geometry" in doubts:
        return ladder.bias.closing and ladder.bias.least > 2 * ladder.sight
    # The limit of unrelated meshes, or of scattered points, is noisy enough for some suspect to fit by chance.
    rate_agrees = any(name in doubts for name in ladder.fields) and bool(ladder.finest.best_errors)
    credible = ladder.nested or rate_agrees or ladder.bias.least > min(4 * ladder.sight, 3 * ladder.bias.step)
    return ladder.bias.closing and (("limit" in doubts and credible) or "fail" in doubts.values())


def _renamed(ladder: Ladder, figures: dict[str, Any]) -> dict[str, Any]:
    return with_interior_B(figures) if ladder.case.sharp_band else figures


def _notes(ladder: Ladder, judged: list[str]) -> list[str]:
    case, notes = ladder.case, list(ladder.exact.notes)
    if case.sharp_band:
        notes.append(
            f"{INTERIOR} is graded in its place: B weighted down to zero halfway across the layer under the band."
        )
    if case.model == "maxwell" and "A" in ladder.fields:
        notes.append("A is compared only in conductors, as elsewhere it depends on the gauge.")
    if any(ladder.expected(name) < ladder.promised(name) for name in ladder.fields):
        notes.append(f"The field is not smooth on these meshes, which caps the rate in B at {ladder.cap:.2g}.")
    if ladder.finest.straight:
        notes.append("The cells have straight edges on curved boundaries, which in the end holds A to rate 2.")
    if abs(ladder.finest.offset):
        notes.append("No current depends on a constant in A here, so the mean of its error is taken off.")
    for key in (key for key in judged if key in ladder.values and ladder.references[key].is_zero):
        scale = "the magnetic pressure on the rotor" + (
            "" if key.startswith(case.coordinates.force_name) else " times the speed"
        )
        notes.append(
            f"The exact {key} is zero, so its error is relative to {ladder.references[key].scale:.4g}, from {scale}."
        )
    return list(dict.fromkeys(notes + [note for level in ladder.levels for note in level.notes]))


def _grid_index(ladder: Ladder, judged: list[str]) -> dict[str, dict[str, Any]]:
    """The grid convergence index that a user without the exact value would quote, and whether it covers the error."""
    found = {}
    for key in (key for key in judged if key in ladder.values and len(ladder.distinct) > 2):
        levels = ladder.distinct[-3:]
        values = [ladder.levels[index].values[key] for index in levels]
        index = grid_convergence([ladder.h[index] for index in levels], values)
        covers = index.covers(ladder.references[key].value)
        found[key] = {"order": index.order, "gci": index.gci, "behaviour": index.behaviour, "covers": covers}
    return found


def _picture(ladder: Ladder) -> Picture | None:
    """The finest level that was drawn cell by cell, or else the finest."""
    pictures = [level.picture for level in ladder.levels if level.picture]
    whole = [picture for picture in pictures if picture.outlines[0].shape[1] > 1]
    return (whole or pictures or [None])[-1]
