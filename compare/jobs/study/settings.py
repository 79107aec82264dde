"""The study file. `docs/studies.md` describes each key."""

import re
from collections.abc import Callable, Iterable, Iterator
from os import PathLike
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, PlainValidator, StrictBool, StrictStr, model_validator

from ....cases import InputError
from ....cases.errors import nearest
from ....cases.methods import METHODS
from ....cases.records import Record
from ....cases.settings import read_toml, validated
from ....cases.values import Positive, as_real, as_whole
from ....meshes.formats import FORMATS
from ....meshes.ladder import FAMILIES, ORDERS
from ..solver_command import TIMEOUT

FORMAT = 1
MOST_LEVELS = 12
QUANTITIES = ("A", "B", "J", "force", "loss", "voltage")
COSTS = {
    "unknowns": "unknowns",
    "seconds": "seconds",
    "cells": "cells",
    "cells_per_skin_depth": "cells per skin depth",
    "cells_across_gap": "cells across the gap",
}


def _word(known: Iterable[str], **aliases: str) -> PlainValidator:
    spellings = {word.lower(): word for word in known} | aliases

    def checked(value: Any) -> str:
        word = str(value).strip().lower()
        if word not in spellings:
            raise ValueError(f"'{str(value)[:60]}' is not known; {nearest(word, known)}")
        return spellings[word]

    return PlainValidator(checked)


def _within(kind: Callable[[Any], float], least: float, most: float) -> PlainValidator:
    def checked(value: Any) -> float:
        if not least <= (number := kind(value)) <= most:
            raise ValueError(f"must be {least:g} to {most:g}, not {number:g}")
        return number

    return PlainValidator(checked)


def _listed(value: Any) -> Any:
    if value == []:
        raise ValueError("must not be empty")
    return value if isinstance(value, list) else [value]


def _distinct(values: Any) -> Any:
    seen = set()
    for value in values:
        if (same := value if isinstance(value, int | float) else repr(value)) in seen:
            raise ValueError(f"{repr(value)[:60]} is given twice")
        seen.add(same)
    return values


