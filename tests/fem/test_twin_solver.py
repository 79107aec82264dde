"""What makes the twin fast on a large mesh leaves its solutions as they are."""

from dataclasses import replace

import numpy as np
import pytest
from eddybench.analytic.drives import with_other_drive
from eddybench.cases import load_case
from eddybench.fem.twin import Scheme, TwinSolver, solver
from eddybench.fem.twin.dissection import dissection_order
from eddybench.fem.twin.real_matrices import real_if_possible, times
from eddybench.fem.twin.schemes import shortcuts
from eddybench.meshes import mesh_ladder
from pytest import approx
from scipy import sparse
from scipy.sparse.linalg import splu


def section_of(case, **options):
    return mesh_ladder(case, 1, family="structured", **options)[0].section


def solution(twin):
    return np.concatenate(list(twin.solved(twin.case, Scheme()).values()))


def grid(rows, columns):
    """The five-point Laplacian, and the place of each unknown."""
    lines = [sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(count, count)) for count in (columns, rows)]
    return sparse.kronsum(*lines, format="csr"), np.indices((rows, columns)).reshape(2, -1)


def fill(matrix, order):
    return splu(matrix[order][:, order].tocsc(), permc_spec="NATURAL").nnz


def test_dissection_fills_far_less_than_a_band():
    matrix, places = grid(100, 100)
    order = dissection_order(matrix, places)
    assert np.array_equal(np.sort(order), np.arange(10_000))
    assert fill(matrix, order) < fill(matrix, np.arange(10_000)) / 3


def test_the_last_unknowns_are_the_shortest_line_through_the_middle():
    matrix, places = grid(6, 40)
    rows, columns = places[:, dissection_order(matrix, places)[-6:]]
    assert (set(rows), set(columns)) == (set(range(6)), {20})


@pytest.mark.parametrize("count", [1, 7, 100])
def test_unknowns_that_are_all_linked_and_in_one_place_get_an_order(count):
    order = dissection_order(sparse.csr_matrix(np.ones((count, count))), np.zeros((2, count)))
    assert np.array_equal(np.sort(order), np.arange(count))


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("cylinder-wide-gap", {}),
        ("cylinder-harmonics", {"sector": True}),
        ("cylinder-flux-bore", {}),
        ("linear-aluminium-on-iron", {"quadrilaterals": True}),
        ("sphere-levitation", {}),
    ],
)
def test_a_dissected_mesh_has_the_same_solution(monkeypatch, name, options):
    section = section_of(name, **options)
    expected = solution(TwinSolver(section, 1))
    monkeypatch.setattr(solver, "DISSECTED", 0)
    dissected = TwinSolver(section, 1)
    assert solution(dissected) == approx(expected, abs=1e-9 * np.abs(expected).max())
    assert dissected._eliminations


def test_a_solver_for_the_other_drive_is_as_good_as_a_new_one():
    case = load_case("cylinder-wide-gap")
    other = with_other_drive(case)
    section = section_of(case)
    own = TwinSolver(section, 2)
    before = solution(own)
    expected = solution(TwinSolver(replace(section, case=other), 2))
    assert solution(own.driven_as(other)) == approx(expected, abs=1e-12 * np.abs(expected).max())
    own.solved.cache_clear()
    assert np.array_equal(solution(own), before)


@pytest.mark.parametrize("imaginary", [0, 1e-30])
def test_a_matrix_is_real_only_without_any_imaginary_part(imaginary):
    entries = np.array([[1, 2 + 1j * imaginary], [3, 4], [5, 6]])
    matrix = sparse.csr_matrix(real_if_possible(entries))
    assert np.iscomplexobj(matrix.data) == bool(imaginary)
    strided = np.array([1 + 2j, 0, 3 - 1j])[::2]
    assert times(matrix, strided) == approx(entries @ strided)


def test_the_kept_fits_on_the_bore_serve_only_their_own_wave_and_rule():
    """On half a period, the second harmonic is tied with another phase than the first."""
    case = load_case("cylinder-flux-bore", {"stator.harmonics": [{"order": 2, "flux_density": 0.02}]})
    section = replace(section_of(load_case("cylinder-flux-bore"), order=2, sector=True), case=case)
    used = TwinSolver(section, 2)
    for rule in shortcuts(case, 2)["bore"]:
        scheme = Scheme(bore=rule)
        for wave in used.waves(case, scheme):
            assert used.load(wave, scheme) == approx(TwinSolver(section, 2).load(wave, scheme), rel=1e-12, abs=1e-18)
