"""The page, tables and plots of `published`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING

from ..jobs.curves import row_table
from ..report.document import Block, Document, Heading, Image, Paragraph, Table
from ..report.files import write_files
from ..report.versions import reproduction
from .curves import Chart
from .figures import DIFFERS, PublishedFigure, Section

if TYPE_CHECKING:
    from .record import PublishedRecord

TITLE = "The published record"
READING = (
    "The difference is computed minus printed. Unless a section says otherwise, the tolerance is half a unit of the "
    "last printed digit, or 1e-8 of the value of a printed formula."
)
NOT_DRAWN = (
    "The sources' own plots were not at hand, so these curves follow their texts. Figs. 5 and 6 of Spałek and "
    "Waleczek are not redrawn: their text gives no dimensions or materials."
)
MISPRINTS = (
    "Spałek's constants for the cylinder (Table 4) lack the tensor's cross terms and the factor r^c. His printed "
    "torques agree with a solution that has both.",
    "The powers of r in Spałek's (57) should be the two roots of κ (κ + 1) = q².",
    "Spałek's exp(i p φ sin θ) does not repeat after a turn in φ. Spałek and Waleczek use exp(−i p φ), which gives "
    "the 'latitude' model; their (22) to (24) are garbled.",
    "The captions of Spałek's Figs. 6 and 13 give the same inequality for both anisotropic rotors.",
    "The skin parameter p of Kochubey et al. lacks the factor μ0 σ under its root.",
)
SOURCES = (
    'D. Spałek, "Analytical electromagnetic field and forces calculation for linear, cylindrical and spherical '
    'electromechanical converters".',
    'D. Spałek and K. Waleczek, "Forces and torques for linear, cylindrical and spherical motors - analytical '
    'calculations".',
    'T. Kochubey, K. Shaposhnikov, V. Astakhov and J. Zentner, "Investigation of motor, generator, and braking '
    'operating modes of spherical multi coordinate induction machines".',
    '"Force and Torque", chapter 5 of a text whose author the copy at hand does not name.',
    'K. R. Davey, "Analytic analysis of single and three phase induction motors", TEAM problem 30a. The figures are '
    "as given by the Wells-Group TEAM30 repository, github.com/Wells-Group/TEAM30.",
)


def terminal_text(record: "PublishedRecord") -> str:
    """The summary comes last, where a terminal leaves it in view."""
    blocks = [Paragraph(READING), *_comparisons(record), Heading(TITLE, record.verdict), *_summary(record)]
    return Document(TITLE, blocks).to_text()


def write_report(record: "PublishedRecord", folder: Path, command: str) -> Path:
    images = [_image(chart) for chart in record.charts]
    blocks = [
        *_summary(record),
        *(Heading("The curves"), Paragraph(NOT_DRAWN), *images),
        *(Heading("The figures"), Paragraph(READING), *_comparisons(record)),
        *(Heading("Sources"), *map(Paragraph, SOURCES)),
        *reproduction(command),
    ]
    document, found = Document(TITLE, blocks, record.verdict), record.to_dict()
    files = {
        "published.html": document.to_html(),
        "published.md": document.to_markdown(),
        "published.json": json.dumps(found, allow_nan=False, indent=1) + "\n",
        "published.csv": row_table(found["figures"]).to_csv(),
        "published.curves.csv": _curve_table(record.charts).to_csv(),
    }
    write_files(folder, files | {str(image.file): image.data for image in images})
    return folder / "published.html"


def _summary(record: "PublishedRecord") -> list[Block]:
    counts = "; ".join(f"{outcome}: {count}" for outcome, count in record.counts.items())
    ending = "" if record.unexpected else " Each outcome is the one on record."
    sources = {figure.key: section.source for section in record.sections for figure in section.figures}
    surprises = [
        Paragraph(
            f'{sources[one.key]}, {one.quantity}: {one.outcome}, but "{record.on_record(one)}" is on record.', "fail"
        )
        for one in record.unexpected
    ]
    header = ["source", "figure", "printed", "computed"]
    rows = [
        [sources[one.key], one.quantity, one.printed.text, one.compared]
        for one in record.figures.values()
        if one.outcome == DIFFERS
    ]
    return [
        Paragraph(f"{len(record.figures)} figures ({counts}).{ending}"),
        *surprises,
        *[Table("Figures that differ", header, rows, {"computed": ".9g"})] * bool(rows),
        *(Paragraph(note, "note") for note in record.notes),
    ]


def _comparisons(record: "PublishedRecord") -> list[Block]:
    blocks = [block for section in record.sections for block in _section(section)]
    return [*blocks, Heading("Misprints that touch no figure above", level=3), *map(Paragraph, MISPRINTS)]


def _section(section: Section) -> list[Block]:
    scaled = any(figure.scale for figure in section.figures)
    header = ["figure", "printed", "computed", *["scaled"] * scaled, "difference", "tolerance", "outcome"]
    formats = {"computed": ".9g", "scaled": ".9g", "difference": "+.1e", "tolerance": ".1e"}
    notes = dict.fromkeys(figure.note for figure in section.figures if figure.note)
    return [
        Heading(section.source, level=3),
        Paragraph(section.text),
        Table("", header, [_row(figure, scaled) for figure in section.figures], formats),
        *(Paragraph(note, "note") for note in notes),
    ]


def _row(figure: PublishedFigure, scaled: bool) -> list[str | float | None]:
    values = [figure.computed, *[figure.compared if figure.scale else None] * scaled, figure.difference]
    tolerance = None if figure.computed is None else figure.printed.tolerance
    return [figure.quantity, figure.printed.text, *values, tolerance, figure.outcome]


def _curve_table(charts: list[Chart]) -> Table:
    rows = [
        [f"{chart.name} {number}", line.label, float(f"{x:.6g}"), float(f"{y:.6g}")]
        for chart in charts
        for number, panel in enumerate(chart.panels, 1)
        for line in panel.lines
        for x, y in zip(line.x, line.y, strict=True)
    ]
    return Table("", ["panel", "line", "x", "y"], rows)


def _image(chart: Chart) -> Image:
    from ..report import figures

    count = len(chart.panels)
    with figures.drawing(count, panel=(10.8 / count, 3.0)) as (figure, all_axes):
        for axes, panel in zip(all_axes, chart.panels, strict=True):
            for line in panel.lines:
                axes.plot(line.x, line.y, line.style, label=line.label)
            axes.set(title=panel.title, xlabel=panel.x_label, ylabel=panel.y_label)
            axes.grid(True)
        all_axes[0].legend()
        return figures.image(figure, chart.caption, "png", f"published.{chart.name}.png")
