"""The solver by itself: its force methods and balances."""

import csv

import numpy as np
import pytest
from eddybench.analytic import solve_exact
from eddybench.cases import InputError, load_case
from eddybench.cases.methods import METHODS
from eddybench.fem import FemSolution, solve_fem
from eddybench.fem.models.planar import Planar
from eddybench.meshes import mesh_ladder
from paths import DATA
from pytest import approx

TEAM30 = list(csv.DictReader((DATA / "team30.csv").read_text().splitlines()))
SHELL = {"layers": [{"name": "gap", "outer": 0.06}], "inner": 0.05, "rotor.sheet_conductance": 3e4, "speed": 20}
OUTSIDE = [{"name": "can", "outer": 0.063, "conductivity": 1e6, "permeability": "3-1j", "stationary": True}]
CASES = {
    "linear": load_case("linear-carriage"),
    "cylinder": load_case("cylinder-wide-gap", {"speed": 30}),
    "synchronous": load_case("cylinder-synchronous"),
    "sheet": load_case("cylinder-wide-gap", SHELL | {"rotor.sheet_thickness": 0.01}),
    "can": load_case("cylinder-wide-gap", {"layers": load_case("cylinder-wide-gap").to_dict()["layers"] + OUTSIDE}),
    "latitude": load_case("sphere-latitude", {"layers.rotor.reluctivity": [[0.06, 0.02], [0.005, 0.05]]}),
    "maxwell": load_case("sphere-wide-gap", {"layers.rotor.permeability": [4, "6-1j"]}),
    "shell": load_case("sphere-thin-shell"),
}


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("order", [1, 2])
def test_all_six_force_methods_converge(name, order):
    case = CASES[name]
    exact = solve_exact(case).performance
    meshes = mesh_ladder(case, 6 - order, order=order, sector=True, quadrilaterals=True)
    coarse, fine = (solve_fem(case, mesh, order=order) for mesh in meshes[-3::2])
    assert set(fine.forces) == set(METHODS)
    for method in METHODS:
        before, after = (abs(solution.forces[method] / exact.force - 1) for solution in (coarse, fine))
        rate = order if method in ("stress", "power") else 2 * order  # a contour sees B's own error
        assert after < max(before / 4 ** (rate - 0.3), 0.02 * 10.0 ** (-2 * order)), method
        assert after < {1: 0.02, 2: 5e-4}[order], method
    found = fine.performance
    for key in (
        "force_lorentz",
        "force_material",
        "loss",
        "active_power",
        "reactive_power",
        "tensor_loss",
        "reactive_core",
    ):
        scale = abs(exact.force) if key.startswith("force") else abs(exact.active_power)
        assert getattr(found, key) == approx(
            getattr(exact, key), rel=0.3 * 0.01**order, abs=0.3 * 0.01**order * scale
        ), key


@pytest.mark.parametrize("name", [*CASES, "team30-three-phase"])
def test_the_power_balance(name):
    result = solve_fem(CASES.get(name) or load_case(name, {"speed": 200})).performance
    assert result.active_power == approx(result.loss + result.mechanical_power + result.tensor_loss, rel=1e-5)
    assert result.reactive_power == approx(result.reactive_field + result.reactive_core, rel=1e-7)


def test_the_lorentz_force_alone_misses_the_material_part():
    found, exact = solve_fem("cylinder-anisotropy-e").performance, solve_exact("cylinder-anisotropy-e").performance
    assert 1 - found.force_lorentz / exact.force == approx(0.0862, abs=1e-4)


class Lopsided(Planar):
    """A planted mistake: the lower corner of each tensor is lost."""

    def reluctivity(self, patch):
        return super().reluctivity(patch) * np.triu(np.ones((2, 2)))[..., None, None]


@pytest.mark.parametrize(("name", "values"), [("cylinder-anisotropy-f", {}), ("team30-three-phase", {"speed": 200})])
def test_a_hermitian_tensor_bears_no_force_and_takes_no_power(name, values):
    """Both zeros are integrated, and so a tensor that is not Hermitian shows in them."""
    case = load_case(name, values)
    rotor = f"layers.{case.layers[0].name}"
    case = case.with_values({f"{rotor}.reluctivity": [[0.06, "0.01+0.02j"], ["0.01-0.02j", 0.05]]})
    (mesh,) = mesh_ladder(case, 1, order=2, sector=True, quadrilaterals=True)
    right = solve_fem(case, mesh).performance
    assert right.force_material == approx(0, abs=1e-12 * abs(right.force))
    assert right.tensor_loss == approx(0, abs=1e-12 * right.active_power)
    wrong = FemSolution(mesh, Lopsided(case, 2)).performance
    assert abs(wrong.force_material) > 1e-4 * abs(wrong.force)
    assert abs(wrong.tensor_loss) > 1e-4 * wrong.active_power


def assert_team30(row, solve):
    case = load_case("team30-three-phase" if row["phases"] == "3" else "team30-single-phase", {"speed": row["speed"]})
    result = solve(case).performance
    computed = (result.force, result.voltage, result.loss, result.layer_loss["steel"])
    expected = [float(row[f"exact_{key}"]) for key in ("torque", "voltage", "rotor_loss", "steel_loss")]
    assert computed == approx(expected, rel=1e-4, abs=0 if expected[0] else 1e-6)


def on_a_coarse_mesh_of_order_four(case):
    (mesh,) = mesh_ladder(case, 1, order=4, sector=True, quadrilaterals=True)
    return solve_fem(case, mesh, order=4, batched=True)


@pytest.mark.parametrize("row", TEAM30, ids=lambda row: f"{row['phases']}-{row['speed']}")
def test_team30_with_the_moving_rotor_in_one_solve(row):
    assert_team30(row, on_a_coarse_mesh_of_order_four)


@pytest.mark.parametrize("phases", ["1", "3"])
def test_team30_at_its_highest_speed_on_the_default_mesh(phases):
    rows = [row for row in TEAM30 if row["phases"] == phases]
    assert_team30(max(rows, key=lambda row: float(row["speed"])), solve_fem)


@pytest.mark.exhaustive
@pytest.mark.parametrize("row", TEAM30, ids=lambda row: f"{row['phases']}-{row['speed']}")
def test_team30_at_every_speed_on_the_default_mesh(row):
    assert_team30(row, solve_fem)


@pytest.mark.parametrize("values", [{}, {"inner": 0, "pole_pairs": 3}, {"speed": 20 * np.pi}])
def test_a_sector_gives_what_the_whole_section_does(values):
    case = load_case("cylinder-wide-gap", values)
    whole, sector = (
        solve_fem(case, mesh_ladder(case, 2, order=3, family="structured", sector=part)[1], order=3)
        for part in (False, True)
    )
    assert whole.unknowns > 3 * sector.unknowns
    assert sector.performance.force == approx(whole.performance.force, rel=1e-10)


def test_what_the_solver_refuses():
    with pytest.raises(InputError, match="orders 1 to 2"):
        solve_fem("sphere-maxwell", order=3)
    with pytest.raises(InputError, match="other dimensions"):
        solve_fem("cylinder-wide-gap", mesh_ladder("cylinder-solid-rotor", 1)[0])
    with pytest.raises(InputError, match="arkkio"):
        solve_fem("cylinder-wide-gap").force("maxwell")
