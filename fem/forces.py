"""The routes to the force, each from its own integral of one wave's field. It is in N, or a torque in N·m."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from skfem import Basis
from skfem.helpers import dot

from ..meshes.lagrange import lagrange
from . import densities
from .field import WaveField
from .patch import Patch

ACROSS_LAYERS = np.array([1.0, 0.0, 0.0])[:, None, None]  # e1, in the local axes


class Forces:
    """A method that does not apply gives None. Normals point out of the cells, and so on a contour to the rotor."""

    def __init__(self, field: WaveField) -> None:
        self.field = field
        self.equations = field.equations
        self.wave = field.equations.wave
        self.case = self.wave.case
        self.rotor = range(self.case.gap)
        self.stationary = range(self.case.gap + 1, len(self.case.layers))

    def stress(self) -> float:
        """The Maxwell stress on the contour in the middle of the gap, or on the mesh's edges next to that."""
        return -self.field.over_line(lambda w: densities.traction(w, w.normal), "contour").real

    def arkkio(self) -> float:
        """The stress, averaged over the gap's width."""
        gap = self.case.gap
        width = self.case.edges[gap + 1] - self.case.edges[gap]
        return self.field.over_layers(lambda w: densities.traction(w, ACROSS_LAYERS), [gap]).real / width

    def virtual_work(self) -> float:
        """The co-energy's rate of change as the vertices up to mid-gap move, which shears one ring of cells."""
        return -self.field.integral(lambda w: densities.traction(w, w.shear), self._ring(), shear=self._shear).real

    def volume(self) -> float | None:
        return None if self.material is None else self.lorentz + self.material

    def power(self) -> float | None:
        """Poynting's flux into the rotor in its own frame, times m / ω_s. With E = −iω_s A, the slip cancels."""
        if not self.wave.m:
            return None

        def flux(w: Any) -> np.ndarray:
            return -0.5j * dot(np.cross(w.A, np.conj(w.H), axis=0), w.normal)

        return self.wave.m * self.field.over_line(flux, "rotor_surface").real

    def stator(self) -> float | None:
        """The reaction to the force on the bore's current sheet, the belts and the stationary layers."""
        on_bore = self._on_bore()
        if not self.stationary:  # and so there are no belts
            return None if on_bore is None else -on_bore
        material = self._material(self.stationary)
        if material is None or on_bore is None:
            return None
        return -(on_bore + self._on_belts() + self._on_eddies(self.stationary) + material)

    @cached_property
    def lorentz(self) -> float:
        """J × B in the rotor, with the current sheets on its core."""
        return self._on_eddies(self.rotor) + self._on_winding("core") + self._on_sheet()

    @cached_property
    def material(self) -> float | None:
        """A shift along the axis moves the edges of magnetised layers, whose force no volume integral gives."""
        if self.case.axisymmetric:
            return 0.0 if self.case.rotor_is_like_gap else None
        return self._material(self.rotor)

    def _material(self, layers: range) -> float | None:
        """(m/2) ∫ Im(H · conj B) dV.

        A winding's field has no one m. The fundamental's serves where the tensors are Hermitian, as every wave's
        integral then vanishes.
        """
        if self.wave.order is None and not all(self.case.layers[index].hermitian for index in layers):
            return None
        m = self.wave.m or self.case.fundamental
        return m * self.field.over_layers(densities.magnetic, layers).imag

    def _on_eddies(self, layers: range) -> float:
        conductors = [index for index in layers if self.case.layers[index].conductivity]
        return self.field.over_layers(lambda w: densities.lorentz(w.sigma * w.E, w.B, w.shift), conductors).real

    def _on_belts(self) -> float:
        def force(w: Any) -> np.ndarray:
            return densities.lorentz(np.multiply.outer([0, 0, 1], w.J), w.B, w.shift)

        return self.field.over_layers(force, self.equations.wound_layers, J=self.equations.source_current).real

    def _on_sheet(self) -> float:
        """The core's iron bears the force of B along the sheet; only B across it counts."""
        if not self.case.rotor.sheet_conductance:
            return 0.0

        def force(w: Any) -> np.ndarray:
            current = self.wave.sheet_conductance * densities.along_facet(w.E, w.normal)
            return densities.lorentz(current, dot(w.B, w.normal) * w.normal, w.shift)

        return self.field.over_line(force, "core").real

    def _on_bore(self) -> float | None:
        """The force on the bore's current sheet. Where A is given, only a single wave's follows from the reaction."""
        if self.case.axisymmetric:
            return None  # the bore's iron is pulled too
        if not self.wave.flux_densities:
            return self._on_winding("bore")
        return -self.wave.m * self.field.bore_reaction().imag if self.wave.m else None

    def _on_winding(self, surface: str) -> float:
        """The force on the current sheet ∂Θ/∂x2 / L, ½ ∮ ∂Θ/∂x2 conj B_n dS: the work of that load on the field."""
        equations = self.equations
        if not self.wave.potentials(surface) or self.case.axisymmetric:
            return 0.0
        work = complex(np.vdot(self.field.unknowns, equations.slope_load(surface)))
        return -work.real / 2 * equations.space.outline.copies * equations.formulation.left_out

    def _ring(self) -> Iterator[Patch]:
        """The cells that the virtual displacement shears."""
        space = self.equations.space
        for part in space.section.parts:
            cells = np.flatnonzero(space.sheared(part))
            if len(cells):
                yield space.patch(part, self.case.gap, cells, space.quadrature(part))

    def _shear(self, patch: Patch) -> np.ndarray:
        """The local gradient of a displacement that is 1 on the rotor's vertices and 0 on the others."""
        mesh = patch.part.mesh
        linear = lagrange(mesh.refdom, 1)()
        basis = Basis(mesh, linear, elements=patch.basis.tind, quadrature=patch.basis.quadrature, disable_doflocs=True)
        displacement: Any = basis.interpolate(self.equations.space.with_rotor[patch.part.vertices].astype(float))
        return self.equations.formulation.local(displacement.grad, patch)
