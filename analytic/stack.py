"""The one radial problem: a stack of layers between the core and the bore, solved for many waves at once.

With the flux F = −L H2, everything inside a surface is summed up by F = Y·A + g. That relation is carried from the
core to the bore, which fixes A there; the amplitudes then follow on the way back.
"""

from typing import NamedTuple

import numpy as np

from ..cases import MU0, Case
from .continuation import continued
from .layer import LayerSolutions, Pair
from .waves import Waves


class Surface(NamedTuple):
    """F = Y·A + g on an interface."""

    Y: np.ndarray
    g: np.ndarray


class Stack:
    def __init__(self, case: Case, waves: Waves, faint: bool = False) -> None:
        self.case, self.waves = case, waves
        self.layers = [LayerSolutions(case, index, waves, faint) for index in range(len(case.layers))]
        core_lever = case.coordinates.lever(case.inner)
        sheet = 1j * waves.slip * case.sheet_conductance(waves.slip) * core_lever
        self.surfaces = [Surface(sheet, 1j * waves.q * waves.core)]
        crossings = []
        for layer in self.layers:
            crossings.append(_Crossing(layer, self.surfaces[-1]))
            self.surfaces.append(crossings[-1].outer)

        Y, g = self.surfaces[-1]
        exterior = np.abs(waves.q) / MU0 * (case.exterior == "open")  # outside, A falls as r^−|q|
        self.potentials = [(-1j * waves.q * waves.bore - g) / (Y + exterior)]  # A on each surface
        self.amplitudes: list[tuple[np.ndarray, np.ndarray]] = []
        for crossing in reversed(crossings):
            growing, fading, inner = crossing.back(self.potentials[0])
            self.amplitudes.insert(0, (growing, fading))
            self.potentials.insert(0, inner)

    def field(self, index: int, tau: np.ndarray, pair: Pair) -> tuple[np.ndarray, np.ndarray]:
        """A and L·B2 in a layer, from its two solutions at the depths `tau`."""
        layer, column = self.layers[index], (-1, *[1] * tau.ndim)
        growing, fading = (amplitude.reshape(column) for amplitude in self.amplitudes[index])
        e = layer.e.reshape(column)
        A = growing * np.exp(e * tau + pair.log_I)
        slope = A * pair.y
        if not layer.solid:
            part = fading * np.exp(e * (tau + layer.thickness) - pair.log_I + layer.faces.log_I[:, 0].reshape(column))
            A, slope = A + part * pair.P, slope + part * (pair.y * pair.P - 1)
        if layer.source.any():
            driven, driven_slope = layer.particular(tau)
            A, slope = A + driven, slope + driven_slope
        return A, -(slope + (e + self.case.coordinates.s) * A)

    def profile(self, index: int, tau: np.ndarray, reach: float) -> np.ndarray:
        """(A, L·B2) as (2, waves, depths). Past a face the layer's own formula goes on, for `reach` e-folds."""
        layer = self.layers[index]
        held = np.clip(tau, -np.inf if layer.solid else -layer.thickness, 0)
        result = np.array(self.field(index, held, layer.at(held)))
        for past in (tau < held, tau > held):
            if past.any():
                face = held[past][0]
                start = result[:, :, np.argmax(past)]
                result[:, :, past] = continued(layer, face, start, tau[past] - face, reach)
        return result


class _Crossing:
    """One layer, with A = growing·I + fading·K + the belts' part, and the relation on its inner face."""

    def __init__(self, layer: LayerSolutions, inner: Surface) -> None:
        y, P, log_I = layer.faces
        nu22, eta, zero = layer.nu22, layer.eta, np.zeros_like(layer.n)
        faces = np.array([-layer.thickness, 0])
        self.driven, slope = layer.particular(faces) if layer.source.any() else (0 * y, 0 * y)
        driven_flux = nu22 * slope + eta[:, None] * self.driven

        self.P = P[:, 0]
        self.mismatch = zero if layer.solid else y[:, 0] - (inner.Y - eta) / nu22
        self.drive = (inner.g + inner.Y * self.driven[:, 0] - driven_flux[:, 0]) / nu22
        self.denominator = 1 - self.mismatch * self.P
        self.inward = zero if layer.solid else np.exp(log_I[:, 0] - layer.e * layer.thickness)
        outward = zero if layer.solid else np.exp(log_I[:, 0] + layer.e * layer.thickness)

        Y = nu22 * (y[:, 1] - self.mismatch * np.exp(2 * log_I[:, 0]) / self.denominator) + eta
        g = nu22 * self.drive * outward / self.denominator + driven_flux[:, 1] - Y * self.driven[:, 1]
        self.outer = Surface(Y, g)

    def back(self, outer_potential: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The two amplitudes, and A on the inner face."""
        growing = outer_potential - self.driven[:, 1]
        fading = (self.mismatch * growing * self.inward - self.drive) / self.denominator
        inner = (growing * self.inward - self.drive * self.P) / self.denominator + self.driven[:, 0]
        return growing, fading, inner
