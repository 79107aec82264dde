"""What is wrong with a ladder: each suspect is tried against the error that the levels converge to."""

import cmath
import contextlib
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..measure.level import Level
from ..measure.moments import ProjectionSums, projected_fields
from ..measure.norms import SquaredNorms
from ..verdicts import rates
from ..verdicts.ladder import Ladder
from .suspects import UNSOLVABLE, Parameter, Rival, parameters, rival_of, suspects

EXPLAINS = 0.25  # a suspect may leave this share of the limit's error unexplained
NEAR = 0.02  # a fitted factor this close to √2, or to 1 in size, is taken for it


@dataclass(frozen=True)
class Diagnosis:
    code: str
    message: str
    evidence: dict[str, Any] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        return {"code": self.code, "message": self.message, **self.evidence}


@dataclass(frozen=True)
class _Lead:
    code: str
    matches: str
    mend: str
    rival: Rival
    left: float  # the limit's error against the suspect's field
    fitted: bool
    evidence: dict[str, Any] = field(default_factory=dict)


def field_diagnoses(ladder: Ladder) -> list[Diagnosis]:
    """The suspects that explain the field, the likeliest first."""
    with np.errstate(over="raise", invalid="raise", divide="raise"), contextlib.suppress(*UNSOLVABLE):
        return _Inquiry(ladder).diagnoses()
    return []


