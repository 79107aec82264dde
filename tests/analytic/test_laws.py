"""Laws that need no reference number, on seeded random stacks."""

import numpy as np
import pytest
from eddybench.analytic import solve_exact
from eddybench.cases import Case, load_case
from eddybench.cases.geometry import Local
from machines import random_case
from pytest import approx

WOUND = {"pole_pairs": 2, "speed": 90, "exterior": "iron", "stator.mmf": 300, "layers.stator.conductivity": 1e5}
LINEAR_WOUND = load_case("team30-single-phase").to_dict() | {"geometry": "linear", "wavenumber": 40, "speed": 4}
del LINEAR_WOUND["pole_pairs"]
CASES = [random_case(seed) for seed in range(48)]
CASES += [load_case("team30-three-phase", WOUND), Case(**LINEAR_WOUND), load_case("cylinder-synchronous")]
each_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)


def points_at(case, x1):
    x1 = np.atleast_1d(x1).astype(float)
    return Local(x1, np.full(len(x1), 0.2 / case.fundamental), np.full(len(x1), 1.4))


def curl(solution, name, point, layer, step):
    """By central differences of order 4."""
    offsets = np.array([-2, -1, 1, 2])[:, None, None] * step * np.eye(3)
    values = getattr(solution.fields(point + offsets, layer), name)
    d = np.tensordot([1, -8, 8, -1], values, 1) / (12 * step)
    return np.array([d[1, 2] - d[2, 1], d[2, 0] - d[0, 2], d[0, 1] - d[1, 0]]), np.abs(d).max()


@each_case
def test_the_fields_satisfy_the_equations(case):
    solution, geometry = solve_exact(case), case.coordinates
    for index, (inner, outer) in enumerate(zip(case.edges, case.edges[1:], strict=False)):
        at, step = points_at(case, inner + 0.7 * (outer - inner)), 1e-4 * case.edges[-1]
        point = geometry.points(at)[0]
        fields = solution.fields(point)
        # The latitude model has no B_θ, and only the θ component of Ampère's law.
        kept = ([0, 1], [2]) if case.model == "latitude" else ([0, 1, 2], [0, 1, 2])
        for (of, gives), components in zip((("A", fields.B), ("H", fields.J)), kept, strict=True):
            found, scale = curl(solution, of, point, index, step)
            residual = geometry.to_local((found - gives)[:, None], at)[components]
            assert np.abs(residual).max() < (3e-3 if case.layers[index].belts else 1e-5) * scale


@each_case
def test_the_interface_conditions(case):
    solution, geometry = solve_exact(case), case.coordinates
    for index, edge in enumerate(case.edges[1:-1]):
        at = points_at(case, [edge, edge])
        fields = solution.fields(geometry.points(at), [index, index + 1])
        A, H = (geometry.to_local(field.T, at) for field in (fields.A, fields.H))
        assert np.abs(np.diff(A)).max() < 1e-10 * np.abs(A).max()
        assert np.abs(np.diff(H[1:])).max() < 1e-9 * np.abs(H).max()


@each_case
def test_force_and_power_balance(case):
    result = solve_exact(case).performance
    forces = abs(result.force_lorentz) + abs(result.force_material)
    assert result.force == approx(result.force_lorentz + result.force_material, abs=1e-10 * forces)
    parts = [result.loss, result.mechanical_power, result.tensor_loss]
    assert result.active_power == approx(sum(parts), abs=1e-10 * np.abs(parts).sum())
    if not case.sharp_band:
        assert result.reactive_power == approx(result.reactive_field + result.reactive_core, rel=1e-10)
    if all(layer.hermitian for layer in case.layers):
        assert result.force_material == 0


@each_case
def test_splitting_a_layer_changes_nothing(case):
    data = case.to_dict()
    cut = case.inner + 0.83 * (case.edges[1] - case.inner)
    data["layers"].insert(0, data["layers"][0] | {"name": "part", "outer": cut})
    whole, split = solve_exact(case), solve_exact(Case(**data))
    for key in ("force", "loss", "active_power", "reactive_power"):
        assert (getattr(split.performance, key) or 0) == approx(getattr(whole.performance, key) or 0, rel=1e-10)
    points = case.coordinates.points(points_at(case, np.linspace(case.inner, case.edges[case.gap], 70)[1:]))
    for one, other in zip(whole.fields(points), split.fields(points), strict=True):
        assert np.abs(one - other).max() <= 1e-9 * np.abs(one).max()


@pytest.mark.parametrize("seed", range(0, 24, 4))
def test_a_large_cylinder_tends_to_the_linear_machine(seed):
    linear, errors = random_case(seed), []
    for pole_pairs in (100, 1000):
        data, radius = linear.to_dict(), pole_pairs / linear.wavenumber
        shift = radius - linear.edges[-1]
        data |= {"geometry": "cylinder", "pole_pairs": pole_pairs, "wavenumber": None, "inner": linear.inner + shift}
        data["speed"] = linear.speed / radius
        for layer in data["layers"]:
            layer["outer"] += shift
        force = solve_exact(Case(**data)).performance.force / radius / pole_pairs
        errors.append(abs(force / solve_exact(linear).performance.force - 1))
    assert errors[1] < 5e-3
    assert errors[0] / errors[1] == approx(10, rel=0.1)


@pytest.mark.parametrize("case", CASES[:8], ids=lambda case: case.name)
def test_a_layer_continues_past_its_face(case):
    """The continued field goes on to satisfy the layer's own equation."""
    edge, size = case.edges[case.gap], case.edges[-1]
    at, solution = points_at(case, edge + 0.002 * size), solve_exact(case)
    point = case.coordinates.points(at)[0]
    found, scale = curl(solution, "H", point, case.gap - 1, 1e-4 * size)
    residual = case.coordinates.to_local((found - solution.fields(point, case.gap - 1).J)[:, None], at)[2]
    assert abs(residual) < 1e-5 * scale


def test_a_thick_sheet_is_a_layer_under_short_skin_depths():
    values = {"inner": 0.0249, "layers": [{"name": "gap", "outer": 0.035}], "frequency": 2e4, "wavenumber": 0.5}
    rotor = {"sheet_conductance": 3.5e7 * 1e-3, "sheet_thickness": 1e-3}
    sheet = load_case("linear-aluminium-on-iron", values | {"rotor": rotor})
    plate = {"name": "plate", "outer": 0.0249, "conductivity": 3.5e7}
    layer = load_case("linear-aluminium-on-iron", values | {"inner": 0.0239, "layers": [plate, *values["layers"]]})
    assert solve_exact(sheet).performance.loss == approx(solve_exact(layer).performance.loss, rel=1e-6)
