"""What the rest of the code must know of each model. It asks the model's record, and never tests its name."""

from ..machine import Machine
from .latitude import Latitude
from .maxwell import Maxwell
from .model import Model
from .planar import Planar

MODELS: dict[str, Model] = {model.name: model for model in (Planar(), Latitude(), Maxwell())}


def model_of(case: Machine) -> Model:
    """The record of the equations that a case is solved by."""
    return MODELS[case.model or Planar.name]


__all__ = ["MODELS", "Model", "model_of"]
