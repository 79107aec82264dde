"""A case: a machine whose keys have passed the rules."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import model_validator

from . import rules
from .assignments import assigned
from .machine import Machine
from .models import model_of
from .settings import validated


class Case(Machine):
    """An induction machine as a stack of layers. `docs/cases.md` describes each key."""

    @model_validator(mode="after")
    def _check_rules(self) -> Self:
        rules.check(self)
        return self

    def with_values(self, values: Mapping[str, Any]) -> "Case":
        """A checked copy with other values, such as {"speed": 200, "layers.rotor.conductivity": 1e6}."""
        return build_case(self.to_dict(), self.name, values)

    @property
    def sharp_band(self) -> bool:
        """Whether B is too singular at a band's edges to have an L2 norm or a reactive power."""
        return model_of(self).sharp_band(self)


def build_case(data: dict[str, Any], source: str, values: Mapping[str, Any]) -> Case:
    """The case with the keys of `data`, changed by `values`. A message names it as `source`."""
    changed = assigned(data, values, source)
    if values:
        changes = ", ".join(f"{key}={value}" for key, value in values.items())
        source = f"{source} with {changes}"
    return validated(Case, changed, source)
