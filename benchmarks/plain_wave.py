"""The equations of one wave, ∫ νB(A)·conj B(v) + iω_s σ A·conj v dV = −∮ H2 conj v dS, and their solution."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from plain_algebra import solve_tied, summed
from plain_basis import along_of, axes_of, basis_at, contour_at, lever_of, unknown_count
from plain_elements import ONE_POINT, SEVEN_POINTS
from plain_mesh import PlainMesh
from plain_problem import Method, Problem

# The integrals of a triangle's linear functions over its three boxes, as shares of its area
BOX_MASS = (7 + 15 * np.eye(3)) / 108


def products(test, weights, trial):
    """Σ weights · conj(test)·trial in each cell, from operators (cells, points, components, unknowns)."""
    weighted = test.conj() * weights[..., None, None]
    count, points, components, unknowns = weighted.shape
    shape = (count, points * components, unknowns)
    return weighted.reshape(shape).swapaxes(1, 2) @ trial.reshape(shape)


@dataclass(frozen=True, eq=False)
class Wave:
    problem: Problem
    mesh: PlainMesh
    method: Method
    order: int  # of the harmonic

    @property
    def m(self):
        return self.order * self.problem.case.fundamental

    @property
    def slip(self):
        return self.problem.slip(self.m)

    @cached_property
    def materials(self):
        return self.problem.materials(self.mesh)

    @cached_property
    def conductivity(self):
        """(cells, 1)."""
        return self.problem.conductivity[self.materials, None]

    @cached_property
    def rule(self):
        if self.method.one_point:
            return ONE_POINT
        has_weights = self.problem.case.geometry == "sphere"  # ρ and 1/ρ
        return SEVEN_POINTS if has_weights and self.mesh.element.corners == 3 else self.mesh.element.rule

    @cached_property
    def basis(self):
        return basis_at(self.mesh, self.m, self.rule.points)

    @property
    def volumes(self):
        """(cells, points) of the rule."""
        return self.basis.volumes * self.rule.weights

    def magnetic(self, basis, B, nu=None):
        """H of an operator B (cells, points, components, unknowns), with the problem's ν or another."""
        case = self.problem.case
        nu = self.problem.nu if nu is None else nu
        if case.geometry == "sphere":
            nu = np.pad(nu, ((0, 0), (0, 1), (0, 1)))
            nu[:, 2, 2] = nu[:, 1, 1]
        tensors = nu[self.materials[basis.cells], None]
        if self.problem.cartesian_tensor or case.geometry == "linear":
            return tensors @ B
        points = self.mesh.centres[basis.cells, None] if self.method.centroid_tensor else basis.points
        axes = axes_of(case, points)
        return axes.swapaxes(-1, -2) @ (tensors @ (axes @ B))

    def electric(self, basis):
        """The operator of E in the rotor's frame: −iω_s A, or −(iωA + speed·∂A/∂x2) with ∂A/∂x2 = L·B1."""
        if not self.method.convective:
            return -1j * self.slip * basis.A
        case = self.problem.case
        B1 = axes_of(case, basis.points)[..., :1, :] @ basis.B
        dA_dx2 = lever_of(case, basis.points)[..., None, None] * B1
        return -1j * self.problem.pulsation * basis.A - self.problem.speed * dA_dx2

    def fields(self, basis, nu=None):
        """B, H and E, each (cells, points, components)."""
        B = basis.evaluated(basis.B, self.unknowns)
        H = self.magnetic(basis, B[..., None], nu)[..., 0]
        return B, H, basis.evaluated(self.electric(basis), self.unknowns)

    @cached_property
    def sheet(self):
        """The contour of the core, and the operator of the tangential A on it."""
        core = contour_at(self.mesh, self.m, self.mesh.interfaces[0])
        A = core.basis.A
        if self.problem.case.model == "maxwell":
            A = A - core.normals[..., None] * (core.normals[..., None, :] @ A)
        return core, A

    @cached_property
    def unknowns(self):
        count = unknown_count(self.mesh)
        matrices = self._box_matrices() if self.method.scheme == "box" else self._galerkin_matrices()
        if self.problem.skipped_cell is not None:
            matrices[self.mesh.nearest_cell(self.problem.skipped_cell)] = 0
        K = summed(matrices, self.basis.dofs, count)
        if conductance := self.problem.case.rotor.sheet_conductance:
            core, A = self.sheet
            K += summed(1j * self.slip * conductance * products(self._test(A), core.areas, A), core.basis.dofs, count)
        return solve_tied(K, self._load(count), *self._constraints(count), self.method.residual)

    def _test(self, A):
        """The test functions on an edge: a box's is 1 on its own half."""
        return np.rint(A) if self.method.scheme == "box" else A

    def _galerkin_matrices(self):
        basis = self.basis
        stiffness = products(basis.B, self.volumes, self.magnetic(basis, basis.B))
        mass = -products(basis.A, self.conductivity * self.volumes, self.electric(basis))
        if self.method.lumped_mass:
            mass = mass.sum(axis=-1, keepdims=True) * np.eye(mass.shape[-1])
        return stiffness + mass

    def _box_matrices(self):
        """Ampère's law around each vertex, on the lines from the edges' middles to the triangles' centroids."""
        element = self.mesh.element
        middles = element.nodes[element.edges].mean(axis=1)
        basis = basis_at(self.mesh, self.m, (middles + element.centre) / 2)
        lines = (element.centre - middles)[:, None] @ basis.tangents
        circulation = (lines @ self.magnetic(basis, basis.B))[:, :, 0] * basis.depth[..., None]
        stiffness = circulation - np.roll(circulation, 1, axis=1)
        conductance = self.conductivity * self.volumes.sum(axis=1, keepdims=True)
        return stiffness + 1j * self.slip * conductance[..., None] * BOX_MASS

    def _load(self, count):
        """−∮ H2 conj v dS along the mesh's edges; with edge elements, −∮ Θ conj B(v)·n dS."""
        case = self.problem.case
        bore = contour_at(self.mesh, self.m, self.mesh.interfaces[-1])
        basis = bore.basis
        if self.method.nodal_source:
            nodes = self.mesh.points[self.mesh.cells[basis.cells]]
            at_nodes = self.problem.bore_potential(self.m, along_of(case, nodes))
            shape = (basis.shapes * at_nodes[:, None]).sum(axis=-1)
        else:
            shape = self.problem.bore_potential(self.m, along_of(case, basis.points))
        potential = self.problem.waves[self.order] * shape

        if case.model == "maxwell":
            integrand = potential[..., None] * (bore.normals[..., None, :] @ basis.B)[:, :, 0].conj()
        else:
            on_bore = case.geometry == "cylinder"  # where H2 is given as a function of the angle alone
            lever = self.mesh.interfaces[-1] if on_bore else lever_of(case, basis.points)
            H2 = 1j * self.m * potential / lever
            integrand = H2[..., None] * self._test(basis.A)[:, :, 0]
        load = np.zeros(count, complex)
        np.add.at(load, basis.dofs, -(bore.areas[..., None] * integrand).sum(axis=1))
        return load

    def _constraints(self, count):
        """Each unknown's leader, and the factor by which it follows that one; 0 holds it at zero."""
        mesh = self.mesh
        case = mesh.case
        leaders = np.arange(count)
        factors = np.ones(count, complex)
        at_nodes = factors[: len(mesh.x1)]
        on_core = mesh.on_line(mesh.interfaces[0])
        if case.model == "maxwell":
            at_nodes[:] = on_core & bool(case.rotor.sheet_conductance)  # the gauge: w = 0 away from conductors
            at_nodes[mesh.cells[self.conductivity[:, 0] > 0]] = 1
        elif case.model == "latitude":
            at_nodes[mesh.points[:, 0] == 0] = 0
        elif not mesh.closed and self.problem.tie_sign is not None:
            start, end = mesh.sides()
            tie = self.problem.tie(mesh, self.m)
            leaders[end] = start
            factors[end] = tie
            at_nodes[mesh.on_axis] = np.isclose(tie, 1)

        if self.problem.zero_on_core:
            at_nodes[on_core] = 0
            if case.model == "maxwell":
                factors[len(mesh.x1) + mesh.edge_numbers[mesh.facets(mesh.interfaces[0])]] = 0
        return leaders, factors
