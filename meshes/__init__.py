"""Meshes of each geometry's section: ladders by gmsh or structured, and anyone else's."""

from .foreign import section_from_cells
from .ladder import mesh_ladder
from .mesh import Mesh
from .section import Section

__all__ = ["Mesh", "Section", "mesh_ladder", "section_from_cells"]
