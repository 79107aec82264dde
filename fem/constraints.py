"""Unknowns that are tied across a period, or held at zero."""

from typing import NamedTuple

import numpy as np

from ..meshes.mesh import EDGES
from .elements import nodes_of
from .formulations import Wave
from .quadrature import CORNERS
from .space import Space


class Constraints(NamedTuple):
    """Each unknown is `factor` times the free unknown `number`; a factor of zero holds it at zero."""

    number: np.ndarray
    factor: np.ndarray
    count: int
    floating: bool  # a constant may be added to A, and one unknown was held to fix it


def constraints(space: Space, wave: Wave) -> Constraints:
    case, mesh = wave.case, space.mesh
    leader, factor, floating = np.arange(space.count), np.ones(space.count, complex), False
    axis = space.lagrange_dofs[:, :3][(mesh.vertices[0, mesh.cells.T] == 0) & case.solid]

    if case.model == "maxwell":
        factor[: space.lagrange_count] = 0  # the gauge: w is free only where it drives a current
        factor[space.lagrange_dofs[_conducting(space, wave)]] = 1
        factor[space.unused()] = 0
        if case.rotor.sheet_conductance and wave.slip:
            factor[_on_line(space, "core")] = 1
    elif case.model == "latitude":
        for side, colatitude in zip(("start", "end"), mesh.span, strict=True):
            factor[_on_line(space, side)] *= colatitude not in (0, np.pi)
        factor[axis] = 0
    else:
        phase = np.exp(-1j * wave.m * (mesh.span[1] - mesh.span[0])).round(9)
        start, end = _on_line(space, "start"), _on_line(space, "end")
        leader[end], factor[end] = start, phase
        factor[axis] = phase == 1
        floating = phase == 1 and not (_conducting(space, wave).any() or (case.rotor.sheet_conductance and wave.slip))
        if floating:
            factor[[start[-1], end[-1]]] = 0

    free = (leader == np.arange(space.count)) & (factor != 0)
    return Constraints(np.maximum(np.cumsum(free) - 1, 0)[leader], factor, int(free.sum()), bool(floating))


def _conducting(space: Space, wave: Wave) -> np.ndarray:
    """The cells in which a change of A drives a current."""
    case = wave.case
    layers = [
        bool(layer.conductivity and (wave.slip if index <= case.gap else case.pulsation))
        for index, layer in enumerate(case.layers)
    ]
    return np.array([*layers, False])[space.mesh.regions]


def _on_line(space: Space, name: str) -> np.ndarray:
    """The Lagrange unknowns on a named line, by rising x1."""
    cells, edges = space.mesh.boundaries[name]
    nodes = nodes_of(space.elements[0])
    start, end = CORNERS[:, np.array(EDGES)[edges]].transpose(2, 0, 1)[..., None]
    (dx, dy), (px, py) = end - start, nodes[:, None] - start
    on_edge = np.abs(dx * py - dy * px) < 1e-9
    dofs, first = np.unique(space.lagrange_dofs[cells][on_edge], return_index=True)
    return dofs[np.argsort(space.mesh.unfolded(nodes, space.mesh.cells[:, cells])[0][on_edge][first])]
