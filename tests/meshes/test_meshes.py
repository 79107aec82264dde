import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from eddybench.cases import InputError, load_case
from eddybench.fem.quadrature import on_cells, on_line
from eddybench.meshes import mesh_ladder
from eddybench.meshes.ladder import usable_family
from eddybench.meshes.unstructured import why_unavailable
from optional import require
from pytest import approx

CASES = {
    "linear": load_case("linear-carriage"),
    "cylinder": load_case("cylinder-solid-rotor"),
    "solid": load_case("cylinder-wide-gap", {"inner": 0}),
    "thin skin": load_case("cylinder-wide-gap", {"frequency": 2e4}),
    "belts": load_case("team30-single-phase"),
    "latitude": load_case("sphere-latitude"),
    "band": load_case("sphere-maxwell-band", {"inner": 0}),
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


@pytest.mark.parametrize("family", ["gmsh", "structured"])
@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("name", CASES)
def test_ladders_are_nested_and_fill_each_layer(name, order, family):
    require(family != "gmsh" or not why_unavailable(), "gmsh")
    case, errors = CASES[name], []
    coarse, fine = mesh_ladder(case, 2, order=order, family=family, sector=order == 1, quadrilaterals=order == 2)
    assert coarse.family == family and fine.cell_count == 4 * coarse.cell_count
    assert np.array_equal(fine.vertices[:, : coarse.vertices.shape[1]], coarse.vertices)
    assert (np.diff(fine.cells, axis=0) > 0).all()
    for mesh in (coarse, fine):
        found = np.zeros(len(mesh.region_names))
        for at in on_cells(mesh, 6):
            assert (at.jacobian.min(axis=1) * at.jacobian.max(axis=1) > 0).all()
            found += np.bincount(at.regions, at.measure.sum(axis=1), len(found))
        errors.append(np.abs(found[: len(case.layers)] / volumes(case) - 1).max())
    assert errors[1] < max(1e-12, errors[0] / 4**order * 1.25)
    assert errors[1] < (0.02 if order == 1 else 1e-4)


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_named_lines_follow_the_curves_at_the_order(order):
    meshes = mesh_ladder("cylinder-wide-gap", 2, order=order)
    for name, radius in {"core": 0.02, "rotor_surface": 0.05, "mid_gap": 0.055, "bore": 0.06}.items():
        off = [max(np.abs(at.x1 / radius - 1).max() for at in on_line(mesh, 11, name)) for mesh in meshes]
        assert np.log2(off[0] / off[1]) > order + 0.8
        assert sum(at.measure.sum() for at in on_line(meshes[1], 6, name)) == approx(2 * np.pi * radius * 0.2, rel=2e-3)


def test_cells_are_graded_to_the_skin_and_stretched_in_the_gap():
    case = load_case("cylinder-solid-rotor", {"frequency": 2e4})
    (mesh,), skin = mesh_ladder(case, 1, order=2), (2 * case.layers[0].nu[1, 1].real / (case.pulsation * 9e6)) ** 0.5
    radii = np.unique(mesh.vertices[0])
    assert 0.1 - radii[radii < 0.1][-1] < skin and np.diff(radii).max() > 30 * skin and len(mesh) < 3000
    assert np.ptp(mesh.vertices[1, mesh.cells[:, mesh.regions == 1]], axis=0).min() * 0.1 > 5 * 0.0015


def test_gmsh_is_unstructured_works_in_threads_and_keeps_a_callers_model():
    require(not why_unavailable(), "gmsh")
    import gmsh

    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda name: mesh_ladder(name, 1)[0], ["cylinder-wide-gap"] * 2)
    assert np.array_equal(first.cells, second.cells)
    assert (first.rectangles(np.arange(len(first))).number < 0).mean() > 0.3
    gmsh.initialize(interruptible=False)
    try:
        gmsh.model.add("theirs")
        gmsh.option.setNumber("Mesh.ElementOrder", 2)
        assert np.array_equal(mesh_ladder("cylinder-wide-gap", 1)[0].cells, first.cells)
        assert (gmsh.model.getCurrent(), gmsh.option.getNumber("Mesh.ElementOrder")) == ("theirs", 2)
    finally:
        gmsh.finalize()


@pytest.mark.parametrize(
    ("error", "advice"), [("OSError('libGLU.so.1')", "libglu1-mesa"), ("ImportError", "python3-gmsh")]
)
def test_without_gmsh_the_main_job_says_what_to_install_and_runs(cli, tmp_path, monkeypatch, error, advice):
    (tmp_path / "gmsh.py").write_text(f"raise {error}")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "gmsh", raising=False)
    assert usable_family("gmsh")[0] == "structured"
    outcome = cli("validate", "linear-carriage", "--order", "1")
    assert outcome.status == 0 and advice in outcome.stdout and "structured meshes" in outcome.stdout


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
