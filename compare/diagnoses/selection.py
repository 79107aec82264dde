"""Which diagnoses a ladder gets, given what was found against it."""

from ..verdicts.finding import Finding, worst
from ..verdicts.ladder import Ladder
from ..verdicts.trend import Trend
from ..verdicts.verdict import trends
from . import post_processing, symptoms
from .diagnosis import Diagnosis
from .search import explained


def diagnosed(ladder: Ladder, findings: list[Finding]) -> tuple[list[Finding], list[Diagnosis]]:
    """The findings, and the diagnoses. A doubt becomes a fail where a mistake is shown to explain it."""
    objections = {each.about: each for each in reversed(findings) if each.verdict != "pass"}
    if "mesh" in objections:
        return findings, [symptoms.geometry(objections["mesh"].message)]
    first, *others = trends(ladder)
    fails = {about for about, finding in objections.items() if finding.verdict == "fail"}
    passes = any(each.about == first.name and each.verdict == "pass" for each in findings)

    diagnoses = _of_field(first, passes, first.name in fails)
    if diagnoses and first.name not in fails:
        findings = _with_fail(findings, first.name)

    # A wrong material or frequency spoils what is derived from the field too, so that is looked at only if it is right.
    if not diagnoses:
        for trend in others if first.comparisons else []:
            if trend.name in fails or post_processing.has_wrong_factor(trend):
                findings = findings if trend.name in fails else _with_fail(findings, trend.name)
                diagnoses += post_processing.of_field(trend)
        for key in ladder.values:
            if key in fails:
                diagnoses += post_processing.of_scalar(ladder, key)

    if "order" in fails:
        diagnoses.append(symptoms.lower_order(objections["order"].message))
    if worst(finding.verdict for finding in findings) == "fail":
        diagnoses = diagnoses or [symptoms.stalled(trend) for trend in others if trend.name in fails][:1]
    elif "geometry" in objections:
        diagnoses.append(symptoms.straight_edges(ladder))
    elif not passes and (other_model := symptoms.three_dimensional(ladder)):
        diagnoses.append(other_model)
    return findings, diagnoses


def _of_field(trend: Trend, passes: bool, fails: bool) -> list[Diagnosis]:
    """Of the field that the others follow from; none unless it is shown to be wrong."""
    ladder = trend.ladder
    if zero := symptoms.zero_field(trend):
        return [zero]
    stray_nodes = [level.stray_nodes for level in ladder.levels if level.stray_nodes]
    if stray_nodes and trend.persists:
        return [symptoms.geometry(stray_nodes[0])]
    explanation = explained(trend, passes)
    if explanation:
        return explanation.diagnoses
    return [symptoms.three_dimensional(ladder) or symptoms.stalled(trend)] if fails else []


def _with_fail(findings: list[Finding], name: str) -> list[Finding]:
    """More levels are then no longer needed."""
    kept = [each for each in findings if each.about not in (name, "levels", "sight")]
    return [Finding("fail", name, f"A mistake explains the distance of {name} from a right field."), *kept]
