"""What is kept of a solve: all that a verdict needs, as plain data, without the field's samples."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ...measure.norms import Measurement
from ...measure.numerical import Numerical
from ...verdicts.ladder import Rung

_DROPPED: dict[str, Any] = {"samples": tuple, "kept": [], "complete": False, "picture": None}


@dataclass(frozen=True)
class Entry:
    rung: Rung
    order: int  # of the elements, as found in the result
    resolution: dict[str, float]

    def to_data(self) -> dict[str, Any]:
        records = {"numerical": _record(self.rung.numerical), "measured": _record(self.rung.measured)}
        return records | {"order": self.order, "resolution": self.resolution}

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "Entry":
        level = Rung(_rebuilt(Numerical, data["numerical"]), _rebuilt(Measurement, data["measured"]))
        return cls(level, data["order"], data["resolution"])


def _record(record: Any) -> dict[str, Any]:
    return {field.name: _plain(getattr(record, field.name)) for field in fields(record) if field.name not in _DROPPED}


def _rebuilt(kind: Any, data: dict[str, Any]) -> Any:
    dropped = {field.name: _DROPPED[field.name] for field in fields(kind) if field.name in _DROPPED}
    return kind(**{name: _restored(value) for name, value in data.items()}, **dropped)


def _plain(value: Any) -> Any:
    """JSON has no arrays, complex numbers or keys other than text, so each is a table that names its kind."""
    if isinstance(value, dict):
        return {"pairs": [[_plain(key), _plain(item)] for key, item in value.items()]}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    if np.iscomplexobj(value):
        return {"real": np.asarray(np.real(value)).tolist(), "imag": np.asarray(np.imag(value)).tolist()}
    if isinstance(value, np.ndarray):
        return {"real": value.tolist()}
    return value.item() if isinstance(value, np.generic) else value


def _restored(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_restored, value))
    if not isinstance(value, dict):
        return value
    if "pairs" in value:
        return dict(_restored(value["pairs"]))
    return np.array(value["real"]) + (1j * np.array(value["imag"]) if "imag" in value else 0)
