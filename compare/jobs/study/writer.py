"""The files of a study's report."""

import json
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ...report.document import Block, Document, Heading, Image, Paragraph, Table
from ...report.files import write_files
from ...report.versions import reproduction
from . import plots, tables
from .outcome import Study
from .series import quantity_name

PAGE_ROWS = 60  # of a table on the page; its files have them all
MOST_NOTES = 12
_OWN_NAME = re.compile(r"figures/(error-\w+(-\d+)?|curves)\.(svg|pdf)|tables/[a-z]+(-\w+)?\.(csv|tex)")


class _Pages:
    """The blocks of the report, and the files of each figure and table."""

    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self.files: dict[str, str | bytes] = {}

    def figure(self, plot: plots.Plot) -> None:
        self.files |= {f"figures/{plot.name}.{kind}": data for kind, data in plot.files.items()}
        self.blocks.append(Image(plot.caption, plot.files["svg"], "svg", f"figures/{plot.name}.svg"))

    def table(self, name: str, table: Table, shown: bool = True) -> None:
        if not table.rows:
            return
        self.files |= {f"tables/{name}.csv": table.to_csv(), f"tables/{name}.tex": table.to_latex()}
        if not shown:
            self.blocks.append(Paragraph(f"{table.caption}: tables/{name}.csv and tables/{name}.tex."))
            return
        cut = f" The first {PAGE_ROWS} of {len(table.rows)} rows; tables/{name}.csv has all."
        caption = table.caption + cut * (len(table.rows) > PAGE_ROWS)
        self.blocks.append(replace(table, caption=caption, rows=table.rows[:PAGE_ROWS]))


def write_study(study: Study, folder: Path) -> Path:
    pages = _pages(study)
    document = Document(study.title, pages.blocks + reproduction(study.command), study.verdict)
    stale = _listed(folder) - pages.files.keys()
    report = {
        "report.html": document.to_html(),
        "report.md": document.to_markdown(),
        "report.json": json.dumps(study.to_dict() | {"files": list(pages.files)}, allow_nan=False) + "\n",
    }
    write_files(folder, pages.files | report)
    for name in stale:
        with suppress(OSError):
            (folder / name).unlink()
    return folder / "report.html"


def _listed(folder: Path) -> set[str]:
    """The figures and tables that the earlier report in this folder wrote."""
    try:
        return set(filter(_OWN_NAME.fullmatch, json.loads((folder / "report.json").read_bytes())["files"]))
    except (OSError, ValueError, KeyError, TypeError):
        return set()


def _pages(study: Study) -> _Pages:
    pages, description = _Pages(), study.settings.description
    pages.blocks += [*[Paragraph(description)] * bool(description), Heading("Findings")]
    pages.blocks += map(Paragraph, study.findings)
    pages.table("failures", tables.failures(study))
    if study.curves:
        pages.blocks.append(Heading("Curves"))
        pages.figure(plots.curves(study))
        pages.table("curves", tables.curve_points(study))
    for quantity in study.settings.compared:
        if (ranking := tables.ranked(study, quantity)).rows:
            pages.blocks.append(Heading(f"Error and cost: {quantity_name(study, quantity)}"))
            for plot in plots.convergence(study, quantity):
                pages.figure(plot)
            pages.table(f"ranking-{quantity}", ranking)
    pages.blocks.append(Heading("Verdicts and details"))
    pages.table("verdicts", replace(tables.verdicts(study), folded=study.verdict == "pass"))
    pages.table("gci", tables.grid_index(study))
    pages.table("solves", tables.solves(study), shown=False)
    pages.table("costs", tables.costs(study), shown=False)
    pages.blocks += [Paragraph(note, "note") for note in _notes(study)]
    return pages


def _notes(study: Study) -> list[str]:
    settings = study.settings
    notes = [*study.notes, "The built-in solver's time covers assembly and solution."]
    if settings.has_command:
        notes[-1] += " A command's covers its whole process, with start-up and files, unless it reports its own."
        if settings.sector or settings.quadrilaterals:
            notes.append("Commands get triangles on the whole section, so the built-in solver's meshes differ.")
    if settings.cost == "cells_per_skin_depth":
        notes.append("Cells per skin depth are counted at the conductor's surface; the cells grow with depth.")
    if any(ladder.verdict == "fail" and not ladder.expected for ladder in study.ladders):
        notes.append("'eddybench grade' on a ladder that fails names the likely mistake.")
    own = list(dict.fromkeys(note for ladder in study.ladders for note in ladder.notes))
    return notes + own[:MOST_NOTES] + ["Further notes are in report.json."] * (len(own) > MOST_NOTES)


def study_text(study: Study) -> str:
    blocks: list[Block] = [Heading(study.title), *map(Paragraph, study.findings)]
    doubtful = [ladder for ladder in study.ladders if ladder.status in ("fail", "inconclusive")]
    if doubtful:
        table = tables.verdicts(study)
        rows = [row for row, ladder in zip(table.rows, study.ladders, strict=True) if ladder in doubtful[:PAGE_ROWS]]
        blocks += [Heading("Ladders that do not pass"), replace(table, rows=rows)]
    if (failures := tables.failures(study)).rows:
        blocks += [Heading("Solves that failed"), replace(failures, rows=failures.rows[:PAGE_ROWS])]
    blocks += [*(Paragraph(note, "note") for note in study.notes), Heading("verdict", study.verdict)]
    return Document("", blocks).to_text()
