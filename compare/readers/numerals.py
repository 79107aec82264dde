"""One number as people and programs spell it."""

import re
from collections.abc import Callable, Iterable
from typing import Literal

DecimalMark = Literal[".", ",", "grouped", "unknown"]

_MANTISSA = r"(?:[0-9]++(?:[.,' ][0-9]++)*+[.]?|[.,][0-9]++)"
# Fortran drops the letter from an exponent of three digits.
_UNSIGNED = rf"{_MANTISSA}(?:[edq][+-]?[0-9]++|(?<=[0-9])[+-][0-9]{{3}}(?![0-9.,]|e[+-]?[0-9]|\s*\*?[ij]))?"
_REAL = re.compile(rf"([+-]?)({_MANTISSA})(?:[edq]([+-]?[0-9]++)|([+-][0-9]{{3}}))?", re.IGNORECASE)
_SUM = re.compile(rf"(?:([+-]?{_UNSIGNED})\s*+(?=[+-]))?([+-]?|\+-)\s*+({_UNSIGNED})\s*+\*?(?:[ij]|im)", re.IGNORECASE)
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\1[0-9]{3})*+(?:(?!\1)[.,]([0-9]++))?")
_SIMPLE = re.compile(r"-?(?:0|[0-9]++(?!\.[0-9]{3}$))(?:\.[0-9]++)?(?:[eE][+-]?[0-9]++)?")
_PLAIN = re.compile(r"[0-9]*+[.,]?[0-9]*+")
_EITHER = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_NOT_FINITE = re.compile(r"[+-]?(?:nan(?:\(\w*\))?|inf|infinity)", re.IGNORECASE)


class AmbiguousNumberError(ValueError):
    """A number such as 1,234 in a table that does not show which mark is the decimal one."""


def parse(cell: str, decimal_mark: Callable[[], DecimalMark]) -> float | complex:
    """The value of a cell, or `ValueError`. `decimal_mark` is asked only where the cell alone does not tell."""
    if _SIMPLE.fullmatch(cell):
        return float(cell)
    if cell.startswith("(") and cell.endswith(")"):
        parts = cell[1:-1].split(";" if ";" in cell else ",")
        if len(parts) == 2 and not parts[1].endswith(("i", "j")):
            return complex(*(_real(part.strip(), lambda: ".") for part in parts))
        return _complex(cell[1:-1].strip(), decimal_mark)
    if cell.endswith(("i", "j", "I", "J", "im")):
        return _complex(cell, decimal_mark)
    return _real(cell, decimal_mark)


def is_number(cell: str) -> bool:
    """Whether a cell spells a number, finite or not."""
    try:
        parse(cell, lambda: ".")
    except ValueError as error:
        return isinstance(error, AmbiguousNumberError)
    return True


def find_decimal_mark(cells: Iterable[str], *, semicolons: bool) -> DecimalMark:
    """What the commas in these cells are: decimal marks (","), thousands marks ("grouped"), absent (".") or unknown."""
    commas = points = ungrouped = False
    for cell in cells:
        if "," not in cell:
            if match := _REAL.fullmatch(cell):
                points |= "." in cell
                ungrouped |= match[2].isdigit() and len(match[2]) > 3
        elif (match := _REAL.fullmatch(cell)) and is_number(cell):
            if not _is_either(match):
                return "grouped" if match[2].count(",") > 1 or "." in match[2].partition(",")[2] else ","
            commas = True
        elif not cell.startswith("(") and is_number(cell):
            return ","
    if not commas:
        return "."
    return "," if (semicolons or ungrouped) and not points else "unknown"


def _complex(cell: str, decimal_mark: Callable[[], DecimalMark]) -> complex:
    match = _SUM.fullmatch(cell)
    if not match:
        raise ValueError(cell)
    imaginary = _real(match[2][-1:] + match[3], decimal_mark)
    return complex(_real(match[1], decimal_mark) if match[1] else 0.0, imaginary)


def _is_either(match: re.Match[str]) -> bool:
    return not (match[3] or match[4]) and bool(_EITHER.fullmatch(match[2]))


def _real(cell: str, decimal_mark: Callable[[], DecimalMark]) -> float:
    match = _REAL.fullmatch(cell)
    if not match:
        if _NOT_FINITE.fullmatch(cell):
            return float(cell.partition("(")[0])
        raise ValueError(cell)
    sign, mantissa, exponent, bare_exponent = match.groups()
    if bare_exponent and "." not in mantissa and "," not in mantissa:
        raise ValueError(cell)
    if _is_either(match):
        mantissa = _settled(mantissa, decimal_mark())
    elif not _PLAIN.fullmatch(mantissa):
        mantissa = _without_groups(mantissa)
    return float(f"{sign}{mantissa.replace(',', '.')}e{exponent or bare_exponent or 0}")


def _settled(mantissa: str, mark: DecimalMark) -> str:
    """1,234 or 1.234, given what the rest of the table shows."""
    if "." in mantissa and mark != ",":
        return mantissa
    if "," in mantissa and mark in (",", "grouped"):
        return mantissa if mark == "," else mantissa.replace(",", "")
    raise AmbiguousNumberError(mantissa)


def _without_groups(mantissa: str) -> str:
    match = _GROUPED.fullmatch(mantissa)
    if not match:
        raise ValueError(mantissa)
    whole = mantissa[: match.start(2) - 1] if match[2] else mantissa
    return f"{whole.replace(match[1], '')}.{match[2] or ''}"
