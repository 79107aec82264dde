"""The links inside an XDMF file: its includes and references, as the few forms of XPath that writers use."""

import re
from xml.etree.ElementTree import Element

from ...cases.errors import InputError
from .labels import quoted

_STEP = re.compile(r"(//?)([\w*]++)((?:\[[^\[\]]*+\])*+)")
_ATTRIBUTE = re.compile(r"""\s*+@(\w++)\s*+=\s*+(?:'([^']*+)'|"([^"]*+)")\s*+""")
_TAGS = re.compile(r"\s*+self::\w++(?:\s++or\s++self::\w++)*+\s*+")
_MOST_LINKS = 16


class Links:
    """Follows the links of one file."""

    def __init__(self, source: str, root: Element) -> None:
        self._source = source
        self._document = Element("document")
        self._document.append(root)
        self._selected: dict[str, list[Element]] = {}

    def children(self, element: Element, tag: str) -> list[Element]:
        """The children with a tag, with each link replaced by what it points to."""
        found = []
        for child in element:
            is_include = child.tag.rpartition(":")[2] == "include"
            found += [
                self._target(item) for item in (self._included(child) if is_include else [child]) if item.tag == tag
            ]
        return found

    def _included(self, include: Element) -> list[Element]:
        if include.get("href"):
            raise InputError(
                f"{self._source}: includes the file {quoted(include.get('href', ''))}, which is not followed"
            )
        return self._select(include.get("xpointer", "").strip().removeprefix("xpointer(").removesuffix(")"))

    def _target(self, element: Element) -> Element:
        for _ in range(_MOST_LINKS):
            reference = element.get("Reference")
            if reference is None:
                return element
            element = self._select((element.text or "").strip() if reference == "XML" else reference)[0]
        raise InputError(f"{self._source}: the references of a <{element.tag}> run in a circle")

    def _select(self, path: str) -> list[Element]:
        if path not in self._selected:
            elements, position = [self._document], 0
            while step := _STEP.match(path, position):
                found = (item for parent in elements for item in self._step(parent, step, path))
                elements, position = list(dict.fromkeys(found)), step.end()
            if not elements or not path or position < len(path):
                raise InputError(f"{self._source}: the link {quoted(path, 120)} leads nowhere")
            self._selected[path] = elements
        return self._selected[path]

    def _step(self, parent: Element, step: re.Match[str], path: str) -> list[Element]:
        elements = list(parent) if step[1] == "/" else list(parent.iter())[1:]
        elements = [element for element in elements if step[2] in ("*", element.tag)]
        for condition in re.findall(r"\[([^\]]*+)\]", step[3]):
            if re.fullmatch("[0-9]{1,9}", condition):
                elements = elements[int(condition) - 1 : int(condition)]
            elif match := _ATTRIBUTE.fullmatch(condition):
                elements = [element for element in elements if element.get(match[1]) == (match[2] or match[3])]
            elif _TAGS.fullmatch(condition):
                elements = [element for element in elements if element.tag in re.findall(r"self::(\w+)", condition)]
            else:
                raise InputError(f"{self._source}: the link {quoted(path, 120)} uses XPath that is not read")
        return elements
