"""One ladder's section of a report: in short for a terminal, and in full for a page."""

from collections.abc import Iterable

from ...report.document import Block, Document, Heading, Image, Paragraph
from ...verdicts.finding import Finding, percent
from . import advice, tables
from .case_data import case_data
from .results import Convergence
from .sketch import sketched_maps


def as_text(study: Convergence) -> str:
    """The errors, and all that speaks against a pass, for a terminal or a failed test.

    Another solver's pass says what it rests on, too.
    """
    is_foreign = study.family is None
    blocks = [
        _heading(study),
        tables.levels(study),
        *tables.in_time(study),
        *_diagnoses(study),
        *_findings(study.findings if is_foreign and study.verdict == "pass" else _essential(study)),
        *notes(study.notes),
    ]
    return Document("", blocks).to_text()


def _essential(study: Convergence) -> list[Finding]:
    return [*study.objections, *(finding for finding in study.findings if finding.about in ("unjudged", "unseen"))]


def in_full(study: Convergence, in_suite: bool = False) -> list[Block]:
    """The verdict and what to do next; the case; and then every finding, the plots and every table."""
    blocks: list[Block] = [_heading(study), *_in_plain_words(study, in_suite), *case_data(study.case)]
    blocks.append(_maps(study, in_suite))
    blocks += _findings(study.findings)
    blocks += notes(study.notes)
    if study.verdict != "pass" or not in_suite:  # the plots take longer to draw than a quick solver does to pass
        blocks += _plots(study)
    blocks.append(tables.levels(study))
    blocks += tables.in_time(study)
    if _has_material_force(study):
        blocks.append(_material_force(study))
    blocks += tables.details(study)
    return blocks


def _in_plain_words(study: Convergence, in_suite: bool) -> list[Block]:
    """The verdict, its likely causes, and the next step."""
    step = advice.next_step(study, in_suite)
    verdict = Paragraph(advice.verdict_in_words(study), study.verdict)
    return [verdict, *_diagnoses(study), *([Paragraph(step, "next")] if step else [])]


def _maps(study: Convergence, in_suite: bool) -> Image:
    time = study.timings[-1].last if study.timings else None
    if in_suite:
        return sketched_maps(study.case, study.picture, time)
    from .maps import field_maps  # matplotlib is slow to import

    return field_maps(study.case, study.picture, time)


def _plots(study: Convergence) -> list[Image]:
    from . import plots, time_plots  # matplotlib is slow to import

    has_slope = len(study.levels) > 1
    convergence = [*time_plots.orders(study), *plots.convergence(study)] if has_slope else []
    return [*time_plots.against_time(study), *convergence]


def notes(texts: Iterable[str]) -> list[Block]:
    """A paragraph for each text, set off as a note."""
    return [Paragraph(text, "note") for text in texts]


def _heading(study: Convergence) -> Heading:
    what = f"order {study.order}" if study.fields else "values alone"
    if study.raises_order:
        what = f"orders {study.levels[0].shown_order} to {study.levels[-1].shown_order}"
    if study.scheme:
        what += f", {study.scheme}"
    return Heading(f"{study.case.name}, {what} ({study.solver})", study.verdict)


def _diagnoses(study: Convergence) -> list[Block]:
    return [Paragraph(f"[{diagnosis.code}] {diagnosis.message}", "diagnosis") for diagnosis in study.diagnoses]


def _findings(findings: Iterable[Finding]) -> list[Block]:
    return [Paragraph(each.message, "code" if each.about == "solver" else each.verdict) for each in findings]


def _has_material_force(study: Convergence) -> bool:
    """Whether the solver gave both parts of the force, and neither the material part nor the whole is zero."""
    force = study.case.coordinates.force_name
    material = f"{force}_material"
    has_both_parts = bool(study.exact.get(material)) and f"{force}_lorentz" in study.exact
    return has_both_parts and material not in study.scales and force not in study.scales


def _material_force(study: Convergence) -> Paragraph:
    """How much of the force a solver misses if it integrates only J × B."""
    force = study.case.coordinates.force_name
    whole = study.exact[force]
    lorentz = study.levels[-1].values[f"{force}_lorentz"]
    missed = percent(abs(lorentz / whole - 1))
    share = percent(abs(study.exact[f"{force}_material"] / whole))
    return Paragraph(
        f"A tensor is not Hermitian, so the Lorentz force alone is {missed} off the exact {force} on the finest mesh, "
        f"and no refinement cures that. The material part is {share} of it."
    )
