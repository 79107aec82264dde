"""What a foreign mesh is like: its cells' layers, size and shape, and how much of the machine they cover."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ...cases import Case, InputError
from ..readers.records import Block, Result
from . import extent, polynomials

STRETCHED = 5  # a cell's length over its thickness
CHUNK = 2**16


@dataclass(frozen=True)
class Survey:
    x1: np.ndarray  # of each point
    layers: list[np.ndarray]  # of each block's cells, by position; len(case.layers) in an open exterior
    cells: int
    h: float
    shares: np.ndarray  # of each layer, covered
    steepness: float  # the machine's size over its cells' thickness, which magnifies rounding in a derivative
    stretched: bool
    straight: bool
    has_midside_nodes: bool
    notes: list[str]


def survey(case: Case, result: Result, x1: np.ndarray, unit: float) -> Survey:
    size, dimension, count = float(np.abs(case.edges).max()), result.blocks[0].reference.shape[1], len(case.layers)
    layers, parts, crossing = [], [], 0
    for block in result.blocks:
        corners = x1[block.nodes[:, : polynomials.CORNERS[block.shape]]]
        # Corners lie on the true curves; the centre of a straight cell in a thin gap may lie outside the gap.
        found = case.layer_at(corners.mean(axis=1) - 2 * min(result.precision, 1e-5) * size)
        layers.append(np.clip(found, 0, count - (case.exterior != "open")))
        margin = np.ptp(corners, axis=1) / 4
        crossing += np.count_nonzero(
            case.layer_at(corners.min(axis=1) + margin) < case.layer_at(corners.max(axis=1) - margin)
        )
        parts += [_shapes(block, result, unit, slice(first, first + CHUNK)) for first in range(0, len(corners), CHUNK)]
    measure, length, bend, folded = np.concatenate(parts, axis=1)
    every = np.concatenate(layers)
    inside = every < count
    if not inside.any():
        raise InputError(f"{result.source}: every cell lies outside the layers of the case {case.name}")

    measure, length, bend = measure[inside], length[inside], bend[inside]
    thickness = measure / length ** (dimension - 1) * (2 if dimension == 2 else 6)
    shares = np.bincount(every[inside], measure, count) / extent.whole_measures(case, dimension)
    if case.coordinates.curved and measure.sum() > 1.05 * extent.whole_measures(case, dimension).sum():
        raise InputError(f"{result.source}: the cells overlap: together they are larger than the machine")
    notes = [f"{result.source}: {crossing} cells lie across an interface; are the layers' edges the case's?"] * bool(
        crossing
    )
    if np.any(tangled := folded[inside] > 0):
        notes.append(
            f"{result.source}: {tangled.sum()} curved cells fold over; is the mesh too coarse for a thin layer?"
        )
    notes += ["Cells in the open exterior are not graded."] * (not inside.all())
    simplex = 2 if dimension == 2 else 6
    in_boxes = sum(
        np.count_nonzero(found < count) / (1 if block.shape == "quadrilateral" else simplex)
        for block, found in zip(result.blocks, layers, strict=True)
    )
    return Survey(
        x1=x1,
        layers=layers,
        cells=len(every),
        h=float((measure.sum() / in_boxes) ** (1 / dimension)),
        shares=shares,
        steepness=size * float(np.sqrt(np.average(thickness**-2.0, weights=measure))),
        stretched=bool(np.quantile(length / thickness, 0.8) > STRETCHED) or case.model == "latitude",
        straight=bool(bend.max() <= (10 * min(result.precision, 1e-5) + 1e-12) * size),
        has_midside_nodes=any(len(block.reference) > polynomials.CORNERS[block.shape] for block in result.blocks),
        notes=notes,
    )


def _shapes(block: Block, result: Result, unit: float, cells: slice) -> np.ndarray:
    """Each cell's area or volume, its longest span, how far its nodes lie off straight edges, and if it folds."""
    count, dimension = polynomials.CORNERS[block.shape], block.reference.shape[1]
    nodes = result.points[block.nodes[cells]][..., :dimension] * unit
    corners = nodes[:, :count]
    reference, weights = polynomials.quadrature(block.shape, 2)
    slopes = polynomials.interpolation(block.shape, block.reference, reference)[1:]
    jacobian = np.linalg.det(np.stack([slope @ (nodes - nodes[:, :1]) for slope in slopes], axis=-2))
    measure = np.abs(jacobian @ weights)
    length = np.max(
        [np.linalg.norm(corners[:, i] - corners[:, j], axis=-1) for i, j in combinations(range(count), 2)], axis=0
    )
    flat = measure <= 1e-11 * length**dimension
    if flat.any():
        where = ", ".join(f"{x:g}" for x in corners[flat.argmax(), 0] / unit)
        raise InputError(
            f"{result.source}: the {block.shape} at ({where}) has no {'area' if dimension == 2 else 'volume'}"
        )
    straight = polynomials.interpolation(block.shape, block.reference[:count], block.reference)[0] @ corners
    return np.array(
        [measure, length, np.abs(nodes - straight).max(axis=(1, 2)), np.ptp(np.sign(jacobian), axis=1) == 2]
    )
