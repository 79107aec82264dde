"""Which of the lines above a table's rows is its header."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from ..parsing.labels import folded, quoted, split_label
from .cells import DELIMITERS, SPACES, fits_width, header_readings, split_header, split_row
from .lines import Line
from .numerals import is_number

# A header is looked for among so many lines above the rows, which bounds the work on a long preamble.
_NEAREST_LINES = 24

# What a damaged or missing number looks like. A line of these is a row, never a title or a header.
_NUMBER_LIKE = re.compile(
    r"[(+-]*\.?[0-9].*|[-*?.]+|#[A-Z/0]+[!?]?|n/?a|n\.a\.|null|none|missing|failed|diverged", re.IGNORECASE
)
# Names of columns in the tables that eddybench takes. One of them speaks for a header and against a title.
_USUAL_NAME = re.compile(r"[hntxyz]|cells|elements|dofs|time|speed|torque|force|loss|file|level|mesh")
_UNIT = re.compile(r"\[.*\]|\(.*\)|-?|[mcµu]?m|m?s|m?T|k?W|N[ .*·]?m?|Wb/m|A/m\^?[2²]|rad/s|m/s|rpm|Hz")


@dataclass(frozen=True)
class Sample:
    """Some rows of a table, cut at one delimiter. Each has at least one number."""

    delimiter: str
    rows: list[list[str]]
    width: int  # the count of cells that most of them have

    def mostly_fits(self, width: int) -> bool:
        """Whether at least half of the rows have so many cells."""
        fitting = sum(fits_width(cells, width) for cells in self.rows)
        return fitting >= len(self.rows) / 2


class Header(NamedTuple):
    """The outcome of the search. A table without a header has no line and no names."""

    line: Line | None = None
    names: tuple[str, ...] = ()
    objection: str = ""  # why the file must be refused, should this be the way to read it


def find_header(above: list[Line], sample: Sample) -> Header:
    """The header among the lines above the rows: the last one that is no comment, or else a comment, nearest first."""
    units, above = _split_off_units(above, sample)
    plain = [line for line in above if not line.commented]
    if plain:
        line = plain[-1]
        names = _plain_names(line, sample)
        if names:
            objection = _objection_to_header(line, names, above, sample)
            return Header(line, _with_units(names, units), objection)
    for line in reversed(above[-_NEAREST_LINES:]):
        names = _fitting_names(line, sample) if line.commented else None
        # Any remark may have as many words as there are columns, so it takes more to make one the header.
        if names and (line == above[-1] or any(map(is_usual_name, names))):
            return Header(line, _with_units(names, units))
    return Header(objection=_objection_to_no_header(plain, sample))


def is_usual_name(name: str) -> bool:
    """Whether a column's name is a common one, whatever its letter case and unit."""
    return bool(_USUAL_NAME.fullmatch(folded(split_label(name).name)))


def may_precede_rows(text: str, sample: Sample) -> bool:
    """Whether a line may be a title, a header or a row of units, and not a damaged row."""
    cells = [cell for cell in split_header(text, sample.delimiter) if cell]
    if not cells or is_usual_name(cells[0]) or _are_units(cells):
        return True
    if len(cells) == sample.width and any(map(is_number, cells)):
        return False
    if _looks_like_number(cells[0]):
        return False
    return sum(map(_looks_like_number, cells)) < len(cells) / 2


def _looks_like_number(cell: str) -> bool:
    return bool(_NUMBER_LIKE.fullmatch(cell)) or is_number(cell)


def _are_units(cells: list[str]) -> bool:
    """Whether each cell is a unit, a dash or empty, and one at least is a unit."""
    for cell in cells:
        if not _UNIT.fullmatch(cell) or _NUMBER_LIKE.fullmatch(cell.strip("-")):
            return False
    return any(cell.strip("-") for cell in cells)


