"""What a solution reports, in the same records whether it is exact or numerical."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .case import Case


class Fields(NamedTuple):
    """Peak phasors in Cartesian components, each of the shape of the points, (..., 3)."""

    A: np.ndarray  # Wb/m
    B: np.ndarray  # T
    H: np.ndarray  # A/m
    J: np.ndarray  # A/m²


@dataclass(frozen=True)
class Samples:
    """A numerical field at weighted points: the one form in which every result is compared.

    The points come cell by cell. A point table has one point to a cell, and no `reference`.
    """

    points: np.ndarray  # (cells, points per cell, 3), in metres
    weights: np.ndarray  # (cells, points per cell): the area or volume that each stands for
    layers: np.ndarray  # (cells,)
    fields: dict[str, np.ndarray]  # "A", "B" or "J": Cartesian, of the shape of `points`
    reference: np.ndarray | None = None  # (points per cell, 2 or 3): the points in the reference cell
    outlines: np.ndarray | None = None  # (cells, corners, 2): each cell in the plane of the section

    def take(self, cells: np.ndarray | slice) -> "Samples":
        """The samples of some of the cells."""
        fields = {name: values[cells] for name, values in self.fields.items()}
        outlines = None if self.outlines is None else self.outlines[cells]
        return Samples(self.points[cells], self.weights[cells], self.layers[cells], fields, self.reference, outlines)


@dataclass(frozen=True)
class Performance:
    """Mean force (a torque unless the machine is linear), loss and power. Each comes from its own integral."""

    # In N, or N·m
    force: float  # from the Maxwell stress in the gap
    force_lorentz: float  # on the currents
    force_material: float  # on reluctivities that are not Hermitian

    # In W
    layer_loss: dict[str, float]  # by the layer's name
    sheet_loss: float
    tensor_loss: float  # taken up by reluctivities that are not Hermitian
    mechanical_power: float
    active_power: float  # from the stator

    # In var; None where they diverge, at the edges of a band
    reactive_power: float | None  # from the stator
    reactive_field: float | None  # (ω/2) ∫ Re(H · conj B) dV
    reactive_core: float | None  # into the core's current sheets

    voltage: float | None = None  # V rms, of one turn of a winding

    @property
    def loss(self) -> float:
        """Joule loss of the eddy currents, in all layers and the sheet."""
        return sum(self.layer_loss.values()) + self.sheet_loss

    def to_dict(self, case: Case) -> dict[str, Any]:
        """The JSON keys; the force is named `torque` unless the machine is linear."""
        name = case.coordinates.force_name
        keys = {
            name: self.force,
            f"{name}_lorentz": self.force_lorentz,
            f"{name}_material": self.force_material,
            "loss": self.loss,
            "power": [self.active_power, self.reactive_power],
            "layers": {layer: {"loss": loss} for layer, loss in self.layer_loss.items()},
        }
        if case.rotor.sheet_conductance:
            keys["sheet_loss"] = self.sheet_loss
        if case.wound:
            keys["voltage"] = self.voltage
        keys["balance"] = {
            "mechanical_power": self.mechanical_power,
            "tensor_loss": self.tensor_loss,
            "reactive_field": self.reactive_field,
            "reactive_core": self.reactive_core,
        }
        return keys
