"""Solutions on one mesh for many cases and schemes, and what a small change in either does to them."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import sparse

from ...cases import Case, InputError
from ...meshes import Section
from ..constraints import Constraints, held_at_zero
from ..discretisation import space_on
from ..equations import Equations
from ..models import formulation_of
from ..system import factorised
from ..wave import Wave, waves_of
from .bore import BoreRules
from .dissection import dissection_order
from .half_plane import Operator
from .loads import load_by
from .schemes import Scheme
from .terms import Coefficients, Terms

Unknowns = dict[int | None, np.ndarray]  # of each wave, by its order

# From so many unknowns on, nested dissection saves more time than it takes.
DISSECTED = 50_000

KEPT_SOLUTIONS = 4  # one for each of the exact loads, which are compared in turn, and one more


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
    solve: Callable[[np.ndarray], np.ndarray]  # from any load to the unknowns, with zero for those that are given


class TwinSolver:
    """The cases that it takes have the section's dimensions, and any materials, speeds and harmonics.

    Where A is given on the bore, a *load* holds its values in the place of those unknowns' equations.
    """

    def __init__(self, section: Section, order: int) -> None:
        self.case = section.case
        self.formulation = formulation_of(self.case)(self.case, order)
        self.space = space_on(section, self.formulation)
        self.terms = Terms(self.space, self.formulation)
        self._loads: dict[tuple[object, ...], np.ndarray] = {}
        self._bore_rules = BoreRules()
        # The factors take most of the memory, so only the last are kept.
        self._systems: dict[tuple[Case, Scheme], dict[int | None, _System]] = {}
        self._eliminations: dict[bytes, np.ndarray] = {}  # by the unknowns that are held
        self.solved: Callable[..., Unknowns] = lru_cache(KEPT_SOLUTIONS)(self._solved)

    def driven_as(self, case: Case) -> "TwinSolver":
        """The solver of a case that differs only in its stator. The two share their bases, matrices and factors."""
        solver = copy(self)
        solver.case = case
        solver.formulation = type(self.formulation)(case, self.formulation.order)
        solver.space = copy(self.space)
        solver.space.section = replace(self.space.section, case=case)
        solver.solved = lru_cache(KEPT_SOLUTIONS)(solver._solved)
        return solver

    def waves(self, case: Case, scheme: Scheme) -> list[Wave]:
        """Those that have a source, the strongest first."""
        waves = [wave for wave in waves_of(case) if case.wound or wave.order in case.leading_orders]
        waves.sort(key=lambda wave: -abs(case.stator_waves.get(wave.order or 1, 0)))
        if scheme.motion == "convective":
            return [Convected(case, wave.order) for wave in waves]
        return waves

    def _solved(self, case: Case, scheme: Scheme) -> Unknowns:
        systems = self._systems_of(case, scheme)
        waves = self.waves(case, scheme)
        return {wave.order: self._response(systems[wave.order], self.load(wave, scheme)) for wave in waves}

    def _response(self, system: _System, load: np.ndarray, further: np.ndarray | float = 0) -> np.ndarray:
        """To a load, and to a `further` one that leaves the given values alone."""
        if not len(system.constraints.given):
            return system.solve(load + further)
        given = system.constraints.lifted(load)
        return given + system.solve(load + further - self.terms.product(system.coefficients, given))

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
            changes[wave.order] = self._response(system, load, -self.terms.product(steps, solution[wave.order]))
        return changes

    def response(self, case: Case, scheme: Scheme, order: int | None, load: np.ndarray) -> Unknowns:
        """K⁻¹ f of one wave, for any load."""
        return {order: self._response(self._systems_of(case, scheme)[order], load)}

    def resolvent(self, wave: Wave, scheme: Scheme) -> tuple[np.ndarray, Callable[[np.ndarray], np.ndarray]]:
        """The solution under any wave, and K⁻¹ of further loads, which leave the given values at zero."""
        system = self._system(self.terms.coefficients(wave, scheme), self._constraints(wave, scheme))
        return self._response(system, self.load(wave, scheme)), system.solve

    def residual(self, unknowns: Unknowns, scheme: Scheme) -> np.ndarray:
        """|K a − f| of all the waves together, in each equation that the constraints leave, over √|K_ii|.

        The equation of a given value is K_ii (a − given) = 0.
        """
        waves = self.waves(self.case, scheme)
        total = np.zeros(self.space.count, complex)
        off_given = np.zeros(self.space.count, complex)
        for wave in waves:
            coefficients = self.terms.coefficients(wave, scheme)
            off_given += unknowns[wave.order] - self.load(wave, scheme)
            total += self.terms.product(coefficients, unknowns[wave.order]) - self.load(wave, scheme)
        constraints = self._constraints(waves[0], scheme)
        tied = np.abs(constraints.tied_load(total))
        tied[constraints.held] = 0
        root = self._root_of_diagonal(waves[0])
        sizes = tied / root
        given = constraints.given[np.isfinite(root[constraints.given])]
        sizes[given] = np.abs(off_given[given]) * root[given]
        return sizes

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
        rules = (scheme.load, scheme.bore, scheme.axis, Operator.of(scheme))
        key = (wave.order, wave.case.stator, wave.case.rotor.mmf, rules)
        if key not in self._loads:
            self._loads[key] = self._new_load(wave, scheme)
        return self._loads[key]

    def _new_load(self, wave: Wave, scheme: Scheme) -> np.ndarray:
        operator = Operator.of(scheme)
        formulation = operator.formulation(type(self.formulation)(wave.case, self.formulation.order))
        equations = Equations(self.space, formulation, wave)
        load = load_by(scheme.load, equations, operator) * self.scale(scheme)
        if wave.case.holds_bore:
            constraints = self._constraints(wave, scheme)
            load[constraints.given] = self._bore_rules.values(scheme, equations, constraints)[constraints.given]
        return load

    def scale(self, scheme: Scheme) -> np.ndarray | float:
        """What turns the twin's unknowns into those of a scheme's own polynomials."""
        return self.terms.radii if Operator.of(scheme).is_flux else 1.0

    def _systems_of(self, case: Case, scheme: Scheme) -> dict[int | None, _System]:
        key = (case, scheme._replace(load="", bore=""))
        if key not in self._systems:
            self._systems.clear()
            self._systems[key] = self._factorised(*key)
        return self._systems[key]

    def _factorised(self, case: Case, scheme: Scheme) -> dict[int | None, _System]:
        systems = {}
        for wave in self.waves(case, scheme):
            coefficients = self.terms.coefficients(wave, scheme)
            systems[wave.order] = self._system(coefficients, self._constraints(wave, scheme))
        return systems

    def _constraints(self, wave: Wave, scheme: Scheme) -> Constraints:
        constraints = Equations(self.space, self.formulation, wave).constraints()
        if wave.case.axisymmetric and not Operator.of(scheme).is_flux:
            # The poles take the bore's values, which only some rules make zero there.
            outline = self.space.outline
            on_bore = self.space.on_edges(outline.bore & wave.case.holds_bore)
            on_axis = self.space.on_edges(outline.axis & (scheme.axis == "held"))
            return held_at_zero(self.space.count, np.setdiff1d(on_axis, on_bore)).giving(on_bore)
        if scheme.far != "wall":
            return constraints
        held = constraints.held[:-1] if constraints.floating else constraints.held
        return Constraints(constraints.tie, np.union1d(held, self.space.on_edges(self.space.outline.far)))

    def _system(self, coefficients: Coefficients, constraints: Constraints) -> _System:
        free = np.delete(np.arange(self.space.count), constraints.held)
        tie = constraints.tie[:, free]
        test = tie.conj().T.tocsr()
        matrix = test @ self.terms.matrix(coefficients) @ tie
        singular = SingularMatrix(f"{self.case.name}: the matrix is singular on this mesh")
        if not len(free) or not matrix.diagonal().all():
            raise singular
        try:
            solve = factorised(matrix, elimination=self._elimination(matrix, free, constraints))
        except RuntimeError:  # SuperLU's only way to say so
            raise singular from None
        return _System(coefficients, constraints, lambda load: tie @ solve(test @ load))

    def _elimination(self, matrix: sparse.csr_matrix, free: np.ndarray, constraints: Constraints) -> np.ndarray | None:
        """The order for a large mesh with one unknown on each vertex. With more, a cut is no thin line."""
        space = self.space
        if len(free) < DISSECTED or space.vertex_dofs.shape != (1, space.count):
            return None
        key = constraints.held.tobytes()
        if key not in self._eliminations:
            places = [coordinate[free] for coordinate in space.section.unfolded]
            self._eliminations[key] = dissection_order(matrix, places)
        return self._eliminations[key]

    def _root_of_diagonal(self, wave: Wave) -> np.ndarray:
        diagonal = np.abs(self.terms.diagonal(self.terms.coefficients(wave, Scheme())))
        return np.sqrt(np.where(diagonal > 0, diagonal, np.inf))
