"""What is checked before the VTK library sees a file: that it is whole, and its size once unpacked."""

import base64
import binascii
import re
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from ...cases import limits
from ...cases.errors import InputError
from .labels import quoted
from .number_stream import parse_numbers
from .xml_tree import count_attribute, parse_xml

_APPENDED = re.compile(rb"<AppendedData\b([^<>]*+)>\s*+_?")
_DECLARED = re.compile(
    rb"^[ \t]*+(POINTS|CELLS|CELL_TYPES|POLYGONS|POINT_DATA|CELL_DATA)[ \t]++([0-9]{1,30})\b",
    re.MULTILINE | re.IGNORECASE,
)
_COUNTS = {"Points": "NumberOfPoints", "PointData": "NumberOfPoints", "CellData": "NumberOfCells"}
_DATASET = re.compile(rb"^\s*+(ASCII|BINARY)\s++DATASET\s++(\w++)", re.MULTILINE | re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class XmlFile:
    """A VTK XML file, with its appended data apart."""

    root: Element
    appended: memoryview
    appended_is_raw: bool


def split_xml(source: str, data: bytes) -> XmlFile:
    """Parse the XML. Appended data is not XML, and is cut off first."""
    match = _APPENDED.search(data)
    if not match:
        return XmlFile(parse_xml(source, data), memoryview(b""), False)
    root = parse_xml(source, data[: match.start()] + b"</VTKFile>")
    end = data.rfind(b"</AppendedData>")
    if end < match.end():
        raise InputError(f"{source}: <AppendedData> does not end; is the file cut short?")
    return XmlFile(root, memoryview(data)[match.end() : end], b"raw" in match[1])


def unpacked_size(source: str, file: XmlFile) -> int:
    """The bytes that a .vtu file declares, by its counts and by the headers of its compressed arrays."""
    total, layouts = 0, set()
    for piece in file.root.iter("Piece"):
        points, cells = (count_attribute(source, piece, name, 0) for name in ("NumberOfPoints", "NumberOfCells"))
        counts = {"Points": points, "PointData": points, "Cells": cells, "CellData": cells}
        arrays = [(part.tag, array) for part in piece for array in part if array.tag == "DataArray"]
        total += 24 * points + 9 * cells
        for section, array in arrays:
            components = max(count_attribute(source, array, "NumberOfComponents", 1), 1)
            declared = counts.get(section, 0) * components * _item_size(array)
            total += max(declared if section != "Points" else 0, _size_by_header(source, file, array))
        if points:
            layouts.add(frozenset(_layout(section, array) for section, array in arrays if section.endswith("Data")))
    limits.require_within(total, limits.UNPACKED_BYTES, f"{source}: bytes once unpacked")
    if len(layouts) > 1:
        raise InputError(f"{source}: its pieces do not all have the same arrays")
    return total


def check_text_arrays(source: str, file: XmlFile) -> bool:
    """VTK ignores what follows the numbers it needs, so count them. Return whether any field or point is text."""
    arrays = [
        (piece, part.tag, array)
        for piece in file.root.iter("Piece")
        for part in piece
        for array in part
        if array.get("format") == "ascii" and array.get("type", "").startswith("Float") and part.tag in _COUNTS
    ]
    for piece, section, array in arrays:
        place = f"{source}: array {quoted(array.get('Name', section))}"
        rows = count_attribute(source, piece, _COUNTS[section], 0)
        expected = rows * max(count_attribute(source, array, "NumberOfComponents", 1), 1)
        text = " ".join([array.text or "", *(child.tail or "" for child in array)])
        if (count := len(parse_numbers(text.encode(), place))) != expected:
            raise InputError(f"{place}: holds {count:,} numbers, but {expected:,} are declared")
    return bool(arrays)


def _layout(section: str, array: Element) -> tuple[str | None, ...]:
    return section, array.get("Name"), array.get("type"), array.get("NumberOfComponents", "1")


def _item_size(array: Element) -> int:
    return {"64": 8, "32": 4, "16": 2}.get(array.get("type", "")[-2:], 1)


def _size_by_header(source: str, file: XmlFile, array: Element) -> int:
    """A compressed array starts with its count of blocks and their size, and that of the last."""
    form = array.get("format")
    if not file.root.get("compressor") or form not in ("binary", "appended"):
        return 0
    size = 8 if file.root.get("header_type") == "UInt64" else 4
    if form == "appended":
        head = bytes(file.appended[count_attribute(source, array, "offset") :][: 4 * size])
    else:
        head = "".join(array.itertext()).lstrip()[: 4 * size].encode()
    if form == "binary" or not file.appended_is_raw:
        try:
            head = base64.b64decode(head)
        except binascii.Error:
            raise InputError(f"{source}: array {quoted(array.get('Name', ''))}: its data is not valid base64") from None
    order = "big" if file.root.get("byte_order") == "BigEndian" else "little"
    blocks, full, last = (int.from_bytes(head[start : start + size], order) for start in (0, size, 2 * size))
    return max(blocks - 1, 0) * full + (last or full) * bool(blocks)


def check_legacy(source: str, data: bytes) -> bool:
    """Refuse counts that the file is too short for. Return whether it is text."""
    match = _DATASET.search(data, 0, 4096)
    if not match:
        raise InputError(f"{source}: its header lacks ASCII or BINARY, and DATASET; is the file cut short?")
    if match[2].upper() not in (b"UNSTRUCTURED_GRID", b"POLYDATA", b"STRUCTURED_GRID"):
        raise InputError(f"{source}: holds a VTK {quoted(match[2].decode())}; save it as an unstructured grid")
    for declared in _DECLARED.finditer(data):
        if int(declared[2]) > len(data):
            raise InputError(
                f"{source}: {declared[1].decode()} declares {int(declared[2]):,} entries, more than the file "
                "has bytes; is it cut short?"
            )
    return match[1].upper() == b"ASCII"
