"""A report as plain text, for a terminal or a failed test."""

from ...report.document import Block, Document, Heading, Paragraph
from . import tables
from .results import Convergence, Report


def study_text(study: Convergence) -> str:
    notes = [Paragraph(note, "note") for note in study.notes]
    return Document(
        "", [tables.heading(study), tables.levels(study), *tables.judgement(study, False), *notes]
    ).to_text()


def report_text(report: Report) -> str:
    end: list[Block] = [tables.summary(report)] if len(report.studies) > 1 else []
    end += [*(Paragraph(note, "note") for note in report.notes), Heading("verdict", report.verdict)]
    return "\n\n".join([*map(study_text, report.studies), Document("", end).to_text()])
