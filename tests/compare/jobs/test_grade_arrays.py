"""Ladders made here, on several cases, and handed over as arrays or functions."""

from dataclasses import replace

import numpy as np
import pytest
from eddybench.analytic import solve_exact
from eddybench.cases import InputError, load_case
from eddybench.compare import SolverResult, grade
from eddybench.meshes import mesh_ladder
from eddybench.meshes.ball import ball_mesh
from eddybench.meshes.nodal import nodal_mesh
from mistakes import conductivity, permeability
from pytest import approx

CASE = load_case("cylinder-wide-gap")
CASES = [CASE, load_case("linear-aluminium-on-iron"), load_case("cylinder-anisotropy-g", {"inner": 0, "speed": 3})]
each_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)


def interpolated(case, order=1, mesh_order=None, **options):
    """A solver without fault: the exact A at the nodes."""
    exact, results = solve_exact(case), []
    for mesh in map(nodal_mesh, mesh_ladder(case, 3, order=order, **options)):
        points, layers = mesh.points.copy(), np.zeros(len(mesh.points), int)
        if mesh_order == 1:
            points[mesh.cells[:, 3:]] = (points[mesh.cells[:, :3]] + points[mesh.cells[:, [1, 2, 0]]]) / 2
        layers[mesh.cells] = mesh.layers[:, None]
        results.append(SolverResult(points, mesh.cells, A=exact.fields(points, layers).A[:, 2]))
    return results


def changed(results, change):
    return [replace(result, A=change(result.A)) for result in results]


@each_case
@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("sector", [False, True])
def test_a_right_ladder_passes(case, order, sector):
    (study,) = grade(case, interpolated(case, order, sector=sector)).studies
    assert (study.verdict, study.order, study.diagnoses) == ("pass", order, [])


@each_case
@pytest.mark.parametrize(
    ("factor", "code"),
    [(2**0.5, "rms-amplitude"), (-1, "sign"), (1j, "phase"), (np.exp(0.03j), "phase"), (1.02, "scale"), (1e6, "scale")],
)
def test_a_constant_factor(case, factor, code):
    (study,) = grade(case, changed(interpolated(case), lambda A: factor * A)).studies
    assert (study.verdict, study.diagnoses[0].code) == ("fail", code)
    assert complex(*study.diagnoses[0].evidence["factor"]) == approx(factor, rel=2e-3)


@each_case
@pytest.mark.parametrize(("wrong", "key"), [(conductivity, "conductivity"), (permeability, "permeability")])
@pytest.mark.parametrize("factor", [1.03, 0.5])
def test_a_wrong_parameter_is_estimated(case, wrong, key, factor):
    (study,) = grade(case, interpolated(wrong(case, factor), order=2)).studies
    evidence = study.diagnoses[0].evidence
    assert (
        study.verdict == "fail"
        and evidence["parameter"].endswith(key)
        and evidence["factor"] == approx(factor, rel=3e-3)
    )
    assert ("3.0 % higher" in study.diagnoses[0].message) == (factor == 1.03)


def test_a_wrong_frequency_on_a_moving_rotor():
    case = CASES[1]
    (study,) = grade(case, interpolated(case.with_values({"frequency": 51}))).studies
    assert study.verdict == "fail"
    assert {"parameter": "frequency", "factor": approx(1.02, abs=1e-3)} in [found.evidence for found in study.diagnoses]


@pytest.mark.parametrize("A", [lambda A: 0 * A, lambda A: A.real, lambda A: A * 1e250, lambda A: A + 1e-3])
def test_nonsense_never_passes(A):
    assert grade(CASE, changed(interpolated(CASE), A)).verdict == "fail"


def test_noise_in_one_layer_has_stalled_there():
    rng, results = np.random.default_rng(0), []
    for result in interpolated(CASE):
        in_gap = np.hypot(*result.points.T[:2]) > 0.0501
        results.append(replace(result, A=result.A * (1 + 0.1 * in_gap * rng.normal(size=len(in_gap)))))
    (study,) = grade(CASE, results).studies
    assert (study.verdict, study.diagnoses[0].code, study.diagnoses[0].evidence) == (
        "fail",
        "stalled",
        {"layer": "gap"},
    )


def test_a_free_constant_is_no_fault():
    case = load_case("cylinder-synchronous")
    assert grade(case, changed(interpolated(case), lambda A: A - A[0])).verdict == "pass"


@pytest.mark.parametrize(("part", "verdict"), [(np.real, "pass"), (np.imag, "fail")])
def test_a_brake_may_be_solved_in_real_numbers(part, verdict):
    case = CASE.with_values({"frequency": 0, "speed": 50})
    assert grade(case, changed(interpolated(case), part)).verdict == verdict


def test_linear_data_on_quadratic_cells_are_of_order_one():
    results = interpolated(CASES[1], 2)
    for result in results:
        result.A[result.cells[:, 3:]] = (result.A[result.cells[:, :3]] + result.A[result.cells[:, [1, 2, 0]]]) / 2
    (study,) = grade(CASES[1], results).studies
    assert (study.verdict, study.order) == ("pass", 1)
    assert grade(CASES[1], results, order=2).verdict != "pass"


