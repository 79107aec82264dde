"""A right solver matches its twin on a single mesh, whatever its elements, shortcuts and way of writing."""

from dataclasses import replace

import numpy as np
import pytest
from eddybench.cases import limits
from eddybench.compare import grade
from eddybench.fem.discretisation import space_on
from eddybench.fem.equations import Equations
from eddybench.fem.field import solved
from eddybench.fem.models.planar import Planar
from eddybench.fem.wave import Wave
from eddybench.meshes import section_from_cells
from ladders import Meshing
from plain_problem import Method
from plain_results import codes, graded, results, said
from pytest import approx
from results import CASE, DIAGNOSES, TRUTH, files
from scipy.spatial import KDTree
from user_meshes import user_mesh
from written_files import by_vtk
from wrong_cases import conductivity

WITH_TWIN = [
    name
    for name, truth in TRUTH.items()
    if truth["case"] == CASE.name and not any(word in name for word in ("table", "centroids", "subdivision", "mm"))
]


@pytest.mark.parametrize("name", WITH_TWIN)
def test_other_codes_are_judged_on_their_coarsest_mesh(name):
    (study,) = grade(CASE, files(name)[0]).studies
    if name in DIAGNOSES:
        assert (study.verdict, codes(study)[0]) == ("fail", DIAGNOSES[name])
    else:
        assert (study.verdict, codes(study)) == ("pass", [])
        assert study.levels[0].twin < 1e-4


def test_a_pass_says_how_accurate_the_mesh_is():
    (study,) = grade(CASE, files("ngsolve-p1")[0]).studies
    error = TRUTH["ngsolve-p1"]["levels"][0]["A"]
    assert error > 0.05 > 1e-3 > study.bound
    assert float(said(study, "accuracy").split(" by ")[1].split(" %")[0]) == approx(100 * error, rel=0.01)


def lagrange_file(path, solved_case, order, **options):
    """scikit-fem's own solution on a mesh of gmsh's, in VTK's Lagrange cells."""
    points, blocks = user_mesh(CASE, 0.016, order, **options)
    formulation = Planar(solved_case, order)
    space = space_on(section_from_cells(solved_case, points, blocks), formulation)
    unknowns = solved(Equations(space, formulation, Wave(solved_case, 1))).unknowns
    places = np.zeros((space.count, 2))
    for part, dofs in space.dofs.items():
        places[dofs.element_dofs.T] = part.mesh.mapping().F(dofs.element.doflocs.T).transpose(1, 2, 0)
    A = unknowns[KDTree(places).query(points[:, :2])[1]]

    triangle_nodes = (order + 1) * (order + 2) // 2
    cells = [(69 if len(nodes) == triangle_nodes else 70, nodes) for block in blocks for nodes in block]
    return by_vtk.write(path, by_vtk.grid(points, cells, {"A_re": A.real, "A_im": A.imag}))


@pytest.mark.parametrize("order", [1, 2, 3, 4])
@pytest.mark.parametrize(("cells", "span"), [("triangles", 2 * np.pi), ("quadrilaterals", np.pi / 2), ("mixed", 1.0)])
def test_every_order_and_shape_has_a_twin(tmp_path, cells, span, order):
    (right,) = grade(CASE, lagrange_file(tmp_path / "right.vtu", CASE, order, cells=cells, span=span)).studies
    assert (right.verdict, right.order) == ("pass", order)
    assert right.levels[0].twin < 1e-4

    file = lagrange_file(tmp_path / "wrong.vtu", conductivity(CASE, 1.01), order, cells=cells, span=span)
    (wrong,) = grade(CASE, file).studies
    assert wrong.verdict == "fail"
    assert wrong.diagnoses[0].evidence == {"parameter": "layers.rotor.conductivity", "factor": approx(1.01, rel=1e-3)}


