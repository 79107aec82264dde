"""A triangular mesh of a machine's section."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..cases import Case
from .grading import gap_contour

EDGES = ((0, 1), (1, 2), (0, 2))  # a cell's edges, by its corners


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles in the machine's own coordinates, so that every new node lies on the true curves.

    A vertex is (x1, along), where `along` is x2 or, on a sphere, the colatitude. The two ends of a period or a sector
    have their own vertices, at the same x1. The axis of a solid rotor is one vertex, whose `along` has no meaning.
    """

    case: Case
    vertices: np.ndarray  # (2, vertices)
    cells: np.ndarray  # (3, cells); each cell's vertices in rising order, as elements of high order need
    regions: np.ndarray  # each cell's layer; len(case.layers) is an open exterior
    span: tuple[float, float]  # of `along`
    order: int = 1  # of the polynomials that follow the curves
    family: str = "structured"

    def __len__(self) -> int:
        return self.cells.shape[1]

    @property
    def region_names(self) -> list[str]:
        names = [layer.name for layer in self.case.layers]
        exterior = next(name for count in range(len(names) + 1) if (name := "exterior" + "_" * count) not in names)
        return names + [exterior] * (self.case.exterior == "open")

    @property
    def copies(self) -> float:
        """How many such meshes make up the whole machine."""
        whole = 2 * np.pi / (self.case.wavenumber or 1)
        return 1.0 if self.case.geometry == "sphere" else round(whole / (self.span[1] - self.span[0]))

    @property
    def size(self) -> float:
        """h: the side of a square with the mean area of two cells of the machine."""
        inner, outer = self.case.inner, self.case.edges[-1]
        area = (outer - inner) * self.case.coordinates.lever((inner + outer) / 2) * (self.span[1] - self.span[0])
        return float(np.sqrt(2 * area / np.count_nonzero(self.regions < len(self.case.layers))))

    def unfolded(self, reference: np.ndarray, cells: np.ndarray | slice = slice(None)) -> np.ndarray:
        """(x1, along) of points (2, n) of the reference triangle, as (2, cells, n)."""
        shares = np.array([1 - reference[0] - reference[1], reference[0], reference[1]])
        x1, along = self.vertices[:, self.cells[:, cells].T]
        if not self.case.solid:
            return np.array([x1 @ shares, along @ shares])
        off_axis = 1.0 * (x1 > 0)
        return np.array([x1 @ shares, (along * off_axis) @ shares / np.maximum(off_axis @ shares, 1e-300)])

    def place(self, reference: np.ndarray, cells: np.ndarray | slice = slice(None)) -> np.ndarray:
        """The same points in the plane of the section, on the true curves."""
        return self.case.coordinates.section(*self.unfolded(reference, cells))

    @cached_property
    def boundaries(self) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        """Each named line as (cells, which of their edges).

        `core`; `bore`, or `far` around an open exterior; `start` and `end` of the span; `rotor_surface` and
        `mid_gap`, both seen from the cells outside them.
        """
        case, (x1, along) = self.case, self.vertices
        outside = x1[self.cells].mean(axis=0)
        axis = (x1 == 0) & case.solid
        lines = {
            "core": (x1 == case.inner, True),
            "far" if case.exterior == "open" else "bore": (x1 == x1.max(), True),
            "start": ((along == self.span[0]) | axis, True),
            "end": ((along == self.span[1]) | axis, True),
            "rotor_surface": (x1 == case.edges[case.gap], outside > case.edges[case.gap]),
            "mid_gap": (x1 == gap_contour(case), outside > gap_contour(case)),
        }
        found = {name: np.nonzero(on[self.cells][EDGES, :].all(axis=1) & side) for name, (on, side) in lines.items()}
        return {name: (cells, edges) for name, (edges, cells) in found.items() if len(cells)}

    def refined(self) -> "Mesh":
        """Each cell split in four."""
        count = self.vertices.shape[1]
        first, second = self.cells[EDGES, :].astype(np.int64).swapaxes(0, 1)
        keys, middle = np.unique(first * count + second, return_inverse=True)
        (x1, along), (x1_end, along_end) = self.vertices[:, keys // count], self.vertices[:, keys % count]
        if self.case.solid:
            along, along_end = np.where(x1 > 0, along, along_end), np.where(x1_end > 0, along_end, along)
        (a, b, c), (ab, bc, ac) = self.cells, middle.reshape(3, -1) + count
        children = np.array([[a, ab, ac], [b, ab, bc], [c, bc, ac], [ab, bc, ac]]).transpose(1, 2, 0).reshape(3, -1)
        return replace(
            self,
            vertices=np.hstack([self.vertices, [(x1 + x1_end) / 2, (along + along_end) / 2]]),
            cells=np.sort(children, axis=0),
            regions=np.repeat(self.regions, 4),
        )
