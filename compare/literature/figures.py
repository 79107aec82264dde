"""A published figure beside the computed one, and the outcome that follows from the two."""

import csv
import math
import tomllib
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

AGREES = "agrees"
SCALED = "agrees once scaled"
DIFFERS = "differs"
UNCHECKED = "cannot be checked"
OUTCOMES = (AGREES, SCALED, DIFFERS, UNCHECKED)

DATA = Path(__file__).parent / "data"


class Printed(NamedTuple):
    """What a source says: a value to within a tolerance, or, with no tolerance, a bound to be exceeded."""

    text: str
    value: float
    tolerance: float | None

    def is_met_by(self, computed: float) -> bool:
        if self.tolerance is None:
            return computed > self.value
        return abs(computed - self.value) <= self.tolerance


def to_its_digits(text: str) -> Printed:
    """A printed number, which is good to half a unit of its last digit."""
    last_place = int(Decimal(text).as_tuple().exponent)
    return Printed(text, float(text), 0.5 * 10.0**last_place)


def quotient(numerator: Printed, denominator: Printed) -> Printed:
    """The quotient of two printed values, whose relative tolerances add up."""
    value = numerator.value / denominator.value
    relative_tolerance = 0.0
    for term in (numerator, denominator):
        relative_tolerance += (term.tolerance or 0) / abs(term.value)
    return Printed(f"{numerator.text} / {denominator.text}", value, abs(value) * relative_tolerance)


@dataclass(frozen=True)
class PublishedFigure:
    """One number or claim of a source, with the value that eddybench computes for it."""

    key: str  # names it in the data files and in the JSON
    quantity: str  # in words, with its unit
    printed: Printed
    computed: float | None  # None where the source gives too little to compute it
    scale: float | None = None  # takes the computed value into the source's own convention
    note: str = ""

    @property
    def compared(self) -> float | None:
        """The computed value, in the source's convention."""
        if self.computed is None or self.scale is None:
            return self.computed
        return self.computed * self.scale

    @property
    def difference(self) -> float | None:
        """Computed minus printed, in the source's convention."""
        if self.compared is None:
            return None
        return self.compared - self.printed.value

    @property
    def outcome(self) -> str:
        """One of `OUTCOMES`."""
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
    """The numbers of data/published.toml, by key."""
    return {key: to_its_digits(text) for key, text in _data()["printed"].items()}


def outcomes_on_record() -> dict[str, str]:
    """The known outcomes, by key. A figure that is not named is on record as agreeing."""
    return _data()["on_record"]


def team30_rows() -> list[dict[str, str]]:
    """Davey's tables, with each number as it is printed."""
    lines = (DATA / "team30a.csv").read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def _data() -> dict[str, Any]:
    return tomllib.loads((DATA / "published.toml").read_text(encoding="utf-8"))


def _finite(value: float | None) -> float | None:
    """JSON has no NaN and no infinity."""
    return float(value) if value is not None and math.isfinite(value) else None
