"""The tables of a study. Each has a column for every factor that varies in it."""

import re
from collections.abc import Sequence
from typing import Any

from ...measure.level import INTERIOR
from ...report.document import Table
from .outcome import Outcome
from .ranking import accuracy_text, cost_of, ranking
from .series import Factors, every_series, factors_of, quantity_name, varying
from .settings import COSTS

SHOWN_ROWS = 60
_NUMBER = re.compile(r"-?[0-9]+((?:\.[0-9]+)?(?:e[-+][0-9]{1,2})?)")


def _table(
    caption: str,
    header: Sequence[str],
    rows: list[tuple[Factors, list[Any]]],
    formats: dict[str, str],
    folded: bool = False,
) -> Table:
    """Without the columns that are empty."""
    names = varying(factors for factors, _ in rows) or ["case"]
    used = [column for column in range(len(header)) if any(cells[column] is not None for _, cells in rows)]
    body = [[*(_cell(name, factors) for name in names), *(cells[column] for column in used)] for factors, cells in rows]
    heads = [*(name.removeprefix("vary.") for name in names), *(header[column] for column in used)]
    return Table(caption, heads, body, formats, folded)


def _cell(name: str, factors: Factors) -> str | float | None:
    text = factors.get(name, "").removeprefix("order " if name == "order" else f"{name.removeprefix('vary.')} = ")
    if (name == "order" or name.startswith("vary.")) and (number := _NUMBER.fullmatch(text)):
        return float(text) if number[1] else int(text)
    return text or None


def verdicts(study: Outcome) -> Table:
    rows = []
    for ladder in study.ladders:
        rates, why = ladder.rates, None if ladder.expected else " ".join(ladder.reasons) or None
        rows.append((factors_of(ladder), [ladder.status, rates.get("A"), rates.get(INTERIOR, rates.get("B")), why]))
    header = ["verdict", "rate A", "rate B", "why"]
    return _table("The verdict on each ladder.", header, rows, {"rate A": ".2f", "rate B": ".2f"})


def ranked(study: Outcome, quantity: str) -> Table:
    settings = study.settings
    rows = [
        (series.factors, [rank, *map(str, costs), series.errors[-1], series.rate, series.ladder.status])
        for rank, series, costs in ranking(study, quantity)
    ]
    if all(cells[-1] == "pass" for _, cells in rows):
        rows = [(factors, [*cells[:-1], None]) for factors, cells in rows]
    if all(cells[0] == 1 for _, cells in rows):
        rows = [(factors, [None, *cells[1:]]) for factors, cells in rows]
    header = ["rank", *(f"for {accuracy_text(accuracy)}" for accuracy in settings.accuracies), "finest error", "rate"]
    caption = (
        f"{COSTS[settings.cost].capitalize()} needed for each accuracy in {quantity_name(study, quantity)}, "
        "interpolated between two meshes and never extrapolated; ≤ marks a bound, such as a coarsest mesh that is "
        "already good enough."
    )
    return _table(caption, [*header, "verdict"], rows, {"finest error": ".1e", "rate": ".2f"})


def costs(study: Outcome) -> Table:
    """The ranking as plain numbers, with the other costs beside it."""
    keys, rows = list(dict.fromkeys([study.settings.cost, "unknowns", "seconds"])), []
    for quantity in study.settings.compared:
        for place in ranking(study, quantity):
            for accuracy, cost in zip(study.settings.accuracies, place.costs, strict=True):
                figures = [cost_of(place.series, key, accuracy).value for key in keys]
                rows.append((place.series.factors, [place.series.key, accuracy, cost.basis, *figures]))
    names = [COSTS[key] for key in keys]
    formats = dict.fromkeys(names, ".3g") | {"unknowns": ".0f", "cells": ".0f"}
    return _table("The cost of each accuracy", ["quantity", "accuracy", "basis", *names], rows, formats, True)


def grid_index(study: Outcome) -> Table:
    rows = []
    for quantity in study.settings.compared:
        for series in every_series(study, quantity):
            if index := series.ladder.gci.get(series.key):
                figures = [index["behaviour"], index["order"], index["gci"], series.errors[-1], index["covers"]]
                rows.append((series.factors, [quantity_name(study, quantity), *figures]))
    header = ["quantity", "behaviour", "observed order", "index", "true error", "covered"]
    formats = {"observed order": ".2f", "index": ".2e", "true error": ".2e"}
    return _table("Would the grid convergence index have covered the true error?", header, rows, formats, True)


def solves(study: Outcome) -> Table:
    keys = list(dict.fromkeys(key for ladder in study.ladders for row in ladder.levels for key in row.errors))
    kinds = list(dict.fromkeys(["cells", "unknowns", "seconds", study.settings.cost]))
    kinds += ["cells_across_gap"] * (bool(study.settings.force_methods) and "cells_across_gap" not in kinds)
    rows = [
        (factors_of(ladder), [row.level, row.h, *map(row.costs.get, kinds), *map(row.errors.get, keys), row.failure])
        for ladder in study.ladders
        for row in ladder.levels
    ]
    header = ["level", "h (m)", *(COSTS[kind] for kind in kinds), *keys, "failure"]
    formats = dict.fromkeys(header, ".3g") | dict.fromkeys(keys, ".2e")
    return _table("Every solve, with its relative errors", header, rows, formats, True)


def failures(study: Outcome) -> Table:
    rows = [
        (factors_of(ladder), [row.level, row.failure])
        for ladder in study.ladders
        for row in ladder.levels
        if row.failure
    ]
    return _table("Solves that failed.", ["level", "failure"], rows, {})


def curve_points(study: Outcome) -> Table:
    rows = [
        (each.factors, [each.ladder.exact.get(each.key), each.rows[-1].values[each.key], each.errors[-1]])
        for each in every_series(study, "force")
    ]
    caption = f"The {quantity_name(study, 'force')} in SI units, exact and on the finest mesh."
    return _table(caption, ["exact", "computed", "error"], rows, {"exact": ".7g", "computed": ".7g", "error": ".1e"})
