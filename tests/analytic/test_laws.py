"""Laws that need no reference number, on seeded random stacks."""

from itertools import pairwise

import numpy as np
import pytest
from eddybench.analytic import solve_exact
from eddybench.cases import Case, load_case
from eddybench.cases.geometry import Local
from machines import random_case
from pytest import approx

# A winding with all that it can be joined by: a bore's source, and a conductor that stands still.
BUSY_WINDING = {
    "pole_pairs": 2,
    "speed": 90,
    "exterior": "iron",
    "stator.mmf": 300,
    "layers.stator.conductivity": 1e5,
}
LINEAR_WINDING = {"geometry": "linear", "pole_pairs": None, "wavenumber": 40, "speed": 4}
CASES = [
    *map(random_case, range(48)),
    load_case("team30-three-phase", BUSY_WINDING),
    load_case("team30-single-phase", LINEAR_WINDING),
    load_case("cylinder-synchronous"),
]
each_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)


def points_at(case, x1):
    """Local points across the layers, on no line of symmetry."""
    x1 = np.atleast_1d(x1).astype(float)
    x2 = np.full(len(x1), 0.2 / case.fundamental)
    colatitude = np.full(len(x1), 1.4)
    return Local(x1, x2, colatitude)


def curl_residual(solution, of, gives, x1, layer):
    """The size of each local component of (curl `of` − `gives`), as a share of the largest derivative.

    The derivatives are central differences of order 4.
    """
    case = solution.case
    at = points_at(case, x1)
    point = case.coordinates.points(at)[0]
    step = 1e-4 * case.edges[-1]
    offsets = np.multiply.outer([-2, -1, 1, 2], step * np.eye(3))
    values = getattr(solution.fields(point + offsets, layer), of)
    d = np.tensordot([1, -8, 8, -1], values, 1) / (12 * step)  # d[i, j] = ∂F_j/∂x_i
    curl = np.array([d[1, 2] - d[2, 1], d[2, 0] - d[0, 2], d[0, 1] - d[1, 0]])
    residual = curl - getattr(solution.fields(point, layer), gives)
    local = case.coordinates.to_local(residual[:, None], at)[:, 0]
    return np.abs(local) / np.abs(d).max()


@each_case
def test_the_fields_satisfy_the_equations(case):
    solution = solve_exact(case)
    for index, (inner, outer) in enumerate(pairwise(case.edges)):
        x1 = inner + 0.7 * (outer - inner)
        of_flux = curl_residual(solution, "A", "B", x1, index)
        of_current = curl_residual(solution, "H", "J", x1, index)
        if case.model == "latitude":
            # It has no B_θ, and only the θ component of Ampère's law.
            of_flux = of_flux[:2]
            of_current = of_current[2:]
        # The belts' J is a step, which the series only approaches.
        tolerance = 3e-3 if case.layers[index].belts else 1e-5
        assert of_flux.max() < tolerance
        assert of_current.max() < tolerance


@pytest.mark.parametrize("case", CASES[:8], ids=lambda case: case.name)
def test_a_layer_satisfies_its_own_equation_past_its_face(case):
    in_gap = case.edges[case.gap] + 0.002 * case.edges[-1]
    residual = curl_residual(solve_exact(case), "H", "J", in_gap, case.gap - 1)
    assert residual[2] < 1e-5


@each_case
def test_the_interface_conditions(case):
    solution = solve_exact(case)
    geometry = case.coordinates
    for index, edge in enumerate(case.edges[1:-1]):
        at = points_at(case, [edge, edge])
        both_sides = solution.fields(geometry.points(at), [index, index + 1])
        A = geometry.to_local(both_sides.A.T, at)
        H = geometry.to_local(both_sides.H.T, at)
        assert np.abs(np.diff(A)).max() < 1e-10 * np.abs(A).max()
        assert np.abs(np.diff(H[1:])).max() < 1e-9 * np.abs(H).max()


@each_case
def test_force_and_power_balance(case):
    result = solve_exact(case).performance
    forces = [result.force_lorentz, result.force_material]
    assert result.force == approx(sum(forces), abs=1e-10 * np.abs(forces).sum())
    powers = [result.loss, result.mechanical_power, result.tensor_loss]
    assert result.active_power == approx(sum(powers), abs=1e-10 * np.abs(powers).sum())
    if not case.sharp_band:
        assert result.reactive_power == approx(result.reactive_field + result.reactive_core, rel=1e-10)


@each_case
def test_splitting_a_layer_changes_nothing(case):
    data = case.to_dict()
    cut = case.inner + 0.83 * (case.edges[1] - case.inner)
    data["layers"].insert(0, data["layers"][0] | {"name": "part", "outer": cut})
    whole = solve_exact(case)
    split = solve_exact(Case(**data))
    keys = ["force", "loss", "active_power"]
    if not case.sharp_band:
        keys.append("reactive_power")
    for key in keys:
        assert getattr(split.performance, key) == approx(getattr(whole.performance, key), rel=1e-10)

    in_rotor = np.linspace(case.inner, case.edges[case.gap], 70)[1:]
    points = case.coordinates.points(points_at(case, in_rotor))
    for one, other in zip(whole.fields(points), split.fields(points), strict=True):
        assert np.abs(one - other).max() <= 1e-9 * np.abs(one).max()


def rolled_up(linear, pole_pairs):
    """The cylinder whose bore holds so many of a linear machine's wavelengths."""
    radius = pole_pairs / linear.wavenumber
    shift = radius - linear.edges[-1]
    data = linear.to_dict() | {
        "geometry": "cylinder",
        "pole_pairs": pole_pairs,
        "wavenumber": None,
        "inner": linear.inner + shift,
        "speed": linear.speed / radius,
    }
    for layer in data["layers"]:
        layer["outer"] += shift
    return Case(**data)


@pytest.mark.parametrize("seed", range(0, 24, 4))
def test_a_large_cylinder_tends_to_the_linear_machine(seed):
    linear = random_case(seed)
    expected = solve_exact(linear).performance.force
    errors = []
    for pole_pairs in (100, 1000):
        cylinder = rolled_up(linear, pole_pairs)
        torque = solve_exact(cylinder).performance.force
        force_per_wavelength = torque / cylinder.edges[-1] / pole_pairs
        errors.append(abs(force_per_wavelength / expected - 1))
    assert errors[1] < 5e-3
    assert errors[0] / errors[1] == approx(10, rel=0.1)


def test_a_thick_sheet_is_a_layer_under_short_skin_depths():
    gap = {"name": "gap", "outer": 0.035}
    plate = {"name": "plate", "outer": 0.0249, "conductivity": 3.5e7}
    rotor = {"sheet_conductance": 3.5e7 * 1e-3, "sheet_thickness": 1e-3}
    machine = load_case("linear-aluminium-on-iron", {"frequency": 2e4, "wavenumber": 0.5})
    sheet = machine.with_values({"inner": 0.0249, "layers": [gap], "rotor": rotor})
    layer = machine.with_values({"inner": 0.0239, "layers": [plate, gap]})
    assert solve_exact(sheet).performance.loss == approx(solve_exact(layer).performance.loss, rel=1e-6)
