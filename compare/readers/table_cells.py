"""One line of a table, cut into cells."""

import re

SPACES = " "
DELIMITERS = (";", "\t", ",", "|", SPACES)

_QUOTED = r'"(?:[^"]|"")*+"'
_CELL = {
    delimiter: re.compile(rf"(?:^|[{delimiter}])( *+(?:{_QUOTED})?(?:\([^()]*+\)|[^{delimiter}])*+)")
    for delimiter in DELIMITERS
}
_WORD = re.compile(rf"(?:{_QUOTED}|'[^']*+'(?!\S))?(?:\([^()]*+\)|\[[^\[\]]*+\]|\S)*+")
_SPACED_SUM = re.compile(r"(?<=[0-9.]) ++([+-]) ++(?=[0-9.][0-9.eE+-]*+[ij]\b)")
_SPECIAL = re.compile(r"""["'(\[]|[+-] """)
_SETTING = re.compile(r"[\w.]++=|[0-9]++:$")


def may_hold_delimiters(line: str) -> bool:
    """Whether a cell of this line may be quoted, bracketed or a sum with spaces."""
    return bool(_SPECIAL.search(line))


def split_row(line: str, delimiter: str) -> list[str]:
    """The trimmed cells of a line. Quotes and parentheses keep a cell together."""
    if not may_hold_delimiters(line):
        return line.split() if delimiter == SPACES else [cell.strip() for cell in line.split(delimiter)]
    if delimiter == SPACES:
        return [_unquoted(word) for word in _WORD.findall(_SPACED_SUM.sub(r"\1", line)) if word]
    return [_unquoted(cell.strip()) for cell in _CELL[delimiter].findall(" " + line)]


def filled(cells: list[str]) -> list[str]:
    """The cells without the empty ones that trailing delimiters leave."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def header_readings(line: str, delimiter: str) -> list[list[str]]:
    """The ways to cut a line into names, the likeliest first. A name may hold spaces, a unit and settings."""
    readings = [_joined(filled(split_row(line, delimiter)), delimiter)]
    if delimiter == SPACES:
        readings.append([_unquoted(name.strip()) for name in re.split(r"\s\s+|\t", line.strip())])
    return readings


def _joined(cells: list[str], delimiter: str) -> list[str]:
    names: list[list[str]] = []
    in_settings = False
    for cell in cells:
        is_tail = delimiter == SPACES and cell.startswith(("(", "[", "@"))
        if names and (is_tail or (in_settings and "@" not in cell and _SETTING.match(cell))):
            names[-1].append(cell)
            in_settings |= "@" in cell
        else:
            names.append([cell])
            in_settings = "@" in cell
    return [(" " if delimiter == SPACES else f"{delimiter} ").join(parts) for parts in names]


def _unquoted(cell: str) -> str:
    if len(cell) > 1 and cell[0] == cell[-1] and cell[0] in "\"'":
        return cell[1:-1].replace('""', '"').strip()
    return cell
