"""NGSolve opens the exported .vol files as they are."""

import importlib.util
from collections import Counter

import numpy as np
import pytest
from eddybench.cases import InputError, load_case
from eddybench.compare import export
from eddybench.compare.jobs.mesh_choice import MeshChoice
from eddybench.compare.jobs.solver_command import SolverCommand
from eddybench.meshes.netgen import write_vol
from optional import require
from pytest import approx

# The weights of the nodes in the centre of a quadratic cell, by their count
CENTRE = {6: np.array([-1] * 3 + [4] * 3) / 9, 10: np.array([-1] * 4 + [2] * 6) / 8}


@pytest.fixture
def ng():
    require(importlib.util.find_spec("ngsolve"), "NGSolve")
    import ngsolve

    return ngsolve


def opened(ng, folder, name, order, dimension=2, cells=None):
    (mesh,) = MeshChoice(1, order, "structured", dimension, cells=cells).meshes(load_case(name))
    write_vol(mesh, folder / "mesh.vol")
    return mesh, ng.Mesh(str(folder / "mesh.vol"))


@pytest.mark.parametrize(
    "choice",
    [
        ("cylinder-wide-gap", 1),
        ("cylinder-solid-rotor", 2),
        ("team30-three-phase", 2),
        ("linear-carriage", 2),
        ("sphere-shell-uniform-field", 2),
        ("sphere-latitude", 2),
        ("sphere-wide-gap", 2, 3),
        ("cylinder-wide-gap", 2, 3),
        ("cylinder-wide-gap", 1, 3, "prisms"),
        ("linear-carriage", 1, 3),
        ("linear-carriage", 1, 3, "hexahedra"),
    ],
    ids=str,
)
def test_the_same_cells_regions_and_boundaries(ng, tmp_path, choice):
    ours, mesh = opened(ng, tmp_path, *choice)
    dimension = ours.dimension
    by_region = np.argsort(ours.tags, kind="stable")
    assert mesh.dim == dimension
    assert [cell.mat for cell in mesh.Elements()] == [ours.regions[tag] for tag in ours.tags[by_region]]
    assert Counter(facet.mat for facet in mesh.Elements(ng.BND)) == {k: len(v) for k, v in ours.boundaries.items()}
    assert bool(mesh.ngmesh.GetIdentifications()) == choice[0].startswith("linear")

    position = ng.CF((ng.x, ng.y, ng.z)[:dimension])
    middles = {ng.ET.TRIG: (1 / 3,) * 2, ng.ET.TET: (1 / 4,) * 3, ng.ET.PRISM: (1 / 3, 1 / 3, 1 / 2)}
    middle = middles.get(mesh[ng.ElementId(0)].type, (1 / 2,) * 3)
    centres = mesh.MapToAllElements(ng.IntegrationRule([middle], [1]), ng.VOL)
    nodes = ours.points[ours.cells[by_region], :dimension]
    expected = CENTRE[nodes.shape[1]] @ nodes if ours.order == 2 else nodes.mean(axis=1)
    np.testing.assert_allclose(position(centres), expected, atol=1e-12)
    assert ng.Det(ng.specialcf.JacobianMatrix(dimension))(centres).min() > 0

    # Gauss's theorem holds only if the boundary is whole, faces outwards, and is curved as the cells are.
    outflow = ng.Integrate(position * ng.specialcf.normal(dimension), mesh, ng.BND, order=6)
    assert outflow == approx(dimension * ng.Integrate(1, mesh, order=6), rel=1e-10)


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_periodic_space_ties_the_ends_of_a_linear_machine(ng, tmp_path, dimension):
    _, mesh = opened(ng, tmp_path, "linear-carriage", 2, dimension)
    field = ng.GridFunction(ng.Periodic(ng.H1(mesh, order=2)))
    field.vec.FV().NumPy()[:] = np.random.default_rng(0).random(len(field.vec))
    moment = field * (1 + 50 * ng.x + 50 * ng.z) ** 2
    start, end = (ng.Integrate(moment, mesh, definedon=mesh.Boundaries(name)) for name in ("start", "end"))
    assert start == approx(end, rel=1e-12)


def test_export_writes_and_names_it(ng, tmp_path):
    export("cylinder-wide-gap", tmp_path, levels=1, order=2, family="structured")
    mesh = ng.Mesh(str(tmp_path / "level0.vol"))
    assert ng.Integrate(1, mesh, definedon=mesh.Boundaries("bore")) == approx(2 * np.pi * 0.06, rel=1e-4)
    assert 'Mesh("level0.vol")' in (tmp_path / "problem.md").read_text("utf-8")


def test_there_is_none_above_order_two(tmp_path):
    export("cylinder-wide-gap", tmp_path, levels=1, order=3, family="structured")
    assert not list(tmp_path.glob("*.vol")) and ".vol" not in (tmp_path / "problem.md").read_text("utf-8")
    case = load_case("cylinder-wide-gap")
    (mesh,) = MeshChoice(1, 3, "structured").meshes(case)
    with pytest.raises(InputError, match="--mesh-format vol: has no cells above order 2"):
        SolverCommand("solver {result}", "vol").run(case, mesh, 3, tmp_path)
