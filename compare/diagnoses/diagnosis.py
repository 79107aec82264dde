"""What is said to be wrong, and an explanation of a field that may turn out to say so."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..measure.predictors import Predictor


@dataclass(frozen=True)
class Diagnosis:
    code: str
    message: str
    evidence: dict[str, Any] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        return {"code": self.code, "message": self.message, **self.evidence}


@dataclass(frozen=True)
class Explanation:
    """Some mistakes that may have given the result."""

    diagnoses: list[Diagnosis]  # the likeliest first
    values: Callable[[Predictor], np.ndarray]  # that a solver with these mistakes would have written on a level
    cost: float  # the factor by which it must come nearer than a right solver does, for all that it is free to fit
    effect: float  # the distance that the mistakes make, on the level on which they were found
    telling: float  # the part of that which no discretisation can make
