"""TOML files of settings (cases and studies): reading them, and saying what is wrong in them."""

import re
import tomllib
from os import PathLike
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from . import limits
from .errors import InputError, nearest
from .text import read_text

Model = TypeVar("Model", bound=BaseModel)

_TEXT_OR_COMMENT = re.compile(r"""("{3}.*?"{3}|'{3}.*?'{3}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*)""", re.DOTALL)
_RESPELLINGS = (
    ("\u00a0", " "),
    ("−", "-"),
    (r"(?m)^(\s*[\w.]+\s*=\s*[-+]?(?:0,\d+|\d+,(?:\d{1,2}|\d{4,}|\d+(?=[eEdD])))(?:[eEdD][-+]?\d+)?)(?=[ \t]*$)", None),
    (r"(?<![\w.])(\d+\.?\d*|\.\d+)[dD]([-+]?\d+)(?![\w.])", r"\1e\2"),
    (r"(?<![\w.\]])\.(?=\d)", "0."),
    (r"(?<![\w.])(\d+)\.(?=[eE][-+]?\d|[\s,\]}]|$)", r"\1.0"),
    (r"(?i)(=\s*)true\b", r"\1true"),
    (r"(?i)(=\s*)false\b", r"\1false"),
    (r"(?i)(?<=[=\s,\[])nan\b", "nan"),
)


def read_toml(path: str | PathLike[str]) -> dict[str, Any]:
    text = read_text(path, limits.SETTINGS_BYTES)
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    return parse_toml(text, str(path))


def parse_toml(text: str, source: str) -> dict[str, Any]:
    """TOML, and numbers that can mean only one thing: 1.0D-3, .5, 5. and a lone 0,05."""
    try:
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            return tomllib.loads(_respelled(text))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source}: {_syntax_error(text, error)}") from None


def _respelled(text: str) -> str:
    parts = _TEXT_OR_COMMENT.split(text)
    for pattern, replacement in _RESPELLINGS:
        parts[::2] = [re.sub(pattern, replacement or _decimal_point, part) for part in parts[::2]]
    return "".join(parts)


def _decimal_point(match: re.Match[str]) -> str:
    return match[0].replace(",", ".")


def _syntax_error(text: str, error: Exception) -> str:
    place = re.search(r"\(at line (\d+), column \d+\)", str(error))
    if not place:
        return f"not valid TOML: {str(error)[:200]}"
    line = text.split("\n")[int(place[1]) - 1].strip()
    if re.search(r"=\s*[-+]?\d+,\d", line):
        hint = "; the comma may mark decimals or thousands: write a decimal point, and no separator"
    elif re.search(r"\[.*;", line):
        hint = "; separate a list with commas, and write decimal points"
    elif re.search("[“”‘’]", line):
        hint = "; use straight quotes"
    elif "\\" in line:
        hint = "; write a path with / or in single quotes"
    elif "=" not in line and not line.startswith("["):
        hint = "; start a title or remark with #"
    else:
        hint = ""
    return f"line {place[1]}: not valid TOML: {str(error)[: place.start()].strip()}, in {line[:80]!r}{hint}"


def validated(model: type[Model], data: dict[str, Any], source: str) -> Model:
    """`data` as a record, or an `InputError` with the file, the key and the cause of each fault."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        raise InputError("\n".join(f"{source}: {_described(model, data, fault)}" for fault in faults[:8])) from None


def _described(model: type[BaseModel], data: Any, fault: Any) -> str:
    location = fault["loc"]
    if fault["type"] == "extra_forbidden":
        cause = f"unknown key; {nearest(str(location[-1]), _record_at(model, location[:-1]).model_fields)}"
    elif fault["type"] == "missing":
        cause = "is required"
    elif fault["type"] == "value_error":
        cause = str(fault["ctx"]["error"])
    else:
        wanted = re.sub(r"dictionary or instance of \w+", "table", fault["msg"]).replace("tuple", "list")
        cause = (
            f"{wanted.replace('Input should', 'must').replace('Tuple', 'the list')}; found {repr(fault['input'])[:60]}"
        )
    return f"{_key(data, location)}: {cause}" if location else cause


def _key(data: Any, location: tuple[Any, ...]) -> str:
    """The dotted key of a fault, with list items by their name where they have one."""
    words = []
    for step in location:
        if isinstance(data, dict):
            data = next((value for key, value in data.items() if str(key).lower() == step), None)
        else:
            data = data[step] if isinstance(data, list) and isinstance(step, int) and step < len(data) else None
        name = data.get("name") if isinstance(step, int) and isinstance(data, dict) else None
        words.append(name if isinstance(name, str) else str(step))
    return ".".join(words)


def _record_at(model: type[BaseModel], location: tuple[Any, ...]) -> type[BaseModel]:
    for step in location:
        if isinstance(step, str) and step in model.model_fields:
            annotation = model.model_fields[step].annotation
            kinds = (annotation, *get_args(annotation))
            model = next((kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel)), model)
    return model
