"""Gmsh's MSH format, versions 2 and 4, as text or binary. Gmsh itself is never used: it runs files as scripts."""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from ...cases.errors import InputError
from . import msh_mesh, precision
from .content import Array, Cells, Content, checked_cells, checked_points, highest_dimension, loose_points
from .gmsh_scheme import Scheme
from .labels import quoted
from .msh_data import DataSection, Mesh, place_data, read_blocks, read_schemes
from .msh_mesh import Elements, Nodes, TagIndex
from .number_stream import NumberStream

_SECTION = re.compile(rb"\s*+\$(\w{1,64}+)[ \t\r]*+\n")
_FORMAT = re.compile(rb"\s*+([0-9.]{1,8})\s++([01])\s++([0-9]{1,2})[ \t\r]*+\n(.{4})?", re.DOTALL)
_LINE = re.compile(rb"\s*+([^\n]*+)\n")
_MOST_COMPONENTS = 1000


class _Header:
    """The lines of text at the start of a section."""

    def __init__(self, body: bytes, place: str) -> None:
        self._body, self._place, self._position = body, place, 0

    def text(self) -> str:
        match = _LINE.match(self._body, self._position)
        if not match:
            raise InputError(f"{self._place}: its header ends early")
        self._position = match.end()
        return match[1].decode(errors="replace").strip().strip('"')

    def number(self) -> float:
        text = self.text()
        try:
            return float(text.lower().replace("d", "e"))
        except ValueError:
            raise InputError(f"{self._place}: {quoted(text)} in its header is not a number") from None

    def count(self) -> int:
        number = self.number()
        if not (number.is_integer() and abs(number) < 2**53):
            raise InputError(f"{self._place}: {number:g} in its header is not a whole number")
        return int(number)

    def rest(self) -> bytes:
        return self._body[self._position :]


class _Parser:
    """Gathers the sections of one file."""

    def __init__(self) -> None:
        self.version = 0.0
        self.types: dict[str, np.dtype] | None = None
        self.nodes: list[Nodes] = []
        self.elements: list[Elements] = []
        self.data: list[DataSection] = []
        self.schemes: dict[tuple[str, str], Scheme] = {}
        self._seen: set[tuple[str, int]] = set()

    def read(self, section: str, body: bytes, place: str) -> None:
        if section == "MeshFormat":
            self._read_format(body, place)
        elif section in ("Nodes", "Elements") and (section, hash(body)) not in self._seen:
            self._seen.add((section, hash(body)))  # each view that is appended to a file repeats the mesh
            self._read_mesh(section, body, place)
        elif section in ("NodeData", "ElementData", "ElementNodeData"):
            self._read_data(section, _Header(body, place), place)
        elif section == "InterpolationScheme":
            header = _Header(body, place)
            name = header.text()
            self.schemes |= read_schemes(NumberStream(header.rest(), place, None), name)
        elif section == "ParametricNodes":
            raise InputError(f"{place}: is not read; save with Mesh.SaveParametric = 0, or as MSH 4.1")

    def _read_format(self, body: bytes, place: str) -> None:
        match = _FORMAT.match(body)
        if not match or not re.fullmatch(rb"2(\.[0-2])?|4(\.[01])?", match[1]):
            raise InputError(f"{place}: {quoted(body[:20].decode(errors='replace').strip())} is not MSH 2, 4.0 or 4.1")
        self.version, self.types = float(match[1]), None
        if match[2] == b"1":
            order = {b"\1\0\0\0": "<", b"\0\0\0\1": ">"}.get(match[4])
            if not order or int(match[3]) not in ((4, 8) if self.version > 4 else (8,)):
                raise InputError(f"{place}: the byte order or the size of the binary numbers is not valid")
            codes = {"int": "i4", "size": f"i{int(match[3])}", "float": "f8"}
            self.types = {kind: np.dtype(order + code) for kind, code in codes.items()}

    def _read_mesh(self, section: str, body: bytes, place: str) -> None:
        if self.version < 4:
            header = _Header(body, place)
            count = header.count()
            stream = NumberStream(header.rest(), place, self.types)
            if section == "Nodes":
                self.nodes += msh_mesh.nodes_of_version_2(stream, count)
            else:
                self.elements += msh_mesh.elements_of_version_2(stream, count, binary=bool(self.types))
        else:
            stream = NumberStream(body, place, self.types)
            if section == "Nodes":
                self.nodes += msh_mesh.nodes_of_version_4(stream, early=self.version == 4)
            else:
                self.elements += msh_mesh.elements_of_version_4(stream, early=self.version == 4)
        stream.finish()

    def _read_data(self, section: str, header: _Header, place: str) -> None:
        name, scheme, *_ = [header.text() for _ in range(header.count())] + ["", ""]
        time, *_ = [header.number() for _ in range(header.count())] + [0.0]
        integers = [header.count() for _ in range(header.count())]
        if len(integers) < 3 or not 1 <= integers[1] <= _MOST_COMPONENTS:
            raise InputError(f"{place}: its header must give the step, the count of components and the count of rows")
        step, components, count = integers[:3]
        stream = NumberStream(header.rest(), place, self.types)
        blocks = read_blocks(stream, section, count, components)
        stream.finish()
        self.data.append(DataSection(section, name or "values", scheme, time, step, components, blocks))