@pytest.mark.parametrize("fields", ["A", "B"])
@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("name", ["linear", "cylinder", "solid", "no sheet"])
def test_every_model_with_a_scalar_potential_has_a_twin(name, order, fields):
    study = graded(name, results(name, Method(fields=fields), Meshing(order=order)))
    assert (study.verdict, codes(study)) == ("pass", [])
    assert "the twin's" in said(study, fields)


@pytest.mark.parametrize("name", ["latitude", "band"])
def test_a_sheet_on_straight_edges_may_be_integrated_in_another_way(name):
    """It fits as a factor on the sheet's conductance, which tends to 1."""
    ladder = results(name, levels=3)
    for result in ladder:
        assert codes(graded(name, result)) == []
    assert graded(name, ladder).verdict == "pass"


def test_edge_elements_have_a_twin():
    study = graded("maxwell", results("maxwell", Method(fields="BHJ", force="lorentz")))
    assert (study.verdict, codes(study)) == ("pass", [])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"lumped_mass": True}, "lumped mass"),
        ({"nodal_source": True}, "source interpolated"),
        ({"convective": True}, "convective term"),
        ({"one_point": True}, "reduced quadrature"),
        ({"centroid_tensor": True}, "reduced quadrature in the stiffness"),
        ({"lumped_mass": True, "nodal_source": True}, "lumped mass and the source interpolated"),
        ({"fields": "B", "flux": "nodes"}, "averaged to the nodes"),
        ({"fields": "B", "flux": "nodes by layer", "area_weighted": True}, "averaged to the nodes by area"),
    ],
)
def test_a_common_shortcut_passes_on_one_mesh_and_is_named(keys, words):
    method = Method(**keys)
    study = graded("one wave", results("one wave", method))
    assert (study.verdict, codes(study)) == ("pass", [])
    assert words in said(study, method.fields)


@pytest.mark.parametrize(
    ("name", "method", "order"),
    [
        ("one wave", Method(fields="B", flux="cell centres"), 2),
        ("maxwell", Method(fields="BH", flux="nodes", area_weighted=True), 1),
    ],
    ids=["order 2 in the centres", "by area on a sphere"],
)
def test_other_ways_to_write_B_pass_on_one_mesh(name, method, order):
    assert graded(name, results(name, method, Meshing(order=order))).verdict == "pass"


@pytest.mark.parametrize("keys", [{"float32": True}, {"residual": 1e-7}])
def test_rounding_and_a_solvers_tolerance_pass_on_one_mesh(keys):
    assert graded("one wave", results("one wave", Method(fields="ABHJ", force="arkkio", **keys))).verdict == "pass"


@pytest.mark.parametrize(
    ("name", "method", "meshing"),
    [
        ("one wave", Method(scheme="box"), Meshing()),
        ("diagonal", Method(scheme="cell-centred"), Meshing(family="quadrilaterals")),
        ("one wave", Method(corners_only=True), Meshing(order=2)),
    ],
    ids=["box", "cell-centred", "corners"],
)
def test_an_unknown_scheme_never_fails_and_passes_on_a_ladder(name, method, meshing):
    ladder = results(name, method, meshing, levels=4)
    for count in (1, 2):
        study = graded(name, ladder[:count])
        assert (study.verdict, codes(study)) == ("inconclusive", [])
        assert "Three levels" in said(study, "levels")
    assert graded(name, ladder[1:]).verdict == "pass"


def test_a_vector_for_each_cell_is_not_taken_for_values_at_its_corners():
    (result,) = results("one wave", Method(fields="AJ", flux="cell centres"))
    assert graded("one wave", replace(result, J=result.J[:, None] * [0, 0, 1])).verdict == "pass"


def test_above_the_limit_the_twin_is_skipped_with_a_note(monkeypatch):
    monkeypatch.setattr(limits, "TWIN_UNKNOWNS", 20)
    (study,) = grade(CASE, files("ngsolve-p1")[0]).studies
    assert (study.verdict, study.levels[0].twin) == ("inconclusive", None)
    assert any("has no twin" in note and "more than 20 unknowns" in note for note in study.notes)
