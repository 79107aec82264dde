"""NGSolve, GetDP and FreeFEM, driven by `eddybench grade --run`."""

import importlib.util
import os
import shlex
import shutil
import sys

import pytest
from paths import ROOT

SOLVERS = ROOT / "examples" / "solvers"
INSTALLED = {
    "ngsolve": importlib.util.find_spec("ngsolve"),
    "getdp": shutil.which("getdp"),
    "freefem": shutil.which("FreeFem++-nw"),
}
ALL = "{mesh} {result} {case} {values} {order}"
SHEET = ("--set", "rotor.sheet_conductance=3e4", "--set", "speed=3")


def command(solver, placeholders="{mesh} {result}"):
    if not INSTALLED[solver]:
        (pytest.fail if os.environ.get("EDDYBENCH_REQUIRE_ALL") == "1" else pytest.skip)(f"{solver} is not installed")
    return f"{shlex.join([sys.executable, str(SOLVERS / f'{solver}_solver.py')])} {placeholders}"


@pytest.fixture(autouse=True)
def without_pictures(monkeypatch):
    monkeypatch.setattr("eddybench.compare.Report.write", lambda report, folder: folder)


@pytest.mark.parametrize(
    ("solver", "placeholders", "arguments", "order", "error"),
    [
        *((solver, "{mesh} {result}", ["cylinder-wide-gap"], 1, 1e-2) for solver in INSTALLED),
        *((solver, ALL, ["cylinder-anisotropy-g", *SHEET], 1, 1e-2) for solver in ("getdp", "freefem")),
        ("ngsolve", ALL, ["cylinder-wide-gap", *SHEET, "--set", "stator.harmonics=[{order=-2, mmf=200}]"], 2, 1e-5),
        ("ngsolve", ALL, ["team30-three-phase", "--set", "speed=200"], 1, 1e-2),
    ],
)
def test_passes(cli, solver, placeholders, arguments, order, error):
    outcome = cli("grade", *arguments, "--run", command(solver, placeholders), "--order", order, "--json")
    assert outcome.status == 0, outcome.stdout + outcome.stderr
    (study,) = outcome.json["studies"]
    assert study["rates"]["B"] == pytest.approx(order, abs=0.25)
    assert max(study["levels"][-1]["errors"][key] for key in ("torque", "loss")) < error


@pytest.mark.parametrize(
    ("solver", "arguments", "cause"),
    [
        ("ngsolve", ["linear-aluminium-on-iron"], "the geometry 'linear'"),
        ("ngsolve", ["cylinder-wide-gap", "--order", 3], "cells other than triangles of order 1 or 2"),
        ("getdp", ["cylinder-harmonics"], "stator harmonics"),
        ("getdp", ["cylinder-wide-gap", "--mesh-format", "msh4"], "a mesh format other than msh2"),
        ("freefem", ["team30-three-phase"], "winding belts"),
        ("freefem", ["cylinder-wide-gap", "--order", 2], "elements or meshes above order 1"),
    ],
)
def test_refuses_what_it_does_not_cover(cli, solver, arguments, cause):
    outcome = cli("grade", *arguments, "--run", command(solver))
    assert outcome.status == 2
    assert f"does not cover {cause}" in outcome.stderr
