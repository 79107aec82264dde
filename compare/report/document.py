"""A report as a list of blocks, rendered as HTML, Markdown, plain text, CSV or LaTeX. All its text is plain text."""

import base64
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import escape

if TYPE_CHECKING:
    import jinja2

VERDICTS = ("pass", "fail", "inconclusive", "unsupported")
FLOAT_FORMAT = ".6g"  # of a column that names none
TEMPLATES = Path(__file__).parent / "templates"


@dataclass(frozen=True)
class Heading:
    text: str
    verdict: str | None = None
    level: int = 2  # 1 is the document's title


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: str = ""  # a verdict, "note", "diagnosis", "next" or "code"


@dataclass(frozen=True)
class Table:
    """Cells are text, numbers or None. `formats` gives a column's format for floats, by its header."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    formats: dict[str, str] = field(default_factory=dict)
    folded: bool = False  # detail, which a page shows on request and a terminal leaves out

    def shown(self) -> list[list[str]]:
        """The rows as a reader sees them, not yet escaped."""
        formats = [self.formats.get(name, FLOAT_FORMAT) for name in self.header]
        rows = []
        for row in self.rows:
            rows.append([_cell_text(cell, form) for cell, form in zip(row, formats, strict=True)])
        return rows

    def numeric(self) -> list[bool]:
        """For each column, whether it holds no words, or figures beside them. Such a column is set to the right."""
        numeric = []
        for column in range(len(self.header)):
            cells = [row[column] for row in self.rows]
            texts = [cell for cell in cells if isinstance(cell, str)]
            has_numbers = any(isinstance(cell, int | float) for cell in cells)
            numeric.append(has_numbers or not texts or self.header[column] in self.formats)
        return numeric

    def _escaped(self, escaped: Callable[[str], str]) -> list[list[str]]:
        """The header and then the rows, with each cell escaped for one format."""
        return [list(map(escaped, row)) for row in (self.header, *self.shown())]

    def to_text(self) -> str:
        """In aligned columns, for a terminal."""
        rows = self._escaped(escape.one_line)
        for column, numeric in enumerate(self.numeric()):
            width = max(len(row[column]) for row in rows)
            padded = str.rjust if numeric else str.ljust
            for row in rows:
                row[column] = padded(row[column], width)
        return "\n".join("  ".join(row).rstrip() for row in rows)

    def to_markdown(self) -> str:
        """A pipe table, without the caption."""
        header, *rows = self._escaped(escape.markdown)
        rule = ["---:" if numeric else "---" for numeric in self.numeric()]
        return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))

    def to_csv(self) -> str:
        """With all the digits of each number."""
        return escape.csv_text([self.header, *self.rows])

    def to_latex(self) -> str:
        """A `tabular` that needs no package, without the caption."""
        header, *rows = (" & ".join(row) + r" \\" for row in self._escaped(escape.latex))
        alignment = "".join("r" if numeric else "l" for numeric in self.numeric())
        lines = [
            rf"\begin{{tabular}}{{{alignment}}}",
            r"\hline",
            header,
            r"\hline",
            *rows,
            r"\hline",
            r"\end{tabular}",
        ]
        return "\n".join(lines) + "\n"


def _cell_text(cell: Any, float_format: str) -> str:
    if cell is None:
        return "—"
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return format(cell, float_format)
    if isinstance(cell, int):
        return f"{cell:,}"
    return str(cell)


@dataclass(frozen=True)
class Image:
    caption: str
    data: bytes
    kind: str  # "svg" or "png"
    file: str | None = None  # where the same picture lies beside the Markdown


Block = Heading | Paragraph | Table | Image
_KINDS = {kind.__name__: kind for kind in (Heading, Paragraph, Table, Image)}


def block_data(block: Block) -> list[Any]:
    """The block as data that JSON can hold."""
    members = asdict(block)
    if isinstance(block, Image):
        members["data"] = base64.b64encode(block.data).decode()
    return [type(block).__name__, members]


def block_of(data: list[Any]) -> Block:
    """The inverse of `block_data`."""
    kind, members = data
    if _KINDS[kind] is Image:
        members = members | {"data": base64.b64decode(members["data"])}
    return _KINDS[kind](**members)


@dataclass(frozen=True)
class Document:
    title: str
    blocks: Sequence[Block]
    verdict: str | None = None  # shown beside the title

    def to_html(self) -> str:
        """One page that needs no other file."""
        blocks = [(type(block).__name__, block) for block in self.blocks]
        page = page_template().render(document=self, blocks=blocks, verdicts=VERDICTS, zip=zip)
        return escape.printable(page)

    def to_markdown(self) -> str:
        """With links to the images' files. An image without a file is left out."""
        title = Heading(self.title, self.verdict, level=1)
        texts = map(_markdown, [title, *self.blocks])
        return "\n\n".join(filter(None, texts)) + "\n"

    def to_text(self) -> str:
        """For a terminal: without the title, the images and the folded tables."""
        texts = map(_text, self.blocks)
        return "\n".join(filter(None, texts)).strip("\n")


@cache
def page_template() -> "jinja2.Template":
    import jinja2  # slow to load, and a terminal does not need it

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = lambda data: base64.b64encode(data).decode()
    return environment.get_template("page.html")


def _markdown(block: Block) -> str:
    match block:
        case Heading():
            heading = f"{'#' * block.level} {escape.markdown(block.text)}"
            return f"{heading}: **{block.verdict}**" if block.verdict else heading
        case Table():
            return f"{escape.markdown(block.caption)}\n\n{block.to_markdown()}".lstrip()
        case Image():
            return f"![{escape.markdown(block.caption)}]({block.file})" if block.file else ""
        case Paragraph(style="code"):
            fence = "`" * max(3, block.text.count("`") + 1)  # longer than any run in the text
            return f"{fence}\n{escape.printable(block.text)}\n{fence}"
        case Paragraph():
            text = escape.markdown(block.text)
            return f"**{block.style.capitalize()}:** {text}" if block.style else text


def _text(block: Block) -> str:
    match block:
        case Heading():
            heading = f"\n{escape.one_line(block.text)}"
            return f"{heading}: {block.verdict}" if block.verdict else heading
        case Table():
            return "" if block.folded else block.to_text()
        case Image():
            return ""
        case Paragraph(style="code"):
            return escape.printable(block.text)
        case Paragraph():
            text = escape.one_line(block.text)
            return f"{block.style}: {text}" if block.style else text
