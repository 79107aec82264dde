"""Which corners of someone else's cells are one vertex."""

import numpy as np
from eddybench.meshes.foreign import shared_numbers


def vertex_count(*triangles):
    (numbers,) = shared_numbers([np.array(triangles, float).T])
    return len(np.unique(numbers))


def test_copies_that_differ_by_rounding_are_one_vertex():
    assert vertex_count([(0, 0), (1, 0), (0, 1)], [(1, 1), (1e-6, 1), (1, 1e-6)]) == 4


def test_the_tips_of_two_blunt_triangles_stay_apart():
    """They are far nearer to each other than 1 % of any side."""
    assert vertex_count([(-1, 0), (1, 0), (0, 1e-3)], [(1, 0), (-1, 0), (0, -1e-3)]) == 4
