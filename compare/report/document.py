"""A report as a list of blocks, rendered as HTML, Markdown, plain text, CSV or LaTeX. All its text is plain text."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import escape

VERDICTS = ("pass", "fail", "inconclusive")


@dataclass(frozen=True)
class Heading:
    text: str
    verdict: str | None = None
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: str = ""  # a verdict, "note", "diagnosis" or "code"


@dataclass(frozen=True)
class Table:
    """Cells are text, numbers or None. `formats` gives a column's format for floats, by its header."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    formats: dict[str, str] = field(default_factory=dict)
    folded: bool = False  # detail, which a page shows on request and a terminal leaves out

    def shown(self) -> list[list[str]]:
        return [
            [_shown(cell, self.formats.get(name)) for name, cell in zip(self.header, row, strict=True)]
            for row in self.rows
        ]

    def numeric(self) -> list[bool]:
        return [not any(isinstance(row[column], str) for row in self.rows) for column in range(len(self.header))]

    def to_text(self) -> str:
        rows = [[escape.one_line(cell) for cell in row] for row in (self.header, *self.shown())]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        sides = [str.rjust if numeric else str.ljust for numeric in self.numeric()]
        return "\n".join(
            "  ".join(side(cell, width) for side, cell, width in zip(sides, row, widths, strict=True)).rstrip()
            for row in rows
        )

    def to_markdown(self) -> str:
        header, *rows = ([escape.markdown(cell) for cell in row] for row in (self.header, *self.shown()))
        rule = ["---:" if numeric else "---" for numeric in self.numeric()]
        return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))

    def to_csv(self) -> str:
        return escape.csv_text([self.header, *self.rows])

    def to_latex(self) -> str:
        header, *rows = (" & ".join(map(escape.latex, row)) + r" \\" for row in (self.header, *self.shown()))
        columns = "".join("r" if numeric else "l" for numeric in self.numeric())
        return "\n".join(
            [rf"\begin{{tabular}}{{{columns}}}", r"\hline", header, r"\hline", *rows, r"\hline", r"\end{tabular}", ""]
        )


@dataclass(frozen=True)
class Image:
    caption: str
    data: bytes
    kind: str  # "svg" or "png"
    file: str | None = None  # where the same picture lies beside the Markdown


Block = Heading | Paragraph | Table | Image


def _shown(cell: Any, form: str | None) -> str:
    if cell is None:
        return "—"
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return format(cell, form or ".6g")
    return str(cell)


@dataclass(frozen=True)
class Document:
    title: str
    blocks: Sequence[Block]
    verdict: str | None = None

    def to_html(self) -> str:
        """One page that needs no other file."""
        import base64

        import jinja2

        loader = jinja2.FileSystemLoader(Path(__file__).parent / "templates")
        environment = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
        environment.filters["base64"] = lambda data: base64.b64encode(data).decode()
        blocks = [(type(block).__name__, block) for block in self.blocks]
        page = environment.get_template("page.html").render(document=self, blocks=blocks, verdicts=VERDICTS, zip=zip)
        return escape.printable(page)

    def to_markdown(self) -> str:
        parts = [_markdown(block) for block in (Heading(self.title, self.verdict, 1), *self.blocks)]
        return "\n\n".join(filter(None, parts)) + "\n"

    def to_text(self) -> str:
        return "\n".join(filter(None, map(_text, self.blocks))).strip("\n")


def _markdown(block: Block) -> str:
    if isinstance(block, Heading):
        return f"{'#' * block.level} {escape.markdown(block.text)}" + (
            f": **{block.verdict}**" if block.verdict else ""
        )
    if isinstance(block, Table):
        return f"{escape.markdown(block.caption)}\n\n{block.to_markdown()}".lstrip()
    if isinstance(block, Image):
        return f"![{escape.markdown(block.caption)}]({block.file})" if block.file else ""
    if block.style == "code":
        fence = "`" * max(3, block.text.count("`") + 1)
        return f"{fence}\n{escape.printable(block.text)}\n{fence}"
    return (f"**{block.style.capitalize()}:** " if block.style else "") + escape.markdown(block.text)


def _text(block: Block) -> str:
    if isinstance(block, Heading):
        return f"\n{escape.one_line(block.text)}" + (f": {block.verdict}" if block.verdict else "")
    if isinstance(block, Table):
        return "" if block.folded else block.to_text()
    if isinstance(block, Image):
        return ""
    if block.style == "code":
        return escape.printable(block.text)
    return (f"{block.style}: " if block.style else "") + escape.one_line(block.text)
