"""Force, loss and power wave by wave, and their totals as a solution reports them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..cases import Case
from ..cases.results import Performance


class Integrals(NamedTuple):
    """Mean values, with the waves on the last axis. Waves add without cross terms."""

    # In N, or N·m
    force: np.ndarray  # from the Maxwell stress on the rotor's surface
    lorentz: np.ndarray
    material: np.ndarray
    force_scale: np.ndarray  # the magnetic pressure on the rotor, as a force

    # In W and var
    layer_loss: np.ndarray  # (layers, waves)
    sheet_loss: np.ndarray
    tensor_loss: np.ndarray
    power: np.ndarray  # complex, from the stator
    reactive_field: np.ndarray
    reactive_core: np.ndarray

    linkage: np.ndarray  # in Wb/m: the mean of A over the coil's first belt, less that over its return

    def summed(self) -> "Integrals":
        """The totals over all waves."""
        return Integrals(*(values.sum(axis=-1) for values in self))

    @staticmethod
    def joined(groups: Sequence["Integrals"]) -> "Integrals":
        """The integrals of the waves of all groups, in their order."""
        by_quantity = zip(*groups, strict=True)
        return Integrals(*(np.concatenate(values, axis=-1) for values in by_quantity))


def performance(case: Case, total: Integrals, speed: float, pulsation: float) -> Performance:
    """The figures of an operating point, from integrals that are already summed over the waves."""
    force = _plain(total.force)
    power = complex(total.power)
    names = [layer.name for layer in case.layers]
    layer_loss = dict(zip(names, map(float, total.layer_loss), strict=True))
    diverges = case.sharp_band

    voltage = None
    if case.coil:
        peak = pulsation * (case.length or 0) * abs(total.linkage)
        voltage = float(peak / np.sqrt(2))

    return Performance(
        force=force,
        force_lorentz=_plain(total.lorentz),
        force_material=_plain(total.material),
        layer_loss=layer_loss,
        sheet_loss=float(total.sheet_loss),
        tensor_loss=_plain(total.tensor_loss),
        mechanical_power=_plain(force * speed),
        active_power=_plain(power.real),
        reactive_power=None if diverges else power.imag,
        reactive_field=None if diverges else float(total.reactive_field),
        reactive_core=None if diverges else float(total.reactive_core),
        voltage=voltage,
    )


def _plain(value: np.ndarray | float) -> float:
    """The value as a float that is never −0.0, which would print with its sign."""
    return float(value) + 0.0
