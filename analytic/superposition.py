"""The waves' radial profiles, added up to fields.

*Local fields* are one array (3, 3, points): A, L·B and the eddy currents' J, each in the local components (1, 2, 3).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..cases import Case
from ..cases.geometry import Local
from .batches import batches
from .radial import Piece, Radial
from .waves import Waves

# Points × waves that are added up at once: 4 MB for each temporary.
BATCH_VALUES = 2**18


class Profiles(NamedTuple):
    """The radial profiles of some waves at some points."""

    waves: Waves
    indices: np.ndarray  # of these waves, among all that were solved
    A: np.ndarray  # (points, waves)
    LB2: np.ndarray  # (points, waves)
    eddy_factor: np.ndarray  # J / A, (waves,)


# How a model's waves vary along the layers: it gives the local fields at the points.
Pattern = Callable[[Local, Profiles], np.ndarray]


def no_fields(points: int) -> np.ndarray:
    """Local fields that are zero."""
    return np.zeros((3, 3, points), complex)


def one_component(A: np.ndarray, LB1: np.ndarray, LB2: np.ndarray, J: np.ndarray) -> np.ndarray:
    """The local fields of a model whose A has only the third component."""
    fields = no_fields(len(A))
    fields[0, 2] = A
    fields[1, 0] = LB1
    fields[1, 1] = LB2
    fields[2, 2] = J
    return fields


def eddy_factor(case: Case, index: int, waves: Waves) -> np.ndarray:
    """J / A = −i ω_s σ in a layer, for each wave; zero in the open air."""
    sigma = case.layers[index].conductivity if index < len(case.layers) else 0
    return -1j * sigma * waves.pulsation_in(case, index)


def superpose(radial: Radial, index: int, at: Local, pattern: Pattern) -> np.ndarray:
    """The local fields of all waves at points of one layer."""
    fields = np.empty((3, 3, len(at.x1)), complex)
    for piece in radial.pieces(index, at.x1):
        here = at.take(piece.points)
        fields[..., piece.points] = superpose_piece(radial, index, here, piece, pattern)
    return fields


def superpose_piece(radial: Radial, index: int, at: Local, piece: Piece, pattern: Pattern) -> np.ndarray:
    """The local fields at the points `at` of one piece."""
    waves = radial.waves.take(piece.waves)
    factor = eddy_factor(radial.case, index, waves)
    fields = []
    for rows in batches(len(piece.points), BATCH_VALUES // len(waves)):
        A, LB2 = piece.values(rows).swapaxes(0, 1)
        profiles = Profiles(waves, piece.waves, A, LB2, factor)
        fields.append(pattern(at.take(rows), profiles))
    if len(fields) == 1:
        return fields[0]  # which spares a copy
    return np.concatenate(fields, axis=-1)