class _Inquiry:
    def __init__(self, ladder: Ladder) -> None:
        self.ladder, self.case, self.bias = ladder, ladder.case, ladder.bias
        # A suspect differs from the exact field smoothly, so any fine level with all its cells can measure that.
        whole = [level for level in ladder.levels[-2:] if level.keeps_every_cell]
        self.probe = (whole or [ladder.finest])[-1 if len(ladder.levels) < 3 else 0]
        self.error = self.bias.value if self.bias else ladder.projection(ladder.finest.projections.error)
        self.size = float(np.linalg.norm(self.error))
        self.noise = 0.7 * ladder.sight + 0.02 * self.size

    def diagnoses(self) -> list[Diagnosis]:
        leads = [*self._suspects(), self._constant()]
        settled = [lead for lead in leads if not lead.fitted or self.size > 0.3]
        if not any(lead.left < min(self.noise, 0.05 * self.size) for lead in settled):
            leads += self._parameters()
        leads = [lead for lead in leads if lead.left <= EXPLAINS * self.size + min(self.noise, 0.25 * self.size)]
        # With a number to fit, a suspect must do clearly better than one without. Ties keep their order.
        leads.sort(key=lambda lead: round(math.log(lead.left + self.noise * (1 + lead.fitted)) * 50))
        found, best = [], math.inf
        for lead in leads:
            if lead.left <= 1.5 * best + self.noise / 2 and len(found) < 3 and (outcome := self._outcome(lead)):
                best = min(best, lead.left)
                found.append(
                    Diagnosis(lead.code, f"The result matches {lead.matches}; {outcome}. {lead.mend}", lead.evidence)
                )
        return found

    def _shift(self, rival: Rival) -> np.ndarray:
        """The moments of the suspect's field less the exact one."""
        exact_norms = SquaredNorms(self.case)
        sums = ProjectionSums(self.case, self.probe.promised_rates)
        for samples, exact in self.probe.kept:
            differences = {name: field - exact[name] for name, field in rival(samples, exact).items()}
            exact_norms.add(samples, exact)
            sums.add(samples, exact, differences)
        return self.ladder.projection(sums.relative_to(exact_norms).error)

    def _suspects(self) -> Iterator[_Lead]:
        for suspect in suspects(self.case):
            with contextlib.suppress(*UNSOLVABLE):
                rival = suspect.rival()
                left = float(np.linalg.norm(self.error - self._shift(rival)))
                yield _Lead(suspect.code, suspect.matches, suspect.mend, rival, left, False)
                if left < 0.03 * self.size:
                    return

    def _constant(self) -> _Lead:
        shape = self.ladder.projection(self.ladder.finest.projections.exact)
        excess = complex(np.vdot(shape, self.error) / np.vdot(shape, shape))
        left, factor = float(np.linalg.norm(self.error - excess * shape)), 1 + excess
        code, matches, mend = _named_factor(factor, NEAR if self.bias else 2.5 * NEAR)

        def rival(_: Any, exact: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
            return {name: factor * field for name, field in exact.items()}

        return _Lead(
            code, matches, mend, rival, left, code in ("scale", "phase"), {"factor": [factor.real, factor.imag]}
        )

    def _parameters(self) -> list[_Lead]:
        """Each is screened by one small change; the most promising are then fitted."""
        screened = []
        for parameter in parameters(self.case):
            with contextlib.suppress(*UNSOLVABLE):
                slope = self._shift(rival_of(parameter.changed(math.exp(0.05)))) / 0.05
                if np.linalg.norm(slope) > 1e-9:
                    step = _least_squares(slope, self.error)
                    screened.append((float(np.linalg.norm(self.error - step * slope)), parameter, slope))
        promising = sorted(screened, key=lambda entry: entry[0])[:4]
        leads = []
        for _, parameter, slope in (entry for entry in screened if any(entry is other for other in promising)):
            with contextlib.suppress(*UNSOLVABLE):
                leads.append(self._fitted(parameter, slope))
        return leads

    def _fitted(self, parameter: Parameter, slope: np.ndarray) -> _Lead:
        """Secant steps in the logarithm of the factor."""
        logarithm, shift, rival = 0.0, 0 * slope, rival_of(self.case)
        for _ in range(14):
            step = float(np.clip(_least_squares(slope, self.error - shift), -1.5, 1.5))
            if abs(step) <= 2e-3 * min(abs(logarithm), 1) or abs(logarithm) > 15:
                break
            logarithm += step
            rival = rival_of(parameter.changed(math.exp(logarithm)))
            before, shift = shift, self._shift(rival)
            slope = (shift - before) / step
        factor = math.exp(logarithm)
        left, evidence = float(np.linalg.norm(self.error - shift)), {"parameter": parameter.key, "factor": factor}
        return _Lead(
            "parameter",
            f"the case with {parameter.words} {_as_change(factor)}",
            parameter.mend,
            rival,
            left,
            True,
            evidence,
        )

    def _outcome(self, lead: _Lead) -> str | None:
        """What becomes of the error against the suspect's field, or None if that does not clear the solver."""
        ladder = self.ladder
        name = ladder.fields[0]
        after = self._errors_against(ladder.finest, lead.rival)
        if self.bias is None:
            before = ladder.finest.field_errors
            telling = len(ladder.fields) > 1 or name == "B" or before[name] > 0.15
            if telling and all(
                after[key] < before[key] / 2 for key in projected_fields(ladder.finest.promised_rates) if key in before
            ):
                return f"the error in {name} then drops from {before[name]:.2g} to {after[name]:.2g}"
            return None
        if after[name] <= max(3 * ladder.floors(name)[-1], 0.01 * ladder.errors(name)[-1]) and after[name] < 1e-3:
            return f"the error in {name} then drops to {after[name]:.2g}"
        coarse = ladder.distinct[-2]
        errors = [self._errors_against(ladder.levels[coarse], lead.rival)[name], after[name]]
        rate = rates.rate([ladder.h[coarse], ladder.h[-1]], errors, 0, 1)
        if rate > 0.55 * min(ladder.expected(name), 2):
            return f"the error then falls at rate {rate:.2f}"
        if after[name] < 0.1 * ladder.errors(name)[-1]:
            return f"the error in {name} then drops from {ladder.errors(name)[-1]:.2g} to {after[name]:.2g}"
        return None

    def _errors_against(self, level: Level, rival: Rival) -> dict[str, float]:
        other_norms = SquaredNorms(self.case)
        error_norms = SquaredNorms(self.case)
        for samples, exact in level.kept:
            other = rival(samples, exact)
            other_norms.add(samples, other)
            error_norms.add(samples, {name: samples.fields[name] - field for name, field in other.items()})
        return dict.fromkeys(self.ladder.fields, math.inf) | error_norms.relative_to(other_norms)


def _least_squares(slope: np.ndarray, target: np.ndarray) -> float:
    return float(np.vdot(slope, target).real / np.vdot(slope, slope).real)


def _as_change(factor: float) -> str:
    excess = abs(factor - 1)
    if excess < 0.4:
        return f"{100 * excess:.{1 if excess > 0.003 else 3}f} % {'higher' if factor > 1 else 'lower'}"
    familiar = {" (2π)": 2 * math.pi, " (1/2π)": 0.5 / math.pi}
    return f"times {factor:.3g}" + "".join(name for name, value in familiar.items() if abs(factor / value - 1) < NEAR)


def _named_factor(factor: complex, near: float) -> tuple[str, str, str]:
    """The code, the match and the mend for a field that is the right one times a constant."""
    size, degrees = abs(factor), math.degrees(cmath.phase(factor))
    real = abs(factor.imag) < near * size
    if real and factor.real > 0 and min(abs(size * 2**0.5 - 1), abs(size / 2**0.5 - 1)) < near:
        mend = "The case's mmf and the fields are peak amplitudes, not rms values."
        return "rms-amplitude", f"the exact field {'times' if size > 1 else 'divided by'} √2 (fitted: {size:.4g})", mend
    if abs(factor + 1) < near:
        return (
            "sign",
            "the exact field with its sign reversed",
            "Check the sign of the stator's term, −∮ Θ conj B1(v) dS.",
        )
    if abs(size - 1) < min(near, 0.2 * abs(factor.imag)):
        mend = "The stator's potential is Θ·exp(−i m x2), with zero phase at x2 = 0; H2 on the bore is i q Θ / L."
        return "phase", f"the exact field turned by {degrees:.3g}° in phase", mend
    turned = "" if abs(factor.imag) < 0.2 * abs(factor - 1) * min(size, 1) else f" and turned by {degrees:.3g}°"
    mend = "Check the source's amplitude, μ0 and the unit of the field."
    return "scale", f"the exact field times {-size if not turned and factor.real < 0 else size:.4g}{turned}", mend
