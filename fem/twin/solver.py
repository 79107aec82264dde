"""Solutions on one mesh for many cases and schemes, and what a small change in either does to them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...cases import Case, InputError
from ...meshes import Section
from ..constraints import Constraints
from ..discretisation import space_on
from ..equations import Equations
from ..models import formulation_of
from ..system import factorised
from ..wave import Wave, waves_of
from .loads import load_by
from .schemes import Scheme
from .terms import Coefficients, Terms

Unknowns = dict[int | None, np.ndarray]  # of each wave, by its order


class SingularMatrix(InputError):
    """The materials or the scheme leave a field that takes no energy."""


class Convected(Wave):
    """A harmonic that is solved in the stator's frame, with the term speed · ∂A/∂x2."""

    @property
    def slip(self) -> float:
        return self.case.pulsation

    def speed(self, layer: int) -> float:
        return self.case.rotor_speed if layer <= self.case.gap else 0.0


@dataclass(frozen=True, eq=False)
class _System:
    """One wave's factorised matrix."""

    coefficients: Coefficients
    constraints: Constraints
    solve: Callable[[np.ndarray], np.ndarray]  # from any load to the unknowns


class TwinSolver:
    """The cases that it takes have the section's dimensions, and any materials, speeds and harmonics."""

    def __init__(self, section: Section, order: int) -> None:
        self.case = section.case
        self.formulation = formulation_of(self.case)(self.case, order)
        self.space = space_on(section, self.formulation)
        self.terms = Terms(self.space, self.formulation)
        self._loads: dict[tuple[object, ...], np.ndarray] = {}
        # The factors take most of the memory, so only the last are kept.
        self._systems: Callable[..., dict[int | None, _System]] = lru_cache(1)(self._factorised)
        self.solved: Callable[..., Unknowns] = lru_cache(2)(self._solved)

    def waves(self, case: Case, scheme: Scheme) -> list[Wave]:
        """Those that have a source, the strongest first."""
        waves = [wave for wave in waves_of(case) if case.wound or wave.order in case.leading_orders]
        waves.sort(key=lambda wave: -abs(case.stator_waves.get(wave.order or 1, 0)))
        if scheme.motion == "convective":
            return [Convected(case, wave.order) for wave in waves]
        return waves

    def _solved(self, case: Case, scheme: Scheme) -> Unknowns:
        systems = self._systems_of(case, scheme)
        return {wave.order: systems[wave.order].solve(self.load(wave, scheme)) for wave in self.waves(case, scheme)}

    def change(self, case: Case, scheme: Scheme, other_case: Case, other_scheme: Scheme) -> Unknowns:
        """K⁻¹ (Δf − ΔK a): to first order, what the solution a gains from the first case and scheme to the second."""
        solution = self.solved(case, scheme)
        systems = self._systems_of(case, scheme)
        changes = {}
        for wave, other in zip(self.waves(case, scheme), self.waves(other_case, other_scheme), strict=True):
            system = systems[wave.order]
            before = system.coefficients
            after = self.terms.coefficients(other, other_scheme)
            steps = {term: after.get(term, 0) - before.get(term, 0) for term in after | before}
            steps = {term: step for term, step in steps.items() if step}
            load = self.load(other, other_scheme) - self.load(wave, scheme)
            changes[wave.order] = system.solve(load - self.terms.product(steps, solution[wave.order]))
        return changes

    def response(self, case: Case, scheme: Scheme, order: int | None, load: np.ndarray) -> Unknowns:
        """K⁻¹ f of one wave, for any load."""
        return {order: self._systems_of(case, scheme)[order].solve(load)}

    def residual(self, unknowns: Unknowns, scheme: Scheme) -> np.ndarray:
        """|K a − f| of all the waves together, in each equation that the constraints leave, over √|K_ii|."""
        waves = self.waves(self.case, scheme)
        total = np.zeros(self.space.count, complex)
        for wave in waves:
            coefficients = self.terms.coefficients(wave, scheme)
            total += self.terms.product(coefficients, unknowns[wave.order]) - self.load(wave, scheme)
        constraints = self._constraints(waves[0], scheme)
        tied = np.abs(constraints.tied_load(total))
        tied[constraints.held] = 0
        return tied / self._root_of_diagonal(waves[0])

    def continued(self, wave: Wave, scheme: Scheme, place: np.ndarray, values: np.ndarray) -> np.ndarray:
        """The fields (unknowns, n) that have these values at the unknowns in `place`, and no source elsewhere."""
        constraints = self._constraints(wave, scheme)
        links = abs(constraints.tie)
        is_given = np.zeros(self.space.count)
        is_given[place] = 1
        is_given = links @ (links.T @ is_given) > 0
        held = constraints.held[:-1] if constraints.floating else constraints.held
        constraints = Constraints(constraints.tie, np.union1d(held, np.flatnonzero(is_given)))

        system = self._system(self.terms.coefficients(wave, scheme), constraints)
        given = values * is_given[:, None]
        fields = [field - system.solve(self.terms.product(system.coefficients, field)) for field in given.T]
        return np.column_stack(fields)

    def load(self, wave: Wave, scheme: Scheme) -> np.ndarray:
        key = (wave.order, wave.case.stator, wave.case.rotor.mmf, scheme.load)
        if key not in self._loads:
            self._loads[key] = load_by(scheme.load, Equations(self.space, self.formulation, wave))
        return self._loads[key]

    def _systems_of(self, case: Case, scheme: Scheme) -> dict[int | None, _System]:
        return self._systems(case, scheme._replace(load=""))

    def _factorised(self, case: Case, scheme: Scheme) -> dict[int | None, _System]:
        systems = {}
        for wave in self.waves(case, scheme):
            coefficients = self.terms.coefficients(wave, scheme)
            systems[wave.order] = self._system(coefficients, self._constraints(wave, scheme))
        return systems

    def _constraints(self, wave: Wave, scheme: Scheme) -> Constraints:
        constraints = self.formulation.constraints(self.space, wave)
        if scheme.far != "wall":
            return constraints
        held = constraints.held[:-1] if constraints.floating else constraints.held
        return Constraints(constraints.tie, np.union1d(held, self.space.on_edges(self.space.outline.far)))

    def _system(self, coefficients: Coefficients, constraints: Constraints) -> _System:
        free = np.setdiff1d(np.arange(self.space.count), constraints.held)
        tie = constraints.tie[:, free]
        test = tie.conj().T.tocsr()
        matrix = test @ self.terms.matrix(coefficients) @ tie
        singular = SingularMatrix(f"{self.case.name}: the matrix is singular on this mesh")
        if not len(free) or not matrix.diagonal().all():
            raise singular
        try:
            solve = factorised(matrix)
        except RuntimeError:  # SuperLU's only way to say so
            raise singular from None
        return _System(coefficients, constraints, lambda load: tie @ solve(test @ load))

    def _root_of_diagonal(self, wave: Wave) -> np.ndarray:
        diagonal = np.abs(self.terms.diagonal(self.terms.coefficients(wave, Scheme())))
        return np.sqrt(np.where(diagonal > 0, diagonal, np.inf))
