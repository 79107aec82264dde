"""How a model splits its stator into waves, and adds their fields up again."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from ..cases import Case
from ..cases.geometry import Local
from .integrals import Integrals
from .radial import Piece, Radial
from .waves import Waves

# (points, waves, their A and L·B2 as (points, waves), J/A of each wave) -> local A, L·B and J as (3, 3, points)
Pattern = Callable[[Local, Waves, np.ndarray, np.ndarray, np.ndarray], np.ndarray]


class Expansion(ABC):
    def __init__(self, case: Case) -> None:
        self.case = case

    @abstractmethod
    def integrals(self) -> Integrals:
        """Summed over the waves."""

    @abstractmethod
    def fields(self, index: int, at: Local) -> np.ndarray:
        """Local A, L·B and eddy-current J at points of one layer, (3, 3, points)."""

    def eddy_factor(self, index: int, waves: Waves) -> np.ndarray:
        """J / A = −i ω_s σ."""
        conductivity = self.case.layers[index].conductivity if index < len(self.case.layers) else 0
        return -1j * conductivity * (waves.slip if index <= self.case.gap else waves.pulsation)

    def summed(self, radial: Radial, index: int, at: Local, pattern: Pattern) -> np.ndarray:
        result = np.empty((3, 3, len(at.x1)), complex)
        for piece in radial.pieces(index, at.x1):
            result[..., piece.points] = self.on_piece(radial, index, at.take(piece.points), piece, pattern)
        return result

    def on_piece(self, radial: Radial, index: int, at: Local, piece: Piece, pattern: Pattern) -> np.ndarray:
        waves, parts = radial.waves.take(piece.waves), []
        step = max(1, 2**18 // len(waves))
        for first in range(0, len(piece.points), step):
            rows = slice(first, first + step)
            A, LB2 = piece.values(rows).swapaxes(0, 1)
            parts.append(pattern(at.take(rows), waves, A, LB2, self.eddy_factor(index, waves)))
        return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=-1)


def one_component(A: np.ndarray, LB1: np.ndarray, LB2: np.ndarray, J: np.ndarray) -> np.ndarray:
    """The fields of a model whose A has only the third component."""
    result = np.zeros((3, 3, len(A)), complex)
    result[0, 2], result[1, 0], result[1, 1], result[2, 2] = A, LB1, LB2, J
    return result
