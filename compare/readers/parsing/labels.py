"""The names of columns and arrays, such as "mf.Az (Wb/m) @ freq=50": taken apart, compared, and shown in messages."""

import re
from collections.abc import Sequence
from typing import NamedTuple

# "(Wb/m)", "(W/(m*K))" or "[N m]" at the end of a name.
_BRACKETS = re.compile(r"\((?:[^()]|\([^()]*+\))*+\)$|\[[^\[\]]*+\]$")
# Brackets hold no unit after one of these, as in "real(Az)".
_FUNCTION = re.compile(r"re|im|real|imag|imaginary|abs|arg|conj|norm|sqrt", re.IGNORECASE)
# Nor do they if they hold one of these, as in "Az (real)".
_PART_OR_AXIS = re.compile(r"(?:re|im|real|imag|imaginary)(?: part)?|[xyz]", re.IGNORECASE)

# The search for brackets takes quadratic time at worst, so it sees no more of a label than this.
_LONGEST_LABEL = 300
# A message lists no more names than this, however many the file has.
MOST_LISTED = 24


class Label(NamedTuple):
    """A name without its unit, the unit, and what follows an "@"."""

    name: str
    unit: str | None
    setting: str


def split_label(label: str) -> Label:
    """The name, unit and setting of a label. Brackets at the end hold a unit, except in `real(Az)` or `Az (real)`."""
    name, _, setting = label[:_LONGEST_LABEL].partition("@")
    name = name.strip()
    setting = setting.strip()
    brackets = _BRACKETS.search(name)
    if not brackets:
        return Label(name, None, setting)
    before = name[: brackets.start()]
    inside = brackets[0][1:-1].strip()
    if not before or _FUNCTION.fullmatch(before) or _PART_OR_AXIS.fullmatch(inside):
        return Label(name, None, setting)
    return Label(before.strip(), inside or None, setting)


def folded(name: str) -> str:
    """A name without letter case and spaces."""
    return "".join(name.casefold().split())


def printable(text: str) -> str:
    """The text with "?" for each character that cannot be printed."""
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def quoted(text: str, longest: int = 60) -> str:
    """Text from a file in quotes, made short and printable for a message."""
    shown = printable(text[:longest])
    if len(text) > longest:
        return f"'{shown}…'"
    return f"'{shown}'"


def quoted_bytes(text: bytes) -> str:
    """As `quoted`, for text that need not be valid UTF-8."""
    return quoted(text.decode(errors="replace"))


def listed(items: Sequence[str]) -> str:
    """The first items with commas between them, and the count of the others."""
    shown = ", ".join(items[:MOST_LISTED])
    if len(items) > MOST_LISTED:
        return f"{shown} and {len(items) - MOST_LISTED} more"
    return shown
