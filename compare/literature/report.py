"""The page, tables and plots of `published`."""

import json
from pathlib import Path

from ..report.document import Block, Document, Heading, Image, Paragraph, Table
from ..report.files import write_files
from ..report.rows import row_table
from ..report.versions import reproduction
from .comparison import Comparison
from .curves import Chart
from .figures import DIFFERS, PublishedFigure, Section

CHART_WIDTH = 10.8  # inches, for all of a chart's panels
CHART_HEIGHT = 3.0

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


def terminal_text(comparison: Comparison) -> str:
    """The tables and then the summary, where a terminal leaves it in view."""
    blocks = [
        Paragraph(READING),
        *_sections(comparison),
        Heading(TITLE, comparison.verdict),
        *_summary(comparison),
    ]
    return Document(TITLE, blocks).to_text()


def write_report(comparison: Comparison, charts: list[Chart], folder: Path, command: str) -> Path:
    """Write the page with its data and pictures; gives the page's path."""
    images = [_image(chart) for chart in charts]
    blocks = [
        *_summary(comparison),
        Heading("The curves"),
        Paragraph(NOT_DRAWN),
        *images,
        Heading("The figures"),
        Paragraph(READING),
        *_sections(comparison),
        Heading("Sources"),
        *map(Paragraph, SOURCES),
        *reproduction(command),
    ]
    document = Document(TITLE, blocks, comparison.verdict)
    data = comparison.to_dict()
    files = {
        "published.html": document.to_html(),
        "published.md": document.to_markdown(),
        "published.json": json.dumps(data, allow_nan=False, indent=1) + "\n",
        "published.csv": row_table(data["figures"]).to_csv(),
        "published.curves.csv": _curve_table(charts).to_csv(),
    }
    pictures = {str(image.file): image.data for image in images}
    write_files(folder, files | pictures)
    return folder / "published.html"


def _summary(comparison: Comparison) -> list[Block]:
    """The counts, each outcome that is not the one on record, the figures that differ, and the notes."""
    counts = "; ".join(f"{outcome}: {count}" for outcome, count in comparison.counts.items())
    headline = f"{len(comparison.figures)} figures ({counts})."
    if not comparison.unexpected:
        headline += " Each outcome is the one on record."
    blocks: list[Block] = [Paragraph(headline)]

    differing = []
    for section in comparison.sections:
        for figure in section.figures:
            on_record = comparison.on_record(figure)
            if figure.outcome != on_record:
                text = f'{section.source}, {figure.quantity}: {figure.outcome}, but "{on_record}" is on record.'
                blocks.append(Paragraph(text, "fail"))
            if figure.outcome == DIFFERS:
                differing.append([section.source, figure.quantity, figure.printed.text, figure.compared])
    if differing:
        header = ["source", "figure", "printed", "computed"]
        blocks.append(Table("Figures that differ", header, differing, {"computed": ".9g"}))

    blocks += [Paragraph(note, "note") for note in comparison.notes]
    return blocks


def _sections(comparison: Comparison) -> list[Block]:
    """A table for each place in a source, and then the other misprints."""
    blocks: list[Block] = []
    for section in comparison.sections:
        blocks += _section(section)
    blocks.append(Heading("Misprints that touch no figure above", level=3))
    blocks += map(Paragraph, MISPRINTS)
    return blocks


def _section(section: Section) -> list[Block]:
    header = ["figure", "printed", "computed", "scaled", "difference", "tolerance", "outcome"]
    if not any(figure.scale for figure in section.figures):
        header.remove("scaled")
    rows = [_row(figure, header) for figure in section.figures]
    formats = {"computed": ".9g", "scaled": ".9g", "difference": "+.1e", "tolerance": ".1e"}
    notes = dict.fromkeys(figure.note for figure in section.figures if figure.note)
    return [
        Heading(section.source, level=3),
        Paragraph(section.text),
        Table("", header, rows, formats),
        *(Paragraph(note, "note") for note in notes),
    ]


def _row(figure: PublishedFigure, header: list[str]) -> list[str | float | None]:
    cells = {
        "figure": figure.quantity,
        "printed": figure.printed.text,
        "computed": figure.computed,
        "scaled": figure.compared if figure.scale else None,
        "difference": figure.difference,
        "tolerance": None if figure.computed is None else figure.printed.tolerance,
        "outcome": figure.outcome,
    }
    return [cells[column] for column in header]


def _curve_table(charts: list[Chart]) -> Table:
    """Every point of every line, to six digits."""
    rows = []
    for chart in charts:
        for number, panel in enumerate(chart.panels, 1):
            name = f"{chart.name} {number}"
            for line in panel.lines:
                for x, y in zip(line.x, line.y, strict=True):
                    rows.append([name, line.label, float(f"{x:.6g}"), float(f"{y:.6g}")])
    return Table("", ["panel", "line", "x", "y"], rows)


def _image(chart: Chart) -> Image:
    from ..report import figures  # matplotlib is slow to load

    columns = len(chart.panels)
    with figures.drawing(columns, panel=(CHART_WIDTH / columns, CHART_HEIGHT)) as (figure, all_axes):
        for axes, panel in zip(all_axes, chart.panels, strict=True):
            for line in panel.lines:
                axes.plot(line.x, line.y, line.style, label=line.label)
            axes.set(title=panel.title, xlabel=panel.x_label, ylabel=panel.y_label)
            axes.grid(True)
        all_axes[0].legend()
        return figures.image(figure, chart.caption, "png", f"published.{chart.name}.png")
