"""The ladder of meshes that another solver is given."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from ...cases import Case, InputError, limits
from ...cases.errors import nearest
from ...cases.models import model_of
from ...meshes.ball import ball_mesh
from ...meshes.ladder import coarsest_mesh, refinements, require_fits
from ...meshes.nodal import NodalMesh, nodal_mesh
from ...meshes.slab import CELLS, slab_depth, slab_mesh

# The `size` of the coarsest tetrahedra. They start large, since each level has eight times the cells of the one before.
TETRAHEDRON_SIZE = 0.9


@dataclass(frozen=True)
class MeshChoice:
    """A ladder of the whole section in triangles or, with `dimension` 3, of the whole sphere or a slab in `cells`."""

    levels: int = 3
    order: int = 1
    family: str = "gmsh"
    dimension: int = 2
    size: float | None = None
    cells: str | None = None  # in three dimensions; tetrahedra by default

    def meshes(self, case: Case) -> Iterator[NodalMesh]:
        """The meshes from coarse to fine. Whatever is wrong with the choice is refused at once, not at the first."""
        if self.levels < 1:
            raise InputError(f"--levels: must be at least 1, not {self.levels}")
        if self.dimension == 2 and self.cells:
            raise InputError("--cells: applies only with --dimension 3")
        if self.dimension == 2:
            return self._triangles(case)
        if self.dimension != 3 or (case.coordinates.meridian and not model_of(case).three_dimensional):
            raise InputError("--dimension: must be 2, or 3 for any case but a sphere in the 'latitude' model")
        cells = self.cells or "tetrahedra"
        if cells not in CELLS:
            raise InputError(f"--cells: unknown kind '{cells}'; {nearest(cells, CELLS)}")
        if self.order not in CELLS[cells]:
            orders = " or ".join(map(str, CELLS[cells]))
            raise InputError(f"--order: with --dimension 3, {cells} are written at order {orders}, not {self.order}")
        if not case.coordinates.meridian:
            return self._slabs(case, cells)
        if cells != "tetrahedra":
            raise InputError("--cells: a sphere is written in tetrahedra")
        return self._tetrahedra(case)

    def _slabs(self, case: Case, cells: str) -> Iterator[NodalMesh]:
        """All of one depth, with one row of cells at first and twice as many on each level."""
        coarsest = coarsest_mesh(case, self.order, self.family, False, self.size)
        require_fits(coarsest, self.levels, self.order)
        count = (1 if cells == "prisms" else 3) * len(coarsest) * 8 ** (self.levels - 1)
        limits.require_within(count, 2 * limits.UNKNOWNS, f"{case.name}: {cells}")
        depth = slab_depth(coarsest)
        sections = enumerate(islice(refinements(coarsest), self.levels))
        return (slab_mesh(section, cells, depth, rows=2**level) for level, section in sections)

    def _triangles(self, case: Case) -> Iterator[NodalMesh]:
        coarsest = coarsest_mesh(case, self.order, self.family, False, self.size)
        require_fits(coarsest, self.levels, self.order)
        return map(nodal_mesh, islice(refinements(coarsest), self.levels))

    def _tetrahedra(self, case: Case) -> Iterator[NodalMesh]:
        """The finest mesh is made first, so that one too large is refused before any work."""
        size = self.size or TETRAHEDRON_SIZE
        finest_first = [ball_mesh(case, level, self.order, size) for level in reversed(range(self.levels))]
        return reversed(finest_first)
