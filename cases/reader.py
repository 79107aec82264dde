"""Cases by bundled name or by path, with values changed on the way."""

import copy
import os
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, cast

from .errors import InputError, nearest
from .records import Case
from .settings import parse_toml, read_toml, validated

_BUNDLED = Path(__file__).parent / "bundled"
_EXCLUDES = {"permeability": "reluctivity", "reluctivity": "permeability", "band": "degree", "degree": "band"}


def bundled_cases() -> list[str]:
    """The names of the cases that ship with eddybench."""
    return sorted(path.stem for path in _BUNDLED.glob("*.toml"))


def load_case(case: str | PathLike[str] | Case, values: Mapping[str, Any] | None = None) -> Case:
    """A bundled case by name, or a TOML file. `values` changes keys, as in {"layers.rotor.conductivity": 1e6}."""
    if isinstance(case, Case):
        return case.with_values(values) if values else case
    given = os.fspath(case)
    path = _BUNDLED / f"{given.lower()}.toml" if given.lower() in bundled_cases() else Path(given)
    if not os.path.exists(path) and path.suffix.lower() != ".toml":
        raise InputError(f"{given}: no such file or bundled case; {nearest(given, bundled_cases())}")
    data = _lowered(read_toml(path), given)
    return build_case({"name": path.stem} | data, given, values or {})


def build_case(data: dict[str, Any], source: str, values: Mapping[str, Any]) -> Case:
    data = copy.deepcopy(data)
    for key, value in values.items():
        _assign(data, key.strip(), value, f"{source}: {key}")
    changed = f" with {', '.join(f'{key}={value}' for key, value in values.items())}" if values else ""
    return validated(Case, data, source + changed)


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


def _lowered(data: Any, source: str, depth: int = 0) -> Any:
    if depth > 8:
        raise InputError(f"{source}: lists or tables are nested too deeply")
    if isinstance(data, list):
        return [_lowered(item, source, depth + 1) for item in data]
    if not isinstance(data, dict):
        return data
    lowered: dict[str, Any] = {}
    for key, value in data.items():
        if key.lower() in lowered:
            raise InputError(f"{source}: {key}: is given twice, in different letter case")
        lowered[key.lower()] = _lowered(value, source, depth + 1)
    return lowered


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
