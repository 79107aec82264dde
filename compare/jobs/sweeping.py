"""Force, loss and power over a range of any key of a case."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial
from scipy.optimize import minimize_scalar
from threadpoolctl import threadpool_limits

from ...analytic import ExactSolution
from ...analytic.curve import performance_curve
from ...cases import Case, InputError, limits, load_case
from ...fem import solve_fem
from .progress import Progress

FEM_POINTS = 21


@dataclass(frozen=True)
class Sweep:
    """Each row has the varied key, `slip` and the keys of `exact`; some have `fem` with the same keys."""

    case: Case
    key: str
    rows: list[dict[str, Any]]
    breakdown: dict[str, Any]  # the largest force in the range: the key, `slip`, the force, and `at_end`
    notes: list[str]

    def to_dict(self) -> dict[str, Any]:
        return {
            "case": self.case.name,
            "key": self.key,
            "rows": self.rows,
            "breakdown": self.breakdown,
            "notes": self.notes,
        }

    def write(self, folder: str | PathLike[str]) -> Path:
        """Write sweep.svg, .png, .csv and .json; gives the plot's path."""
        from .curves import write_sweep

        return write_sweep(self, Path(folder))


def parse_range(text: str) -> tuple[str, list[float]]:
    """KEY=FIRST:LAST:COUNT."""
    key, _, span = text.partition("=")
    try:
        first, last, count = span.split(":")
        first, last, count = float(first), float(last), int(count)
    except ValueError:
        raise InputError(f"--vary {text}: write KEY=FIRST:LAST:COUNT, as in speed=0:300:31") from None
    if not (key.strip() and abs(first) < 1e30 and abs(last) < 1e30 and count >= 1):
        raise InputError(f"--vary {text}: needs a key, two finite ends and a count of at least 1")
    limits.require_within(count, limits.SWEEP_POINTS, f"--vary {text}: sweep points")
    return key.strip(), np.linspace(first, last, count).tolist()


def sweep(
    case: str | PathLike[str] | Case,
    key: str,
    values: Sequence[float],
    *,
    fem: bool = False,
    progress: Progress | None = None,
) -> Sweep:
    """The exact solution at each of the values of `key`. With `fem`, up to 21 of them are also solved at order 2."""
    case = load_case(case)
    limits.require_within(len(values), limits.SWEEP_POINTS, "sweep points")
    values = [float(value) for value in values]
    if not values or not np.isfinite(values).all():
        raise InputError(f"sweep of {key}: needs at least one value, and all must be finite")
    with threadpool_limits(1):
        cases, results = _solved(case, key, values, progress)
        rows = [
            {key: value, "slip": _slip(point), **result.to_dict(point)}
            for value, point, result in zip(values, cases, results, strict=True)
        ]
        breakdown = _breakdown(case, key, rows)
    chosen = np.unique(np.linspace(0, len(rows) - 1, FEM_POINTS).round().astype(int)) if fem else []
    for done, index in enumerate(chosen):
        if progress:
            progress(f"finite elements at {key} = {values[index]:g}", done, len(chosen))
        found, force = solve_fem(cases[index]).to_dict(), case.coordinates.force_name
        rows[index] |= {f"{force}_fem": found[force], "loss_fem": found["loss"], "fem": found}
    return Sweep(case, key, rows, breakdown, ExactSolution(case).notes)


def _solved(case: Case, key: str, values: list[float], progress: Progress | None) -> tuple[list[Case], list[Any]]:
    ends = [case.with_values({key: value}) for value in (min(values), max(values))]
    if key in ("speed", "frequency") and not (case.rotor.mmf or case.model or case.wound):
        cases = [ends[0].model_copy(update={key: value}) for value in values]  # valid, since both ends are
        return cases, performance_curve(cases)
    cases, results = [case.with_values({key: value}) for value in values], []
    for done, point in enumerate(cases):
        if progress:
            progress(f"exact at {key} = {values[done]:g}", done, len(cases))
        results.append(ExactSolution(point).performance)
    return cases, results


def _slip(case: Case) -> float | None:
    return case.slip_pulsation(1) / case.pulsation if case.frequency else None


def _breakdown(case: Case, key: str, rows: list[dict[str, Any]]) -> dict[str, Any]:
    """The largest driving force, or braking force if none drives, sought between the rows next to the best."""
    force = case.coordinates.force_name
    rows = sorted(rows, key=lambda row: row[key])
    values, forces = (np.array([row[name] for row in rows]) for name in (key, force))
    sign = 1 if forces.max() > 1e-9 * np.abs(forces).max() else -1
    best = int(np.argmax(sign * forces))
    value, found, bounds = (
        float(values[best]),
        float(forces[best]),
        values[np.clip([best - 1, best + 1], 0, len(rows) - 1)],
    )

    def exact(value: float) -> float:
        return ExactSolution(case.with_values({key: value})).performance.force

    near = slice(first := max(min(best - 3, len(rows) - 7), 0), first + 7)
    dense = len(set(values[near])) == 7 and np.ptp(forces[near]) < 0.03 * abs(found)
    curve = Polynomial.fit(values[near], forces[near], 6) if dense else exact  # close rows need no further solves
    with contextlib.suppress(InputError):  # a key that takes only whole numbers has nothing between its rows
        search: Any = minimize_scalar(
            lambda x: -sign * curve(x), bounds=bounds, options={"xatol": 1e-7 * np.ptp(bounds)}
        )
        if sign * (peak := exact(float(search.x))) > sign * found:
            value, found = float(search.x), peak
    at_end = bool(value in values[[0, -1]])
    return {key: value, "slip": _slip(case.with_values({key: value})), force: found, "at_end": at_end}