def test_quadrilaterals():
    results = []
    for count in (8, 16, 32):
        radii = np.concatenate(
            [np.linspace(0.02, 0.05, count, endpoint=False), np.linspace(0.05, 0.06, count // 4 + 1)]
        )
        r, angle = np.meshgrid(radii, np.linspace(0, np.pi / 2, count + 1), indexing="ij")
        points, n = (
            np.column_stack([(r * np.cos(angle)).ravel(), (r * np.sin(angle)).ravel()]),
            np.arange(r.size).reshape(r.shape),
        )
        cells = np.stack([n[:-1, :-1], n[1:, :-1], n[1:, 1:], n[:-1, 1:]], axis=-1).reshape(-1, 4)
        results.append(SolverResult(points, cells, A=solve_exact(CASE).fields(points).A[:, 2]))
    (study,) = grade(CASE, results).studies
    assert study.verdict == "pass" and study.rates["A"] == approx(2, abs=0.05)


@pytest.mark.parametrize(
    ("keep", "words"),
    [(lambda r: r < 0.05, "leaves out the layer 'gap'"), (lambda r: abs(r - 0.04) > 0.005, "covers only")],
)
@pytest.mark.parametrize("tolerance", [None, 0.5])
def test_a_mesh_that_leaves_part_out_cannot_pass(keep, words, tolerance):
    results = [
        replace(one, cells=one.cells[keep(np.hypot(*one.points.T[:2])[one.cells].mean(axis=1))])
        for one in interpolated(CASE)
    ]
    report = grade(CASE, results, tolerance=tolerance)
    assert report.verdict != "pass" and words in str(report)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda one: replace(one, cells=np.vstack([one.cells, [0, 1, 1]])), "has no area"),
        (lambda one: replace(one, cells=np.vstack([one.cells, one.cells])), "overlap"),
        (lambda one: replace(one, cells=one.cells + 1), "point numbers from 0"),
        (lambda one: replace(one, A=one.A * np.nan), "finite"),
        (lambda one: replace(one, A=one.A[1:]), "a row for each"),
        (lambda one: replace(one, A=None), "give A or B"),
        (lambda one: replace(one, values={"torqe": 1}), "did you mean 'torque'"),
        (lambda one: replace(one, values={"torque": np.inf}), "finite"),
        (lambda one: replace(one, points=one.points * 1.1), "does not fit"),
    ],
)
def test_bad_arrays(change, cause):
    with pytest.raises(InputError, match=f"result 1: .*{cause}"):
        grade(CASE, change(interpolated(CASE)[0]))


def test_functions():
    exact = solve_exact(CASE)

    def solver(h, bias):
        return SolverResult(
            A=lambda points: exact.fields(points).A[:, 2] * (1 + bias + 40 * h**2),
            h=h,
            values={"torque": 1.0879046 + h**2},
        )

    assert grade(CASE, [solver(h, 0) for h in (0.02, 0.01, 0.005)]).verdict == "pass"
    report = grade(CASE, [solver(h, 0.02) for h in (0.02, 0.01, 0.005)])
    with pytest.raises(AssertionError, match=r"(?s)eddybench: fail.*level +h \(m\).*\[scale\].*times 1.02"):
        report.assert_passes()
    grade(CASE, SolverResult(B=lambda points: exact.fields(points).B), tolerance=1e-12).assert_passes()


@pytest.mark.parametrize(
    ("solved", "verdict", "codes"), [("maxwell", "pass", []), ("latitude", "fail", ["sphere-model"])]
)
def test_B_on_tetrahedra(solved, verdict, codes):
    case, results = load_case("sphere-wide-gap"), []
    exact = solve_exact(case.with_values({"model": solved}))
    for level in range(3):
        mesh = ball_mesh(case, level, 1, size=0.7)
        centres = mesh.points[mesh.cells].mean(axis=1)
        results.append(SolverResult(mesh.points, mesh.cells, B=exact.fields(centres, mesh.layers).B))
    (study,) = grade(case, results).studies
    assert (study.verdict, [diagnosis.code for diagnosis in study.diagnoses]) == (verdict, codes)


@pytest.mark.parametrize(("sign", "verdict"), [(1, "pass"), (-1, "inconclusive")])
def test_a_written_B_is_checked_against_the_curl_of_A(sign, verdict):
    exact = solve_exact(CASE)
    results = [replace(one, B=sign * exact.fields(one.points[one.cells].mean(axis=1)).B) for one in interpolated(CASE)]
    assert grade(CASE, results).verdict == verdict


def test_B_smoothed_across_an_interface_does_not_fail():
    exact = solve_exact(CASE)
    report = grade(CASE, [replace(one, A=None, B=exact.fields(one.points).B) for one in interpolated(CASE)])
    assert report.verdict != "fail" and "one value at interface nodes" in str(report)
