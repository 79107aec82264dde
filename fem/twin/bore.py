"""A given A on the bore, by each rule that solvers use to give it to their unknowns."""

# scikit-fem's annotations leave out dtype=complex.
# pyright: reportArgumentType=false

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import roots_jacobi, roots_legendre
from skfem import BilinearForm
from skfem.refdom import RefLine

from ...cases.models import model_of
from ...meshes.lagrange import lagrange, nodes_of, shape_functions
from ..constraints import Constraints
from ..equations import Equations
from ..models.formulation import given as given_form
from ..patch import Patch
from ..system import constrained_solver
from .half_plane import radii
from .schemes import Scheme

OnFacets = Callable[[Patch], np.ndarray]  # (facets, points)


@BilinearForm(dtype=complex)
def weighted_trace(u: Any, v: Any, w: Any) -> Any:
    return u * v * w.weight


class BoreRules:
    """Those of one space. Many rules differ only in the values that they fit, so the fits themselves are kept."""

    def __init__(self) -> None:
        self._bores: dict[tuple[bytes, bytes], _Bore] = {}

    def values(self, scheme: Scheme, equations: Equations, constraints: Constraints) -> np.ndarray:
        """Unknowns that are zero off the bore. Edge elements have only the projection."""
        if not (equations.wave.flux_densities and model_of(equations.wave.case).scalar_potential):
            return equations.bore_values(constraints)
        method, _, reach = scheme.bore.partition(", ")
        is_flux = scheme.unknown == "flux"
        if method != "averaged" and scheme.axis == "held":  # each edge's own projection knows nothing of the axis
            constraints = equations.constraints()

        def given(patch: Patch) -> np.ndarray:
            return _given(equations, reach, patch) * (patch.x[0] if is_flux else 1)

        values = _METHODS[method](self._bore(equations, constraints), given)
        if is_flux:
            values[constraints.given] /= radii(equations.space)[constraints.given]
        return values

    def _bore(self, equations: Equations, constraints: Constraints) -> "_Bore":
        phases = constraints.tie.data[constraints.held]
        key = (constraints.given.tobytes(), phases.tobytes())
        if key not in self._bores:
            self._bores[key] = _Bore(equations, constraints)
        return self._bores[key]


def _given(equations: Equations, reach: str, patch: Patch) -> np.ndarray:
    """Between its ends a straight edge lies inside the circle, where formulas that agree on the circle differ.

    They hold only the angle; or the factor r; or they are polynomials in x and y, with r to the wave's own power.
    """
    formulation = equations.formulation
    inside = patch.x1 / formulation.case.edges[-1] if reach else 1
    terms = []
    for order, B0 in equations.wave.flux_densities.items():
        for power, trace in formulation.trace_terms(order, patch).items():
            terms.append(B0 * trace * inside ** (power if reach == "polynomial" else 1))
    return np.sum(terms, axis=0)


class _Fit:
    """A least-squares fit at some points of each facet. With as many as that has nodes, it interpolates."""

    def __init__(self, patches: list[Patch], weight: OnFacets, constraints: Constraints) -> None:
        self.patches = patches
        self._weight = weight
        mass = sum(weighted_trace.assemble(patch.basis, weight=weight(patch)) for patch in patches)
        self._solve = constrained_solver(sparse.csr_matrix(mass), constraints)

    def to_values(self, values: Iterable[np.ndarray]) -> np.ndarray:
        """The unknowns, for values at the points of each patch."""
        loads = [
            given_form.assemble(patch.basis, given=on_patch * self._weight(patch))
            for patch, on_patch in zip(self.patches, values, strict=True)
        ]
        return self._solve(np.sum(loads, axis=0))

    def to(self, given: OnFacets) -> np.ndarray:
        return self.to_values(map(given, self.patches))


class _Bore:
    """The fits that the rules are made of."""

    def __init__(self, equations: Equations, constraints: Constraints) -> None:
        self.space = equations.space
        self.order = equations.formulation.order
        self.element = lagrange(RefLine, self.order)
        off_bore = np.delete(np.arange(self.space.count), constraints.given)
        self.constraints = Constraints(constraints.tie, off_bore)

    @cached_property
    def at_nodes(self) -> _Fit:
        return self._at(nodes_of(self.element))

    @cached_property
    def at_lobatto_points(self) -> _Fit:
        inner_points = roots_jacobi(self.order - 1, 1, 1)[0]
        return self._at(np.array([[0, 1, *(inner_points + 1) / 2]]))

    @cached_property
    def at_gauss_points(self) -> _Fit:
        """The fewest that integrate the product of two basis functions."""
        points, weights = roots_legendre(self.order + 1)
        patches = self.space.line("bore", ((points[None] + 1) / 2, weights / 2))
        return _Fit(patches, _by_length, self.constraints)

    @cached_property
    def by_length(self) -> _Fit:
        return _Fit(self.space.line("bore"), _by_length, self.constraints)

    @cached_property
    def by_radius(self) -> _Fit:
        return _Fit(self.space.line("bore"), lambda patch: patch.x[0], self.constraints)

    def _at(self, points: np.ndarray) -> _Fit:
        """These points (1, n) of each facet."""
        patches = self.space.line("bore", (points, np.ones(points.shape[1])))
        return _Fit(patches, _evenly, self.constraints)


def _evenly(patch: Patch) -> np.ndarray:
    """The weight under which every point counts the same."""
    return 1 / patch.basis.dx


def _by_length(patch: Patch) -> np.ndarray:
    return np.ones(patch.x1.shape)


def _averaged(bore: _Bore, given: OnFacets) -> np.ndarray:
    """Each facet's own projection, moved by a straight line so that it meets its neighbours halfway."""
    own = []
    for patch in bore.at_gauss_points.patches:
        functions = shape_functions(bore.element, patch.basis.X)
        tests = functions * patch.basis.W
        own.append(given(patch) @ np.linalg.solve(tests @ functions.T, tests).T)

    means = bore.at_nodes.to_values(own)
    from_ends = shape_functions(lagrange(RefLine, 1), nodes_of(bore.element))
    moved = []
    for patch, values in zip(bore.at_nodes.patches, own, strict=True):
        (at_nodes,) = patch.interpolate(means)
        moved.append(values + (np.asarray(at_nodes) - values)[:, :2] @ from_ends)
    return bore.at_nodes.to_values(moved)


_METHODS: dict[str, Callable[[_Bore, OnFacets], np.ndarray]] = {
    "nodes": lambda bore, given: bore.at_nodes.to(given),
    "lobatto": lambda bore, given: bore.at_lobatto_points.to(given),
    "projected": lambda bore, given: bore.by_length.to(given),
    "projected-gauss": lambda bore, given: bore.at_gauss_points.to(given),
    "weighted": lambda bore, given: bore.by_radius.to(given),
    "averaged": _averaged,
}
