"""Only true copies of a cell share its matrix, and the short cuts of a small solve hold on any numbering."""

from dataclasses import replace

import numpy as np
import pytest
import skfem
from eddybench.cases import load_case
from eddybench.fem import dense, solve_fem
from eddybench.fem.copies import originals
from eddybench.fem.discretisation import space_on
from eddybench.fem.equations import Equations
from eddybench.fem.field import solved
from eddybench.fem.fixed_axes import FixedTensorAxes
from eddybench.fem.system import one_thread
from eddybench.fem.wave import Wave
from eddybench.meshes import mesh_ladder
from pytest import approx
from threadpoolctl import threadpool_info, threadpool_limits

CYLINDER = load_case("cylinder-solid-rotor")
LINEAR = load_case("linear-aluminium-on-iron")


def quadrilaterals(case, order=4, levels=1):
    return mesh_ladder(case, levels, order=order, family="structured", size=5, quadrilaterals=True)[-1]


def original_count(mesh):
    (part,) = mesh.section.parts
    return len(set(originals(part, mesh.case.coordinates.curved)))


def row_count(mesh):
    return len(set(mesh.vertices[0])) - 1


@pytest.mark.parametrize("case", [CYLINDER, LINEAR], ids=["cylinder", "linear"])
@pytest.mark.parametrize(("order", "levels"), [(2, 3), (7, 1)])
def test_a_structured_mesh_has_one_original_in_each_row(case, order, levels):
    mesh = quadrilaterals(case, order, levels)
    assert original_count(mesh) == row_count(mesh) < mesh.cell_count


@pytest.mark.parametrize("case", [CYLINDER, LINEAR], ids=["cylinder", "linear"])
def test_columns_that_differ_in_the_tenth_digit_are_no_copies(case):
    mesh = quadrilaterals(case, levels=2)
    x1, along = mesh.vertices
    second_line = np.unique(along)[1]
    moved = replace(mesh, vertices=np.array([x1, np.where(along == second_line, along * (1 + 1e-10), along)]))
    assert original_count(moved) == 3 * row_count(mesh)  # a wider column, a narrower one, and the rest


def test_a_cell_of_another_layer_is_no_copy():
    mesh = quadrilaterals(CYLINDER)
    (part,) = mesh.section.parts
    layers = part.layers.copy()
    layers[0] = 1
    original = originals(replace(part, layers=layers), is_curved=True)
    assert (layers[original] == layers).all()


def test_a_tensor_in_fixed_axes_differs_from_copy_to_copy(monkeypatch):
    formulation = FixedTensorAxes(CYLINDER, 4)
    equations = Equations(space_on(quadrilaterals(CYLINDER).section, formulation), formulation, Wave(CYLINDER, 1))
    expected = approx(solved(equations).unknowns, rel=1e-8, abs=1e-12)
    assert solved(replace(equations, batched=True)).unknowns == expected
    monkeypatch.setattr(FixedTensorAxes, "repeats_along_layers", True)
    assert solved(replace(equations, batched=True)).unknowns != expected


@pytest.mark.parametrize("least_block", [1, 8, 1000])
@pytest.mark.parametrize("seed", range(3))
def test_a_users_triangles_in_any_numbering(seed, least_block, monkeypatch):
    """Facets then run either way along the bore and the core, and the profile is ragged."""
    monkeypatch.setattr(dense, "LEAST_BLOCK", least_block)
    case = LINEAR.with_values({"rotor": {"mmf": 300, "load_angle": 30}, "speed": None})
    grid = skfem.MeshTri.init_tensor(np.linspace(0, 0.035, 8), np.linspace(0, 0.07, 4))
    rng = np.random.default_rng(seed)
    numbers = rng.permutation(grid.nvertices)
    mesh = skfem.MeshTri(np.ascontiguousarray(grid.p[:, numbers.argsort()]), numbers[grid.t])
    plain, quick = (solve_fem(case, mesh, order=3, batched=choice) for choice in (False, True))
    assert quick.forces == approx(plain.forces, rel=1e-9)


def test_blas_gets_its_threads_back():
    def counts():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    with threadpool_limits(2):
        before = counts()
        with one_thread():
            assert 1 in counts()
        assert counts() == before
