"""A mesh of a machine's section."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..cases import Case
from .grading import gap_contour

if TYPE_CHECKING:
    from skfem import MeshTri

EDGES = ((0, 1), (1, 2), (0, 2))  # a cell's edges, by its corners


class Quadrilaterals(NamedTuple):
    """Pairs of triangles that make a rectangle in (x1, along), and are solved as one cell."""

    halves: np.ndarray  # (2, quadrilaterals): the triangles
    corners: np.ndarray  # (3, quadrilaterals): the vertices at (0, 0), (1, 0) and (0, 1); ξ runs along x1
    number: np.ndarray  # of each triangle's quadrilateral, or −1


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
    centres: np.ndarray  # (2, cells of the coarsest mesh) as (row, column); each cell's descendants follow one another
    order: int = 1  # of the polynomials that follow the curves
    family: str = "structured"
    paired: np.ndarray | None = None  # which cells of the coarsest mesh are halves of quadrilaterals

    def __len__(self) -> int:
        return self.cells.shape[1]

    @property
    def cell_count(self) -> int:
        """Triangles and quadrilaterals; `len` counts a quadrilateral as two triangles."""
        return len(self) - self.quadrilaterals.halves.shape[1]

    @cached_property
    def quadrilaterals(self) -> Quadrilaterals:
        paired = np.zeros(1, bool) if self.paired is None else self.paired
        return self.rectangles(np.flatnonzero(np.repeat(paired, len(self) // len(paired))))

    def rectangles(self, among: np.ndarray) -> Quadrilaterals:
        """The pairs among some triangles. The two halves of a rectangle have its diagonal in common."""
        cells = self.cells[:, among]
        x1, along = self.vertices[:, cells]
        same_row, same_column = ((x[:, None] == x).sum(axis=0) == 2 for x in (x1, along))
        right_angle = same_row & same_column
        upright = right_angle.any(axis=0) & ~((x1 == 0).any(axis=0) & self.case.solid)
        ends = np.sort(cells.T[upright][~right_angle.T[upright]].reshape(-1, 2), axis=1).astype(np.int64)
        diagonals = ends[:, 0] * self.vertices.shape[1] + ends[:, 1]
        order = np.argsort(diagonals, kind="stable")
        first = np.flatnonzero(np.diff(diagonals[order]) == 0)
        halves = among[upright][order[[first, first + 1]]]
        halves = halves[:, np.argsort(halves[0])]

        both = self.cells[:, halves].reshape(6, -1)
        outer, later = (x > x.min(axis=0) for x in self.vertices[:, both])
        corners = both[np.argmax([~outer & ~later, outer & ~later, ~outer & later], axis=1), np.arange(both.shape[1])]
        number = np.full(len(self), -1)
        number[halves] = np.arange(halves.shape[1])
        return Quadrilaterals(halves, corners, number)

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

    def unfolded(self, reference: np.ndarray, corners: np.ndarray) -> np.ndarray:
        """(x1, along) of points (2, n) of the reference cell, in the cells with these corners, as (2, cells, n)."""
        shares = np.array([1 - reference[0] - reference[1], reference[0], reference[1]])
        x1, along = self.vertices[:, corners.T]
        if not self.case.solid:
            return np.array([x1 @ shares, along @ shares])
        off_axis = 1.0 * (x1 > 0)
        return np.array([x1 @ shares, (along * off_axis) @ shares / np.maximum(off_axis @ shares, 1e-300)])

    def place(self, reference: np.ndarray, corners: np.ndarray) -> np.ndarray:
        """The same points in the plane of the section, on the true curves."""
        return self.case.coordinates.section(*self.unfolded(reference, corners))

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

    @cached_property
    def dissection(self) -> np.ndarray:
        """Each cell's path, as bits, in a binary tree of ever smaller regions."""
        children = len(self) // self.centres.shape[1]
        return (_bisection_codes(self.centres)[:, None] * children + np.arange(children)).ravel()

    @cached_property
    def topology(self) -> "MeshTri":
        """The vertices and cells as scikit-fem takes them, to number their unknowns."""
        from skfem import MeshTri

        return MeshTri(self.vertices, np.ascontiguousarray(self.cells), validate=False)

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


def _bisection_codes(centres: np.ndarray) -> np.ndarray:
    """Halve each region along a grid line across its longer side, until single cells are left."""
    codes, cells = np.zeros(centres.shape[1], np.int64), np.arange(centres.shape[1])
    for _ in range(36):
        order = np.argsort(codes, kind="stable")
        starts = np.flatnonzero(np.diff(codes[order], prepend=-1))
        if len(starts) == len(codes):
            break
        region = np.searchsorted(codes[order][starts], codes)
        low, high = (extreme.reduceat(centres[:, order], starts, axis=1) for extreme in (np.minimum, np.maximum))
        cut = np.where(high - low > 1, ((low + high) / 2).round(), (low + high) / 2)
        axis = np.argmax(high - low, axis=0)[region]
        codes = 2 * codes + (centres[axis, cells] > cut[axis, region])
    return codes
