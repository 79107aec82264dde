"""What is checked in a VTK XML file before the VTK library sees it: that it is whole, and its size once unpacked."""

import base64
import binascii
import re
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from ....cases import limits
from ....cases.errors import InputError
from ..parsing.labels import quoted
from ..parsing.number_stream import parse_numbers
from ..parsing.xml_tree import count_attribute, parse_xml

_APPENDED_START = re.compile(rb"<AppendedData\b(?P<attributes>[^<>]*+)>\s*+_?")
# For the sections with a known count of rows, the attribute of the <Piece> that gives it.
_ROW_COUNTS = {"Points": "NumberOfPoints", "PointData": "NumberOfPoints", "CellData": "NumberOfCells"}
# By the end of a type's name, such as "Float64". Any other type counts as one byte.
_ITEM_BYTES = {"64": 8, "32": 4, "16": 2}

# Whatever the arrays hold, a point becomes three float64, and a cell an int64 offset and a byte for its type.
_POINT_BYTES = 24
_CELL_BYTES = 9


@dataclass(frozen=True, eq=False)
class XmlFile:
    """A VTK XML file, with its appended data apart."""

    root: Element
    appended: memoryview
    appended_is_raw: bool  # and not base64

    @property
    def kind(self) -> str:
        """The type of the data set, such as "UnstructuredGrid"."""
        if self.root.tag == "VTKFile":
            return self.root.get("type", "")
        return self.root.tag


def split_xml(source: str, data: bytes) -> XmlFile:
    """The parsed file. Appended data is not XML, and is cut off first."""
    start = _APPENDED_START.search(data)
    if not start:
        return XmlFile(parse_xml(source, data), memoryview(b""), appended_is_raw=False)
    root = parse_xml(source, data[: start.start()] + b"</VTKFile>")
    end = data.rfind(b"</AppendedData>")
    if end < start.end():
        raise InputError(f"{source}: <AppendedData> does not end; is the file cut short?")
    appended = memoryview(data)[start.end() : end]
    return XmlFile(root, appended, appended_is_raw=b"raw" in start["attributes"])


def unpacked_size(source: str, file: XmlFile) -> int:
    """The bytes that a .vtu file declares, by its counts and by the headers of its compressed arrays."""
    size = sum(_piece_size(source, file, piece) for piece in file.root.iter("Piece"))
    limits.require_within(size, limits.UNPACKED_BYTES, f"{source}: bytes once unpacked")
    return size


def require_same_arrays(source: str, file: XmlFile) -> None:
    """Refuse a .vtu file whose pieces differ in their arrays. A piece without points need have none."""
    inventories = set()
    for piece in file.root.iter("Piece"):
        if not count_attribute(source, piece, "NumberOfPoints", 0):
            continue
        inventory = set()
        for section, array in _arrays(piece):
            if array.tag == "DataArray" and section.endswith("Data"):
                components = array.get("NumberOfComponents", "1")
                inventory.add((section, array.get("Name"), array.get("type"), components))
        inventories.add(frozenset(inventory))
    if len(inventories) > 1:
        raise InputError(f"{source}: its pieces do not all have the same arrays")


def check_text_arrays(source: str, file: XmlFile) -> bool:
    """Refuse a text array with a wrong count of numbers. Return whether any field or the points are text.

    VTK itself ignores whatever follows the numbers that it needs.
    """
    has_text = False
    for piece in file.root.iter("Piece"):
        for section, array in _arrays(piece):
            is_float = array.get("type", "").startswith("Float")
            if is_float and array.get("format") == "ascii" and section in _ROW_COUNTS:
                _require_declared_count(source, piece, section, array)
                has_text = True
    return has_text


def _arrays(piece: Element) -> Iterator[tuple[str, Element]]:
    """Each element in a section of the piece, after the name of that section."""
    for section in piece:
        for array in section:
            yield section.tag, array


def _components(source: str, array: Element) -> int:
    return max(count_attribute(source, array, "NumberOfComponents", 1), 1)


def _require_declared_count(source: str, piece: Element, section: str, array: Element) -> None:
    place = f"{source}: array {quoted(array.get('Name', section))}"
    row_count = count_attribute(source, piece, _ROW_COUNTS[section], 0)
    declared = row_count * _components(source, array)
    # The numbers may stand before and after child elements, whose own text is no part of them.
    texts = [array.text or ""]
    texts += [child.tail or "" for child in array]
    count = len(parse_numbers(" ".join(texts).encode(), place))
    if count != declared:
        raise InputError(f"{place}: holds {count:,} numbers, but {declared:,} are declared")


def _piece_size(source: str, file: XmlFile, piece: Element) -> int:
    """The bytes of one piece. Each array counts with the larger of its declared size and that in its header."""
    point_count = count_attribute(source, piece, "NumberOfPoints", 0)
    cell_count = count_attribute(source, piece, "NumberOfCells", 0)
    size = _POINT_BYTES * point_count + _CELL_BYTES * cell_count
    row_counts = {"PointData": point_count, "Cells": cell_count, "CellData": cell_count}
    for section, array in _arrays(piece):
        if array.tag != "DataArray":
            continue
        item_bytes = _ITEM_BYTES.get(array.get("type", "")[-2:], 1)
        declared = row_counts.get(section, 0) * _components(source, array) * item_bytes
        size += max(declared, _size_in_header(source, file, array))
    return size


def _size_in_header(source: str, file: XmlFile, array: Element) -> int:
    """The bytes of a compressed array once unpacked, or 0 if it is not compressed.

    Its first three words are its count of blocks, their size, and the size of the last block if that is not full.
    """
    if not file.root.get("compressor") or array.get("format") not in ("binary", "appended"):
        return 0
    word_bytes = 8 if file.root.get("header_type") == "UInt64" else 4
    byte_order = "big" if file.root.get("byte_order") == "BigEndian" else "little"
    # Base64 takes four characters for three bytes.
    header = _first_bytes(source, file, array, 4 * word_bytes)
    words = []
    for start in range(0, 3 * word_bytes, word_bytes):
        words.append(int.from_bytes(header[start : start + word_bytes], byte_order))
    block_count, block_size, last_size = words
    if not block_count:
        return 0
    return (block_count - 1) * block_size + (last_size or block_size)


def _first_bytes(source: str, file: XmlFile, array: Element, stored_length: int) -> bytes:
    """What the first `stored_length` bytes or base64 characters of a binary or appended array stand for."""
    if array.get("format") == "appended":
        offset = count_attribute(source, array, "offset")
        stored = bytes(file.appended[offset:][:stored_length])
        if file.appended_is_raw:
            return stored
    else:
        text = "".join(array.itertext()).lstrip()
        stored = text[:stored_length].encode()
    try:
        return base64.b64decode(stored)
    except binascii.Error:
        name = quoted(array.get("Name", ""))
        raise InputError(f"{source}: array {name}: its data is not valid base64") from None
