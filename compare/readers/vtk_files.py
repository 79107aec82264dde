"""VTK files: .vtk and .vtu through the VTK library, and the .pvtu and .pvd files that list them."""

from pathlib import Path
from xml.etree.ElementTree import Element

from ...cases import limits
from ...cases.errors import InputError
from ...cases.text import read_bytes
from . import isolation
from .content import Content, at_time, combine
from .labels import quoted
from .vtk_checks import check_legacy, check_text_arrays, split_xml, unpacked_size
from .vtk_grid import grid_content
from .xml_tree import referred_file

LEGACY_MARK = b"# vtk datafile"
# VTK fills a text array that the file's end cuts short with whatever is in memory, but objects to a word in it.
_LAST_SECTION = b"\n\nFIELD end 0\n"
_KINDS = ("Collection", "PUnstructuredGrid", "UnstructuredGrid")  # each may list only those after it


def read_vtk(source: str, data: bytes) -> Content:
    """Any of the four kinds of file, with all the files that it lists."""
    return _Reader(source).read(source, data, _KINDS)


class _Reader:
    """Follows the lists, with one limit on the size of all files together."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._bytes = 0
        self._seen = {Path(source).resolve()}

    def read(self, source: str, data: bytes, allowed: tuple[str, ...]) -> Content:
        if data[: len(LEGACY_MARK)].lower() == LEGACY_MARK:
            text = check_legacy(source, data)
            return self._grid(source, data + _LAST_SECTION * text, len(data), legacy=True, text=text)
        file = split_xml(source, data)
        kind = file.root.get("type", "") if file.root.tag == "VTKFile" else file.root.tag
        if kind not in allowed:
            cause = (
                f"cannot be a part of {self._source}" if kind in _KINDS else "save it as an unstructured grid (.vtu)"
            )
            raise InputError(f"{source}: holds a VTK {quoted(kind)}; {cause}")
        if kind == "UnstructuredGrid":
            size, text = max(unpacked_size(source, file), len(data)), check_text_arrays(source, file)
            del file
            return self._grid(source, data, size, legacy=False, text=text)
        return self._list(source, file.root, _KINDS[_KINDS.index(kind) + 1 :])

    def _grid(self, source: str, data: bytes, size: int, *, legacy: bool, text: bool) -> Content:
        self._bytes += size
        limits.require_within(self._bytes, limits.UNPACKED_BYTES, f"{self._source}: bytes once unpacked")
        file = data if legacy else _path_or_bytes(source, data)
        return grid_content(source, isolation.call(source, size, "read_vtk", file, legacy), text=text)

    def _list(self, source: str, root: Element, allowed: tuple[str, ...]) -> Content:
        is_series = root.get("type") == "Collection"
        contents = []
        for entry in root.iter("DataSet" if is_series else "Piece"):
            path = referred_file(source, entry.get("file" if is_series else "Source", ""))
            if path.resolve() in self._seen:
                raise InputError(f"{source}: lists {quoted(path.name)}, which is itself or was listed before")
            self._seen.add(path.resolve())
            content = self.read(str(path), read_bytes(path, limits.UNPACKED_BYTES), allowed)
            contents.append(at_time(content, _time(source, entry)))
        if not contents:
            raise InputError(f"{source}: lists no files")
        return combine(contents)


def _path_or_bytes(source: str, data: bytes) -> str | bytes:
    """The path saves memory. It will not do for a stream, or a file whose text had to be decoded."""
    path = Path(source).resolve()
    return str(path) if str(path).isascii() and path.is_file() and path.stat().st_size == len(data) else data


def _time(source: str, entry: Element) -> float:
    text = entry.get("timestep") or "0"
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{source}: the time step {quoted(text)} is not a number") from None
