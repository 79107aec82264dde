"""How finely a mesh resolves the gap and the skin."""

import math

import numpy as np

from ....cases import Layer
from ....meshes import Mesh


def resolution(mesh: Mesh) -> dict[str, float]:
    """The gap's width over its cells' mean thickness, and the skin depth over that of the cells under the surface.

    The skin is the fundamental's, in the rotor's outermost conductor. Without eddy currents there is none.
    """
    case = mesh.case
    x1 = mesh.vertices[0][mesh.cells]  # (corners, cells)
    thickness = np.ptp(x1, axis=0)

    gap_width = case.edges[case.gap + 1] - case.edges[case.gap]
    in_gap = mesh.regions == case.gap
    counts = {"cells_across_gap": float(gap_width / thickness[in_gap].mean())}

    conductors = [index for index in range(case.gap) if case.layers[index].conductivity]
    slip_pulsation = case.slip_pulsation(1)
    if conductors and slip_pulsation:
        outermost = conductors[-1]
        in_conductor = mesh.regions == outermost
        surface = x1[:, in_conductor].max()
        under_surface = in_conductor & (x1.max(axis=0) == surface)
        depth = _skin_depth(case.layers[outermost], slip_pulsation)
        counts["cells_per_skin_depth"] = float(depth / thickness[under_surface].mean())
    return counts


def _skin_depth(layer: Layer, slip_pulsation: float) -> float:
    """δ = √(2 ν22 / (ω_s σ)), in m."""
    nu22 = layer.nu[1, 1]
    return math.sqrt(2 * abs(nu22 / (slip_pulsation * layer.conductivity)))
