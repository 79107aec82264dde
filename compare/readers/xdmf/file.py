"""XDMF, as DOLFINx, FEniCS and meshio write it."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from xml.etree.ElementTree import Element

from ....cases.errors import InputError
from ..parsing.labels import quoted
from ..parsing.number_stream import parse_numbers
from ..parsing.xml_tree import parse_xml, root_tag
from ..records.content import UNNAMED, Array, Content, Patches, cell_patches, point_patches
from ..records.pieces import combine
from .items import Items, is_inline
from .links import Links
from .mesh import Mesh, Meshes

# Through links a grid can hold itself, or a short file can hold a vast number of grids. These bounds end the walk.
_DEEPEST_NESTING = 16
_MOST_GRIDS = 100_000


def is_xdmf(head: bytes) -> bool:
    """Whether a file is XML with the root <Xdmf>."""
    return root_tag(head) == "Xdmf"


def read_xdmf(source: str, data: bytes) -> Content:
    """The attributes of every grid as arrays, each on its grid's mesh."""
    root = parse_xml(source, data.lstrip())
    return _Reader(source, root).read()


class _Reader:
    """Walks through the grids of one file."""

    def __init__(self, source: str, root: Element) -> None:
        self._source = source
        self._root = root
        self._links = Links(source, root)
        self._items = Items(source)
        self._meshes = Meshes(source, self._links, self._items)
        self._grid_count = 0

    def read(self) -> Content:
        """The content of all grids that have an attribute."""
        contents = []
        for domain in self._links.children(self._root, "Domain"):
            for grid, time in self._grids(domain, parent_time=0.0, depth=0):
                attributes = self._links.children(grid, "Attribute")
                if not attributes:
                    continue
                mesh = self._meshes.of_grid(grid)
                arrays = tuple(self._array(attribute, mesh, time) for attribute in attributes)
                contents.append(replace(mesh.content, arrays=arrays))
        if not contents:
            raise InputError(f"{self._source}: has no <Grid> with an <Attribute>, and so no field")
        return replace(combine(contents), is_one_mesh=False)

    def _grids(self, parent: Element, parent_time: float, depth: int) -> Iterator[tuple[Element, float]]:
        """All grids under an element, at any depth, each with its time."""
        is_series = parent.get("CollectionType", "").lower() == "temporal"
        for grid in self._links.children(parent, "Grid"):
            self._grid_count += 1
            if depth > _DEEPEST_NESTING or self._grid_count > _MOST_GRIDS:
                raise InputError(f"{self._source}: its grids are too many or nested too deeply; does one hold itself?")
            time = self._stated_time(grid)
            if time is None:
                # A negative time of its own tells a step from the others, but never makes it an imaginary part.
                time = -float(self._grid_count) if is_series else parent_time
            yield grid, time
            yield from self._grids(grid, time, depth + 1)

    def _stated_time(self, grid: Element) -> float | None:
        elements = self._links.children(grid, "Time")
        if not elements:
            return None
        text = elements[0].get("Value", "")
        times = parse_numbers(text.encode(), f"{self._source}: <Time>")
        return float(times[0]) if len(times) else None

    def _array(self, attribute: Element, mesh: Mesh, time: float) -> Array:
        """An <Attribute> as an array. Its values are not read yet."""
        per_cell = _centre(attribute) == "cell"
        count = mesh.cell_count if per_cell else len(mesh.content.points)
        components = self._components(attribute, count)
        return Array(
            name=attribute.get("Name") or UNNAMED,
            components=components,
            load=partial(self._patches, attribute, mesh, count, components),
            time=time,
            per_cell=per_cell,
        )

    def _components(self, attribute: Element, count: int) -> int:
        """How many values the attribute declares for each of its `count` nodes or cells; at least 1."""
        items = self._links.children(attribute, "DataItem")
        if len(items) != 1:
            return 1  # it is refused only if it is chosen
        length, *row_shape = self._items.shape(items[0])
        components = math.prod(row_shape) if row_shape else length // max(count, 1)
        return max(components, 1)

    def _patches(self, attribute: Element, mesh: Mesh, count: int, components: int) -> Patches:
        """An attribute's values, of which there must be `components` for each of `count` nodes or cells."""
        place = f"{self._source}: attribute {quoted(attribute.get('Name', ''))}"
        centre = _centre(attribute)
        is_checkpoint = attribute.get("ItemType") == "FiniteElementFunction"
        if centre not in ("node", "cell") or is_checkpoint:
            raise InputError(f"{place}: only values at nodes or cells are read, and no checkpoint")
        item = self._links.only_child(attribute, "DataItem")
        values = self._items.read(item, place)
        if len(values) != count * components:
            raise InputError(f"{place}: has {len(values)} values for {count} {centre}s")
        values = values.reshape(count, components)
        if centre == "cell":
            return cell_patches(mesh.content.groups, mesh.rows, values, text=is_inline(item))
        return point_patches(mesh.content.groups, values, text=is_inline(item))


def _centre(attribute: Element) -> str:
    """Where an attribute's values sit, such as "node" or "cell"."""
    return attribute.get("Center", "Node").lower()
