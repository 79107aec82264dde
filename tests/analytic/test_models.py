"""Each model answers for itself, from one row of the table."""

import ast
import subprocess
import sys

import numpy as np
import pytest
from eddybench.analytic import solve_exact, solve_transient
from eddybench.analytic.curve import performance_curve
from eddybench.analytic.models import EXPANSIONS
from eddybench.analytic.planar import Planar
from eddybench.cases import load_case
from eddybench.cases.geometry import GEOMETRIES
from eddybench.cases.models import MODELS
from paths import ROOT
from pytest import approx
from thin_shells import RAMP, SHORT, machine

SHARED_MODULES = [path for path in sorted((ROOT / "analytic").glob("*.py")) if path.stem not in {*MODELS, "models"}]


def test_every_model_has_an_expansion():
    assert EXPANSIONS.keys() == MODELS.keys()


def branches(source):
    """The words in some code by which it could tell one model or geometry from another."""
    words = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Constant) and node.value in {*MODELS, *GEOMETRIES}:
            words.add(node.value)
        if isinstance(node, ast.Attribute) and node.attr in {"model", "curved", "meridian", "band", "degree"}:
            words.add(node.attr)
        if isinstance(node, ast.ImportFrom) and node.module in MODELS:
            words.add(node.module)
    return words


def test_no_shared_module_tells_the_models_apart():
    for path in SHARED_MODULES:
        assert branches(path.read_text("utf-8")) == set(), path.name


@pytest.mark.parametrize("line", ["case.model", "case.geometry == 'sphere'", "from .maxwell import Maxwell"])
def test_a_branch_is_seen(line):
    assert branches(line)


def test_a_row_of_the_table_gives_all_of_a_models_answers(monkeypatch):
    class Marked(Planar):
        def notes(self):
            return ["marked"]

        @staticmethod
        def shell_waves(case):
            return Planar.shell_waves(case).take(slice(1))

        @staticmethod
        def degrees(waves):
            return [7] * len(waves)

    monkeypatch.setitem(EXPANSIONS, "planar", Marked)
    case = machine("cylinder")
    assert solve_exact(case).to_dict()["notes"] == ["marked"]
    (constant,) = solve_transient(case, RAMP, SHORT).time_constants
    assert constant.degree == 7


@pytest.mark.parametrize(
    ("name", "note"),
    [("sphere-latitude", "not a solution of Maxwell's"), ("sphere-maxwell-band", "unbounded at the edges")],
)
def test_a_model_gives_its_own_note(name, note):
    (given,) = solve_exact(name).notes
    assert note in given


@pytest.mark.parametrize("name", ["cylinder-harmonics", "linear-carriage", "sphere-maxwell"])
def test_a_curve_is_its_points_solved_one_by_one(name):
    cases = [load_case(name, {"speed": speed, "frequency": 10 + speed}) for speed in (0, 3, 40)]
    for case, on_curve in zip(cases, performance_curve(cases), strict=True):
        alone = solve_exact(case).performance
        for key in ("force", "layer_loss", "active_power", "reactive_power"):
            assert getattr(on_curve, key) == approx(getattr(alone, key), rel=1e-10)


def test_a_winding_at_many_points_is_the_same_as_at_few():
    """Many points take the interpolant and the FFT; few take the formulas and the plain sum."""
    solution = solve_exact("team30-three-phase")
    angle = np.linspace(0, 2 * np.pi, 2000)
    points = 0.0321 * np.column_stack([np.cos(angle), np.sin(angle)])
    many = solution.fields(points)
    few = solution.fields(points[::100])
    assert np.abs(many.A[::100] - few.A).max() < 1e-9 * np.abs(few.A).max()
    assert np.abs(many.B[::100] - few.B).max() < 1e-7 * np.abs(few.B).max()


def test_the_exact_solutions_load_without_scipy():
    code = "import sys, eddybench.analytic; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], timeout=60).returncode == 0
