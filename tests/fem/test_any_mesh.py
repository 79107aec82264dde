"""The solver on meshes that are not its own."""

import numpy as np
import pytest
import skfem
from eddybench.analytic import solve_exact
from eddybench.cases import InputError, load_case
from eddybench.compare.readers import read_result
from eddybench.fem import solve_fem
from eddybench.fem.discretisation import space_on
from eddybench.fem.equations import Equations
from eddybench.fem.field import solved
from eddybench.fem.models.planar import Planar
from eddybench.fem.wave import Wave
from eddybench.meshes import mesh_ladder, section_from_cells
from eddybench.meshes.nodal import nodal_mesh
from paths import SOLVER_OUTPUT
from pytest import approx
from user_meshes import user_mesh

CYLINDER = load_case("cylinder-wide-gap")
LINEAR = load_case("linear-aluminium-on-iron", {"frequency": 40, "wavenumber": 60})


def error_in_B(solution):
    """The relative L2 error."""
    exact = solve_exact(solution.case)
    error = 0
    norm = 0
    for samples in solution.samples():
        B = exact.fields(samples.points, samples.layers[:, None]).B
        error += (samples.weights * (np.abs(samples.fields["B"] - B) ** 2).sum(axis=-1)).sum()
        norm += (samples.weights * (np.abs(B) ** 2).sum(axis=-1)).sum()
    return np.sqrt(error / norm)


def assert_converges(case, order, size, final, mesher=user_mesh, **options):
    """B falls at the element's order, and on the finer mesh the force and the loss are within `final`."""
    meshes = [mesher(case, size, order, refinements=count, **options) for count in (0, 1)]
    coarse, fine = (solve_fem(case, section_from_cells(case, *mesh), order=order) for mesh in meshes)
    assert np.log2(error_in_B(coarse) / error_in_B(fine)) > order - 0.25
    exact = solve_exact(case).performance
    assert fine.performance.loss == approx(exact.loss, rel=final)
    for method in ("volume", "arkkio", "stator", "virtual_work"):
        assert fine.forces[method] == approx(exact.force, rel=final), method
    for method in ("stress", "power"):  # a contour sees B's own error
        assert fine.forces[method] == approx(exact.force, rel=final**0.5), method


def bent_mesh(case, size, order, span, **options):
    """A strip's mesh, bent into a sector. Above order 2, gmsh's own nodes inside a curved cell cost half an order."""
    radius = case.edges[1]
    strip = case.with_values({"geometry": "linear", "pole_pairs": None, "wavenumber": 1})
    points, cells = user_mesh(strip, size, order, span=span * radius, **options)
    bent = points[:, 0] * np.exp(1j * points[:, 1] / radius)
    return np.column_stack([bent.real, bent.imag]), cells


@pytest.mark.parametrize(
    ("order", "final", "mesher"),
    [(1, 3e-2, user_mesh), (2, 3e-4, user_mesh), (3, 1e-5, bent_mesh), (4, 1e-6, bent_mesh)],
)
@pytest.mark.parametrize("cells", ["triangles", "quadrilaterals", "mixed"])
def test_a_sector_of_every_kind_of_cell(cells, order, final, mesher):
    assert_converges(CYLINDER, order, 0.008, final, mesher, cells=cells, span=np.pi / 2)


@pytest.mark.parametrize(
    ("values", "span"),
    [
        ({}, 2 * np.pi),
        ({}, np.pi),
        ({}, 1.0),
        ({"inner": 0}, 2 * np.pi),
        ({"inner": 0, "pole_pairs": 3}, np.pi),
        ({"inner": 0, "pole_pairs": 3}, 2 * np.pi / 3),
        ({"stator.harmonics": [{"order": -2, "mmf": 300}], "speed": 20}, 1.0),
        ({"rotor.sheet_conductance": 3e4, "rotor.mmf": 0}, 2 * np.pi),
    ],
    ids=["whole", "half", "any angle", "solid", "solid half", "solid period", "harmonic", "sheet"],
)
def test_a_cylinder_over_any_angle(values, span):
    assert_converges(CYLINDER.with_values(values), 2, 0.008, 1e-3, cells="mixed", span=span)


