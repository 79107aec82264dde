"""A conducting sheet on the core as a set of circuits, one for each wave.

The stack without the sheet gives A on the core as A0 − Z·F: A0 comes from the stator (the mutual coefficient), and Z
from the sheet's own F = −L H2. Ohm's law in the sheet is F = G L (dA/dt + iω_s A). So the share of the stator's
field that the sheet screens, u = 1 − A/A0, obeys

    du/dt = −(iω_s + 1/T) u + iω_s        T = G L Z

and with the energy W = |A0|² S / (2 L Z), the force is m W Im u and the loss is W |u|² / T.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..cases import Case, InputError
from ..cases.motion import require_time_domain
from .models import expansion_of
from .stack import Stack
from .waves import Waves

# A series' terms below this share of the greatest possible loss are rounding, and are left out.
NEGLIGIBLE = 1e-14


class Circuits(NamedTuple):
    """One circuit for each wave."""

    waves: Waves
    time_constant: np.ndarray  # T, in seconds
    energy: np.ndarray  # W, in joules


def sheet_circuits(case: Case) -> Circuits:
    """The circuits of a case whose only conductor is a thin sheet, or an `InputError` that says why it has none."""
    _require_thin_shell(case)
    expansion = expansion_of(case)
    waves = expansion.shell_waves(case)
    waves = replace(waves, slip=np.zeros(len(waves)))  # without slip, the sheet carries no current

    A0 = Stack(case, waves).potentials[0]
    Z = -np.real(Stack(case, _unit_source_on_core(waves)).potentials[0])
    G = case.rotor.sheet_conductance
    L = case.coordinates.lever(case.inner)
    S_over_L = waves.measure * L**case.coordinates.s
    T = G * L * Z
    W = np.abs(A0) ** 2 * S_over_L / (2 * Z)

    if not expansion.is_series(case):
        return Circuits(waves, T, W)
    greatest_loss = W / T
    kept = greatest_loss >= NEGLIGIBLE * greatest_loss.max()
    return Circuits(waves.take(kept), T[kept], W[kept])


def _unit_source_on_core(waves: Waves) -> Waves:
    """The waves with F = i q Θr = 1 on the core as their only source."""
    return replace(
        waves,
        bore=np.zeros_like(waves.bore),
        current=np.zeros_like(waves.current),
        core=1 / (1j * waves.q),
    )


def _require_thin_shell(case: Case) -> None:
    require_time_domain(case)
    for layer in case.layers:
        if layer.conductivity:
            raise InputError(
                f"{case.name}: layers.{layer.name}.conductivity: a conducting layer has no single time constant; "
                "the transient needs a thin sheet (rotor.sheet_conductance, conductivity × thickness) as its only "
                "conductor, as in sphere-thin-shell"
            )
    if not case.rotor.sheet_conductance:
        raise InputError(f"{case.name}: rotor.sheet_conductance: the transient needs a conducting sheet on the core")