def read_msh(source: str, data: bytes) -> Content:
    """The mesh of an MSH file, and each step of each view as an array."""
    parser = _Parser()
    for section, body, line in _sections(source, data):
        parser.read(section, body, f"{source}: line {line}, ${section}")
    if not parser.nodes:
        raise InputError(f"{source}: has no $Nodes; save the mesh in the same file as the field")
    coordinates = np.concatenate([block.coordinates for block in parser.nodes])
    mesh = _mesh(source, parser)
    rounding = precision.of_coordinates(coordinates, text=mesh.is_text)
    return Content(
        checked_points(source, coordinates), mesh.groups, tuple(_arrays(source, mesh, parser.data)), rounding
    )


def _sections(source: str, data: bytes) -> Iterator[tuple[str, bytes, int]]:
    """The name, the body and the first line of each."""
    position, line = 0, 1
    while match := _SECTION.match(data, position):
        line += data.count(b"\n", position, match.start(1))
        name, closing = match[1].decode(), b"$End" + match[1]
        end = data.find(closing, match.end())
        if end < 0:
            raise InputError(f"{source}: line {line}: ${name} has no $End{name}; is the file cut short?")
        yield name, data[match.end() : end], line
        position = end + len(closing)
        line += data.count(b"\n", match.start(1), position)
    if rest := data[position:].strip():
        shown = quoted(rest[:20].decode(errors="replace"))
        raise InputError(f"{source}: after line {line}: {shown} starts no section; is the file cut short?")


def _mesh(source: str, parser: _Parser) -> Mesh:
    nodes = TagIndex(np.concatenate([block.tags for block in parser.nodes]), f"{source}: $Nodes")
    blocks = [block for block in parser.elements if len(block.tags)]
    dimension = highest_dimension(block.kind for block in blocks)
    uses_elements = any(section.section != "NodeData" for section in parser.data)
    wanted = (block.kind for block in blocks if block.kind.dimension == dimension)
    kinds = dict.fromkeys(wanted if dimension or uses_elements else ())
    groups, tags = [], [np.zeros(0, np.int64)]
    for kind in kinds:
        own = [block for block in blocks if block.kind is kind]
        rows = nodes.rows(np.concatenate([block.node_tags for block in own]), f"{source}: $Elements", "node")
        groups.append(checked_cells(source, kind, rows, len(nodes)) if dimension else Cells(kind, rows))
        tags += [block.tags for block in own]
    tags += [block.tags for block in blocks if block.kind not in kinds]
    elements = TagIndex(np.concatenate(tags if uses_elements else tags[:1]), f"{source}: $Elements")
    if uses_elements and not groups:
        raise InputError(f"{source}: has data for elements, but no points, triangles, quadrilaterals or tetrahedra")
    return Mesh(tuple(groups) or loose_points(len(nodes)), nodes, elements, parser.schemes, not parser.types)


def _arrays(source: str, mesh: Mesh, sections: list[DataSection]) -> Iterator[Array]:
    views: dict[tuple[str, str, int], dict[int, list[DataSection]]] = {}
    for section in sections:
        steps = views.setdefault((section.name, section.section, section.components), {})
        steps.setdefault(section.step, []).append(section)
    for (name, kind, components), steps in views.items():
        has_times = len({parts[0].time for parts in steps.values()}) > 1
        for step, parts in sorted(steps.items()):
            load = partial(place_data, f"{source}: ${kind} {quoted(name)}, step {step}", mesh, parts)
            yield Array(name, components, load, parts[0].time if has_times else step, per_cell=kind == "ElementData")
