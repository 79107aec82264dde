"""Nested dissection from the mesh's own hierarchy. SuperLU's orderings take longer to find, and fill in more."""

import numpy as np

from ..meshes import Mesh


def elimination_order(mesh: Mesh, unknown: np.ndarray, cell: np.ndarray, count: int) -> np.ndarray:
    """The new number of each of `count` unknowns, from the pairs of an unknown and a cell that it touches.

    An unknown belongs to the smallest region of the mesh's dissection that holds all its cells, and is eliminated
    after everything inside that region's halves.
    """
    codes = mesh.dissection
    lowest, highest = np.full(count, codes.max()), np.full(count, -1)
    np.minimum.at(lowest, unknown, codes[cell])
    np.maximum.at(highest, unknown, codes[cell])
    used = np.flatnonzero(highest >= 0)
    lowest, highest = lowest[used], highest[used]
    height = np.frexp(lowest ^ highest)[1].astype(np.int64)
    new = np.zeros(count, np.int32)
    new[used[np.lexsort((height, highest | ((1 << height) - 1)))]] = np.arange(len(used))
    return new
