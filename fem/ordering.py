"""Nested dissection from the mesh's own hierarchy. SuperLU's orderings take longer to find, and fill in more."""

import numpy as np

from ..meshes import Mesh


def elimination_order(mesh: Mesh, unknown: np.ndarray, cell: np.ndarray, count: int) -> np.ndarray:
    """The new number of each of `count` unknowns, from the pairs of an unknown and a cell that it touches.

    Each cell has a code, the path to it in a binary tree of ever smaller regions. An unknown belongs to the smallest
    region that holds all its cells, and is eliminated after everything inside that region's halves.
    """
    children = len(mesh) // mesh.centres.shape[1]
    codes = (_bisection_codes(mesh.centres)[:, None] * children + np.arange(children)).ravel()
    lowest, highest = np.full(count, codes.max()), np.full(count, -1)
    np.minimum.at(lowest, unknown, codes[cell])
    np.maximum.at(highest, unknown, codes[cell])
    used = np.flatnonzero(highest >= 0)
    lowest, highest = lowest[used], highest[used]
    height = np.frexp(lowest ^ highest)[1].astype(np.int64)
    new = np.zeros(count, np.int32)
    new[used[np.lexsort((height, highest | ((1 << height) - 1)))]] = np.arange(len(used))
    return new


def _bisection_codes(centres: np.ndarray) -> np.ndarray:
    """Halve each region along a grid line across its longer side, until single cells are left."""
    codes, cells = np.zeros(centres.shape[1], np.int64), np.arange(centres.shape[1])
    for _ in range(36):
        order = np.argsort(codes, kind="stable")
        starts = np.flatnonzero(np.diff(codes[order], prepend=-1))
        if len(starts) == len(codes):
            break
        region = np.searchsorted(codes[order][starts], codes)
        low, high = (extreme.reduceat(centres[:, order], starts, axis=1) for extreme in (np.minimum, np.maximum))
        cut = np.where(high - low > 1, ((low + high) / 2).round(), (low + high) / 2)
        axis = np.argmax(high - low, axis=0)[region]
        codes = 2 * codes + (centres[axis, cells] > cut[axis, region])
    return codes
