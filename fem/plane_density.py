"""The `magnetic` and `eddy` forms of a plane section in the local axes, for cells of several layers at once.

There the tensor needs no turning. With L the metres per unit of x2, B1 = ∂A/∂x2 / L and B2 = −∂A/∂x1, so the forms are

    H(u) · B(v) + σ (iω u + speed L B1(u)) v.
"""

from typing import cast

import numpy as np

from .bases import OnCells
from .batched import QUANTITIES
from .models.planar import Planar
from .patch import Patch
from .wave import Wave


def plane_density(formulation: Planar, wave: Wave, patch: Patch) -> np.ndarray:
    """As `batched.weighted_density`. Each cell has the materials of its own layer, whichever the patch names."""
    basis = cast(OnCells, patch.basis)
    layers = patch.part.layers[basis.tind]
    across, along = patch.turned(basis.coordinate_gradients.swapaxes(0, 1))
    B1, B2 = along, -across  # of A = ξ and of A = η

    (nu11, nu12), (nu21, nu22) = _reluctivities(formulation, patch, layers)
    H1 = nu11 * B1 + nu12 * B2
    H2 = nu21 * B1 + nu22 * B2
    sigma, omega, speed = _conduction(wave)[:, layers, None]

    density = np.zeros((QUANTITIES, QUANTITIES, *basis.dx.shape), complex)
    density[1:, 1:] = B1[:, None] * H1 + B2[:, None] * H2
    density[0, 0] = 1j * omega * sigma
    if speed.any():
        density[0, 1:] = sigma * speed * formulation.lever(patch) * B1
    return density * basis.dx


def _reluctivities(formulation: Planar, patch: Patch, layers: np.ndarray) -> np.ndarray:
    """ν in the local axes, (2, 2, cells, points), where the last two axes may be left to broadcast."""
    nu = formulation.reluctivity(patch)
    for layer in set(layers.tolist()) - {patch.layer}:
        in_layer = Patch(patch.basis, layer, patch.part, patch.geometry)
        nu = np.where(layers[:, None] == layer, formulation.reluctivity(in_layer), nu)
    return nu


def _conduction(wave: Wave) -> np.ndarray:
    """σ, ω and the speed of each layer, and then of an open exterior: (3, layers + 1)."""
    layers = enumerate(wave.case.layers)
    in_layers = [(layer.conductivity, wave.pulsation(index), wave.speed(index)) for index, layer in layers]
    return np.array([*in_layers, (0.0, 0.0, 0.0)]).T
