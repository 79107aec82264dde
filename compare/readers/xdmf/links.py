"""The links inside an XDMF file: its includes and references, as the few forms of XPath that writers use."""

import re
from xml.etree.ElementTree import Element

from ....cases.errors import InputError
from ..parsing.labels import quoted

# One step of a path, such as //Grid[@Name='mesh'][1].
_STEP = re.compile(r"(?P<axis>//?)(?P<tag>[\w*]++)(?P<predicates>(?:\[[^\[\]]*+\])*+)")
_PREDICATE = re.compile(r"\[([^\]]*+)\]")
# The three kinds of predicate: 1, @Name='mesh', and self::Topology or self::Geometry.
_POSITION = re.compile(r"[0-9]{1,9}")
_ATTRIBUTE = re.compile(r"""\s*+@(\w++)\s*+=\s*+(?:'([^']*+)'|"([^"]*+)")\s*+""")
_TAGS = re.compile(r"\s*+self::\w++(?:\s++or\s++self::\w++)*+\s*+")

# A chain of so many references is taken for a circle.
_MOST_REFERENCES = 16
# A message shows this much of a path.
_LONGEST_XPATH = 120


class Links:
    """Follows the links of one file."""

    def __init__(self, source: str, root: Element) -> None:
        self._source = source
        # A path starts above the root element.
        self._document = Element("document")
        self._document.append(root)
        self._selected: dict[str, list[Element]] = {}

    def children(self, element: Element, tag: str) -> list[Element]:
        """The children with a tag, with each link replaced by what it points to."""
        children = []
        for child in element:
            for member in self._expanded(child):
                if member.tag == tag:
                    children.append(self._target(member))
        return children

    def only_child(self, element: Element, tag: str) -> Element:
        """The child with a tag, of which there must be exactly one."""
        children = self.children(element, tag)
        if len(children) != 1:
            name = quoted(element.get("Name", ""))
            raise InputError(f"{self._source}: <{element.tag}> {name} must have one <{tag}>, but has {len(children)}")
        return children[0]

    def _expanded(self, element: Element) -> list[Element]:
        """The elements that an <xi:include> stands for, or any other element by itself."""
        _, _, local_name = element.tag.rpartition(":")
        if local_name != "include":
            return [element]
        other_file = element.get("href")
        if other_file:
            raise InputError(f"{self._source}: includes the file {quoted(other_file)}, which is not followed")
        pointer = element.get("xpointer", "").strip()
        return self._select(pointer.removeprefix("xpointer(").removesuffix(")"))

    def _target(self, element: Element) -> Element:
        """The element at the end of a chain of references. With Reference="XML", the path is the element's text."""
        for _ in range(_MOST_REFERENCES):
            path = element.get("Reference")
            if path is None:
                return element
            if path == "XML":
                path = (element.text or "").strip()
            element = self._select(path)[0]
        raise InputError(f"{self._source}: the references of a <{element.tag}> run in a circle")

    def _select(self, path: str) -> list[Element]:
        """The elements that a path leads to: one at least."""
        if path in self._selected:
            return self._selected[path]
        elements = [self._document]
        position = 0
        while step := _STEP.match(path, position):
            reached: dict[Element, None] = {}  # in order, and each once
            for parent in elements:
                reached |= dict.fromkeys(self._take_step(parent, step, path))
            elements = list(reached)
            position = step.end()
        if not elements or not path or position < len(path):
            raise InputError(f"{self._source}: the link {quoted(path, _LONGEST_XPATH)} leads nowhere")
        self._selected[path] = elements
        return elements

    def _take_step(self, parent: Element, step: re.Match[str], path: str) -> list[Element]:
        """The children (after /) or descendants (after //) that have the step's tag and meet its predicates."""
        elements = list(parent) if step["axis"] == "/" else list(parent.iter())[1:]
        if step["tag"] != "*":
            elements = [element for element in elements if element.tag == step["tag"]]
        for predicate in _PREDICATE.findall(step["predicates"]):
            elements = self._filtered(elements, predicate, path)
        return elements

    def _filtered(self, elements: list[Element], predicate: str, path: str) -> list[Element]:
        """The elements that meet a predicate. A position counts from 1."""
        if _POSITION.fullmatch(predicate):
            number = int(predicate)
            return elements[number - 1 : number]
        if match := _ATTRIBUTE.fullmatch(predicate):
            name, single_quoted, double_quoted = match.groups()
            value = single_quoted or double_quoted
            return [element for element in elements if element.get(name) == value]
        if _TAGS.fullmatch(predicate):
            tags = re.findall(r"self::(\w+)", predicate)
            return [element for element in elements if element.tag in tags]
        raise InputError(f"{self._source}: the link {quoted(path, _LONGEST_XPATH)} uses XPath that is not read")
