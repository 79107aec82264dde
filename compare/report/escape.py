"""Users' text stays text, in every format. HTML is escaped by its template."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "[": "{[}", "]": "{]}"},
    **{
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "*": "{*}",
        "·": r"$\cdot$",
        "−": "$-$",
        "≤": r"$\leq$",
        "—": "---",
    },
}


def printable(text: str) -> str:
    """Without the control characters that a terminal would obey, or that XML forbids."""
    return _CONTROL.sub("\ufffd", text)


def one_line(text: str) -> str:
    return " ".join(printable(text).split())


def markdown(text: str) -> str:
    text = re.sub(r"([\\`*\[\]|~$#!]|(?<![^\W_])_|_(?![^\W_]))", r"\\\1", one_line(text))
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("://", ":\\/\\/")
    return re.sub(r"^(\d*)([-+=.)])(?= |$)", r"\1\\\2", text)


def latex(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in one_line(text))


def plot_label(text: str) -> str:
    """matplotlib leaves a label that starts with "_" out of its legend. Its mathtext is off in `figures.STYLE`."""
    text = one_line(text)
    return " " * text.startswith("_") + (text if len(text) <= 70 else text[:69] + "…")


def csv_text(rows: Iterable[Sequence[Any]]) -> str:
    """Numbers in full; text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        return "'" * one_line(value).startswith(("=", "+", "-", "@")) + one_line(value)

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([cell(value) for value in row] for row in rows)
    return text.getvalue()
