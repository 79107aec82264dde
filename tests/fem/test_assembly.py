"""The forms are plain scikit-fem forms, and the batched assembler gives scikit-fem's matrices."""

from dataclasses import replace

import numpy as np
import pytest
import skfem
from eddybench.cases import load_case
from eddybench.fem import batched, solve_fem
from eddybench.fem.cell_sums import CellMatrices, summed
from eddybench.fem.discretisation import space_on
from eddybench.fem.equations import Equations
from eddybench.fem.models import formulation_of, planar
from eddybench.fem.wave import waves_of
from eddybench.meshes import mesh_ladder
from eddybench.meshes.nodal import nodal_mesh
from pytest import approx
from skfem.helpers import dot, grad

CYLINDER = load_case("cylinder-wide-gap", {"speed": 30})
TENSOR = [[0.06, "0.02+0.01j"], [0.005, "0.05+0.002j"]]
SHEET = {"rotor.sheet_conductance": 3e4}
MODELS = {
    "linear": load_case("linear-carriage", SHEET),
    "cylinder": CYLINDER.with_values(SHEET | {"layers.rotor.reluctivity": TENSOR}),
    "winding": load_case("team30-single-phase", {"speed": 200}),
    "latitude": load_case("sphere-latitude", SHEET | {"layers.rotor.reluctivity": TENSOR}),
    "maxwell": load_case("sphere-wide-gap", SHEET | {"layers.rotor.permeability": [4, "6-1j"]}),
}
ELEMENTS = [(name, order) for name, case in MODELS.items() for order in formulation_of(case).orders]


@pytest.mark.parametrize("quadrilaterals", [False, True])
@pytest.mark.parametrize(("name", "order"), ELEMENTS)
def test_batched_assembly_equals_scikit_fems_on_every_element(name, order, quadrilaterals):
    case = MODELS[name]
    (mesh,) = mesh_ladder(case, 1, order=order, family="structured", sector=True, size=3, quadrilaterals=quadrilaterals)
    formulation = formulation_of(case)(case, order)
    theirs = Equations(space_on(mesh.section, formulation), formulation, waves_of(case)[0])
    ours = replace(theirs, batched=True)
    for term in (Equations.magnetic, Equations.eddy):
        expected = term(theirs)
        row_sizes = abs(expected).max(axis=1).toarray()
        assert row_sizes.any()
        assert (abs(term(ours) - expected).max(axis=1).toarray() <= 1e-9 * row_sizes).all()


def unlike_the_forms(case, quadrilaterals):
    """The largest difference of `plane_density`'s matrix from scikit-fem's, as a share of its row."""
    (mesh,) = mesh_ladder(case, 1, order=3, family="structured", sector=True, size=3, quadrilaterals=quadrilaterals)
    formulation = planar.Planar(case, 3)
    space = space_on(mesh.section, formulation)
    equations = Equations(space, formulation, waves_of(case)[0])
    groups = [
        CellMatrices(equations.cell_matrices(part, cells), dofs.element_dofs.T[cells])
        for part, dofs in space.dofs.items()
        for cells in space.batches(part, np.arange(len(part.layers)))
    ]
    expected = equations.magnetic() + equations.eddy() - equations.sheet()
    differences = abs(summed(groups, space.count) - expected).max(axis=1).toarray()
    return (differences / abs(expected).max(axis=1).toarray()).max()


@pytest.mark.parametrize("quadrilaterals", [False, True])
@pytest.mark.parametrize("name", ["linear", "cylinder", "winding"])
def test_the_plane_density_gives_the_matrices_of_the_forms(name, quadrilaterals):
    assert unlike_the_forms(MODELS[name], quadrilaterals) < 1e-9


@pytest.mark.parametrize(
    ("name", "form", "changed"),
    [
        ("cylinder", "magnetic", lambda u, v, w: planar.magnetic.form(v, u, w)),
        ("winding", "eddy", lambda u, v, w: planar.eddy.form(v, u, w)),
    ],
)
def test_a_form_that_is_changed_without_the_plane_density_is_caught(name, form, changed, monkeypatch):
    monkeypatch.setattr(planar.Planar, form, skfem.BilinearForm(changed, dtype=complex))
    assert unlike_the_forms(MODELS[name], True) > 1e-3


