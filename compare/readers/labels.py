"""The name of a column or an array, taken apart: "mf.Az (Wb/m) @ freq=50"."""

import re
from typing import NamedTuple

_UNIT = re.compile(r"\((?:[^()]|\([^()]*+\))*+\)$|\[[^\[\]]*+\]$")
_FUNCTION = re.compile(r"re|im|real|imag|imaginary|abs|arg|conj|norm|sqrt", re.IGNORECASE)
_NO_UNIT = re.compile(r"(?:re|im|real|imag|imaginary)(?: part)?|[xyz]", re.IGNORECASE)
_LONGEST = 300


class Label(NamedTuple):
    """A name without its unit, the unit, and what follows an "@"."""

    name: str
    unit: str | None
    setting: str


def split_label(label: str) -> Label:
    """Brackets at the end hold a unit, except in `real(Az)` or `Az (real)`."""
    name, _, setting = (part.strip() for part in label[:_LONGEST].partition("@"))
    match = _UNIT.search(name)
    if match:
        before, unit = name[: match.start()].strip(), match[0][1:-1].strip()
        is_call = _FUNCTION.fullmatch(name[: match.start()])
        if before and not is_call and not _NO_UNIT.fullmatch(unit):
            return Label(before, unit or None, setting)
    return Label(name, None, setting)


def folded(name: str) -> str:
    """A name without letter case and spaces."""
    return "".join(name.casefold().split())


def quoted(text: str, longest: int = 60) -> str:
    """Text from a file, made short and printable for a message."""
    shown = "".join(letter if letter.isprintable() else "?" for letter in text[:longest])
    return f"'{shown}…'" if len(text) > longest else f"'{shown}'"
