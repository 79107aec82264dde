"""gmsh and structured meshes of each geometry's section."""

from .ladder import mesh_ladder
from .mesh import Mesh

__all__ = ["Mesh", "mesh_ladder"]
