"""Changes to a case's keys, as `--set` and `with_values` give them."""

import copy
from collections.abc import Iterable, Mapping
from typing import Any, cast

from .errors import InputError, nearest
from .settings import parse_toml

_EXCLUDES = {"permeability": "reluctivity", "reluctivity": "permeability", "band": "degree", "degree": "band"}


def parse_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """{key: value} from texts such as "speed=200" or "layers.rotor.permeability=[20, 10]"."""
    values = {}
    for assignment in assignments:
        key, equals, text = assignment.partition("=")
        if not (equals and key.strip()):
            raise InputError(f"--set {assignment}: write KEY=VALUE, as in speed=200")
        is_text = key.strip().lower().rpartition(".")[2] in ("title", "name") and not text.startswith(("'", '"'))
        try:
            values[key.strip()] = text if is_text else parse_toml(f"value = {text}", "--set")["value"]
        except InputError:
            values[key.strip()] = text.strip()
    return values


def assigned(data: dict[str, Any], values: Mapping[str, Any], source: str) -> dict[str, Any]:
    """A copy of a case's keys, with each dotted key of `values` set."""
    data = copy.deepcopy(data)
    for key, value in values.items():
        _assign(data, key.strip(), value, f"{source}: {key}")
    return data


def _assign(node: Any, key: str, value: Any, place: str) -> None:
    """Set a dotted key. A list's items go by their name, or by their position from 0."""
    if isinstance(node, dict):
        step, _, rest = key.partition(".")
        step = step.lower()
        if not rest:
            node.pop(_EXCLUDES.get(step), None)
            node[step] = value
            return
        node.setdefault(step, {})
    elif isinstance(node, list):
        step, rest = _item(node, key, place)
        if not rest:
            node[step] = value
            return
    else:
        raise InputError(f"{place}: '{key}' is asked of a value that has no parts")
    _assign(cast(Any, node)[step], rest, value, place)


def _item(items: list[Any], key: str, place: str) -> tuple[int, str]:
    names = {str(item["name"]): index for index, item in enumerate(items) if isinstance(item, dict) and "name" in item}
    for fold in (str, str.lower):
        for name in sorted(names, key=len, reverse=True):
            if fold(key + ".").startswith(fold(name + ".")):
                return names[name], key[len(name) + 1 :]
    step, _, rest = key.partition(".")
    positions = [str(index) for index in range(len(items))]
    if step not in positions:
        raise InputError(f"{place}: there is no '{step}'; {nearest(step, names or positions)}")
    return int(step), rest
