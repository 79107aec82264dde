"""What one question about a ladder found."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

Verdict = Literal["pass", "fail", "inconclusive"]


class Finding(NamedTuple):
    """`about` is a field or a scalar; "mesh", "coverage" or "order"; "geometry" for straight edges; "levels" or "sight"
    where the ladder is too short or too coarse; "tolerance"; or "bound", "accuracy" or "unjudged" for a statement."""

    verdict: Verdict
    about: str
    message: str


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    found = set(verdicts)
    return "fail" if "fail" in found else "pass" if found == {"pass"} else "inconclusive"


def percent(fraction: float) -> str:
    return f"{100 * fraction:.3g} %" if 1e-4 <= fraction < 9 else f"{fraction:.1e}"
