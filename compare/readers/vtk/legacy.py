"""What is checked in a legacy .vtk file before the VTK library sees it."""

import re

from ....cases.errors import InputError
from ..parsing.labels import quoted

_SIGNATURE = b"# vtk datafile"
_DATASET = re.compile(rb"^\s*+(?P<form>ASCII|BINARY)\s++DATASET\s++(?P<kind>\w++)", re.MULTILINE | re.IGNORECASE)
_READ_KINDS = (b"UNSTRUCTURED_GRID", b"POLYDATA", b"STRUCTURED_GRID")
_DECLARED_COUNT = re.compile(
    rb"^[ \t]*+(?P<section>POINTS|CELLS|CELL_TYPES|POLYGONS|POINT_DATA|CELL_DATA)[ \t]++(?P<count>[0-9]{1,30})\b",
    re.MULTILINE | re.IGNORECASE,
)
# Only the signature and a line for the title stand before the words ASCII or BINARY.
_HEADER_BYTES = 4096

# VTK fills a text array that the file's end cuts short with whatever is in memory, but objects to a word in it.
# So this empty section is put after the end of a text file.
LAST_SECTION = b"\n\nFIELD end 0\n"


def is_legacy(data: bytes) -> bool:
    """Whether the bytes start as a legacy VTK file does."""
    return data[: len(_SIGNATURE)].lower() == _SIGNATURE


def check_legacy(source: str, data: bytes) -> bool:
    """Refuse other kinds of data set, and counts that the file is too short for. Return whether the file is text."""
    header = _DATASET.search(data, 0, _HEADER_BYTES)
    if not header:
        raise InputError(f"{source}: its header lacks ASCII or BINARY, and DATASET; is the file cut short?")
    kind = header["kind"]
    if kind.upper() not in _READ_KINDS:
        raise InputError(f"{source}: holds a VTK {quoted(kind.decode())}; save it as an unstructured grid")
    for declaration in _DECLARED_COUNT.finditer(data):
        count = int(declaration["count"])
        if count > len(data):
            section = declaration["section"].decode()
            raise InputError(
                f"{source}: {section} declares {count:,} entries, more than the file has bytes; is it cut short?"
            )
    return header["form"].upper() == b"ASCII"