def test_serendipity_cells_give_the_shape():
    assert_converges(CYLINDER, 2, 0.008, 3e-4, cells="serendipity", span=np.pi / 2)


@pytest.mark.parametrize("span", [2 * np.pi / 60, 0.03])
def test_a_linear_machine_anywhere_along_its_track(span):
    assert_converges(LINEAR, 2, 0.003, 1e-3, cells="mixed", start=-0.07, span=span)


@pytest.mark.parametrize("cells", ["triangles", "mixed"])
@pytest.mark.parametrize(("order", "final"), [(1, 3e-2), (2, 3e-4)])
@pytest.mark.parametrize("values", [{}, {"inner": 0, "layers.rotor.permeability": 5}], ids=["core", "solid"])
def test_a_sphere(values, order, final, cells):
    assert_converges(load_case("sphere-wide-gap", values), order, 0.01, final, cells=cells)


def test_the_latitude_model():
    case = load_case("sphere-wide-gap", {"model": "latitude", "pole_pairs": 3})
    assert_converges(case, 2, 0.006, 1e-3)


@pytest.mark.parametrize(
    ("file", "order"),
    [
        ("ngsolve-p1/level0.vtu", 1),
        ("dolfinx-xdmf/level0.xdmf", 1),
        ("getdp-msh/level0.msh", 1),
        ("freefem-vtu/level0.vtu", 1),
        ("ngsolve-p2-curved/level0.vtu", 2),
        ("dolfinx-vtu-p2/level0.pvd", 2),
    ],
)
def test_other_codes_meshes_give_those_codes_fields(file, order):
    """The error against the exact field is 0.5 to 8 %.

    They load a straight bore with the arc's current density, and so with less current by the chord over the arc.
    """
    result = read_result(SOLVER_OUTPUT / file)
    (block,) = result.blocks
    theirs = result.fields["A"].on_blocks[0].values[:, :3, -1]
    section = section_from_cells(CYLINDER, result.points, block.nodes)
    field = solved(Equations(space_on(section, Planar(CYLINDER, order)), Planar(CYLINDER, order), Wave(CYLINDER, 1)))
    ours = field.unknowns[section.parts[0].cell_vertices.T]
    bore = section.edge_lengths[field.equations.space.outline.bore].sum()
    chord_over_arc = bore / (2 * np.pi * CYLINDER.edges[-1]) if order == 1 else 1
    assert np.linalg.norm(ours * chord_over_arc - theirs) < 1e-4 * np.linalg.norm(theirs)


@pytest.mark.parametrize(
    ("name", "values", "sector"),
    [
        ("team30-single-phase", {"speed": 200}, True),
        ("team30-three-phase", {"speed": 200}, False),
        ("cylinder-synchronous", {}, True),
        ("linear-carriage", {}, True),
        ("sphere-latitude", {}, False),
        ("sphere-thin-shell", {}, False),
    ],
)
def test_the_numbering_and_the_rounding_of_a_file_do_not_matter(name, values, sector):
    """An exported mesh, with its cells shuffled and turned over, and each with its own noisy copies of the points."""
    case = load_case(name, values)
    (mesh,) = mesh_ladder(case, 1, family="structured", sector=sector)
    nodal = nodal_mesh(mesh)
    rng = np.random.default_rng(0)
    cells = rng.permuted(rng.permutation(nodal.cells), axis=1)
    points = nodal.points[cells.ravel()] * (1 + 1e-13 * rng.standard_normal((cells.size, 1)))
    section = section_from_cells(case, points, np.arange(cells.size).reshape(cells.shape))

    theirs = solve_fem(case, section)
    ours = solve_fem(case, mesh)
    assert theirs.unknowns == ours.unknowns
    assert theirs.forces == approx(ours.forces, rel=1e-6)
    assert (theirs.performance.voltage or 0) == approx(ours.performance.voltage or 0, rel=1e-6)


