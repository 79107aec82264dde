"""Two triangles in each cell of a grid."""

import numpy as np


def triangulate(rows: int, columns: int) -> tuple[np.ndarray, np.ndarray]:
    """Vertices (2, n) as (row line, column line), and cells (3, m)."""
    number = np.arange((rows + 1) * (columns + 1)).reshape(rows + 1, columns + 1)
    a, b, c, d = (corner.ravel() for corner in (number[:-1, :-1], number[1:, :-1], number[1:, 1:], number[:-1, 1:]))
    vertices = np.indices(number.shape).reshape(2, -1).astype(float)
    return vertices, np.stack([[a, b, c], [a, c, d]], axis=-1).reshape(3, -1)