@pytest.mark.parametrize("name", ["linear", "cylinder", "latitude", "maxwell"])
def test_scikit_fem_assembles_unless_batches_are_asked_for(name, monkeypatch):
    ran = set()

    def watched(label, assemble):
        return lambda *arguments, **parameters: ran.add(label) or assemble(*arguments, **parameters)

    monkeypatch.setattr(skfem.BilinearForm, "assemble", watched("scikit-fem", skfem.BilinearForm.assemble))
    monkeypatch.setattr(batched, "assemble", watched("batched", batched.assemble))
    (mesh,) = mesh_ladder(MODELS[name], 1, family="structured", sector=True)
    assert not solve_fem(mesh.case, mesh).batched
    assert ran == {"scikit-fem"}
    ran.clear()
    assert solve_fem(mesh.case, mesh, batched=True).batched
    assert ran == {"batched"}


@pytest.fixture(scope="module")
def plain():
    """A straight mesh of the whole cylinder, for a script that knows only scikit-fem; and our power on it."""
    mesh = mesh_ladder(CYLINDER, 2)[1]
    nodal = nodal_mesh(mesh)
    theirs = skfem.MeshTri(np.ascontiguousarray(nodal.points[:, :2].T), np.ascontiguousarray(nodal.cells.T))
    basis = skfem.Basis(theirs, skfem.ElementTriP3(), intorder=6)
    bore = basis.boundary(theirs.facets_satisfying(lambda x: np.hypot(*x) > 0.058, boundaries_only=True), intorder=10)
    nu = np.array([layer.nu for layer in CYLINDER.layers])[nodal.layers].transpose(1, 2, 0)[..., None]
    sigma = np.array([3e6, 0])[nodal.layers, None]
    ours = solve_fem(CYLINDER, mesh, order=3).performance
    return basis, bore, nu, sigma, complex(ours.active_power, ours.reactive_power)


def stator_power(matrix, load):
    return 0.5j * CYLINDER.pulsation * CYLINDER.length * np.vdot(load, skfem.solve(matrix, load))


def test_a_form_written_independently_gives_the_same_solution(plain):
    basis, bore, nu, sigma, power = plain

    def B(a, x):
        e1 = np.asarray(x) / np.hypot(*x)
        return np.array([e1[0] * grad(a)[1] - e1[1] * grad(a)[0], -dot(e1, grad(a))])

    @skfem.BilinearForm(dtype=complex)
    def form(u, v, w):
        H = np.einsum("ij...,j...->i...", nu, B(u, w.x))
        return dot(H, B(v, w.x)) + 1j * CYLINDER.slip_pulsation(1) * sigma * u * v

    @skfem.LinearForm(dtype=complex)
    def load(v, w):
        return -1000 * np.exp(-2j * np.arctan2(w.x[1], w.x[0])) * (w.n[0] * grad(v)[1] - w.n[1] * grad(v)[0])

    assert stator_power(form.assemble(basis), load.assemble(bore)) == approx(power, rel=1e-10)


def test_the_forms_work_in_a_plain_script(plain):
    basis, bore, nu, sigma, power = plain
    x, y = np.asarray(basis.global_coordinates())
    rotation = np.array([[x, -y], [y, x]]) / np.hypot(x, y)
    matrix = planar.magnetic.assemble(basis, nu=np.einsum("ik...,kl...,jl...->ij...", rotation, nu, rotation))
    matrix += planar.eddy.assemble(basis, sigma=sigma, omega=CYLINDER.slip_pulsation(1), velocity=np.zeros((2, 1, 1)))
    x, y = np.asarray(bore.global_coordinates())
    load = planar.mmf.assemble(bore, theta=1000 * np.exp(-2j * np.arctan2(y, x)))
    assert stator_power(matrix, load) == approx(power, rel=1e-10)
