"""A foreign mesh's fields at the quadrature points of its cells."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from ...cases import Case, InputError
from ...cases.results import Samples
from ..readers.records import Result
from . import polynomials
from .cell_fields import CellFields
from .frames import Frame
from .mapping import MappedCells
from .norms import squared
from .survey import Survey

# Points are taken this many at a time, so that memory stays level.
CHUNK = 2**16

# A written B is held against the curl of A in this many random cells, so that the check costs the same on any mesh.
CHECKED_CELLS = 4000

# Fields that are evaluated at points (n, 3) of the file, not interpolated
Functions = Mapping[str, Callable[[np.ndarray], np.ndarray]]


@dataclass(frozen=True)
class Sampler:
    """Samples the graded fields in the cells that lie within the layers. Blocks go by their number in the result."""

    frame: Frame
    result: Result
    mesh: Survey
    fields: CellFields
    functions: Functions

    def samples(self) -> Iterator[Samples]:
        """All the cells, a chunk at a time."""
        for block in range(len(self.result.blocks)):
            inside = self._inside(block)
            _, weights = self._quadrature(block)
            step = max(1, CHUNK // len(weights))
            for first in range(0, len(inside), step):
                yield self._sampled(block, inside[first : first + step])

    def written_B_differs(self) -> float | None:
        """The relative L2 distance of a B that is written beside A, and not graded, from the curl of A.

        It is None if there is no such B, or if that is smeared.
        """
        is_written_beside_A = "B" in self.fields.derived and "B" in self.result.fields
        if not is_written_beside_A or "B" in self.fields.smeared:
            return None
        cells = np.random.default_rng(0).permutation(self._inside(0))[:CHECKED_CELLS]
        mapped = self._mapped(0, cells)
        points = self.frame.points(mapped.points)
        written = self.frame.vector("B", self._written("B", mapped), points)
        curl = self._curl(mapped, points)
        weights = mapped.weights * self.frame.depth(points)
        with np.errstate(all="ignore"):
            difference = (weights * squared(written - curl)).sum()
            norm = (weights * squared(curl)).sum()
            return float(np.nan_to_num(np.sqrt(difference / norm)))

    def _inside(self, block: int) -> np.ndarray:
        """The indices of a block's cells that are not in an open exterior."""
        return np.flatnonzero(self.mesh.layers[block] < len(self.frame.case.layers))

    def _quadrature(self, block: int) -> tuple[np.ndarray, np.ndarray]:
        """A rule that is exact for the square of an error's leading term, which is one degree above the fields."""
        geometry_degree = 2 if self.mesh.has_midside_nodes else 1
        degree = max(self.fields.order, geometry_degree, *self.fields.degrees.values())
        return polynomials.quadrature(self.result.blocks[block].shape, 2 * (degree + 1))

    def _mapped(self, block: int, cells: np.ndarray) -> MappedCells:
        return MappedCells(self.result, block, cells, self.mesh.unit, self._quadrature(block))

    def _sampled(self, block: int, cells: np.ndarray) -> Samples:
        """The graded fields in some cells of a block, each as it was written or as it follows from A."""
        frame = self.frame
        graded = self.fields.promised_rates
        derived = self.fields.derived
        mapped = self._mapped(block, cells)
        points = frame.points(mapped.points)
        layers = self.mesh.layers[block][cells]

        fields = {}
        for name in graded:
            if name not in derived:
                fields[name] = frame.vector(name, self._written(name, mapped), points)
        if "B" in derived:
            fields["B"] = self._curl(mapped, points)
        if "J" in derived and "J" in graded:
            fields["J"] = _eddy_factors(frame.case)[layers, None, None] * fields["A"]

        weights = mapped.weights * frame.depth(points)
        return Samples(points, weights, layers, fields, mapped.reference, mapped.outlines())

    def _written(self, name: str, mapped: MappedCells) -> np.ndarray:
        """A field (cells, points per cell, components), with the components that the result gives it."""
        if name in self.functions:
            return _called(self.functions[name], mapped.points / self.mesh.unit)
        return mapped.values(self.result.fields[name])  # type: ignore

    def _curl(self, mapped: MappedCells, points: np.ndarray) -> np.ndarray:
        """Cartesian B (cells, points per cell, 3), from the written A."""
        A = self.result.fields["A"]
        return self.frame.curl(mapped.values(A), mapped.gradient(A), points)


def _eddy_factors(case: Case) -> np.ndarray:
    """J / A = −i ω_s σ in each layer (layers,), under one wave."""
    wave = case.leading_orders[0]
    pulsations = np.array([case.layer_pulsation(index, wave) for index in range(len(case.layers))])
    conductivities = np.array([layer.conductivity for layer in case.layers])
    return -1j * (pulsations * conductivities)


def _called(function: Callable[[np.ndarray], np.ndarray], points: np.ndarray) -> np.ndarray:
    """The values (..., components) of a user's function at points (..., 3)."""
    shape = points.shape[:-1]
    values = np.asarray(function(points.reshape(-1, 3)), complex)
    has_a_row_for_each = values.ndim in (1, 2) and len(values) == math.prod(shape)
    if not has_a_row_for_each or not np.isfinite(values).all():
        raise InputError(f"a field's function must give finite values, (n,) or (n, components); it gave {values.shape}")
    return values.reshape(*shape, -1)
