"""What is checked in a .vtu file before the VTK library sees it: its size once unpacked, and its arrays."""

from xml.etree.ElementTree import Element

from ....cases import limits
from ....cases.errors import InputError
from ..parsing.number_stream import parse_numbers
from ..parsing.xml_tree import count_attribute
from .binary_arrays import size_in_header
from .xml_file import XmlArray, XmlFile, arrays_of

# Whatever the arrays hold, a point becomes three float64, and a cell an int64 offset and a byte for its type.
_POINT_BYTES = 24
_CELL_BYTES = 9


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
        for array in arrays_of(source, piece):
            element = array.element
            if element.tag == "DataArray" and array.section.endswith("Data"):
                components = element.get("NumberOfComponents", "1")
                inventory.add((array.section, element.get("Name"), element.get("type"), components))
        inventories.add(frozenset(inventory))
    if len(inventories) > 1:
        raise InputError(f"{source}: its pieces do not all have the same arrays")


def check_text_arrays(source: str, file: XmlFile) -> bool:
    """Refuse a text array with a wrong count of numbers. Return whether any field or the points are text.

    VTK itself ignores whatever follows the numbers that it needs.
    """
    has_text = False
    for piece in file.root.iter("Piece"):
        for array in arrays_of(source, piece):
            is_float = array.element.get("type", "").startswith("Float")
            if is_float and array.element.get("format") == "ascii" and array.section != "Cells":
                _require_declared_count(array)
                has_text = True
    return has_text


def _require_declared_count(array: XmlArray) -> None:
    declared = array.declared_count
    # The numbers may stand before and after child elements, whose own text is no part of them.
    texts = [array.element.text or ""]
    texts += [child.tail or "" for child in array.element]
    count = len(parse_numbers(" ".join(texts).encode(), array.place))
    if count != declared:
        raise InputError(f"{array.place}: holds {count:,} numbers, but {declared:,} are declared")


def _piece_size(source: str, file: XmlFile, piece: Element) -> int:
    """The bytes of one piece. Each array counts with the larger of its declared size and that in its header."""
    point_count = count_attribute(source, piece, "NumberOfPoints", 0)
    cell_count = count_attribute(source, piece, "NumberOfCells", 0)
    size = _POINT_BYTES * point_count + _CELL_BYTES * cell_count
    for array in arrays_of(source, piece):
        if array.element.tag != "DataArray":
            continue
        declared = 0 if array.section == "Points" else array.declared_bytes  # the points are counted above
        size += max(declared, size_in_header(file, array))
    return size
