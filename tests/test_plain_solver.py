"""The trust benchmark's own solver converges to the exact solution, in each model and each legitimate variant."""

from dataclasses import replace

import numpy as np
import pytest
from draws import LEAST_SIZE, drawn
from eddybench.analytic import solve_exact
from ladders import Meshing, ladder
from plain_forces import FORCE_METHODS
from plain_norms import errors
from plain_problem import Method, Problem
from plain_results import CASES, SIZE
from plain_solver import solve
from variants import VARIANTS

RATE_SLACK = 0.25  # by which these short ladders may fall below the final rate

# The rate, and the largest error on the finest mesh
VALUES = {"force": (2, 0.01), "torque": (2, 0.01), "loss": (2, 0.01)}
FIRST_ORDER = VALUES | {"A": (2, 0.004), "B": (1, 0.06), "H": (1, 0.06), "J": (2, 0.005)}
SECOND_ORDER = {"A": (3, 1e-4), "B": (2, 0.002), "H": (2, 0.002), "J": (3, 1e-4)} | dict.fromkeys(VALUES, (4, 1e-5))
# The estimate is of the error's energy. Other errors fall unevenly along the ladder, so their rate is not asked for.
ADAPTIVE = {name: (-np.inf, largest) for name, (_, largest) in FIRST_ORDER.items()} | dict.fromkeys("BH", (1, 0.06))
EDGE_ELEMENTS = VALUES | dict.fromkeys("BHJ", (1, 0.06))

ALL = Method(fields="ABHJ", force="lorentz")
EDGE = replace(ALL, fields="BHJ")
GRID = Meshing(family="quadrilaterals")

# case, method, meshing, what is expected
SOLVERS = {
    "linear": ("linear", ALL, Meshing(), FIRST_ORDER),
    "linear, order 2": ("linear", ALL, replace(GRID, order=2, sector=False), SECOND_ORDER),
    "plain": ("cylinder", ALL, Meshing(sector=False), FIRST_ORDER),
    "cylinder, order 2": ("cylinder", ALL, Meshing(order=2), SECOND_ORDER),
    "quadrilaterals": ("cylinder", ALL, GRID, FIRST_ORDER),
    "jittered": ("cylinder", ALL, Meshing(family="jittered"), FIRST_ORDER),
    "solid": ("solid", ALL, Meshing(), FIRST_ORDER),
    "latitude": ("latitude", ALL, Meshing(), FIRST_ORDER),
    "band, order 2": ("band", ALL, replace(GRID, order=2), SECOND_ORDER),
    "maxwell": ("maxwell", EDGE, Meshing(), EDGE_ELEMENTS),
    "lumped mass": ("cylinder", replace(ALL, lumped_mass=True), Meshing(), FIRST_ORDER),
    "nodal source": ("cylinder", replace(ALL, nodal_source=True), Meshing(), FIRST_ORDER),
    "convective": ("cylinder", replace(ALL, convective=True), Meshing(), FIRST_ORDER | {"J": (1, 0.02)}),
    "one point": ("cylinder", replace(ALL, one_point=True), Meshing(), FIRST_ORDER),
    "centroid tensor": ("cylinder", replace(ALL, centroid_tensor=True), Meshing(), FIRST_ORDER),
    "box scheme": ("cylinder", replace(ALL, scheme="box"), Meshing(), FIRST_ORDER),
    "cell-centred": ("diagonal", Method(scheme="cell-centred", force="contour"), GRID, FIRST_ORDER),
    "float32": ("cylinder", replace(ALL, float32=True), Meshing(), FIRST_ORDER),
    "iterative": ("cylinder", replace(ALL, residual=1e-7), Meshing(), FIRST_ORDER),
    "adaptive": ("cylinder", ALL, Meshing(refinement="adaptive"), ADAPTIVE),
    "unrelated": ("cylinder", ALL, Meshing(refinement="unrelated"), FIRST_ORDER),
    "B at nodes": ("cylinder", Method(fields="B", flux="nodes"), Meshing(), {"B": (0.5, 0.1)}),
    "B at nodes by layer": ("cylinder", replace(ALL, flux="nodes by layer"), Meshing(), FIRST_ORDER),
    "B in cells": ("cylinder", replace(ALL, flux="cell centres"), Meshing(), FIRST_ORDER),
    "corners only": ("cylinder", replace(ALL, corners_only=True), Meshing(order=2), FIRST_ORDER),
} | {
    f"{model} by {force}": (model, Method(fields="B", force=force), Meshing(), FIRST_ORDER)
    for model in ("linear", "cylinder", "band", "maxwell")
    for force in FORCE_METHODS
    if force != "lorentz"
}


@pytest.mark.parametrize("name", SOLVERS)
def test_converges_at_its_rate_to_the_exact_solution(name):
    case_name, method, meshing, expected = SOLVERS[name]
    case = CASES[case_name]
    exact = solve_exact(case)
    _, coarse, fine = ladder(case, meshing, SIZE)
    assert fine.is_valid

    first, last = (errors(exact, solve(Problem.of(case), mesh, method)) for mesh in (coarse, fine))
    refinement = np.sqrt(len(fine.cells) / len(coarse.cells))
    for quantity, error in last.items():
        rate, largest = expected[quantity]
        assert np.log(first[quantity] / error) / np.log(refinement) > rate - RATE_SLACK, quantity
        assert error < largest, quantity


def test_every_variant_is_checked():
    assert set(VARIANTS) <= set(SOLVERS)


def test_a_seed_gives_the_same_trial_again():
    first = drawn(0)
    again = drawn(0)
    assert first.description == again.description
    assert first.size >= LEAST_SIZE
    np.testing.assert_array_equal(first.faulty[-1].A, again.faulty[-1].A)
