"""The files of a `validate` or `grade` report."""

from pathlib import Path

from ...report.document import Block, Document, Paragraph
from ...report.files import write_files
from ...report.versions import reproduction
from . import plots, tables
from .results import Report

OVERVIEW = "convergence.svg"


def write_report(report: Report, folder: Path) -> Path:
    blocks: list[Block] = [tables.summary(report)] * bool(report.studies)
    blocks += [Paragraph(note, "note") for note in report.notes]
    blocks += [Paragraph(report.error, "code")] if report.error and not report.studies else []
    files: dict[str, str | bytes] = {}
    if report.studies:
        overview = plots.overview(report.studies, OVERVIEW)
        files[OVERVIEW] = overview.data
        blocks += [overview] * (len(report.studies) > 1)
    for study in report.studies:
        blocks += [tables.heading(study), *[Paragraph(study.case.title)] * bool(study.case.title)]
        blocks += [*tables.judgement(study, True), *(Paragraph(note, "note") for note in study.notes)]
        blocks.append(plots.convergence(study))
        if study.picture:
            blocks.append(plots.maps(study.case, study.picture))
        blocks += [tables.levels(study), *tables.details(study)]
    document = Document("eddybench report", blocks + reproduction(report.command), report.verdict)
    files |= {
        "report.html": document.to_html(),
        "report.md": document.to_markdown(),
        "report.json": report.to_json() + "\n",
        "report.csv": tables.every_figure(report).to_csv(),
    }
    write_files(folder, files)
    return folder / "report.html"
