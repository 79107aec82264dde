"""The exact solutions against outside figures, and against mpmath at the extremes."""

import csv
import json

import mpmath as mp
import numpy as np
import pytest
from bessel_oracle import Wave
from eddybench.analytic import solve_exact
from eddybench.cases import MU0, InputError, bundled_cases, load_case
from paths import DATA
from pytest import approx

VALUES = json.loads((DATA / "values.json").read_text())
TEAM30 = list(csv.DictReader((DATA / "team30.csv").read_text().splitlines()))
COMPLEX_TENSOR = [[0.05, "0.005-0.004j"], ["0.0075+0.009j", "0.04+0.002j"]]


def test_every_reference_case_is_bundled():
    assert set(VALUES) <= set(bundled_cases())


@pytest.mark.parametrize("name", VALUES)
@pytest.mark.parametrize("copies", [1, 100], ids=["direct", "interpolated"])
def test_reference_values(name, copies):
    solution = solve_exact(name)
    row = VALUES[name]
    for key in row.keys() - {"points"}:
        assert solution.to_dict()[key] == approx(row[key], rel=1e-9, abs=0), key
    for point in row.get("points", []):
        fields = solution.fields([point["position"]] * copies)
        for key in "AB":
            expected = np.array(point[key]) @ [1, 1j]
            assert np.abs(getattr(fields, key) - expected).max() < 1e-9 * np.abs(expected).max()


@pytest.mark.parametrize("row", TEAM30, ids=lambda row: f"{row['phases']}-{row['speed']}")
def test_team30_series(row):
    name = "team30-three-phase" if row["phases"] == "3" else "team30-single-phase"
    result = solve_exact(load_case(name, {"speed": row["speed"]})).performance
    computed = (result.force, result.voltage, result.loss, result.layer_loss["steel"])
    expected = [float(row[f"exact_{key}"]) for key in ("torque", "voltage", "rotor_loss", "steel_loss")]
    assert computed == approx(expected, rel=1e-7, abs=1e-12)


def assert_matches_mpmath(case, depths):
    """Force and power, and A and B at some x1, both from the formulas and from the interpolant."""
    with mp.workdps(60):
        wave = Wave(case)
        force, power = wave.force_and_power()
        expected = np.array([wave.field(x) for x in depths])
    solution = solve_exact(case)
    result = solution.performance
    assert result.force == approx(force, rel=1e-9, abs=0)
    assert result.force_lorentz + result.force_material == approx(force, rel=1e-9, abs=0)
    assert (result.active_power, result.reactive_power) == approx((power.real, power.imag), rel=1e-9, abs=0)

    points = [[x1, 0] for x1 in depths]
    A = expected[:, 0]
    B = expected[:, 1:]
    for copies in (1, 60):
        fields = solution.fields([points] * copies)
        assert fields.A[0, :, 2] == approx(A, rel=1e-9, abs=0)
        error = np.linalg.norm(fields.B[0, :, :2] - B, axis=1)
        assert (error <= 1e-9 * np.linalg.norm(B, axis=1)).all()


@pytest.mark.parametrize("beta_r", [1e-6, 1e-2, 3, 300, 1e4])
@pytest.mark.parametrize("pole_pairs", [1, 200])
@pytest.mark.parametrize("inner", [0, 0.0985])
@pytest.mark.parametrize("tensor", [[0.05, 0.04], COMPLEX_TENSOR], ids=["real", "complex"])
def test_cylinder_from_no_skin_to_a_thin_one(beta_r, pole_pairs, inner, tensor):
    conductivity = (beta_r / 0.1) ** 2 * 0.04 / MU0 / (2 * np.pi * 3)
    values = {"pole_pairs": pole_pairs, "inner": inner, "layers.rotor.conductivity": conductivity}
    case = load_case("cylinder-anisotropy-a", values | {"layers.rotor.reluctivity": tensor})
    deep_in_skin = 0.1 * (1 - min(0.014, 20 / beta_r))
    assert_matches_mpmath(case, [deep_in_skin, 0.1 - 1e-6, 0.1007])


@pytest.mark.parametrize("name", ["cylinder-anisotropy-a", "cylinder-anisotropy-d", "cylinder-anisotropy-f"])
@pytest.mark.parametrize("slip", [1e-4, 1e-9, -1e-13])
def test_next_to_zero_slip(name, slip):
    assert_matches_mpmath(load_case(name, {"speed": 3 * np.pi * (1 - slip)}), [0.05, 0.1005])


