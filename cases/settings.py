"""A file of settings (a case or a study) becomes a record, or a message that says what is wrong in it."""

import re
from collections.abc import Mapping
from os import PathLike
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from . import limits
from .errors import InputError, nearest
from .text import read_text
from .toml import parse_toml
from .values import shown

Settings = TypeVar("Settings", bound=BaseModel)
Location = tuple[int | str, ...]  # the keys and list positions that lead to a value

# A message lists at most so many faults, so that it stays on one screen.
MOST_FAULTS = 8


def read_toml(path: str | PathLike[str]) -> dict[str, Any]:
    """The keys of a TOML file."""
    text = read_text(path, limits.SETTINGS_BYTES)
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    return parse_toml(text, str(path))


def validated(model: type[Settings], data: dict[str, Any], source: str) -> Settings:
    """`data` as a record, or an `InputError` with the file, the key and the cause of each fault."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        # Unknown keys come first: a misspelt key is also the reason that the right one is missing.
        faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")

    lines = []
    for fault in faults[:MOST_FAULTS]:
        place = source
        if fault["loc"]:
            place += f": {_dotted_key(data, fault['loc'])}"
        lines.append(f"{place}: {_cause(model, fault)}")
    raise InputError("\n".join(lines))


def _cause(model: type[BaseModel], fault: Mapping[str, Any]) -> str:
    """One of pydantic's faults, in the words of a TOML file."""
    if fault["type"] == "extra_forbidden":
        *table, key = fault["loc"]
        known = _record_at(model, tuple(table)).model_fields
        return f"unknown key; {nearest(str(key), known)}"
    if fault["type"] == "missing":
        return "is required"
    if fault["type"] == "value_error":
        return str(fault["ctx"]["error"])

    wanted = re.sub(r"dictionary or instance of \w+", "table", fault["msg"])
    wanted = wanted.replace("tuple", "list")
    wanted = wanted.replace("Tuple", "the list")
    wanted = wanted.replace("Input should", "must")
    return f"{wanted}; found {shown(fault['input'])}"


def _dotted_key(data: Any, location: Location) -> str:
    """The key of a fault, such as "layers.rotor.outer": list items go by their name where they have one."""
    words = []
    for step in location:
        data = _child(data, step)
        is_item = isinstance(step, int) and isinstance(data, dict)
        if is_item and isinstance(data.get("name"), str):
            words.append(data["name"])
        else:
            words.append(str(step))
    return ".".join(words)


def _child(data: Any, step: int | str) -> Any:
    """The value under a key in any letter case, or at a position. None if there is none."""
    if isinstance(data, dict):
        for key, value in data.items():
            if str(key).lower() == step:
                return value
    if isinstance(data, list) and isinstance(step, int) and step < len(data):
        return data[step]
    return None


def _record_at(model: type[BaseModel], location: Location) -> type[BaseModel]:
    """The type of the record that lies at a location inside `model`."""
    for step in location:
        if not isinstance(step, str) or step not in model.model_fields:
            continue
        annotation = model.model_fields[step].annotation
        for kind in (annotation, *get_args(annotation)):
            if isinstance(kind, type) and issubclass(kind, BaseModel):
                model = kind
                break
    return model
