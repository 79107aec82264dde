"""A study as a terminal shows it."""

from dataclasses import replace

from ...report.document import Block, Document, Heading, Paragraph, Table
from . import tables
from .findings import findings
from .outcome import Outcome


def study_text(study: Outcome) -> str:
    """The findings and whatever went wrong. The verdict comes last, where a terminal leaves it in view."""
    blocks: list[Block] = [Heading(study.title)]
    blocks += map(Paragraph, findings(study))
    sections = {
        "Ladders that do not pass": _not_passing(study),
        "Solves that failed": tables.failures(study),
    }
    for title, table in sections.items():
        if table.rows:
            blocks.append(Heading(title))
            blocks.append(replace(table, rows=table.rows[: tables.SHOWN_ROWS]))
    blocks += [Paragraph(note, "note") for note in study.notes]
    blocks.append(Heading("verdict", study.verdict))
    return Document("", blocks).to_text()


def _not_passing(study: Outcome) -> Table:
    """The table of verdicts, with only the ladders that fail or are inconclusive."""
    table = tables.verdicts(study)
    rows = []
    for row, ladder in zip(table.rows, study.ladders, strict=True):
        if ladder.status in ("fail", "inconclusive"):
            rows.append(row)
    return replace(table, rows=rows)
