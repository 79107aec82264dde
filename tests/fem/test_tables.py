"""The short cuts for Lagrange elements give what plain scikit-fem does: bases, matrices and solutions."""

import numpy as np
import pytest
import skfem
from eddybench.cases import load_case
from eddybench.fem import batched, dense, solve_fem
from eddybench.fem.discretisation import space_on
from eddybench.fem.equations import Equations
from eddybench.fem.field import solved
from eddybench.fem.models import formulation_of, planar
from eddybench.fem.wave import waves_of
from eddybench.meshes import mesh_ladder
from pytest import approx
from skfem.mapping import MappingIsoparametric

CYLINDER = load_case("cylinder-wide-gap", {"speed": 30})
SHEET = {"rotor.sheet_conductance": 3e4}
FLUX_DRIVE = {"stator": {"flux_density": 0.1}}
ELEMENTS = [(2, False), (4, False), (2, True), (3, True), (5, True), (6, True), (7, True), (8, True)]


def space_of(case, order, quadrilaterals=True, sector=True):
    (mesh,) = mesh_ladder(
        case, 1, order=order, family="structured", sector=sector, size=5, quadrilaterals=quadrilaterals
    )
    formulation = formulation_of(case)(case, order, allow_high_orders=True)
    return space_on(mesh.section, formulation), formulation


def plain_mapping(mesh):
    return MappingIsoparametric(mesh, mesh.elem(), mesh.bndelem)


def assert_same(ours, theirs, within=1e-11):
    assert np.abs(ours - theirs).max() <= within * np.abs(theirs).max()


@pytest.mark.parametrize(("order", "quadrilaterals"), ELEMENTS)
def test_on_cells(order, quadrilaterals):
    ours = next(space_of(CYLINDER, order, quadrilaterals)[0].cells([0])).basis
    mapping = plain_mapping(ours.mesh)
    theirs = skfem.Basis(ours.mesh, ours.elem, mapping, elements=ours.tind, quadrature=ours.quadrature, dofs=ours.dofs)
    rng = np.random.default_rng(order)
    unknowns = rng.normal(size=ours.N)
    assert_same(ours.field(unknowns), theirs.interpolate(unknowns))
    assert_same(ours.field(unknowns).grad, theirs.interpolate(unknowns).grad)
    assert_same(ours.global_coordinates(), theirs.global_coordinates())

    # Every pair of quantities has a coefficient of its own at each point.
    @skfem.BilinearForm(dtype=complex)
    def form(u, v, w):
        return planar.magnetic.form(u, v, w) + planar.eddy.form(u, v, w) + 2 * planar.eddy.form(v, u, w)

    nu = rng.normal(size=(2, 2, *ours.dx.shape)) + 0.3j
    parameters = {"nu": nu, "sigma": 100.0, "omega": 100.0, "velocity": rng.normal(size=nu.shape[1:])}
    assert_same(batched.assemble(form, ours, **parameters), form.assemble(theirs, **parameters))
    J = nu[0, 0]
    assert_same(batched.assemble_load(planar.current, ours, J=J), planar.current.assemble(theirs, J=J))


@pytest.mark.parametrize(("order", "quadrilaterals"), ELEMENTS)
@pytest.mark.parametrize("line", ["core", "bore"])
def test_on_facets(order, quadrilaterals, line):
    (patch,) = space_of(CYLINDER, order, quadrilaterals, sector=False)[0].line(line)
    ours = patch.basis
    mapping = plain_mapping(ours.mesh)
    mapping.invF = lambda x, tind: ours.reference
    theirs = skfem.FacetBasis(
        ours.mesh, ours.elem, mapping, facets=ours.find, quadrature=ours.quadrature, dofs=ours.dofs
    )
    assert_same(mapping.F(ours.reference, ours.tind), theirs.global_coordinates())
    assert_same(ours.global_coordinates(), theirs.global_coordinates())
    assert_same(ours.normals, theirs.normals)
    theta = np.exp(-2j * patch.along)
    assert_same(batched.assemble_load(planar.mmf, ours, theta=theta), planar.mmf.assemble(theirs, theta=theta))


CONDENSED = {
    "tied, with a sheet": (load_case("linear-carriage", SHEET), 5, True),
    "a floating constant": (load_case("cylinder-synchronous"), 5, False),
    "a winding on a flat core": (
        load_case("linear-aluminium-on-iron", {"rotor": {"mmf": 300, "load_angle": 30}, "speed": None}),
        4,
        False,
    ),
    "A on the bore, over a sheet": (CYLINDER.with_values(SHEET | FLUX_DRIVE), 4, False),
    "a gap of 0.1 mm": (load_case("cylinder-solid-rotor", {"layers.gap.outer": 0.1001}), 7, False),
    "A on the bore, with triangles on the axis": (load_case("cylinder-flux-bore"), 3, True),
    "belts": (load_case("team30-single-phase", {"speed": 200}), 2, True),
    "latitude": (load_case("sphere-latitude", SHEET), 2, True),
    "axisymmetric": (load_case("sphere-levitation"), 2, True),
}


@pytest.mark.parametrize("name", CONDENSED)
def test_condensation_changes_no_unknown(name, monkeypatch):
    case, order, sector = CONDENSED[name]
    space, formulation = space_of(case, order, sector=sector)
    wave = waves_of(case)[0]
    expected = solved(Equations(space, formulation, wave)).unknowns
    for most_dense in (0, 1000):
        monkeypatch.setattr(dense, "MOST_UNKNOWNS", most_dense)
        assert_same(solved(Equations(space, formulation, wave, batched=True)).unknowns, expected, within=1e-9)


def test_a_phase_that_is_not_real_ties_a_dense_system():
    part_of_a_period = skfem.MeshQuad.init_tensor(np.linspace(0, 0.035, 8), np.linspace(0, 0.07, 3))
    plain, condensed = (
        solve_fem("linear-aluminium-on-iron", part_of_a_period, order=3, batched=choice) for choice in (False, True)
    )
    assert condensed.forces == approx(plain.forces, rel=1e-10)
