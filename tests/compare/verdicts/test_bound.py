"""What a pass claims is true: of the whole L2 norm, and of each parameter."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from eddybench.compare import grade
from ladders import Meshing
from plain_norms import change
from plain_problem import Method, Problem
from plain_results import CASES, graded, meshes, results, said
from plain_solver import solve
from pytest import approx

NAME = "one wave"
ROOM = 5e-3


def at_one_node(mesh):
    return 1.0 * (np.arange(len(mesh.x1)) == np.linalg.norm(mesh.points - mesh.points.mean(axis=0), axis=1).argmin())


SHAPES = {
    "smooth": lambda mesh: np.exp(-2j * mesh.along),
    "constant": lambda mesh: np.ones(len(mesh.x1)),
    "high harmonic": lambda mesh: np.exp(-22j * mesh.along),
    "radial ripple": lambda mesh: np.sin(500 * mesh.x1) * np.exp(-2j * mesh.along),
    "bump": lambda mesh: np.exp(-(((mesh.x1 - 0.09) / 0.004) ** 2) - ((mesh.along - 0.8) / 0.05) ** 2),
    "one node": at_one_node,
    "noise": lambda mesh: np.random.default_rng(0).normal(size=len(mesh.x1)) * np.exp(-2j * mesh.along),
}


@cache
def right_outputs(scheme):
    """Galerkin's match the twin, on one mesh. The box scheme's do not, and need a ladder."""
    ladder = meshes(NAME, Meshing(), 4)
    chosen = ladder[1:2] if scheme == "galerkin" else ladder[1:]
    return [solve(Problem.of(CASES[NAME]), mesh, Method(scheme=scheme)) for mesh in chosen]


def with_mistake(output, shape, size):
    """The result with a mistake of this relative L2 norm."""

    def spoiled(amplitude):
        return replace(output, fields={"A": output.fields["A"] + amplitude * shape(output.mesh)[:, None]})

    unit = np.abs(output.fields["A"]).max()
    return spoiled(unit * size / change(output, spoiled(unit))).result()


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("scheme", "passing"), [("galerkin", 5e-5), pytest.param("box", 2e-5, marks=pytest.mark.exhaustive)]
)
def test_no_mistake_is_larger_than_the_bound_of_its_pass(scheme, passing, shape):
    verdicts = {}
    for size in (passing, 4e-4, ROOM):
        study = graded(NAME, [with_mistake(output, SHAPES[shape], size) for output in right_outputs(scheme)])
        verdicts[size] = study.verdict
        assert study.bound is None or size < study.bound <= ROOM
    assert verdicts[passing] == "pass" != verdicts[ROOM]


@pytest.mark.parametrize(
    ("words", "key", "index"),
    [
        ("the conductivity of 'rotor'", "conductivity", 0),
        ("the permeability of 'gap'", "nu", 1),
        ("ν12 of 'rotor'", "nu", (0, 0, 1)),
        ("the speed", "speed", ()),
    ],
)
def test_a_parameter_is_never_further_off_than_its_pass_claims(words, key, index):
    def claimed(factor):
        wrong = np.array(getattr(Problem.of(CASES[NAME]), key))
        wrong[index] *= factor
        return claim(graded(NAME, results(NAME, **{key: wrong[()]})), words)

    for step in claimed(1) * np.array([-0.5, 0.5, -1, 1, -1.5, 1.5, 2.5]):
        share = claimed(1 + step)
        assert share is None or abs(step) <= share
        assert (share is not None) or abs(step) > claimed(1) / 2
    assert claimed(1 + 10 * claimed(1)) is None


def claim(study, words):
    """How far off the parameter is said to be at most; None without a pass."""
    found = re.search(rf"{words} to ([\d.]+) %", said(study, "bound"))
    return float(found[1]) / 100 if found else None


def test_a_source_factor_that_mimics_a_shortcut_is_within_the_claim():
    (right,) = results(NAME)
    (interpolated,) = results(NAME, Method(nodal_source=True))
    factor = np.vdot(right.A, interpolated.A).real / np.vdot(right.A, right.A).real
    study = graded(NAME, replace(right, A=right.A * factor))
    assert ROOM < 1 - factor < claim(study, "the source")
    assert graded(NAME, [replace(one, A=one.A * factor) for one in results(NAME, levels=3)]).verdict == "fail"


def test_a_parameter_that_the_case_cannot_see_is_named():
    case = CASES[NAME].with_values({"layers.rotor.conductivity": 1})
    (mesh,) = meshes(NAME)
    (study,) = grade(case, solve(Problem.of(case), mesh, Method()).result()).studies
    assert study.verdict == "pass"
    assert "cannot see the conductivity of 'rotor'" in said(study, "bound")


def test_without_a_twin_only_the_limit_shows_a_mistake_under_the_error():
    """This is the need for extrapolation: the rates alone would pass it."""
    ladder = meshes(NAME, Meshing(), 3)
    problem = Problem.of(CASES[NAME])
    wrong = replace(problem, conductivity=problem.conductivity * 1.005)
    study = graded(NAME, [solve(wrong, mesh, Method()).table() for mesh in ladder], h=[4, 2, 1])
    assert study.rates["A"] == approx(2, abs=0.25)
    assert study.verdict != "pass" and "it heads for" in said(study, "A")
