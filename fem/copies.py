"""Cells that are copies of others, shifted along the layers, as all of a row are in a structured mesh.

A machine is the same at every x2, so such cells have one matrix.
"""

import numpy as np

from ..meshes.section import Part

# Of the machine's size: the rounding of a curved cell's nodes. A copy is as true to its place as its own nodes are.
SAME_PLACE = 1e-14


def originals(part: Part, is_curved: bool) -> np.ndarray:
    """For each cell, the one that stands for it: itself, or one of the same layer of which it is a copy."""
    shapes = _shifted_back(part, is_curved)
    slack = SAME_PLACE * np.abs(part.mesh.doflocs).max()
    cells = np.arange(len(shapes))

    # Copies lie side by side when the cells are sorted by any mean of their coordinates.
    coordinates = shapes.view(float)
    count = coordinates.shape[1]
    means = coordinates @ np.sqrt(np.arange(count) / count**3)
    by_mean = means.argsort()
    means = means[by_mean]
    firsts = cells.copy()
    firsts[1:][means[1:] - means[:-1] <= slack] = 0
    candidates = np.empty_like(cells)
    candidates[by_mean] = by_mean[np.maximum.accumulate(firsts)]

    has_its_shape = np.abs(coordinates - coordinates[candidates]).max(axis=1) <= slack
    return np.where(has_its_shape & (part.layers == part.layers[candidates]), candidates, cells)


def _shifted_back(part: Part, is_curved: bool) -> np.ndarray:
    """Each cell's nodes as x + iy, (cells, nodes), after a turn or a shift that takes their mean to x2 = 0."""
    x, y = part.mesh.doflocs
    nodes = (x + 1j * y).take(part.mesh.dofs.element_dofs.T)
    middles = nodes.sum(axis=1, keepdims=True) / nodes.shape[1]
    if is_curved:
        return nodes * np.exp(-1j * np.angle(middles))
    return nodes - 1j * middles.imag
