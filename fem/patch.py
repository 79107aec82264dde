"""A scikit-fem basis on some cells or facets of one layer, and the machine's coordinates at its quadrature points."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from skfem import FacetBasis
from skfem.assembly.basis import AbstractBasis
from skfem.element import DiscreteField

from ..cases.geometry import Geometry
from ..meshes.section import Part
from .bases import LagrangeBasis

ALONG_X = np.array([1.0, 0.0])[:, None, None]


@dataclass(frozen=True, eq=False)
class Patch:
    """Arrays end in (cells, points). A vector of the section starts with its two Cartesian components."""

    basis: AbstractBasis
    layer: int
    part: Part
    geometry: Geometry

    @cached_property
    def x(self) -> np.ndarray:
        return np.asarray(self.basis.global_coordinates())

    @cached_property
    def x1(self) -> np.ndarray:
        x, y = self.x
        return np.sqrt(x**2 + y**2) if self.geometry.curved else x

    @property
    def along(self) -> np.ndarray:
        """x2, or the colatitude on a sphere."""
        return self.geometry.unfold(self.x)[1]

    @cached_property
    def e1(self) -> np.ndarray:
        """The unit vector across the layers."""
        return radial(self.x, self.x1) if self.geometry.curved else ALONG_X

    @property
    def normal(self) -> np.ndarray | None:
        """Of facets, out of their cells."""
        return np.asarray(self.basis.normals) if isinstance(self.basis, FacetBasis) else None

    @property
    def upwards(self) -> np.ndarray:
        """e1 as the mesh has it: on the facets of a surface, their normal towards greater x1."""
        if self.normal is None:
            return self.e1
        return self.normal * np.sign((self.normal * self.e1).sum(axis=0))

    def turned(self, vector: np.ndarray) -> np.ndarray:
        """A vector's components along e1, and at a right angle anticlockwise from it."""
        cos, sin = self.e1
        x, y = vector
        return np.array([cos * x + sin * y, cos * y - sin * x])

    def interpolate(self, unknowns: np.ndarray) -> tuple[DiscreteField, ...]:
        """The value and derivative of each field of the element.

        It is `Basis.interpolate`, which on a composite element would build each field's basis anew on the whole mesh.
        """
        if isinstance(self.basis, LagrangeBasis):
            return (self.basis.field(unknowns),)
        weights = unknowns[self.basis.element_dofs][..., None]

        def combined(functions: list[np.ndarray]) -> np.ndarray:
            total = weights[0] * functions[0]
            for weight, function in zip(weights[1:], functions[1:], strict=True):
                total += weight * function
            return total

        fields = []
        for functions in zip(*self.basis.basis, strict=True):
            derivative = derivative_name(functions[0])
            value = combined([np.asarray(function) for function in functions])
            slope = combined([getattr(function, derivative) for function in functions])
            fields.append(DiscreteField(value, **{derivative: slope}))
        return tuple(fields)


def radial(x: np.ndarray, r: np.ndarray) -> np.ndarray:
    """x / r, (2, cells, points). A cell may have a point at the centre, where the angle counts as zero."""
    if r.all():
        return x / r
    at_centre = r == 0
    return (x + ALONG_X * at_centre) / (r + at_centre)


def derivative_name(field: DiscreteField) -> str:
    """A Lagrange field has a `grad`, and a Nédélec field a `curl`."""
    return "curl" if field.grad is None else "grad"
