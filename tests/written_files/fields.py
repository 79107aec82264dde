"""A field and a cell without any symmetry, so that no two nodes can be swapped unseen."""

import numpy as np

# Maps a reference cell to a skewed one.
SKEW = np.array([[2, 0.5, 0], [-0.25, 1, 0], [0.125, 0.25, 3]])


def polynomial(points):
    """(...), complex: the field at points (..., 3)."""
    x, y, z = np.moveaxis(points, -1, 0)
    return x * y + 2 * z - x + 1j * (y**2 + 3 * x)


def values_of(field):
    """A field's values at its points, or on its first block."""
    if field.at_points is not None:
        return field.at_points
    return field.on_blocks[0].values
