"""Where a table's header and rows are, and what parts its cells."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from ...cases.errors import InputError
from .labels import folded, quoted, split_label
from .numerals import is_number
from .table_cells import DELIMITERS, SPACES, filled, header_readings, split_row

_SAMPLE = 24
_LONGEST_PREAMBLE = 1000
# What a damaged or missing number looks like. A line of these is a row, never a title or a header.
_NUMBER_LIKE = re.compile(
    r"[(+-]*\.?[0-9].*|[-*?.]+|#[A-Z/0]+[!?]?|n/?a|n\.a\.|null|none|missing|failed|diverged", re.IGNORECASE
)
_USUAL_NAME = re.compile(r"[hntxyz]|cells|elements|dofs|time|speed|torque|force|loss|file|level|mesh")
_UNIT = re.compile(r"\[.*\]|\(.*\)|-?|[mcµu]?m|m?s|m?T|k?W|N[ .*·]?m?|Wb/m|A/m\^?[2²]|rad/s|m/s|rpm|Hz")


class Line(NamedTuple):
    """A line of the file, without its comment mark if it has one."""

    number: int
    text: str
    commented: bool = False


@dataclass(frozen=True)
class Layout:
    """How to read the lines that are neither empty nor comments."""

    delimiter: str
    first_row: int  # index into those lines
    width: int
    names: tuple[str, ...] = ()
    header: Line | None = None
    doubt: str = ""  # why the file must be refused, should this be its layout


def find_layout(source: str, lines: list[Line], comments: list[Line], delimiter: str | None) -> Layout:
    """The layout under the delimiter that suits the rows and the header best. `lines` are the first and last ones."""
    ranked = []
    for candidate in [delimiter] if delimiter else DELIMITERS:
        rows = [cells for line in lines[-_SAMPLE:] if any(map(is_number, cells := split_row(line.text, candidate)))]
        parted = [cells for cells in rows if len(cells) > 1]
        if rows and (delimiter or candidate == SPACES or 2 * len(parted) >= len(rows) > 0):
            layout = _layout(lines, comments, candidate, rows)
            ranked.append((_merit(layout, rows, lines), layout))
    if not ranked:
        place = f" (line {lines[-1].number} is {quoted(lines[-1].text)})" if lines else ""
        raise InputError(f"{source}: holds no row of numbers{place}")
    layout = max(ranked, key=lambda entry: entry[0])[1]
    if layout.doubt:
        raise InputError(f"{source}: {layout.doubt}")
    return layout


def _merit(layout: Layout, rows: list[list[str]], lines: list[Line]) -> tuple[bool, ...]:
    """Ties go to the earlier of `DELIMITERS`."""
    explains_most = 2 * len(rows) >= len(lines[layout.first_row :][-_SAMPLE:])
    fits_header = bool(layout.names) and 2 * sum(_fits(cells, layout.width) for cells in rows) >= len(rows)
    is_tidy = 2 * sum(any(map(_holds_several_numbers, cells)) for cells in rows) <= len(rows)
    has_header = bool(layout.names or layout.doubt)
    is_plain = fits_header and (layout.width > 1 or _is_usual(layout.names[0]))
    return explains_most, layout.delimiter == ";", is_tidy, is_plain, has_header


def _holds_several_numbers(cell: str) -> bool:
    words = re.split(r"[\s,;]+", cell)
    return len(words) > 1 and not is_number(cell) and all(map(is_number, words))


def _fits(cells: list[str], width: int) -> bool:
    return len(filled(cells)) <= width <= len(cells)


def _layout(lines: list[Line], comments: list[Line], delimiter: str, rows: list[list[str]]) -> Layout:
    counts = Counter(len(filled(cells)) for cells in rows if 2 * sum(map(is_number, cells)) >= len(filled(cells)))
    counts = counts or Counter(len(filled(cells)) for cells in rows)
    width = max(counts, key=lambda count: (counts[count], count))
    start = _first_sound_row(lines, delimiter, width, rows)
    while start and not _is_wordy(lines[start - 1].text, delimiter, width):
        start -= 1
    above = sorted([*lines[:start], *(line for line in comments if line.number < lines[start].number)])
    layout = _with_header(Layout(delimiter, start, width), above, rows)
    for line in lines[: layout.first_row]:
        cells = filled(split_row(line.text, delimiter))
        if line != layout.header and len(cells) > 1 and 2 * sum(map(is_number, cells)) > len(cells):
            doubt = f"line {line.number}: a row of numbers stands above the text on line {lines[start - 1].number}"
            return Layout(delimiter, start, width, layout.names, doubt=doubt)
    return layout


def _first_sound_row(lines: list[Line], delimiter: str, width: int, rows: list[list[str]]) -> int:
    """The first line with a number in each column that mostly has one; failing that, the first with any number."""
    tally = Counter(column for cells in rows for column, cell in enumerate(cells[:width]) if is_number(cell))
    numeric = [column for column, count in tally.items() if 2 * count >= len(rows)] or list(tally)
    for index, line in enumerate(lines[:_LONGEST_PREAMBLE]):
        cells = split_row(line.text, delimiter)
        if numeric and _fits(cells, width) and all(is_number(cells[column]) for column in numeric):
            return index
    return next(index for index, line in enumerate(lines) if any(map(is_number, split_row(line.text, delimiter))))


def _is_wordy(text: str, delimiter: str, width: int) -> bool:
    """Whether a line may be a title or a header, and not a damaged row."""
    cells = [cell for cell in header_readings(text, delimiter)[0] if cell]
    if not cells or _is_usual(cells[0]) or _are_units(cells):
        return True
    like = [bool(_NUMBER_LIKE.fullmatch(cell)) or is_number(cell) for cell in cells]
    if len(cells) == width and any(map(is_number, cells)):
        return False
    return not like[0] and 2 * sum(like) < len(cells)


def _is_usual(name: str) -> bool:
    return bool(_USUAL_NAME.fullmatch(folded(split_label(name).name)))


def _are_units(cells: list[str]) -> bool:
    return any(cell.strip("-") for cell in cells) and all(
        _UNIT.fullmatch(cell) and not _NUMBER_LIKE.fullmatch(cell.strip("-")) for cell in cells
    )


def _names(line: Line, layout: Layout, rows: list[list[str]]) -> list[str] | None:
    """The line as one name for each column, if it can be read so."""
    for delimiter in (layout.delimiter, *(DELIMITERS if line.commented else ())):
        for names in header_readings(line.text, delimiter):
            if len(names) == 1 and "," in names[0]:
                continue
            fits = len(names) >= layout.width and 2 * sum(_fits(cells, len(names)) for cells in rows) >= len(rows)
            if fits and (_is_usual(names[0]) or not any(map(is_number, names))) and re.search(r"\w", line.text):
                return names
    return None


def _with_header(layout: Layout, above: list[Line], rows: list[list[str]]) -> Layout:
    """Choose the header among the lines above the rows."""
    plain = [line for line in above if not line.commented]
    units: list[str] = []
    cells = split_row(plain[-1].text, layout.delimiter) if plain else []
    if _are_units(cells) and any(_names(line, layout, rows) for line in above[-_SAMPLE:] if line < plain[-1]):
        units, above, plain = cells, [line for line in above if line != plain[-1]], plain[:-1]
    candidates = [*plain[-1:], *(line for line in reversed(above[-_SAMPLE:]) if line.commented)]
    for line in candidates:
        names = _names(line, layout, rows)
        if names is None and not line.commented and layout.delimiter != SPACES:
            names = header_readings(line.text, layout.delimiter)[0]
            names = names if sum(map(bool, names)) > 1 else None  # the first row is then refused for its width
        if names and (not line.commented or line == above[-1] or any(map(_is_usual, names))):
            doubt = _second_header(line, names, above, layout, rows)
            return Layout(layout.delimiter, layout.first_row, len(names), _with_units(names, units), line, doubt)
    return Layout(layout.delimiter, layout.first_row, layout.width, doubt=_unfit_header(plain, layout))


def _with_units(names: list[str], units: list[str]) -> tuple[str, ...]:
    units = [unit.strip("[]()-") for unit in units] + [""] * len(names)
    return tuple(f"{name} [{unit}]" if unit else name for name, unit in zip(names, units, strict=False))


def _second_header(header: Line, names: list[str], above: list[Line], layout: Layout, rows: list[list[str]]) -> str:
    """A line of text under a header is a damaged row; it must not take the header's place."""
    if header.commented or any(map(_is_usual, names)):
        return ""
    for line in reversed([line for line in above if line.number < header.number][-_SAMPLE:]):
        other = _names(line, layout, rows)
        if other and (_is_usual(other[0]) or (not line.commented and line.number == header.number - 1)):
            return (
                f"line {header.number}: {quoted(header.text)} holds no number, and line {line.number} could be the "
                "header as well; mend the row, or remove the title"
            )
    return ""


def _unfit_header(plain: list[Line], layout: Layout) -> str:
    """What looks like a header must not pass for a title because of its width, or of a damaged row under it."""
    for line in plain[:-1]:
        names = header_readings(line.text, layout.delimiter)[0]
        if len(names) == layout.width > 1 and (layout.delimiter != SPACES or _is_usual(names[0])):
            return f"line {plain[-1].number}: {quoted(plain[-1].text)} stands under the header, but is no row"
    for line in plain[-1:]:
        names = max((header_readings(line.text, delimiter)[0] for delimiter in DELIMITERS), key=len)
        if names and _is_usual(names[0]) and 2 * sum(map(_is_usual, names)) >= len(names):
            return (
                f"line {line.number}: the header has {len(names)} names, but the rows have {layout.width} cells; "
                "use one delimiter throughout, and quote names that hold it"
            )
    return ""
