"""Which diagnoses a ladder gets, given what was found against it."""

from collections.abc import Mapping

from ..verdicts.ladder import Ladder
from ..verdicts.verdict import Finding, Verdict
from . import symptoms
from .diagnosis import Diagnosis, field_diagnoses

# A right solver stays within this factor of the least error that its cells could have.
FAR_FROM_BEST = 3

# Stands in for that least error where there are no cells.
BEST_OF_POINTS = 0.02

# A limit's error counts from these multiples of the smallest that the ladder can tell: where straight edges add to it,
# and where the meshes are unrelated. There it also counts from a multiple of the last step between the levels.
CLEAR_OF_STRAIGHT_EDGES = 2
CLEAR_OF_NOISE = 4
CLEAR_OF_LAST_STEP = 3


def diagnosed(ladder: Ladder, findings: list[Finding]) -> tuple[list[Finding], list[Diagnosis]]:
    """The findings, and the diagnoses. A doubt about the field becomes a fail if a known mistake explains it."""
    objections: dict[str, Verdict] = {each.about: each.verdict for each in findings if each.verdict != "pass"}
    about_field = (*ladder.fields, "limit", "geometry")
    doubts = {about: verdict for about, verdict in objections.items() if about in about_field}
    field_fails = "fail" in doubts.values()

    diagnoses = field_diagnoses(ladder) if _has_error_to_explain(ladder, doubts) else []
    if diagnoses and not field_fails:
        if len(ladder.levels) > 1 and ladder.resolved:
            findings = [*findings, Finding("fail", "limit", "A known mistake explains the error.")]
        elif ladder.bias:
            diagnoses = []

    if "geometry" in doubts:
        diagnoses.append(symptoms.straight_edges(ladder))
    names_other_model = any(diagnosis.code == "sphere-model" for diagnosis in diagnoses)
    field_is_cleared = ladder.bias and not doubts
    if not names_other_model and not field_is_cleared:
        other_model = symptoms.three_dimensional(ladder)
        if other_model:
            diagnoses.append(other_model)
    if field_fails and not diagnoses:
        diagnoses.append(symptoms.stalled(ladder))

    if not diagnoses:
        wrong_values = [key for key in ladder.values if objections.get(key) == "fail"]
        diagnoses = [symptoms.of_value(ladder, key, field_is_right="limit" not in doubts) for key in wrong_values]
    return findings, diagnoses


def _has_error_to_explain(ladder: Ladder, doubts: Mapping[str, str]) -> bool:
    """Whether the field has an error that discretisation does not explain."""
    bias = ladder.bias
    best_errors = ladder.finest.best_errors
    if bias is None:
        errors = ladder.finest.field_errors
        return any(errors[name] > FAR_FROM_BEST * best_errors.get(name, BEST_OF_POINTS) for name in ladder.fields)
    if not bias.closing:
        return False
    if "geometry" in doubts:
        return bias.least > CLEAR_OF_STRAIGHT_EDGES * ladder.sight
    if "fail" in doubts.values():
        return True

    # The limit of unrelated meshes, or of scattered points, is noisy enough for some suspect to fit by chance.
    rate_agrees = any(name in doubts for name in ladder.fields) and bool(best_errors)
    noise = min(CLEAR_OF_NOISE * ladder.sight, CLEAR_OF_LAST_STEP * bias.step)
    is_credible = ladder.nested or rate_agrees or bias.least > noise
    return "limit" in doubts and is_credible
