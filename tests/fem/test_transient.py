"""The thin shell in time, by finite elements."""

import numpy as np
import pytest
from eddybench.analytic import solve_exact, solve_transient
from eddybench.cases import InputError
from eddybench.fem import modes, solve_fem, solve_fem_transient
from eddybench.meshes import mesh_ladder
from thin_shells import GAP, RAMP, SHELL, SHORT, machine


def error(result, reference):
    pairs = ((result.torque, reference.torque), (result.loss, reference.loss))
    return max(np.abs(a - b).max() / np.abs(b).max() for a, b in pairs)


def rates(errors):
    return np.log2(np.divide(errors[:-1], errors[1:]))


@pytest.mark.parametrize(("scheme", "rate", "final"), [("backward-euler", 1, 2e-2), ("sdirk2", 2, 1e-4)])
def test_fem_converges_at_the_rate_of_its_scheme(scheme, rate, final):
    case = machine("sphere", stator={"mmf": 1000})
    mesh, exact = mesh_ladder(case, 3, order=2, family="structured")[-1], solve_transient(case, RAMP, SHORT)
    runs = [solve_fem_transient(case, RAMP, SHORT, mesh, scheme=scheme, step=0.1 / n) for n in (16, 32, 64)]
    errors = [error(run, exact) for run in runs]
    assert rates(errors) == pytest.approx(rate, abs=0.15)
    assert errors[-1] < final


@pytest.mark.parametrize("name", ["sphere", "degree", "band", "cylinder", "linear"])
def test_fem_agrees_on_every_machine_from_synchronism(name):
    case = machine(name)
    law, mesh = ([0, 0.1, 0.3], [case.synchronous_speed, 0, 25]), mesh_ladder(case, 1, order=2, family="structured")[0]
    assert error(solve_fem_transient(case, law, SHORT, mesh), solve_transient(case, law, SHORT)) < 1e-2


def layered(name, thickness):
    shell = {"name": "shell", "outer": 0.9 + thickness, "conductivity": 1e5 / thickness}
    return machine(name, stator={"mmf": 1000}, rotor={}, layers=[shell, GAP])


@pytest.mark.parametrize("name", ["sphere", "linear"])
def test_a_thinning_layer_tends_to_the_sheet(name):
    sheet = solve_transient(machine(name, stator={"mmf": 1000}), RAMP, [0, *SHORT])
    steady, stepped = [], []
    for thickness in (0.004, 0.002, 0.001):
        case = layered(name, thickness)
        steady.append(abs(solve_exact(case.with_values({"speed": 5})).performance.force / sheet.torque[0] - 1))
        stepped.append(error(solve_fem_transient(case, RAMP, [0, *SHORT], step=5e-4), sheet))
    for errors in (steady, stepped):
        assert rates(errors) == pytest.approx(1, abs=0.15)
        assert errors[-1] < 1e-2


@pytest.mark.parametrize(
    ("case", "options", "cause"),
    [
        (machine("belts"), {}, "no belts"),
        (machine("linear", rotor={}), {}, "nothing conducts"),
        (machine("linear", rotor={"mmf": 1}), {}, "rotor.mmf"),
        (machine("linear"), {"scheme": "euler"}, "backward-euler"),
        (machine("linear"), {"step": 0}, "positive"),
        (machine("linear"), {"step": 1e-12}, "past the limit"),
        (machine("linear"), {"mesh": mesh_ladder(SHELL, 1, family="structured")[0]}, "other dimensions"),
    ],
)
def test_fem_refusals(case, options, cause):
    with pytest.raises(InputError, match=cause):
        solve_fem_transient(case, RAMP, SHORT, **options)


def test_the_modes_stand_for_the_whole_system(monkeypatch):
    case = layered("cylinder", 0.09).with_values({"speed": -3000})
    mesh = mesh_ladder(case, 1, order=2, family="structured")[0]
    whole, result = solve_fem(case, mesh).performance, solve_fem_transient(case, lambda t: -3000, [0, 0.01], mesh)
    assert result.loss == pytest.approx([whole.loss] * 2, rel=1e-7)
    monkeypatch.setattr(modes, "MODES", 6)
    with pytest.raises(InputError, match="more than 6 modes"):
        solve_fem_transient(case, lambda t: -3000, [0], mesh)
