"""Ladders are nested, fill the machine, and are what their family says."""

import numpy as np
import pytest
from eddybench.cases import InputError, bundled_cases, load_case
from eddybench.fem.discretisation import space_on
from eddybench.fem.models import formulation_of
from eddybench.meshes import mesh_ladder
from eddybench.meshes.drawing import why_unavailable
from eddybench.meshes.ladder import FAMILIES
from optional import require
from pytest import approx
from scipy.spatial import KDTree

CASES = {
    "linear": load_case("linear-carriage"),
    "cylinder": load_case("cylinder-solid-rotor"),
    "solid": load_case("cylinder-wide-gap", {"inner": 0}),
    "thin skin": load_case("cylinder-wide-gap", {"frequency": 2e4}),
    "belts": load_case("team30-single-phase"),
    "latitude": load_case("sphere-latitude"),
    "band": load_case("sphere-maxwell-band", {"inner": 0}),
}
FREE = {
    "linear": load_case("linear-aluminium-on-iron"),
    "cylinder": load_case("cylinder-wide-gap"),
    "solid": CASES["solid"],
    "belts": CASES["belts"],
    "sphere": load_case("sphere-wide-gap"),
    "band": CASES["band"],
}


def volumes(case):
    edges = np.array(case.edges)
    if case.geometry == "sphere":
        band = np.radians(case.stator.band if case.model == "latitude" else (0, 180))
        return -2 * np.pi / 3 * np.diff(edges**3) * np.diff(np.cos(band))
    return (
        case.length
        * np.pi
        * (np.diff(edges**2) if case.geometry == "cylinder" else 2 * np.diff(edges) / case.wavenumber)
    )


def quadrature_on(mesh):
    """The solver's space, whose bases integrate over the mesh, and the whole machine's volume per area of a patch."""
    formulation = formulation_of(mesh.case)(mesh.case, 2)
    space = space_on(mesh.section, formulation)
    return space, lambda patch: (patch.basis.dx * formulation.depth(patch)).sum() * space.outline.copies


def ladder(case, levels, family, **options):
    require(family == "structured" or not why_unavailable(), "gmsh")
    return mesh_ladder(case, levels, family=family, **options)


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize(
    ("name", "family"),
    [(name, family) for name in CASES for family in ("gmsh", "structured")] + [(name, "free") for name in FREE],
)
def test_ladders_are_nested_and_fill_each_layer(name, order, family):
    case = FREE[name] if family == "free" else CASES[name]
    coarse, fine = ladder(case, 2, family, order=order, sector=order == 1, quadrilaterals=order == 2)
    assert fine.cell_count == 4 * coarse.cell_count
    assert np.array_equal(fine.vertices[:, : coarse.vertices.shape[1]], coarse.vertices)
    errors = []
    for mesh in (coarse, fine):
        space, volume = quadrature_on(mesh)
        for patch in space.cells(range(len(mesh.region_names))):
            jacobian = patch.basis.mapping.detDF(patch.basis.X, patch.basis.tind)
            assert (jacobian.min(axis=1) * jacobian.max(axis=1) > 0).all()
        meshed = [sum(map(volume, space.cells([layer]))) for layer in range(len(case.layers))]
        errors.append(np.abs(meshed / volumes(case) - 1).max())
    assert errors[1] < max(1e-12, errors[0] / 4**order * 1.25)
    assert errors[1] < (0.02 if order == 1 else 1e-4)


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_named_lines_follow_the_curves_at_the_order(order):
    (coarse, _), (fine, area) = map(quadrature_on, mesh_ladder("cylinder-wide-gap", 2, order=order))
    for name, radius in {"core": 0.02, "rotor_surface": 0.05, "contour": 0.055, "bore": 0.06}.items():
        off = [max(np.abs(patch.x1 / radius - 1).max() for patch in space.line(name)) for space in (coarse, fine)]
        assert np.log2(off[0] / off[1]) > order + 0.8
        assert sum(map(area, fine.line(name))) == approx(2 * np.pi * radius * 0.2, rel=2e-3)


@pytest.mark.parametrize("name", bundled_cases())
def test_a_mesh_is_called_gmshs_only_if_it_has_vertices_of_gmshs(name):
    (mesh,) = ladder(name, 1, "gmsh", order=2, sector=True)
    (grid,) = ladder(name, 1, "structured", order=2, sector=True)
    distance, _ = KDTree(grid.vertices.T).query(mesh.vertices.T)
    assert ("gmsh" in FAMILIES[mesh.family].label) == (distance.max() > 1e-9)


@pytest.mark.parametrize("name", ["linear", "cylinder", "sphere"])
def test_a_free_mesh_has_nothing_aligned_or_stretched(name):
    (mesh,) = ladder(FREE[name], 1, "free", order=2, sector=True, quadrilaterals=True)
    assert mesh.family == "free"
    assert mesh.cell_count == len(mesh)
    assert mesh.with_quadrilaterals().cell_count > 0.95 * len(mesh)
    (part,) = mesh.section.parts
    sides = mesh.section.edge_lengths[part.cell_edges]
    assert (sides.max(axis=0) / sides.min(axis=0)).max() < 2.5


def test_the_latitude_model_keeps_its_aligned_cells_and_says_so():
    (mesh,) = ladder("sphere-latitude", 1, "free", quadrilaterals=True)
    assert mesh.family == "structured"
    assert mesh.cell_count == len(mesh) / 2


def test_a_free_mesh_of_a_thin_skin_is_refused():
    with pytest.raises(InputError, match="cannot stretch its cells"):
        ladder(load_case("linear-carriage", {"frequency": 1e7}), 1, "free")


def test_cells_are_graded_to_the_skin_and_stretched_in_the_gap():
    case = load_case("cylinder-solid-rotor", {"frequency": 2e4})
    (mesh,), skin = mesh_ladder(case, 1, order=2), (2 * case.layers[0].nu[1, 1].real / (case.pulsation * 9e6)) ** 0.5
    radii = np.unique(mesh.vertices[0])
    assert 0.1 - radii[radii < 0.1][-1] < skin and np.diff(radii).max() > 30 * skin and len(mesh) < 3000
    assert np.ptp(mesh.vertices[1, mesh.cells[:, mesh.regions == 1]], axis=0).min() * 0.1 > 5 * 0.0015


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"levels": 40}, "past the limit"),
        ({"levels": 0}, "at least 1"),
        ({"order": 5}, "1 to 4"),
        ({"family": "gmesh"}, "'gmsh'"),
    ],
)
def test_impossible_ladders_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        mesh_ladder("cylinder-wide-gap", **options)
