"""Where the lines of a coarsest mesh lie: graded to the skin depth, and towards the points where the field is rough."""

from dataclasses import dataclass

import numpy as np

from ..cases import Case, limits
from .columns import columns_for
from .rows import rows_for
from .spacing import Fineness


@dataclass(frozen=True)
class Grid:
    """Rows across the layers and columns along them."""

    rows: np.ndarray  # x1 of the lines, rising
    regions: np.ndarray  # the layer of each row; len(layers) is an open exterior
    resolution: np.ndarray  # each row's thickness over the thickness that its field asks for; 0 in the axis's fan
    columns: np.ndarray  # x2 of the lines; on a sphere, their colatitude
    breaks: np.ndarray  # those of `columns` that every mesh needs: its ends, and the edges of belts and bands

    @property
    def span(self) -> tuple[float, float]:
        return float(self.columns[0]), float(self.columns[-1])


def grid_for(case: Case, order: int, size: float, sector: bool) -> Grid:
    """`size` is a cell's extent in radians of the wave, or in decay lengths, where the field is strongest."""
    fineness = Fineness(case, order, size)
    rows = rows_for(fineness)
    columns, breaks = columns_for(fineness, sector, rows.fastest_rate)
    vertex_count = len(rows.lines) * len(columns)
    limits.require_within(vertex_count, limits.UNKNOWNS, f"{case.name}: vertices of the coarsest mesh")
    return Grid(rows.lines, rows.regions, rows.resolution, columns, breaks)
