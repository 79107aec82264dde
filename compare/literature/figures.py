"""A published figure beside the computed one, and the outcome that follows from the two."""

import csv
import math
import tomllib
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

AGREES, SCALED, DIFFERS, UNCHECKED = OUTCOMES = ("agrees", "agrees once scaled", "differs", "cannot be checked")
DATA = Path(__file__).parent / "data"


class Printed(NamedTuple):
    """What a source says: a value to within a tolerance, or, with no tolerance, a bound to be exceeded."""

    text: str
    value: float
    tolerance: float | None

    def is_met_by(self, computed: float) -> bool:
        return computed > self.value if self.tolerance is None else abs(computed - self.value) <= self.tolerance


def to_its_digits(text: str) -> Printed:
    """Good to half a unit of the last printed digit."""
    return Printed(text, float(text), 0.5 * 10.0 ** int(Decimal(text).as_tuple().exponent))


def quotient(above: Printed, below: Printed) -> Printed:
    """Of two printed values, with the rounding of both."""
    value = above.value / below.value
    share = sum((part.tolerance or 0) / abs(part.value) for part in (above, below))
    return Printed(f"{above.text} / {below.text}", value, abs(value) * share)


@dataclass(frozen=True)
class PublishedFigure:
    key: str
    quantity: str
    printed: Printed
    computed: float | None  # None where the source gives too little to compute it
    scale: float | None = None  # takes the computed value into the source's own convention
    note: str = ""

    @property
    def compared(self) -> float | None:
        """The computed value, in the source's convention."""
        return None if self.computed is None else self.computed * (self.scale or 1)

    @property
    def difference(self) -> float | None:
        return None if self.compared is None else self.compared - self.printed.value

    @property
    def outcome(self) -> str:
        if self.compared is None:
            return UNCHECKED
        if not self.printed.is_met_by(self.compared):
            return DIFFERS
        return AGREES if self.scale is None else SCALED

    def to_dict(self) -> dict[str, Any]:
        return {
            "key": self.key,
            "quantity": self.quantity,
            "printed": self.printed.text,
            "printed_value": self.printed.value,
            "computed": _finite(self.computed),
            "scale": self.scale,
            "difference": _finite(self.difference),
            "tolerance": self.printed.tolerance,
            "outcome": self.outcome,
            "note": self.note,
        }


class Section(NamedTuple):
    """The figures of one place in a source."""

    source: str
    text: str
    figures: list[PublishedFigure]


def printed_values() -> dict[str, Printed]:
    return {key: to_its_digits(text) for key, text in _data()["printed"].items()}


def outcomes_on_record() -> dict[str, str]:
    """By key. A figure that is not named is on record as agreeing."""
    return _data()["on_record"]


def team30_rows() -> list[dict[str, str]]:
    lines = (DATA / "team30a.csv").read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def _data() -> dict[str, Any]:
    return tomllib.loads((DATA / "published.toml").read_text(encoding="utf-8"))


def _finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None
