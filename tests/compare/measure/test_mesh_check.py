"""The twin has the user's mesh, so only a check of that mesh can find that it is not the machine's."""

from dataclasses import replace

import numpy as np
import pytest
from eddybench.analytic import solve_exact
from eddybench.cases import load_case
from eddybench.compare import SolverResult, grade
from eddybench.meshes import mesh_ladder
from eddybench.meshes.nodal import nodal_mesh
from ladders import Meshing
from plain_problem import Problem
from plain_results import CASES, PLAIN, codes, graded, meshes, results, said
from plain_solver import solve

NAME = "one wave"
CORE, SURFACE, BORE = CASES[NAME].edges
WHOLE = Meshing(sector=False)


def solved_on(mesh):
    return solve(Problem.of(mesh.case), mesh, PLAIN).result()


def assert_geometry(study, words):
    assert (study.verdict, codes(study)) == ("fail", ["geometry"])
    assert words in study.diagnoses[0].message


@pytest.mark.parametrize("name", [NAME, "linear", "latitude"])
@pytest.mark.parametrize("edge", [0, 1, 2])
def test_a_wrong_radius(name, edge):
    (mesh,) = meshes(name)
    radii = np.array(CASES[name].edges)
    radii[edge] *= 1.001
    assert_geometry(graded(name, solved_on(mesh.with_interfaces(radii))), "no node is on")


@pytest.mark.parametrize("radius", [CORE, SURFACE, BORE])
def test_one_node_off_its_circle(radius):
    (mesh,) = meshes(NAME, WHOLE)
    x1 = mesh.x1.copy()
    x1[np.flatnonzero(mesh.on_line(radius))[3]] *= 0.997
    (result,) = results(NAME, meshing=WHOLE)
    if radius != BORE:  # the plain solver finds the bore by its nodes
        result = solved_on(replace(mesh, x1=x1))
        assert_geometry(graded(NAME, result), " off ")
    else:
        assert graded(NAME, replace(result, points=replace(mesh, x1=x1).points)).verdict != "pass"


@pytest.mark.parametrize("radius", [CORE, 0.08, BORE])
def test_a_missing_cell(radius):
    (mesh,) = meshes(NAME, WHOLE)
    assert_geometry(
        graded(NAME, solved_on(mesh.without_cell(mesh.nearest_cell([0.6 * radius, 0.8 * radius])))), " at ("
    )


def test_an_inverted_cell():
    (result,) = results(NAME, meshing=WHOLE)
    (mesh,) = meshes(NAME, WHOLE)
    inside = (mesh.x1[mesh.cells] > CORE * 1.01).all(axis=1) & (mesh.x1[mesh.cells] < SURFACE * 0.99).all(axis=1)
    first, *others = mesh.cells[inside][0]
    points = result.points.copy()
    points[first] += 1.1 * (points[others].mean(axis=0) - points[first])
    assert_geometry(graded(NAME, replace(result, points=points)), "inverted")


def test_cells_may_run_either_way_round():
    (result,) = results(NAME, meshing=WHOLE)
    cells = result.cells.copy()
    cells[::3] = cells[::3, ::-1]
    assert graded(NAME, replace(result, cells=cells)).verdict == "pass"


def test_a_hanging_node_is_no_fault():
    (result,) = results(NAME, meshing=WHOLE)
    (mesh,) = meshes(NAME, WHOLE)
    cell = mesh.nearest_cell([0.08, 0.01])
    a, b, c = result.cells[cell]
    middle = len(result.points)
    points = np.vstack([result.points, result.points[[a, b]].mean(axis=0)])
    cells = np.vstack([np.delete(result.cells, cell, axis=0), [[a, middle, c], [middle, b, c]]])
    study = graded(NAME, SolverResult(points, cells, A=np.append(result.A, result.A[[a, b]].mean())))
    assert (study.verdict, codes(study)) == ("inconclusive", [])
    assert any("has no twin" in note for note in study.notes)


@pytest.mark.parametrize(("reach", "is_cut_short"), [(0.1, True), (np.inf, False)])
def test_an_open_exterior_must_reach_far_enough(reach, is_cut_short):
    case = load_case("team30-three-phase")
    mesh = nodal_mesh(mesh_ladder(case, 1, family="structured", size=1.5)[0])
    cells = mesh.cells[(np.hypot(*mesh.points[:, :2].T)[mesh.cells] < reach).all(axis=1)]
    (study,) = grade(case, SolverResult(mesh.points, cells, A=solve_exact(case).fields(mesh.points).A[:, 2])).studies
    assert ("ends the open exterior" in said(study, "coverage")) == is_cut_short
    assert (study.verdict == "pass") != is_cut_short
