"""Results on a sphere's half-plane."""

from itertools import pairwise

import numpy as np
import pytest
from eddybench.analytic import solve_exact
from eddybench.cases import load_case
from eddybench.cases.models import model_of
from eddybench.compare import SolverResult, grade
from eddybench.compare.measure.frames import Meridian
from pytest import approx
from results import (
    quadrilaterals,
)


def on_half_plane(case, count):
    """A at the nodes of a meridian mesh: along −θ, or as (ρ, z, φ)."""
    layers = [np.linspace(inner, outer, count, endpoint=False) for inner, outer in pairwise(case.edges)]
    r, theta = np.meshgrid(
        [*np.concatenate(layers), case.edges[-1]], np.linspace(0, np.pi, 4 * count + 1), indexing="ij"
    )
    points, cells = quadrilaterals(np.stack([r * np.sin(theta), r * np.cos(theta)], axis=-1))
    rho, z = points.T
    A_rho, A_phi, A_z = solve_exact(case).fields(np.column_stack([rho, 0 * rho, z])).A.T
    if case.model == "latitude":
        return SolverResult(points, cells, A=(A_z * rho - A_rho * z) / r.ravel())
    return SolverResult(points, cells, A=np.column_stack([A_rho, A_z, A_phi]))


@pytest.mark.parametrize("model", ["latitude", "maxwell"])
def test_the_curl_on_a_half_plane_converges_to_B(model):
    case = load_case("sphere-wide-gap", {"model": model})
    (study,) = grade(case, [on_half_plane(case, count) for count in (8, 16)]).studies
    assert study.rates["A"] == approx(2, abs=0.1)
    assert study.rates["B"] == approx(1, abs=0.1)
    assert study.levels[-1].errors["B"] < 0.1


def test_a_lone_component_points_along_phi_if_the_models_A_does(monkeypatch):
    case = load_case("sphere-latitude")
    monkeypatch.setattr(type(model_of(case)), "potential_components", (1,))
    frame = Meridian(case, "result")
    points = np.array([[3.0, 0.0, 4.0]])
    a = np.array([[6.0]])
    gradient = np.array([[[5.0], [7.0]]])
    assert frame.vector("A", a, points).tolist() == [[0, 6, 0]]
    # B = (−∂a/∂z, 0, a/ρ + ∂a/∂ρ)
    assert frame.curl(a, gradient, points).tolist() == [[-7, 0, 7]]
