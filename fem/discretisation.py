"""From whatever mesh a caller gives to a model's unknowns on it."""

from dataclasses import replace
from typing import Any

import skfem

from ..cases import Case, InputError, limits
from ..meshes import Mesh, Section
from ..meshes.foreign import section_from_skfem
from .models import Formulation
from .space import Space

AnyMesh = Mesh | Section | skfem.Mesh


def mesh_for(case: Case, mesh: AnyMesh) -> Mesh | Section:
    """The mesh as one of this case. Refuses one that was made for other dimensions."""
    if isinstance(mesh, skfem.Mesh):
        return section_from_skfem(case, mesh)
    if not isinstance(mesh, Mesh | Section):
        raise InputError(
            f"{case.name}: mesh: must come from mesh_ladder, section_from_cells or scikit-fem, "
            f"and is a {type(mesh).__name__}"
        )
    if mesh.case is case or mesh.case == case:
        return mesh
    if _dimensions(mesh.case) != _dimensions(case):
        raise InputError(f"{case.name}: the mesh was made for other dimensions, those of {mesh.case.name}")
    return replace(mesh, case=case)


def _dimensions(case: Case) -> tuple[Any, ...]:
    belts = [(belt.angle, belt.width) for layer in case.layers for belt in layer.belts]
    return case.geometry, case.edges, case.gap, case.fundamental, case.exterior, case.stator.band, belts


def space_on(section: Section, formulation: Formulation) -> Space:
    """The quadrature is exact for the product of two basis functions."""
    space = Space(section, formulation.element, 2 * formulation.order + formulation.extra_degree)
    limits.require_within(space.count, 2 * limits.UNKNOWNS, f"{section.case.name}: unknowns before constraints")
    return space
