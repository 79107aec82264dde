"""One wave's equations: a model's forms, assembled with the case's materials and sources."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, cast

import numpy as np
from scipy import sparse
from skfem import LinearForm

from ..meshes.section import Part
from . import batched
from .bases import OnCells
from .batched import Term
from .constraints import Constraints
from .models import Formulation
from .models.planar import Planar
from .patch import Patch
from .plane_density import plane_density
from .space import Space
from .system import solve_constrained
from .wave import UnitRate, Wave


@dataclass(frozen=True)
class Equations:
    """(magnetic + eddy) a = load, before the constraints."""

    space: Space
    formulation: Formulation
    wave: Wave
    batched: bool = False  # whether cells are assembled by `batched`, not by scikit-fem

    def magnetic(self) -> sparse.csr_matrix:
        """Of the layers, and of an open exterior."""
        patches = self.space.cells(range(len(self.wave.case.layers) + 1))
        return self._sum(self._matrix(self._magnetic_term(patch), patch) for patch in patches)

    def eddy(self) -> sparse.csr_matrix:
        """Of the conducting layers, and of a sheet on the core."""
        patches = self.space.cells(self._conducting_layers)
        in_layers = self._sum(self._matrix(self._eddy_term(patch), patch) for patch in patches)
        return in_layers + self.sheet() if self.wave.case.rotor.sheet_conductance else in_layers

    def sheet(self) -> sparse.csr_matrix:
        """The eddy term of a sheet on the core."""
        return self._sum(self._matrix(self._sheet_term(patch), patch) for patch in self.space.line("core"))

    def cell_matrices(self, part: Part, cells: np.ndarray) -> np.ndarray:
        """Magnetic + eddy, (cells, test functions, trial functions), for one of the space's `batches`."""
        space = self.space
        quadrature = space.quadrature(part)
        layers = part.layers[cells]
        if isinstance(self.formulation, Planar):
            patches = [space.patch(part, int(layers[0]), cells, quadrature)]
            density = plane_density(self.formulation, self.wave, patches[0])
        else:
            present = np.unique(layers).tolist()
            patches = [space.patch(part, layer, cells[layers == layer], quadrature) for layer in present]
            density = np.concatenate([self._density(patch) for patch in patches], axis=2)
        return batched.matrices_of(density, cast(OnCells, patches[0].basis))

    def _density(self, patch: Patch) -> np.ndarray:
        terms = [self._magnetic_term(patch)]
        if patch.layer in self._conducting_layers:
            terms.append(self._eddy_term(patch))
        return batched.weighted_density(terms, cast(OnCells, patch.basis))

    def sheet_matrices(self, patch: Patch) -> np.ndarray:
        """The same for the sheet's eddy term, on some facets of the core."""
        form, parameters = self._sheet_term(patch)
        return batched.cell_matrices(form, patch.basis, **parameters)

    def mass(self) -> sparse.csr_matrix:
        """M, which multiplies da/dt in time. At a unit rate, the eddy term is i M."""
        return -1j * replace(self, wave=UnitRate(self.wave.case, self.wave.order)).eddy()

    def load(self) -> np.ndarray:
        """Of the magnetic potentials on the bore and the core, and of the belts."""
        load = self.belt_load()
        for surface in ("bore", "core"):
            if self.wave.potentials(surface):
                load += self.mmf_load(surface)
        return load

    def constraints(self) -> Constraints:
        """The model's own, and A on the bore where the case gives it."""
        constraints = self.formulation.constraints(self.space, self.wave)
        if not self.wave.case.holds_bore:
            return constraints
        return constraints.giving(self.space.on_edges(self.space.outline.bore))

    def bore_values(self, constraints: Constraints) -> np.ndarray:
        """Unknowns that are zero off the bore, and on it the L2 projection of the given A.

        Unlike values at the nodes, that keeps force and loss at twice the order of the elements.
        """
        if not self.wave.flux_densities:
            return np.zeros(self.space.count, complex)
        patches = self.space.line("bore")
        mass = self._sum(sparse.csr_matrix(self.formulation.trace.assemble(patch.basis)) for patch in patches)
        load = sum(self.formulation.given.assemble(patch.basis, given=self.given_trace(patch)) for patch in patches)
        off_bore = np.setdiff1d(np.arange(self.space.count), constraints.given)
        return solve_constrained(mass, np.asarray(load), Constraints(constraints.tie, off_bore))

    def given_trace(self, patch: Patch) -> np.ndarray:
        """What the stator's flux density makes of the element's fields on some facets of the bore."""
        waves = self.wave.flux_densities.items()
        return np.sum([B0 * self.formulation.trace_per_tesla(order, patch) for order, B0 in waves], axis=0)

    def mmf_load(self, surface: str) -> np.ndarray:
        """Of the magnetic potential Θ on the "bore" or the "core"."""
        if surface not in self._mmf_loads:
            self._mmf_loads[surface] = self._load_on(surface, derivative=0)
        return self._mmf_loads[surface]

    def slope_load(self, surface: str) -> np.ndarray:
        """The same with ∂Θ/∂x2 for Θ."""
        if self.wave.order is None:
            return self._load_on(surface, derivative=1)
        return -1j * self.wave.m * self.mmf_load(surface)

    @cached_property
    def _mmf_loads(self) -> dict[str, np.ndarray]:
        return {}

    def _load_on(self, surface: str, derivative: int) -> np.ndarray:
        load = np.zeros(self.space.count, complex)
        for patch in self.space.line(surface):
            theta = self.potential(surface, patch, derivative)
            if self.batched:
                load += self.formulation.batched_mmf(self.wave, patch, theta, 1 if surface == "bore" else -1)
            else:
                load += self._vector(self.formulation.mmf, patch, theta=theta)
        return load

    def belt_load(self) -> np.ndarray:
        load = np.zeros(self.space.count, complex)
        for patch in self.space.cells(self.wound_layers):
            J = self.source_current(patch)
            load += self._vector(self.formulation.current, patch, J=J)
        return load

    @property
    def wound_layers(self) -> list[int]:
        return [index for index, layer in enumerate(self.wave.case.layers) if layer.belts]

    def potential(self, surface: str, patch: Patch, derivative: int = 0) -> np.ndarray:
        """Θ on the "bore" or the "core", in A; or its derivative along x2."""
        total = np.zeros(patch.x.shape[1:], complex)
        for order, mmf in self.wave.potentials(surface).items():
            m = order * self.wave.case.fundamental
            total += mmf * (-1j * m) ** derivative * self.formulation.pattern(order, patch)
        return total

    def source_current(self, patch: Patch) -> np.ndarray:
        """The belts' J, in A/m²."""
        return self.wave.case.source_current(patch.layer, patch.along)

    def _parameters(self, patch: Patch) -> dict[str, Any]:
        return self.formulation.parameters(self.wave, patch)

    @property
    def _conducting_layers(self) -> list[int]:
        return [index for index, layer in enumerate(self.wave.case.layers) if layer.conductivity]

    def _magnetic_term(self, patch: Patch) -> Term:
        materials = {"nu": self.formulation.form_reluctivity(patch)}
        return self.formulation.magnetic, materials | self._parameters(patch)

    def _eddy_term(self, patch: Patch) -> Term:
        layer = self.wave.case.layers[patch.layer]
        materials = {"sigma": layer.conductivity, "omega": self.wave.pulsation(patch.layer)}
        return self.formulation.eddy, materials | self._parameters(patch)

    def _sheet_term(self, patch: Patch) -> Term:
        materials = {"sigma": self.wave.sheet_conductance, "omega": self.wave.slip}
        return self.formulation.sheet, materials | self._parameters(patch)

    def _matrix(self, term: Term, patch: Patch) -> sparse.csr_matrix:
        form, parameters = term
        if self.batched:
            return batched.assemble(form, patch.basis, **parameters)
        return sparse.csr_matrix(form.assemble(patch.basis, **parameters))

    def _vector(self, form: LinearForm, patch: Patch, **sources: Any) -> np.ndarray:
        parameters = sources | self._parameters(patch)
        if self.batched:
            return batched.assemble_load(form, patch.basis, **parameters)
        return form.assemble(patch.basis, **parameters)

    def _sum(self, matrices: Iterable[sparse.csr_matrix]) -> sparse.csr_matrix:
        return sum(matrices, sparse.csr_matrix((self.space.count, self.space.count), dtype=complex))
