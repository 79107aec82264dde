"""The full Maxwell equations on the sphere: a radial problem with q² = n(n + 1) for each spherical harmonic."""

import numpy as np

from ..errors import require
from ..machine import Machine
from .spherical import Spherical


class Maxwell(Spherical):
    name = "maxwell"
    equations = (
        "B = curl A with all three components; ν22 holds in both tangential directions. "
        "Outside conductors A needs a gauge."
    )
    potential_components = (1, 2)
    flux_components = (0, 1, 2)
    scalar_potential = False
    unknowns_per_node = 4  # one of A_φ, and about three on the edges
    three_dimensional = True
    mistaken_for = "latitude"

    def check(self, case: Machine) -> None:
        super().check(case)
        for layer in case.layers:
            require(
                not (layer.nu[0, 1] or layer.nu[1, 0]),
                f"layers.{layer.name}.{layer.tensor_key}",
                "the 'maxwell' model needs a diagonal tensor, [radial, tangential]: cross terms couple the spherical "
                "harmonics, and no exact solution is known. The 'latitude' model takes any tensor",
            )
        if self.sharp_band(case):
            outermost = case.layers[-1]
            touching = [outermost, case.layers[0]] if case.rotor.mmf else [outermost]
            require(
                all(layer.hermitian for layer in touching) and not outermost.conductivity,
                "stator.band",
                "B is unbounded at the band's edges, so a layer that touches them must be free of loss",
            )

    def wavenumbers(self, case: Machine) -> np.ndarray:
        m = super().wavenumbers(case)
        n = m if case.stator.degree is None else np.full_like(m, case.stator.degree)
        return np.sqrt(n * (n + 1))

    def sharp_band(self, case: Machine) -> bool:
        return case.stator.band is not None
