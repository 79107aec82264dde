"""The material force and the tensors' loss, against a plain quadrature of the fields.

The solution integrates only the part of ν that is not Hermitian, so its zero for a Hermitian ν proves nothing alone.
Here the whole of H · conj B is integrated.
"""

from itertools import pairwise

import numpy as np
import pytest
from eddybench.analytic import solve_exact
from eddybench.cases import load_case
from eddybench.cases.geometry import Local
from pytest import approx

HERMITIAN = {
    "symmetric": [[0.05, 0.01], [0.01, 0.04]],
    "complex": [[0.05, "0.01+0.02j"], ["0.01-0.02j", 0.04]],
}
NOT_HERMITIAN = {
    "unsymmetric": [[0.05, 0.02], [-0.01, 0.04]],
    "complex-symmetric": [[0.05, "0.01j"], ["0.01j", 0.04]],
    "lossy": ["0.05+0.01j", "0.04+0.002j"],
}
TENSORS = HERMITIAN | NOT_HERMITIAN | {"diagonal": [0.05, 0.04]}
MACHINES = {
    "linear": {"geometry": "linear", "pole_pairs": None, "wavenumber": 40, "speed": 1},
    "cylinder": {"speed": 20},
    "latitude": {"geometry": "sphere", "model": "latitude", "length": None, "speed": 20, "stator.band": [40, 120]},
    "maxwell": {"geometry": "sphere", "model": "maxwell", "length": None, "speed": 20},
}
PAIRS = [
    *((machine, tensor) for machine in ("linear", "cylinder", "latitude") for tensor in HERMITIAN | NOT_HERMITIAN),
    ("maxwell", "diagonal"),
    ("maxwell", "lossy"),
]


def gauss(first, last):
    x, w = np.polynomial.legendre.leggauss(40)
    half = (last - first) / 2
    return first + half * (x + 1), half * w


def volume_rule(case, inner, outer):
    """Points of one layer at x2 = 0, and the volume that each stands for."""
    x1, dx1 = gauss(inner, outer)
    if case.geometry == "sphere":
        theta, d_theta = gauss(*np.radians(case.stator.band or (0, 180)))
        volumes = 2 * np.pi * np.outer(x1**2 * dx1, np.sin(theta) * d_theta)
    else:
        theta = [np.pi / 2]
        travel = 2 * np.pi * (x1 if case.geometry == "cylinder" else 1 / case.wavenumber)
        volumes = case.length * travel * dx1
    x1, theta = (grid.ravel() for grid in np.meshgrid(x1, theta, indexing="ij"))
    points = case.coordinates.points(Local(x1, np.zeros_like(x1), theta))
    return points, volumes.ravel()


def integral_of_HB(solution):
    """∫ H · conj B dV over all layers, for a single wave along the travel."""
    total = 0
    for inner, outer in pairwise(solution.case.edges):
        points, volumes = volume_rule(solution.case, inner, outer)
        fields = solution.fields(points)
        total += np.vecdot(fields.B, fields.H) @ volumes
    return total


@pytest.mark.parametrize(("machine", "tensor"), PAIRS)
def test_the_tensors_force_and_loss_are_those_of_the_fields(machine, tensor):
    case = load_case("cylinder-wide-gap", MACHINES[machine] | {"layers.rotor.reluctivity": TENSORS[tensor]})
    solution = solve_exact(case)
    result = solution.performance
    HB = integral_of_HB(solution)
    absorbed = approx(HB.imag, abs=1e-10 * HB.real)

    assert 2 * result.force_material / case.fundamental == absorbed
    assert 2 * result.tensor_loss / case.slip_pulsation(1) == absorbed
    assert 2 * result.reactive_field / case.pulsation == approx(HB.real, rel=1e-9)
    if tensor in NOT_HERMITIAN:
        assert abs(HB.imag) > 1e-4 * HB.real
    else:
        assert result.force_material == result.tensor_loss == 0
        assert result.force_lorentz == approx(result.force, rel=1e-10)