@pytest.mark.parametrize(
    "values",
    [{"frequency": 1e8, "speed": 0}, {"frequency": 0}, {"speed": 100 * np.pi / 15 * (1 - 1e-11)}, {"speed": 60}],
    ids=["thin skin", "brake", "zero slip", "generating"],
)
def test_linear_machine_at_the_extremes(values):
    assert_matches_mpmath(load_case("linear-aluminium-on-iron", values), [0.02499, 0.03])


def test_a_solid_latitude_sphere_near_its_pole():
    case = load_case("sphere-latitude", {"inner": 0, "stator.band": [0, 180]})
    theta = 0.03
    with mp.workdps(40):
        A, _, _ = Wave(case, q=1 / mp.sin(theta)).field(0.044)
    point = 0.044 * np.array([np.sin(theta), 0, np.cos(theta)])
    northward = np.array([-np.cos(theta), 0, np.sin(theta)])
    for copies in (1, 100):
        fields = solve_exact(case).fields([point] * copies)
        assert fields.A[0] == approx(A * northward, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("frequency", "latitude", "maxwell"), [(0.5, 0.245582, 0.163499), (5, 0.682853, 0.809572), (50, 0.335570, 0.458368)]
)
def test_the_two_sphere_models(frequency, latitude, maxwell):
    for model, torque in (("latitude", latitude), ("maxwell", maxwell)):
        solution = solve_exact(load_case("sphere-maxwell", {"frequency": frequency, "model": model}))
        assert solution.performance.force == approx(torque, abs=1e-6)
        assert bool(solution.notes) == (model == "latitude")


def test_synchronous_torque_with_air_alone():
    case = load_case("cylinder-synchronous", {"layers.sleeve.permeability": 1})
    # π μ0 l p² Θ Θr sin δ / sinh(p ln(Rs/Rc))
    expected = np.pi * MU0 * 0.3 * 4 * 500 * 800 * 0.5 / np.sinh(2 * np.log(0.05 / 0.04))
    assert solve_exact(case).performance.force == approx(expected, rel=1e-12)


def test_synchronism_gives_exactly_no_torque_and_no_loss():
    result = solve_exact(load_case("cylinder-anisotropy-f", {"speed": 3 * np.pi})).performance
    assert (result.force, result.loss) == (0, 0)
    # The zero comes from the slip's rounding alone: the next digits of the speed already give both.
    beside = solve_exact(load_case("cylinder-anisotropy-f", {"speed": 3 * np.pi * (1 - 1e-14)})).performance
    assert beside.force > 0
    assert beside.loss > 0


def test_a_band_has_no_reactive_power_and_fields_next_to_the_bore():
    solution = solve_exact("sphere-maxwell-band")
    assert solution.to_dict()["power"] == [approx(27.68744001902236, rel=1e-9), None]
    B = solution.fields([0.052 - 2e-5, 0, 0]).B
    assert B[1] / MU0 == approx(1j * 1000 / 0.052, rel=0.02)  # H2 = i m Θ / r on the bore
    with pytest.raises(InputError, match="move the point"):
        solution.fields([0.052, 0, 0])


def test_the_axis_of_a_solid_rotor():
    isotropic = solve_exact(load_case("cylinder-anisotropy-a", {"inner": 0, "pole_pairs": 1}))
    on_axis, beside = isotropic.fields([[0, 0], [1e-9, 1e-9]]).B
    assert on_axis == approx(beside, rel=1e-9)
    singular = solve_exact(load_case("cylinder-harmonics", {"inner": 0})).fields([0, 0])
    assert np.abs(singular.A).max() < 1e-30
    assert np.isnan(singular.B).any()


@pytest.mark.parametrize("points", [[0.01, 0], [0.07, 0], [np.nan, 0.04], [[1, 2, 3, 4]], "text"])
def test_points_that_have_no_field_are_refused(points):
    with pytest.raises(InputError, match="point"):
        solve_exact("cylinder-wide-gap").fields(points)


def test_fields_keep_the_shape_of_the_points():
    solution = solve_exact("cylinder-wide-gap")
    assert solution.fields(np.full((4, 5, 2), 0.03)).J.shape == (4, 5, 3)
    assert solution.fields(np.empty((0, 3))).B.shape == (0, 3)
