"""A conducting sheet on the core as a set of circuits, one for each wave.

The stack without the sheet gives A on the core as A0 − Z·F: A0 comes from the stator (the mutual coefficient), and Z
from the sheet's own flux F = −L H2. Ohm's law in the sheet is F = G L (dA/dt + iω_s A). So the share of the stator's
field that the sheet screens, u = 1 − A/A0, obeys

    du/dt = −(iω_s + 1/T) u + iω_s        T = G L Z

and with the energy W = |A0|² S / (2 L Z), the force is m W Im u and the loss is W |u|² / T.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..cases import Case, InputError, limits
from ..cases.motion import require_time_domain
from . import legendre
from .maxwell import E_FOLDS
from .planar import harmonic_orders
from .stack import Stack
from .waves import Waves, harmonic_waves, shielding

NEGLIGIBLE = 1e-14  # a series' terms below this share of the greatest possible loss are left out


class Circuits(NamedTuple):
    waves: Waves
    time_constant: np.ndarray
    energy: np.ndarray


def sheet_circuits(case: Case) -> Circuits:
    _require_thin_shell(case)
    waves = _waves(case)
    waves = replace(waves, slip=np.zeros(len(waves)))  # without slip, the sheet carries no current
    unit_flux = replace(waves, bore=0 * waves.bore, current=0 * waves.current, core=1 / (1j * waves.q))
    A0, Z = Stack(case, waves).potentials[0], -Stack(case, unit_flux).potentials[0].real
    L = case.coordinates.lever(case.inner)
    T = case.rotor.sheet_conductance * L * Z
    W = np.abs(A0) ** 2 * waves.measure * L**case.coordinates.s / (2 * Z)
    loss = W / T
    kept = loss >= NEGLIGIBLE * loss.max() * (case.wound or case.sharp_band)
    return Circuits(waves.take(kept), T[kept], W[kept])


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
    if case.model == "latitude":
        raise InputError(
            f"{case.name}: model: in the 'latitude' model each latitude has its own time constant, so a harmonic "
            'has no single one; use model = "maxwell"'
        )


def _waves(case: Case) -> Waves:
    if case.geometry != "sphere":
        return harmonic_waves(case, harmonic_orders(case) if case.wound else list(case.stator_waves))
    return Waves.joined([_spherical_waves(case, order) for order in case.stator_waves])


def _spherical_waves(case: Case, order: int) -> Waves:
    degrees, amplitudes = _profile(case, round(abs(order) * case.fundamental))
    waves = harmonic_waves(case, [order]).take(np.zeros(len(degrees), int))
    q = np.sqrt(degrees * (degrees + 1.0))
    return replace(waves, q=q, measure=np.full(len(q), 2 * np.pi), bore=waves.bore * amplitudes)


def _profile(case: Case, m: int) -> tuple[np.ndarray, np.ndarray]:
    """The degrees n that reach the core, and the amplitudes of P̄_n^m on the bore."""
    if case.stator.band is not None:
        terms = math.ceil(E_FOLDS / (2 * sum(shielding(case, index) for index in range(len(case.layers)))))
        limits.require_within(terms, limits.WAVES, f"{case.name}: stator.band: terms of the series across this gap")
        return np.arange(m, m + terms + 1), legendre.band_coefficients(m, m + terms, np.radians(case.stator.band))
    if case.stator.degree is not None:
        return np.array([case.stator.degree]), np.array([legendre.norm(case.stator.degree, m)])
    return np.array([m]), np.array([1 / legendre.sectoral(m)])
