"""XDMF, as DOLFINx, FEniCS and meshio write it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from xml.etree.ElementTree import Element

import numpy as np

from ...cases.errors import InputError
from . import precision
from .content import (
    Array,
    Cells,
    Content,
    Patches,
    cell_patches,
    checked_cells,
    checked_points,
    combine,
    highest_dimension,
    loose_points,
    point_patches,
)
from .labels import quoted
from .number_stream import parse_numbers, whole
from .xdmf_items import Items, is_inline
from .xdmf_links import Links
from .xdmf_topology import split_topology
from .xml_tree import count_attribute, parse_xml

_MOST_GRIDS = 100_000
_DEEPEST = 16


@dataclass(frozen=True, eq=False)
class _Mesh:
    content: Content  # without arrays
    rows: list[np.ndarray]  # for each group, which of the file's cells it holds
    cell_count: int


def read_xdmf(source: str, data: bytes) -> Content:
    """The attributes of every grid, each on its grid's mesh."""
    return _Reader(source, parse_xml(source, data)).read()


class _Reader:
    def __init__(self, source: str, root: Element) -> None:
        self._source, self._root = source, root
        self._links, self._items = Links(source, root), Items(source)
        self._meshes: dict[tuple[str, ...], _Mesh] = {}
        self._grid_count = 0

    def read(self) -> Content:
        contents = []
        for domain in self._links.children(self._root, "Domain"):
            for grid, time in self._grids(domain, 0.0, 0):
                if attributes := self._links.children(grid, "Attribute"):
                    mesh = self._mesh(grid)
                    arrays = tuple(self._array(attribute, mesh, time) for attribute in attributes)
                    contents.append(replace(mesh.content, arrays=arrays))
        if not contents:
            raise InputError(f"{self._source}: has no <Grid> with an <Attribute>, and so no field")
        return replace(combine(contents), is_one_mesh=False)

    def _grids(self, parent: Element, time: float, depth: int) -> Iterator[tuple[Element, float]]:
        """All grids under an element, with their times."""
        is_series = parent.get("CollectionType", "").lower() == "temporal"
        for grid in self._links.children(parent, "Grid"):
            self._grid_count += 1
            if depth > _DEEPEST or self._grid_count > _MOST_GRIDS:
                raise InputError(f"{self._source}: its grids are too many or nested too deeply; does one hold itself?")
            stamps = [stamp.get("Value", "") for stamp in self._links.children(grid, "Time")]
            values = parse_numbers("".join(stamps[:1]).encode(), f"{self._source}: <Time>")
            # A step that states no time is told from the others, but never taken for an imaginary part.
            own_time = float(values[0]) if len(values) else -float(self._grid_count) if is_series else time
            yield grid, own_time
            yield from self._grids(grid, own_time, depth + 1)

    def _only(self, element: Element, tag: str) -> Element:
        found = self._links.children(element, tag)
        if len(found) != 1:
            name = quoted(element.get("Name", ""))
            raise InputError(f"{self._source}: <{element.tag}> {name} must have one <{tag}>, but has {len(found)}")
        return found[0]

    def _mesh(self, grid: Element) -> _Mesh:
        """Grids that name the same data share one mesh, which is read once."""
        parts = self._only(grid, "Geometry"), self._only(grid, "Topology")
        elements = [element for part in parts for element in (part, *self._links.children(part, "DataItem"))]
        key = tuple(text for element in elements for text in (str(element.attrib), element.text or ""))
        if key not in self._meshes:
            stored, text = self._coordinates(parts[0])
            points = checked_points(self._source, stored)
            groups, rows, count = self._cells(parts[1], len(points))
            content = Content(points, groups, (), precision.of_coordinates(stored, text=text))
            self._meshes[key] = _Mesh(content, rows, count)
        return self._meshes[key]

    def _coordinates(self, geometry: Element) -> tuple[np.ndarray, bool]:
        """The points as stored, and whether they were text."""
        kind = (geometry.get("GeometryType") or geometry.get("Type") or "XYZ").upper()
        items = self._links.children(geometry, "DataItem")
        if (kind, len(items)) not in (("XY", 1), ("XYZ", 1), ("X_Y", 2), ("X_Y_Z", 3)):
            raise InputError(f"{self._source}: a <Geometry> of type {quoted(kind)} with {len(items)} items is not read")
        columns = [self._items.read(item, "<Geometry>") for item in items]
        width, shape = 1 if "_" in kind else len(kind), self._items.shape(items[0])
        is_ragged = any(len(column) != len(columns[0]) or len(column) % width for column in columns)
        if is_ragged or (len(shape) == 2 and shape[1] != width):
            raise InputError(f"{self._source}: <Geometry>: its dimensions do not fit the type {kind}")
        return np.hstack([column.reshape(-1, width) for column in columns]), is_inline(items[0])

    def _cells(self, topology: Element, point_count: int) -> tuple[tuple[Cells, ...], list[np.ndarray], int]:
        place = f"{self._source}: <Topology>"
        name = topology.get("TopologyType") or topology.get("Type") or ""
        if name.lower() == "polyvertex" and not len(topology):
            return loose_points(point_count), [], point_count
        if topology.get("Order"):
            raise InputError(f"{place}: an Order of its own for the nodes is not read")
        item = self._only(topology, "DataItem")
        shape = self._items.shape(item)
        width = count_attribute(self._source, topology, "NodesPerElement", shape[1] if len(shape) == 2 else 0)
        blocks = split_topology(place, name, whole(self._items.read(item, "<Topology>"), place), width)
        count = sum(len(rows) for _, _, rows in blocks)
        if count_attribute(self._source, topology, "NumberOfElements", count) != count:
            raise InputError(f"{place}: holds {count} cells, but declares {topology.get('NumberOfElements')}")
        dimension = highest_dimension(kind for kind, _, _ in blocks)
        if not dimension:
            return loose_points(point_count), [], count
        base = min(count_attribute(self._source, topology, "BaseOffset", 0), 2**53)
        kept = [block for block in blocks if block[0].dimension == dimension]
        groups = tuple(checked_cells(self._source, kind, nodes - base, point_count) for kind, nodes, _ in kept)
        return groups, [rows for _, _, rows in kept], count

    def _array(self, attribute: Element, mesh: _Mesh, time: float) -> Array:
        items = self._links.children(attribute, "DataItem")
        per_cell = attribute.get("Center", "Node").lower() == "cell"
        count = mesh.cell_count if per_cell else len(mesh.content.points)
        shape = self._items.shape(items[0]) if len(items) == 1 else (count,)
        components = max(math.prod(shape[1:]) if len(shape) > 1 else math.prod(shape) // max(count, 1), 1)
        load = partial(self._patches, attribute, mesh, count, components)
        return Array(attribute.get("Name") or "values", components, load, time, per_cell=per_cell)

    def _patches(self, attribute: Element, mesh: _Mesh, count: int, components: int) -> Patches:
        what, centre = f"attribute {quoted(attribute.get('Name', ''))}", attribute.get("Center", "Node").lower()
        if centre not in ("node", "cell") or attribute.get("ItemType") == "FiniteElementFunction":
            raise InputError(f"{self._source}: {what}: only values at nodes or cells are read, and no checkpoint")
        item = self._only(attribute, "DataItem")
        values = self._items.read(item, what)
        if len(values) != count * components:
            raise InputError(f"{self._source}: {what}: has {len(values)} values for {count} {centre}s")
        values = values.reshape(count, components)
        if centre == "cell":
            return cell_patches(mesh.content.groups, mesh.rows, values, text=is_inline(item))
        return point_patches(mesh.content.groups, values, text=is_inline(item))
