"""Every name, argument, flag and JSON key of every release still works."""

import importlib

import public_surface
import pytest
from eddybench import compare, fem
from paths import ROOT

KEYS = {run: public_surface.released(f"{run}: ") for run in public_surface.RUNS}
FLAGS = public_surface.released("eddybench ")
NAMES = public_surface.released().difference(FLAGS, *KEYS.values())


def test_the_released_names_and_arguments_remain():
    assert {"compare.grid_index.gci", "compare.readers.read_result", "fem.solve_fem(order=2)"} <= NAMES
    assert NAMES - set(public_surface.names()) == set()


def test_a_changed_argument_is_seen(monkeypatch):
    monkeypatch.setattr(fem, "solve_fem", lambda case, grid=None, *, order=1: None)
    lost = NAMES - set(public_surface.names())
    assert lost == {"fem.solve_fem(1: mesh)", "fem.solve_fem(mesh=…)", "fem.solve_fem(order=2)"}


def test_the_documented_modules_need_no_import_of_their_own():
    assert compare.grid_index.gci is compare.gci
    assert callable(compare.readers.read_result)


def test_the_released_flags_remain():
    assert "eddybench grade --values" in FLAGS
    assert FLAGS - set(public_surface.flags()) == set()


@pytest.mark.parametrize("run", [run for run in public_surface.RUNS if run != "published"])
def test_the_released_json_keys_remain(run):
    """Those of `published` are checked with its figures, which take long."""
    assert KEYS[run]
    assert KEYS[run] - public_surface.json_keys(run) == set()


def test_a_lost_json_key_is_seen(monkeypatch):
    whole = compare.Level.to_dict
    monkeypatch.setattr(compare.Level, "to_dict", lambda level: {k: v for k, v in whole(level).items() if k != "h"})
    assert KEYS["validate-band"] - public_surface.json_keys("validate-band") == {"validate-band: studies[].levels[].h"}


@pytest.mark.parametrize("folder", ["cases", "analytic", "meshes", "fem", "compare"])
def test_every_public_name_is_in_the_manual(folder):
    manual = (ROOT / "docs" / "api.md").read_text("utf-8")
    assert [name for name in importlib.import_module(f"eddybench.{folder}").__all__ if f"`{name}" not in manual] == []