def _dotted(table: Any) -> Any:
    """TOML reads an unquoted `layers.gap.outer` as nested tables."""

    def pairs(node: dict[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
        for key, value in node.items():
            yield from pairs(value, f"{prefix}{key}.") if isinstance(value, dict) else [(prefix + key, value)]

    if not isinstance(table, dict):
        return table
    found = list(pairs(table, ""))
    _distinct([key.lower() for key, _ in found])
    return dict(found)


_LIST, _DISTINCT = BeforeValidator(_listed), AfterValidator(_distinct)
Order = Annotated[int, _within(as_whole, ORDERS[0], ORDERS[-1])]
Texts = Annotated[tuple[StrictStr, ...], _LIST, _DISTINCT]
Values = Annotated[dict[str, Any], BeforeValidator(_dotted)]

_KEYS_OF = {
    "built-in": {"orders"},
    "command": {"command", "inputs", "programs", "modules", "mesh_format", "timeout", "field", "length_unit", "orders"},
    "files": {"files", "values", "h", "order", "case", "at", "field", "length_unit"},
}


class Solver(Record):
    """The built-in solver, unless it has a `command` or `files`."""

    name: StrictStr
    orders: Annotated[tuple[Order, ...], _LIST, _DISTINCT] = ()
    command: StrictStr | None = None
    inputs: Texts = ()
    programs: Texts = ()
    modules: Texts = ()
    mesh_format: Annotated[str, _word(FORMATS)] = "msh2"
    timeout: Annotated[float, _within(as_real, 0.001, 1e6)] = TIMEOUT
    files: Texts = ()
    values: StrictStr | None = None
    h: Annotated[tuple[Positive, ...], _LIST, _DISTINCT] = ()
    order: Annotated[int | None, _within(as_whole, 1, 10)] = None
    case: StrictStr | None = None
    at: Values = {}  # noqa: RUF012
    field: StrictStr | None = None
    length_unit: StrictStr | None = None

    @property
    def kind(self) -> str:
        return "command" if self.command is not None else "files" if self.files else "built-in"

    @model_validator(mode="after")
    def _of_one_kind(self) -> Self:
        for key in sorted(self.model_fields_set - _KEYS_OF[self.kind] - {"name"}):
            what = {"command": "a command", "files": "result files"}.get(self.kind, "neither 'command' nor 'files'")
            raise ValueError(f"'{key}' does not apply to a solver with {what}")
        if self.h and len(self.h) != len(self.files):
            raise ValueError(f"h gives {len(self.h)} sizes for {len(self.files)} files")
        return self


class Settings(Record):
    format: int
    title: StrictStr = ""
    description: StrictStr = ""
    cases: Texts
    set: Values = {}  # noqa: RUF012
    vary: Annotated[dict[str, Annotated[list[Any], _LIST, _DISTINCT]], BeforeValidator(_dotted)] = {}  # noqa: RUF012
    orders: Annotated[tuple[Order, ...], _LIST, _DISTINCT] = (1, 2)
    families: Annotated[tuple[Annotated[str, _word(FAMILIES)], ...], _LIST, _DISTINCT] = ("gmsh",)
    geometry: Annotated[tuple[Annotated[str, _word(("curved", "straight"))], ...], _LIST, _DISTINCT] = ("curved",)
    force_methods: Annotated[tuple[Annotated[str, _word(METHODS)], ...], _LIST, _DISTINCT] = ()
    solvers: Annotated[tuple[Solver, ...], _LIST] = (Solver.model_construct(name="scikit-fem"),)
    levels: Annotated[tuple[Annotated[int, _within(as_whole, 1, MOST_LEVELS)], ...], _LIST] = (3,)
    size: Annotated[float | None, _within(as_real, 0.01, 100)] = None
    sector: StrictBool | None = None
    quadrilaterals: StrictBool | None = None
    tolerance: Positive | None = None
    quantities: Annotated[tuple[Annotated[str, _word(QUANTITIES, torque="force")], ...], _LIST, _DISTINCT] = ()
    accuracy: Annotated[tuple[Annotated[float, _within(as_real, 1e-15, 1)], ...], _LIST, _DISTINCT] = (1e-2, 1e-3)
    cost: Annotated[str, _word(COSTS)] = "unknowns"
    curve: StrictStr | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if len(self.levels) not in (1, len(self.orders)):
            raise ValueError(f"levels: give one number, or one for each of the {len(self.orders)} orders")
        if len({solver.name for solver in self.solvers}) < len(self.solvers):
            raise ValueError("solvers: two have the same name")
        for key in {key.lower() for key in self.set} & {key.lower() for key in self.vary}:
            raise ValueError(f"{key}: is both in [set] and in [vary]")
        for solver in self.solvers:
            for order in {*solver.orders} - {*self.orders}:
                raise ValueError(f"solvers.{solver.name}.orders: {order} is not among the study's orders")
        if self.force_methods and "force" not in self.compared:
            raise ValueError("force_methods: needs 'force' among the quantities")
        if self.curve is not None:
            self._require_curve(self.curve)
        return self

    def _require_curve(self, key: str) -> None:
        if key not in self.vary:
            raise ValueError(f"curve: '{key}' is not a key of [vary]; {nearest(key, self.vary)}")
        if len(self.vary[key]) < 2 or any(type(value) not in (int, float) for value in self.vary[key]):
            raise ValueError(f"curve: '{key}' must vary over two or more plain numbers")

    @property
    def compared(self) -> tuple[str, ...]:
        return self.quantities or ("B", "force", "loss")

    @property
    def accuracies(self) -> list[float]:
        return sorted(self.accuracy, reverse=True)

    @property
    def has_command(self) -> bool:
        return any(solver.kind == "command" for solver in self.solvers)

    def levels_at(self, order: int) -> int:
        return self.levels[self.orders.index(order) % len(self.levels)]


def as_keys(message: str) -> str:
    """A message of `grade`, with the study file's keys for its flags."""
    flags = r"--(h|order|field|length-unit|values|tolerance|timeout|mesh-format)(?![\w-])"
    return re.sub(flags, lambda flag: f"'{flag[1].replace('-', '_')}'", message)


def read_settings(path: str | PathLike[str]) -> Settings:
    data = read_toml(path)
    version = next((value for key, value in data.items() if key.strip().lower() == "format"), None)
    if version is None:
        raise InputError(f"{path}: format: is required; start a study file with 'format = {FORMAT}'")
    if type(version) is not int or version != FORMAT:
        newer = type(version) is int and version > FORMAT
        cause = "is newer than this eddybench reads; upgrade it" if newer else f"is not known; write format = {FORMAT}"
        raise InputError(f"{path}: format: {repr(version)[:60]} {cause}")
    return validated(Settings, data, str(path))
