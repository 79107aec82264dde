"""What is kept of a result to draw maps of its field and its error."""

from dataclasses import dataclass

import numpy as np

from ...cases import Case
from ...cases.results import Samples
from .graded import FieldArrays
from .norms import TINY, squared

# A mesh of more cells than this is drawn as dots.
DRAWN_CELLS = 2_600


@dataclass(frozen=True)
class Picture:
    """Each cell's place in the section, with its root-mean-square field and error."""

    quantity: str  # "A", "B" or "J"
    outlines: list[np.ndarray]  # (cells, corners, 2) for each chunk, in metres; with one corner, dots
    layers: np.ndarray  # (cells,)
    field: np.ndarray  # (cells,), in the quantity's SI unit
    error: np.ndarray  # likewise

    @property
    def has_cells(self) -> bool:
        """Whether it shows the cells' outlines, and not dots."""
        return self.outlines[0].shape[1] > 1


def picture_of(case: Case, samples: Samples, errors: FieldArrays, chosen: np.ndarray, cells: int) -> Picture | None:
    """One chunk of a mesh of `cells` cells: all its outlines if the mesh is small, or else the `chosen` centres.

    A sphere that is sampled on several half-planes has outlines on the first alone, and the others give None.
    """
    is_planar = samples.reference is not None and samples.reference.shape[1] == 2
    if is_planar and samples.outlines is None:
        return None
    if cells <= DRAWN_CELLS and samples.outlines is not None:
        chosen = np.arange(len(samples.layers))
        outlines = samples.outlines
    else:
        centres = samples.points[chosen].mean(axis=1)
        outlines = _in_section(case, centres)[:, None]

    name = "B" if "B" in errors else next(iter(errors))
    weights = samples.weights[chosen]
    return Picture(
        quantity=name,
        outlines=[outlines],
        layers=samples.layers[chosen],
        field=_root_mean_square(samples.fields[name][chosen], weights),
        error=_root_mean_square(errors[name][chosen], weights),
    )


def joined(chunks: list[Picture]) -> Picture | None:
    """The picture of all the chunks; None if there are none."""
    if not chunks:
        return None
    return Picture(
        quantity=chunks[0].quantity,
        outlines=[chunk.outlines[0] for chunk in chunks],
        layers=np.concatenate([chunk.layers for chunk in chunks]),
        field=np.concatenate([chunk.field for chunk in chunks]),
        error=np.concatenate([chunk.error for chunk in chunks]),
    )


def _in_section(case: Case, points: np.ndarray) -> np.ndarray:
    """Cartesian points (n, 3) as points (n, 2) of the section."""
    x, y, z = points.T
    if case.coordinates.meridian:
        return np.column_stack([np.hypot(x, y), z])
    return np.column_stack([x, y])


def _root_mean_square(field: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """(cells,), from a field (cells, points per cell, 3); zero in a cell without weight."""
    integrals = (weights * squared(field)).sum(axis=1)
    sizes = np.maximum(weights.sum(axis=1), TINY)
    return np.sqrt(integrals / sizes)
