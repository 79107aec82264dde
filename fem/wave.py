"""What one solve is for: a harmonic of the stator, or a whole winding."""

import cmath
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..cases import Case, InputError

# A belt's harmonic below this share of the strongest has cancelled between the belts.
CANCELLED = 1e-9
SAME_PHASE = 1e-6  # far above the rounding of m·span, and far below any real difference


@dataclass(frozen=True)
class Wave:
    """A harmonic, which the rotor sees at its slip. With `order` None: all of them at once, on a rotor that moves."""

    case: Case
    order: int | None

    @property
    def m(self) -> float:
        """Of the factor exp(−i m x2); zero where there is no single one."""
        return (self.order or 0) * self.case.fundamental

    @cached_property
    def slip(self) -> float:
        """The pulsation of the rotor's eddy term, in rad/s."""
        return self.case.pulsation if self.order is None else self.case.slip_pulsation(self.order)

    def pulsation(self, layer: int) -> float:
        """That of a layer's eddy term."""
        return self.slip if layer <= self.case.gap else self.case.pulsation

    def speed(self, layer: int) -> float:
        """Of a layer's convective term, speed · ∂A/∂x2."""
        moves = self.order is None and layer <= self.case.gap
        return self.case.rotor_speed if moves else 0.0

    @property
    def conductors(self) -> list[int]:
        """The layers in which a change of A drives a current."""
        return [index for index, layer in enumerate(self.case.layers) if layer.conductivity and self.pulsation(index)]

    @property
    def sheet_conducts(self) -> bool:
        """Whether it does so in a sheet on the core."""
        return bool(self.case.rotor.sheet_conductance and self.slip)

    @property
    def sheet_conductance(self) -> complex:
        """G, in S."""
        return complex(self.case.sheet_conductance(self.slip))

    def potentials(self, surface: str) -> dict[int, complex]:
        """The magnetic potential of each order on the "bore" or the "core", in A."""
        return self._potentials[surface]

    @cached_property
    def _potentials(self) -> dict[str, dict[int, complex]]:
        """The rotor's mmf is counted towards greater x1, and so against the normal that points out of the mesh."""
        on_core = self._own({1: -self.case.rotor_mmf}) if self.case.rotor.mmf else {}
        on_bore = {} if self.case.holds_bore else self._own(self.case.stator_waves)
        return {"core": on_core, "bore": on_bore}

    @property
    def flux_densities(self) -> dict[int, complex]:
        """B1 of each order on the bore, in T, where the case gives A there."""
        return self._own(self.case.stator_waves) if self.case.holds_bore else {}

    def _own(self, amplitudes: Mapping[int, complex]) -> dict[int, complex]:
        return {order: each for order, each in amplitudes.items() if each and self.order in (None, order)}

    def phase_over(self, span: float) -> complex:
        """A(x2 + span) / A(x2). Refuses a span over which the sources do not repeat with one phase."""
        if self.order is not None:
            return cmath.exp(-1j * self.m * span)
        phases = np.exp(-1j * np.array(self._source_orders() or [0]) * self.case.fundamental * span)
        if np.abs(phases - phases[0]).max() > SAME_PHASE:
            degrees = np.degrees(self.case.fundamental * span)
            raise InputError(
                f"{self.case.name}: the mesh spans {degrees:.6g} electrical degrees, over which the winding does not "
                "repeat; mesh a whole period"
            )
        return complex(phases[0])

    def _source_orders(self) -> list[int]:
        """Those of the bore, the core and the belts, by rising size. A few per belt show the belts' symmetry."""
        orders = {*self.potentials("bore"), *self.potentials("core"), *self.flux_densities}
        for layer in self.case.layers:
            if not any(belt.phasor for belt in layer.belts):
                continue
            h = np.arange(-4 * len(layer.belts), 4 * len(layer.belts) + 1)
            spectrum = np.zeros(len(h), complex)  # π h times the Fourier coefficient of the current density
            for belt in layer.belts:
                middle, width = np.radians([belt.angle, belt.width])
                spectrum += belt.phasor * np.sin(h * width / 2) * np.exp(1j * h * middle)
            strongest = max(abs(belt.phasor) for belt in layer.belts)
            orders |= set(h[np.abs(spectrum) > CANCELLED * strongest].tolist())
        return sorted(orders, key=abs)


class WaveInTime(Wave):
    """A wave whose amplitude changes. It drives a current in every conductor, also where it has no slip."""

    @property
    def conductors(self) -> list[int]:
        return [index for index, layer in enumerate(self.case.layers) if layer.conductivity]

    @property
    def sheet_conducts(self) -> bool:
        return bool(self.case.rotor.sheet_conductance)


class UnitRate(Wave):
    """A wave that every conductor sees at 1 rad/s, with no convective term."""

    @property
    def slip(self) -> float:
        return 1.0

    def pulsation(self, layer: int) -> float:
        return 1.0

    def speed(self, layer: int) -> float:
        return 0.0


def waves_of(case: Case) -> list[Wave]:
    """The solves whose fields add up to the case's."""
    if case.wound:
        return [Wave(case, None)]
    return [Wave(case, order) for order in case.stator_waves]
