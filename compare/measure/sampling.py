"""A foreign mesh's fields at the quadrature points of its cells."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from ...cases import InputError
from ...cases.results import Samples
from ..readers.records import Block, Result
from . import polynomials
from .cell_fields import CellFields
from .frames import Frame
from .norms import squared
from .survey import Survey

CHUNK = 2**16  # points at a time

Functions = Mapping[str, Callable[[np.ndarray], np.ndarray]]  # fields that are evaluated, not interpolated


@dataclass(frozen=True)
class Sampler:
    frame: Frame
    result: Result
    unit: float
    mesh: Survey
    fields: CellFields
    functions: Functions

    def samples(self) -> Iterator[Samples]:
        for number, layers in enumerate(self.mesh.layers):
            inside = np.flatnonzero(layers < len(self.frame.case.layers))
            step = max(1, CHUNK // len(self._rule(number)[1]))
            for first in range(0, len(inside), step):
                yield self._sampled(
                    number, inside[first : first + step], tuple(self.fields.orders), self.fields.derived
                )

    def written_B_differs(self) -> float | None:
        """By how much a B that is written beside A, and not graded, differs from the curl of A."""
        if "B" not in self.fields.derived or "B" not in self.result.fields or self.fields.smeared("B"):
            return None
        inside = np.flatnonzero(self.mesh.layers[0] < len(self.frame.case.layers))
        cells = np.random.default_rng(0).permutation(inside)[:4000]
        written, curl = (self._sampled(0, cells, ("B",), derived) for derived in (set(), {"B"}))
        with np.errstate(all="ignore"):
            difference = (curl.weights * squared(written.fields["B"] - curl.fields["B"])).sum()
            return float(np.nan_to_num(np.sqrt(difference / (curl.weights * squared(curl.fields["B"])).sum())))

    def _rule(self, number: int) -> tuple[np.ndarray, np.ndarray]:
        degree = max([self.fields.order, 1 + self.mesh.has_midside_nodes, *self.fields.degrees.values()])
        return polynomials.quadrature(self.result.blocks[number].shape, 2 * degree + 2)

    def _sampled(self, number: int, cells: np.ndarray, names: tuple[str, ...], derived: set[str]) -> Samples:
        frame, block, (reference, weights) = self.frame, self.result.blocks[number], self._rule(number)
        dimension, layers = reference.shape[1], self.mesh.layers[number][cells]
        nodes = self.result.points[block.nodes[cells]] * self.unit
        shapes = polynomials.interpolation(block.shape, block.reference, reference)
        points = frame.points(shapes[0] @ nodes)
        adjugate, determinant = _adjugate(np.stack([slope @ nodes[..., :dimension] for slope in shapes[1:]], axis=-2))

        def written(name: str, derivative: int = 0) -> np.ndarray:
            if name in self.functions:
                return _called(self.functions[name], shapes[0] @ nodes / self.unit)
            field = self.result.fields[name].on_blocks[number]  # type: ignore
            return polynomials.interpolation(block.shape, field.reference, reference)[derivative] @ field.values[cells]

        fields = {name: frame.vector(name, written(name), points) for name in names if name not in derived}
        if "B" in derived:
            slopes = [written("A", 1 + k) / determinant[..., None] for k in range(dimension)]
            gradient = np.sum([adjugate[..., k, None] * slope[..., None, :] for k, slope in enumerate(slopes)], axis=0)
            fields["B"] = frame.curl(written("A"), gradient, points)
        if "J" in derived and "J" in names:
            fields["J"] = self._eddy_factors()[layers, None, None] * fields["A"]
        outlines = _outline(block) @ nodes[..., :2] if dimension == 2 else None
        return Samples(points, np.abs(determinant) * weights * frame.depth(points), layers, fields, reference, outlines)

    def _eddy_factors(self) -> np.ndarray:
        """J / A = −i ω_s σ in each layer, under one wave."""
        case = self.frame.case
        pulsations = [case.layer_pulsation(index, case.leading_orders[0]) for index in range(len(case.layers))]
        return -1j * np.multiply(pulsations, [layer.conductivity for layer in case.layers])


def _called(function: Callable[[np.ndarray], np.ndarray], points: np.ndarray) -> np.ndarray:
    values = np.asarray(function(points.reshape(-1, 3)), complex)
    if values.shape[:1] != (math.prod(points.shape[:-1]),) or values.ndim > 2 or not np.isfinite(values).all():
        raise InputError(f"a field's function must give finite values, (n,) or (n, components); it gave {values.shape}")
    return values.reshape(*points.shape[:-1], -1)


def _adjugate(jacobian: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of ∂x_j/∂ξ_i (..., i, j): the inverse times the determinant, and the determinant."""
    if jacobian.shape[-1] == 2:
        adjugate = jacobian[..., ::-1, ::-1].swapaxes(-1, -2) * [[1, -1], [-1, 1]]
    else:
        adjugate = np.stack([np.cross(jacobian[..., i - 2, :], jacobian[..., i - 1, :]) for i in range(3)], axis=-1)
    return adjugate, (jacobian[..., 0, :] * adjugate[..., :, 0]).sum(axis=-1)


def _outline(block: Block) -> np.ndarray:
    """From a cell's nodes to points around it."""
    count = polynomials.CORNERS[block.shape]
    corners, steps = block.reference[:count], np.arange(3 if len(block.reference) > count else 1)[:, None] / 3
    around = corners[:, None] + steps * (np.roll(corners, -1, axis=0) - corners)[:, None]
    return polynomials.interpolation(block.shape, block.reference, around.reshape(-1, 2))[0]
