"""How finely a mesh resolves the gap and the skin."""

import math

import numpy as np

from ....meshes import Mesh


def resolution(mesh: Mesh) -> dict[str, float]:
    """The gap's width over its cells' mean thickness, and the skin depth over that of the cells under the surface.

    The skin is the fundamental's, √(2 ν22 / (ω_s σ)), in the rotor's outermost conductor.
    """
    case, x1 = mesh.case, mesh.vertices[0][mesh.cells]
    thickness, gap = np.ptp(x1, axis=0), case.gap
    found = {"cells_across_gap": (case.edges[gap + 1] - case.edges[gap]) / thickness[mesh.regions == gap].mean()}
    conductors = [index for index in range(gap) if case.layers[index].conductivity * case.slip_pulsation(1)]
    if conductors:
        layer = case.layers[conductors[-1]]
        depth = math.sqrt(2 * abs(layer.nu[1, 1] / (case.slip_pulsation(1) * layer.conductivity)))
        inside = mesh.regions == conductors[-1]
        outermost = inside & (x1.max(axis=0) == x1[:, inside].max())
        found["cells_per_skin_depth"] = depth / thickness[outermost].mean()
    return {key: float(value) for key, value in found.items()}