def _split_off_units(above: list[Line], sample: Sample) -> tuple[list[str], list[Line]]:
    """The cells of a row of units, if there is one, and the other lines.

    Such a row has a header above it. Without one, "s,T" are names.
    """
    plain = [line for line in above if not line.commented]
    if not plain:
        return [], above
    last = plain[-1]
    cells = split_row(last.text, sample.delimiter)
    earlier = [line for line in above[-_NEAREST_LINES:] if line.number < last.number]
    if _are_units(cells) and any(_fitting_names(line, sample) for line in earlier):
        return cells, [line for line in above if line != last]
    return [], above


def _with_units(names: list[str], units: list[str]) -> tuple[str, ...]:
    """The names, each with its unit in brackets if it has one."""
    labels = list(names)
    for column, cell in enumerate(units[: len(names)]):
        unit = cell.strip("[]()-")
        if unit:
            labels[column] += f" [{unit}]"
    return tuple(labels)


def _fitting_names(line: Line, sample: Sample) -> list[str] | None:
    """The line as one name for each column, if it can be read so. A comment may have a delimiter of its own."""
    if not re.search(r"\w", line.text):
        return None
    delimiters = [sample.delimiter]
    if line.commented:
        delimiters += DELIMITERS
    for delimiter in delimiters:
        for names in header_readings(line.text, delimiter):
            if _can_name_columns(names, sample):
                return names
    return None


def _can_name_columns(names: list[str], sample: Sample) -> bool:
    """Whether there is one name for each column, and they are not a row of numbers."""
    if len(names) == 1 and "," in names[0]:
        return False  # these are several names, cut at the wrong delimiter
    if len(names) < sample.width or not sample.mostly_fits(len(names)):
        return False
    return is_usual_name(names[0]) or not any(map(is_number, names))


def _plain_names(line: Line, sample: Sample) -> list[str] | None:
    """The names in a line that is no comment.

    Several names between true delimiters are a header even if they do not fit. The first row is then refused.
    """
    names = _fitting_names(line, sample)
    if names or sample.delimiter == SPACES:
        return names
    names = split_header(line.text, sample.delimiter)
    nonempty = [name for name in names if name]
    return names if len(nonempty) > 1 else None


def _objection_to_header(header: Line, names: list[str], above: list[Line], sample: Sample) -> str:
    """Why the line may be a damaged row under the true header, whose place it must not take; or ""."""
    if any(map(is_usual_name, names)):
        return ""
    earlier = [line for line in above if line.number < header.number]
    for line in reversed(earlier[-_NEAREST_LINES:]):
        other_names = _fitting_names(line, sample)
        if not other_names:
            continue
        is_just_above = not line.commented and line.number == header.number - 1
        if is_just_above or is_usual_name(other_names[0]):
            return (
                f"line {header.number}: {quoted(header.text)} holds no number, and line {line.number} could be the "
                "header as well; mend the row, or remove the title"
            )
    return ""


def _objection_to_no_header(plain: list[Line], sample: Sample) -> str:
    """Why these lines are not all titles; or "".

    A header must not pass for a title because of a damaged row under it, or because of its width.
    """
    if not plain:
        return ""
    *earlier, last = plain
    for line in earlier:
        names = split_header(line.text, sample.delimiter)
        if sample.width <= 1 or len(names) != sample.width:
            continue
        # Between spaces, any title of so many words would fit.
        if sample.delimiter != SPACES or is_usual_name(names[0]):
            return f"line {last.number}: {quoted(last.text)} stands under the header, but is no row"

    readings = [split_header(last.text, delimiter) for delimiter in DELIMITERS]
    names = max(readings, key=len)
    usual_count = sum(map(is_usual_name, names))
    if names and is_usual_name(names[0]) and usual_count >= len(names) / 2:
        return (
            f"line {last.number}: the header has {len(names)} names, but the rows have {sample.width} cells; "
            "use one delimiter throughout, and quote names that hold it"
        )
    return ""