def test_half_a_winding_gives_the_whole_ones_force_and_voltage():
    case = load_case("team30-three-phase", {"speed": 200})
    (mesh,) = mesh_ladder(case, 1, family="structured")
    nodal = nodal_mesh(mesh)
    angle = np.angle(nodal.points[nodal.cells, :2].mean(axis=1) @ [1, 1j]) % (2 * np.pi)
    upper = np.abs(angle - np.radians(112.5)) < np.pi / 2
    half = solve_fem(case, section_from_cells(case, nodal.points, nodal.cells[upper])).performance
    whole = solve_fem(case, mesh).performance
    assert (half.force, half.loss, half.voltage) == approx((whole.force, whole.loss, whole.voltage), rel=1e-8)

    single_phase = load_case("team30-single-phase")
    third = np.abs(angle - np.radians(82.5)) < np.pi / 3
    with pytest.raises(InputError, match="120 electrical degrees"):
        solve_fem(single_phase, section_from_cells(single_phase, nodal.points, nodal.cells[third]))


@pytest.mark.parametrize("kind", [skfem.MeshTri, skfem.MeshQuad])
def test_a_scikit_fem_mesh(kind):
    x = np.unique([np.linspace(inner, outer, 9) for inner, outer in zip(LINEAR.edges, LINEAR.edges[1:], strict=False)])
    mesh = kind.init_tensor(x, np.linspace(0, 0.04, 13))
    exact = solve_exact(LINEAR).performance.force
    assert solve_fem(LINEAR, mesh, order=3).performance.force == approx(exact, rel=1e-6)


def test_named_subdomains_give_the_layers():
    """The names are swapped, and so must the materials be."""
    case = load_case("linear-aluminium-on-iron", {"layers.iron.outer": 0.0125})
    mesh = skfem.MeshQuad.init_tensor(np.linspace(0, 0.035, 15), np.linspace(0, 0.1, 5))
    named = {"plate": lambda x: x[0] < 0.0125, "iron": lambda x: abs(x[0] - 0.01875) < 0.00625}
    mesh = mesh.with_subdomains(named | {"gap": lambda x: x[0] > 0.025})
    swapped = case.with_values(
        {"layers.iron.conductivity": 3.5e7, "layers.iron.permeability": 1}
        | {"layers.plate.conductivity": 4e6, "layers.plate.permeability": 100}
    )
    unnamed = skfem.MeshQuad(mesh.p, mesh.t)
    assert solve_fem(case, mesh).performance.loss == approx(solve_fem(swapped, unnamed).performance.loss, rel=1e-10)


@pytest.fixture(scope="module")
def ring():
    return nodal_mesh(mesh_ladder(CYLINDER, 1, family="structured")[0])


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda m: (m.points, np.delete(m.cells, len(m.cells) // 2, axis=0)), "is a boundary"),
        (lambda m: (m.points, np.vstack([m.cells, m.cells[100]])), "more than two cells"),
        (lambda m: (m.points, m.cells[m.layers == 0]), "no cell in the layer 'gap'"),
        (lambda m: (m.points * 1000, m.cells), "no cell in the layer 'rotor'"),
        (lambda m: (m.points * 1.01, m.cells), "is a boundary|does not join"),
        (lambda m: (m.points, m.cells[:, [0, 1, 1]]), "no area"),
        (lambda m: (m.points, m.cells + 1), "point numbers from 0"),
        (lambda m: (m.points, m.cells * 1.0), "point numbers from 0"),
        (lambda m: (m.points, m.cells[:, :2]), "2 nodes each"),
        (lambda m: (m.points * np.nan, m.cells), "finite"),
        (lambda m: (m.points[:, [0, 2, 1]], m.cells), "one plane"),
        (lambda m: (m.points, m.cells, m.layers + 1), "an index from 0 to 1"),
        (lambda m: (m.points, [m.cells], []), "an array for each"),
    ],
)
def test_a_mesh_that_is_not_the_machines_is_refused(ring, spoil, cause):
    with pytest.raises(InputError, match=cause):
        solve_fem(CYLINDER, section_from_cells(CYLINDER, *spoil(ring)))


@pytest.mark.parametrize(("mesh", "cause"), [(skfem.MeshTet(), "not a MeshTet"), ("mesh.msh", "is a str")])
def test_what_is_no_section_is_refused(mesh, cause):
    with pytest.raises(InputError, match=cause):
        solve_fem(CYLINDER, mesh)
