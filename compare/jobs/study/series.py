"""One quantity's errors along one ladder, and the factors that tell it from the others."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from ....cases.methods import METHODS
from ...measure.level import INTERIOR
from .outcome import Curve, Outcome, Row, StudyLadder

CHOICES = ("solver", "order", "geometry", "family", "method")  # the other factors make up the problem

Factors = dict[str, str]  # each factor's value in words, which is empty where it has none
Item = TypeVar("Item")


@dataclass(frozen=True)
class Series:
    ladder: StudyLadder
    key: str  # of the ladder's values, errors and rates
    factors: Factors

    @property
    def rows(self) -> list[Row]:
        return [row for row in self.ladder.solved if self.key in row.errors]

    @property
    def errors(self) -> list[float]:
        return [row.errors[self.key] for row in self.rows]

    @property
    def rate(self) -> float | None:
        return self.ladder.rates.get(self.key)

    def label(self, names: Iterable[str]) -> str:
        return label(self.factors, names)


def label(factors: Factors, names: Iterable[str]) -> str:
    return ", ".join(filter(None, (factors.get(name) for name in names)))


def shown(value: Any) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def problem_factors(of: StudyLadder | Curve) -> Factors:
    return {"case": of.case} | {f"vary.{key}": f"{key} = {shown(value)}" for key, value in of.parameters.items()}


def factors_of(ladder: StudyLadder) -> Factors:
    return problem_factors(ladder) | {
        "solver": ladder.solver,
        "order": f"order {ladder.order}" if ladder.order else "",
        "geometry": ladder.geometry or "",
        "family": ladder.family or "",
    }


def varying(factors: Iterable[Factors]) -> list[str]:
    """The factors that take more than one value."""
    values = defaultdict(set)
    for each in factors:
        for name, value in each.items():
            values[name] |= {value} - {""}
    return [name for name, found in values.items() if len(found) > 1]


def grouped(items: Iterable[Item], key: Callable[[Item], Hashable]) -> dict[Any, list[Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


def quantity_name(study: Outcome, quantity: str) -> str:
    names = sorted({ladder.force_name for ladder in study.ladders})
    return " or ".join(names) if quantity == "force" else quantity


def every_series(study: Outcome, quantity: str) -> list[Series]:
    found = (series for ladder in study.ladders for series in _of_ladder(study, ladder, quantity))
    return [series for series in found if series.rows]


def compared_series(study: Outcome, quantity: str) -> list[Series]:
    """Of a curve, only the point whose finest error is the largest."""
    found, along = every_series(study, quantity), f"vary.{study.settings.curve}"
    if study.settings.curve is None:
        return found
    curves = grouped(found, lambda series: tuple(value for name, value in series.factors.items() if name != along))
    hardest = [max(points, key=lambda series: series.errors[-1]) for points in curves.values()]
    return [Series(each.ladder, each.key, each.factors | {along: ""}) for each in hardest]


def _of_ladder(study: Outcome, ladder: StudyLadder, quantity: str) -> Iterator[Series]:
    """A solver that reports none of the methods by name is compared by its own force."""
    factors, methods = factors_of(ladder), study.settings.force_methods
    if quantity != "force":
        yield Series(ladder, INTERIOR if quantity == "B" and INTERIOR in ladder.rates else quantity, factors)
        return
    named = {key: METHODS[method] for method in methods if (key := f"{ladder.force_name}_{method}") in ladder.exact}
    for key, name in (named or {ladder.force_name: "its own method"}).items():
        yield Series(ladder, key, factors | {"method": name if len(methods) > 1 else ""})
