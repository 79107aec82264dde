"""The numbers of an XDMF <DataItem>: inline, in HDF5 or in a raw binary file."""

import math
import re
from xml.etree.ElementTree import Element

import numpy as np

from ...cases import limits
from ...cases.errors import InputError
from . import isolation
from .labels import quoted
from .number_stream import parse_numbers
from .xml_tree import count_attribute, referred_file

_NUMBER_TYPES = {"float": "f", "int": "i", "uint": "u", "char": "i", "uchar": "u"}


def is_inline(item: Element) -> bool:
    """Whether the numbers are text inside the XML."""
    return item.get("Format", "XML").upper() == "XML"


class Items:
    """Reads the items of one file, with one limit on their size together."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._bytes = 0

    def shape(self, item: Element) -> tuple[int, ...]:
        """The declared dimensions."""
        text = item.get("Dimensions", "")
        if not re.fullmatch(r"(?:\s*+[0-9]{1,19}+(?![0-9])){1,8}\s*+", text):
            raise InputError(f"{self._source}: <DataItem>: Dimensions must be counts, but are {quoted(text)}")
        return tuple(map(int, text.split()))

    def read(self, item: Element, what: str) -> np.ndarray:
        """The numbers, flat. Their count is the declared one."""
        place, count = f"{self._source}: {what}", math.prod(self.shape(item))
        self._bytes += 8 * count
        limits.require_within(self._bytes, limits.UNPACKED_BYTES, f"{place}: bytes once unpacked")
        kind, form = item.get("ItemType", "Uniform"), item.get("Format", "XML").upper()
        if kind.lower() != "uniform" or form not in ("XML", "HDF", "BINARY"):
            raise InputError(f"{place}: a <DataItem> of the type {quoted(kind)} and format {quoted(form)} is not read")
        text = (item.text or "").strip()
        if form == "XML":
            values = parse_numbers(text.encode(), place)
        else:
            values = self._from_hdf5(text, count, place) if form == "HDF" else self._from_binary(item, count, place)
        if values.size != count:
            raise InputError(f"{place}: holds {values.size:,} numbers, but declares {count:,}")
        return values.ravel()

    def _from_hdf5(self, text: str, count: int, place: str) -> np.ndarray:
        file, colon, name = text.rpartition(":/") if ":/" in text else text.rpartition(":")
        if not colon:
            raise InputError(f"{place}: {quoted(text)} is not of the form FILE:/DATASET")
        path = referred_file(self._source, file).resolve()
        values = isolation.call(f"{place}: {quoted(text, 200)}", 8 * count, "read_hdf5", str(path), name, count)
        if values.dtype.kind == "c":
            raise InputError(f"{place}: XDMF has no complex numbers; write the two parts as two attributes")
        return values

    def _from_binary(self, item: Element, count: int, place: str) -> np.ndarray:
        kind = _NUMBER_TYPES.get((item.get("NumberType") or item.get("DataType") or "Float").lower())
        size = count_attribute(self._source, item, "Precision", 4)
        if kind is None or size not in ((4, 8) if kind == "f" else (1, 2, 4, 8)):
            raise InputError(f"{place}: its type of number is not known")
        order = ">" if item.get("Endian", "").lower() == "big" else "<"
        path = referred_file(self._source, (item.text or "").strip())
        try:
            start = min(count_attribute(self._source, item, "Seek", 0), path.stat().st_size)
            available = (path.stat().st_size - start) // size
            return np.fromfile(path, f"{order}{kind}{size}", min(count, available), offset=start)
        except OSError as error:
            raise InputError(f"{place}: {path.name} cannot be read: {error.strerror}") from None
