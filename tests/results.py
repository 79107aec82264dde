"""Results to grade: other solvers' files, and ladders of the exact field's own nodal values."""

import csv
import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from eddybench.analytic import solve_exact
from eddybench.cases import load_case
from eddybench.compare import SolverResult
from eddybench.meshes import mesh_ladder
from eddybench.meshes.nodal import nodal_mesh
from paths import SOLVER_OUTPUT

CASE = load_case("cylinder-wide-gap")
LINEAR = load_case("linear-aluminium-on-iron")
SOLID = load_case("cylinder-anisotropy-g", {"inner": 0, "speed": 3})
each_case = pytest.mark.parametrize("case", [CASE, LINEAR, SOLID], ids=lambda case: case.name)

# The files of GetDP, NGSolve, FreeFEM and DOLFINx, with their independently measured errors
TRUTH = json.loads((SOLVER_OUTPUT / "truth.json").read_text())
DIAGNOSES = {
    "fault-conjugate": "time-convention",
    "fault-rms": "rms-amplitude",
    "fault-transposed": "tensor-transposed",
    "fault-getdp-symmetric": "stalled",
}


def files(name):
    """The result files of a sample, from coarse to fine."""
    return [SOLVER_OUTPUT / name / level["file"] for level in TRUTH[name]["levels"]]


def own_rows(name):
    """The rows of a sample's table of its own values."""
    return list(csv.DictReader((SOLVER_OUTPUT / name / "torque.csv").read_text().splitlines()))


@cache
def interpolated(case, order=1, sector=False):
    """A solver without fault: the exact A at the nodes of three meshes. Tests share it, so A cannot be written to."""
    exact = solve_exact(case)
    results = []
    for mesh in map(nodal_mesh, mesh_ladder(case, 3, order=order, sector=sector)):
        layers = np.zeros(len(mesh.points), int)
        layers[mesh.cells] = mesh.layers[:, None]
        A = exact.fields(mesh.points, layers).A[:, 2]
        A.flags.writeable = False
        results.append(SolverResult(mesh.points, mesh.cells, A=A))
    return tuple(results)


def changed(results, change):
    """The results with `change` applied to each one's A."""
    return [replace(result, A=change(result.A)) for result in results]


def radii(result):
    return np.hypot(result.points[:, 0], result.points[:, 1])


def quadrilaterals(points):
    """The points (n, 2) and the cells (m, 4) of a grid of points (rows, columns, 2)."""
    numbers = np.arange(points[..., 0].size).reshape(points.shape[:2])
    corners = [numbers[:-1, :-1], numbers[1:, :-1], numbers[1:, 1:], numbers[:-1, 1:]]
    return points.reshape(-1, 2), np.stack(corners, axis=-1).reshape(-1, 4)
