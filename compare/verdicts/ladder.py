"""A ladder of levels, measured against the exact solution: the evidence for a verdict."""

import itertools
from functools import cached_property

import numpy as np

from ...analytic import ExactSolution
from ..measure.level import Level
from ..measure.moments import OrthonormalModes
from ..measure.references import VALUE_ROUND_OFF, references
from . import rates

IMMATERIAL = 5e-4  # a bias that is below this, and below the finest error too, is not looked into
LEAST_BIAS = 1e-6  # below this, a limit's error may be the tolerance of a linear solver


class Ladder:
    """`levels` run from coarse to fine. `cap` is the highest rate in B that the field's smoothness allows on them."""

    def __init__(self, exact: ExactSolution, levels: list[Level], cap: float) -> None:
        self.exact, self.case, self.levels = exact, exact.case, levels
        self.order = min(level.order for level in levels)
        self.finest, self.references = levels[-1], references(exact)
        self.sized = all(level.h for level in levels)
        self.h = [level.h or 2.0**-index for index, level in enumerate(levels)]
        self.distinct = rates.distinct_levels(self.h) if self.sized else [len(levels) - 1]
        self.fields = [name for name in "ABJ" if all(name in level.field_errors for level in levels)]
        self.values = [key for key in self.references if all(key in level.values for level in levels)]
        # Meshes that are graded towards the rough points can reach the full order, and so must the solver on them.
        graded = cap >= 0.25 and all((self.best_rate(name) or 0) >= self.promised(name) - 0.1 for name in self.fields)
        self.cap = min(cap, 0.5) if self.finest.smeared else np.inf if graded else cap

    def errors(self, name: str) -> list[float]:
        if name in self.fields:
            return [level.field_errors[name] for level in self.levels]
        return [abs(error) for error in self.signed_errors(name)]

    def signed_errors(self, key: str) -> list[float]:
        return [self.references[key].error(level.values[key]) for level in self.levels]

    def floors(self, name: str) -> list[float]:
        key = name if name in self.fields else "values"
        return [level.round_off.get(key, VALUE_ROUND_OFF) for level in self.levels]

    def pair(self, name: str) -> tuple[int, int] | None:
        return rates.finest_pair(self.h, self.errors(name), self.floors(name)) if self.sized else None

    def rate(self, name: str) -> float | None:
        pair = self.pair(name)
        return rates.rate(self.h, self.errors(name), *pair) if pair else None

    def best_rate(self, name: str) -> float | None:
        """The rate at which the cells themselves get better at holding the exact field."""
        pair, best = self.pair(name), [level.best_errors.get(name, 0) for level in self.levels]
        return rates.rate(self.h, best, *pair) if pair and all(best) else None

    def promised(self, name: str) -> int:
        return min(level.promised_rates[name] for level in self.levels)

    def expected(self, name: str) -> float:
        """The polynomials' order, or what the field's smoothness leaves of it."""
        promised = self.promised(name)
        return min(promised, self.cap + min(self.cap, 1) * (promised > self.order))

    @cached_property
    def resolved(self) -> bool:
        """Whether the finest cells can hold the field well enough for a large error to be the solver's fault."""
        return all(best < 0.25 for best in self.finest.best_errors.values())

    @cached_property
    def nested(self) -> bool:
        """Whether each of the last levels has 4 or 8 times the cells of the one before."""
        cells = [self.levels[index].cells for index in self.distinct[-3:]]
        return {fine / coarse for coarse, fine in itertools.pairwise(cells)} in ({4}, {8})

    @cached_property
    def smooth_error(self) -> float:
        """The size at the finest level of the errors that do not oscillate: that of A, or what B's implies."""
        if self.promised(self.fields[0]) > self.order:
            return self.errors(self.fields[0])[-1]
        return max(self.errors(name)[-1] for name in self.fields) ** (1 + 1 / self.order)

    @cached_property
    def projection(self) -> OrthonormalModes:
        return OrthonormalModes(self.finest.projections.grams)

    @cached_property
    def bias(self) -> rates.Limit | None:
        """The smooth part of the error on an infinitely fine mesh, relative to the field."""
        if len(self.distinct) < 3:
            return None
        last, k = self.distinct[-3:], self.order
        orders = {2, k + 1, 2 * k} | ({2 * self.cap} if self.cap < k else set())
        moments = [self.projection(self.levels[index].projections.error) for index in last]
        slack = 0.1 if self.nested else 0.6
        return rates.limit([self.h[index] for index in last], moments, sorted(orders), min(2, 2 * self.cap), slack)

    @cached_property
    def sight(self) -> float:
        """The smallest bias that can be told from the ladder's own irregularity and rounding."""
        rounding = 3 * min(self.floors(name)[-1] for name in self.fields)
        doubt = self.bias.doubt if self.bias else 0
        smooth = min(self.smooth_error, 0.03)
        if self.nested and self.cap >= 1:
            irregular = max(0.1 * doubt, 0.25 * smooth)
        else:
            irregular = float(np.clip(0.15 * doubt, 0.35 * smooth, 0.6 * smooth))
        return max(LEAST_BIAS, rounding, irregular, min(smooth, IMMATERIAL))
