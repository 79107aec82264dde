"""The routes to the force, each from its own integral of one wave's field."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..meshes.grading import gap_contour
from .forms import Forms
from .formulations import Field, Vector, dot
from .quadrature import Points, on_cells, on_line
from .space import Space
from .system import degree_of_rule

Density = Callable[[Field, Points], np.ndarray]


@dataclass(frozen=True)
class Solved:
    """One wave's solution, and integrals of it."""

    space: Space
    forms: Forms
    unknowns: np.ndarray

    def field(self, at: Points) -> Field:
        return self.space.field(self.unknowns, at, self.forms.wave.m)

    def H(self, u: Field, at: Points) -> Vector:
        return self.space.formulation.H(u.B, at)

    def over_cells(self, density: Density, cells: np.ndarray) -> complex:
        points = on_cells(self.space.mesh, degree_of_rule(self.space), np.flatnonzero(cells))
        return self._over(density, points)

    def over_layers(self, density: Density, layers: Iterable[int]) -> complex:
        return self.over_cells(density, np.isin(self.space.mesh.regions, list(layers)))

    def over_line(self, density: Density, name: str) -> complex:
        return self._over(density, on_line(self.space.mesh, degree_of_rule(self.space) + 4, name))

    def _over(self, density: Density, points: Iterable[Points]) -> complex:
        return sum((at.integral(density(self.field(at), at)) for at in points), 0j)


class Forces:
    """A method that does not apply gives None."""

    def __init__(self, solved: Solved) -> None:
        self.solved, self.forms, self.wave, self.case = solved, solved.forms, solved.forms.wave, solved.space.mesh.case
        self.rotor, self.stationary = range(self.case.gap), range(self.case.gap + 1, len(self.case.layers))

    def stress(self) -> float:
        """The Maxwell stress on the contour in the middle of the gap."""
        return self.solved.over_line(lambda u, at: self._traction(u, at, at.normal), "mid_gap").real

    def arkkio(self) -> float:
        """The stress, averaged over the gap's width."""
        gap, edges = self.case.gap, self.case.edges
        stress = self.solved.over_layers(lambda u, at: at.lever * self.solved.H(u, at)[1] * u.B[0].conj() / 2, [gap])
        return stress.real / (edges[gap + 1] - edges[gap])

    def virtual_work(self) -> float:
        """The co-energy's rate of change as the vertices up to mid-gap move, which shears one layer of cells."""
        mesh = self.solved.space.mesh
        moves = 1.0 * (mesh.vertices[0] <= gap_contour(self.case))

        def change(u: Field, at: Points) -> np.ndarray:
            first, second, third = moves[at.corners, None]
            shear = at.local(at.grad_xi * (second - first) + at.grad_eta * (third - first))
            return -self._traction(u, at, shear)

        return self.solved.over_cells(change, np.ptp(moves[mesh.cells], axis=0) > 0).real

    def volume(self) -> float | None:
        return None if self.material is None else self.lorentz + self.material

    def power(self) -> float | None:
        """Poynting's flux into the rotor in its own frame, times m / ω_s. With E = −iω_s A, the slip cancels."""
        if self.wave.order is None:
            return None

        def flux(u: Field, at: Points) -> Any:
            A, H, n = u.A, [np.conj(component) for component in self.solved.H(u, at)], at.normal
            return 0.5j * sum(n[i] * (A[i - 2] * H[i - 1] - A[i - 1] * H[i - 2]) for i in range(3))

        return self.wave.m * self.solved.over_line(flux, "rotor_surface").real

    def stator(self) -> float | None:
        """The reaction to the force on the bore's current sheet, the belts and the stationary layers."""
        material = self._material(self.stationary)
        if material is None:
            return None
        wound = [index for index in self.stationary if self.case.layers[index].belts]
        belts = self.solved.over_layers(lambda u, at: _lorentz((0, 0, at.source_current), u, at), wound).real
        return -self._on_winding("bore") - belts - self._on_eddies(self.stationary) - material

    @cached_property
    def lorentz(self) -> float:
        """J × B in the rotor, with the current sheets on its core."""
        force = self._on_eddies(self.rotor) + (self._on_winding("core") if self.case.rotor.mmf else 0)
        if self.case.rotor.sheet_conductance:
            force += self.solved.over_line(self._on_sheet, "core").real
        return force

    @cached_property
    def material(self) -> float | None:
        return self._material(self.rotor)

    def _material(self, layers: range) -> float | None:
        """(m/2) ∫ Im(H · conj B) dV. A winding's field has no one m, and so only a Hermitian tensor's zero is known."""
        lossy = [index for index in layers if not self.case.layers[index].hermitian]
        if lossy and self.wave.order is None:
            return None
        return self.wave.m / 2 * self.solved.over_layers(lambda u, at: self.forms.magnetic(u, u, at), lossy).imag

    def _on_eddies(self, layers: range) -> float:
        conductors = [index for index in layers if self.case.layers[index].conductivity]
        return self.solved.over_layers(lambda u, at: _lorentz(self.forms.current(u, at), u, at), conductors).real

    def _on_sheet(self, u: Field, at: Points) -> np.ndarray:
        """The core's iron bears the force of B along the sheet; only B across it counts."""
        across = dot(u.B, at.normal) * at.normal
        return _lorentz(self.forms.sheet_current(u, at), Field(u.A, (across[0], across[1], across[2])), at)

    def _on_winding(self, surface: str) -> float:
        """The force on the current sheet ∂Θ/∂x2 / L."""
        return self.solved.over_line(
            lambda u, at: self.forms.potential(surface, at, derivative=1) * dot(at.normal, u.B) / 2, surface
        ).real

    def _traction(self, u: Field, at: Points, direction: np.ndarray) -> np.ndarray:
        """The mean stress tensor between the travel and `direction`, times the lever."""
        H = self.solved.H(u, at)
        return at.lever * (H[1] * dot(direction, u.B) / 2 - dot(H, u.B) * direction[1] / 4)


def _lorentz(J: Vector | np.ndarray, u: Field, at: Points) -> np.ndarray:
    """½ J × conj B along the travel, times the lever."""
    return at.lever * (J[2] * np.conj(u.B[0]) - J[0] * np.conj(u.B[2])) / 2
