"""gmsh meshes our drawings whatever the caller has done with it, and leaves the caller alone."""

import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from eddybench.cases import InputError
from eddybench.meshes import drawing, mesh_ladder
from eddybench.meshes.ladder import usable_family
from optional import require
from user_meshes import gmsh_session

OPTIONS = {"Mesh.SubdivisionAlgorithm": 1, "Mesh.ElementOrder": 2, "Mesh.RecombineAll": 1, "Mesh.MeshSizeFactor": 0.3}


def fresh_mesh(family):
    require(not drawing.why_unavailable(), "gmsh")
    drawing._run_gmsh.cache_clear()
    return mesh_ladder("cylinder-wide-gap", 1, family=family)[0]


@pytest.mark.parametrize("family", ["gmsh", "free"])
def test_a_callers_session_neither_changes_our_meshes_nor_is_changed(family):
    alone = fresh_mesh(family)
    with gmsh_session() as gmsh:
        gmsh.model.add("theirs")
        gmsh.model.geo.addPoint(1, 2, 3)
        gmsh.model.geo.synchronize()
        for name, value in OPTIONS.items():
            gmsh.option.setNumber(name, value)
        beside = fresh_mesh(family)
        assert gmsh.model.list() == ["", "theirs"]
        assert gmsh.model.getEntities() == [(0, 1)]
        assert {name: gmsh.option.getNumber(name) for name in OPTIONS} == OPTIONS
    assert beside.family == family
    assert np.array_equal(beside.cells, alone.cells)
    assert np.array_equal(beside.vertices, alone.vertices)


def test_a_users_saved_options_change_nothing(tmp_path, monkeypatch):
    plain = fresh_mesh("free")
    for name in (".gmshrc", ".gmsh-options"):
        (tmp_path / name).write_text("Mesh.SubdivisionAlgorithm = 1;\n")
    monkeypatch.setenv("GMSH_HOME", str(tmp_path))
    assert np.array_equal(fresh_mesh("free").cells, plain.cells)


@pytest.mark.skipif(not hasattr(signal, "SIGHUP"), reason="needs POSIX signals")
@pytest.mark.parametrize(
    ("action", "survives"),
    [
        ("from eddybench.meshes import mesh_ladder; mesh_ladder('cylinder-wide-gap', 1)", True),
        ("import gmsh; gmsh.initialize(interruptible=False)", False),
    ],
)
def test_the_callers_signal_handlers_still_run(action, survives):
    """Python's own record of the handlers does not show what gmsh does to them, so the signals are sent."""
    require(not drawing.why_unavailable(), "gmsh")
    code = f"""
import signal
numbers = [signal.SIGHUP, signal.SIGPIPE, signal.SIGINT, signal.SIGTERM]
seen = []
for number in numbers:
    signal.signal(number, lambda number, _: seen.append(number))
{action}
for number in numbers:
    signal.raise_signal(number)
print(seen == numbers)
"""
    child = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert child.stderr == ""
    assert (child.stdout == "True\n") == survives


def test_threads_get_the_same_mesh():
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(fresh_mesh, ["gmsh"] * 2)
    assert np.array_equal(first.cells, second.cells)
    assert first.with_quadrilaterals().cell_count > 0.65 * len(first)


def test_a_drawing_that_gmsh_refuses_gives_its_reason():
    require(not drawing.why_unavailable(), "gmsh")
    open_loop = drawing.Drawing([0], [1])
    a, b, c = open_loop.point(0, 0), open_loop.point(1, 0), open_loop.point(0, 1)
    open_loop.surface([open_loop.curve(a, b), open_loop.curve(b, c)])
    with pytest.raises(InputError, match=r"gmsh .* use the structured meshes"):
        drawing.triangulated(open_loop)


@pytest.mark.parametrize(
    ("error", "advice"), [("OSError('libGLU.so.1')", "libglu1-mesa"), ("ImportError", "python3-gmsh")]
)
def test_without_gmsh_the_main_job_says_what_to_install_and_runs(cli, tmp_path, monkeypatch, error, advice):
    (tmp_path / "gmsh.py").write_text(f"raise {error}")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "gmsh", raising=False)
    assert usable_family("gmsh")[0] == "structured"
    outcome = cli("validate", "linear-carriage", "--order", "1")
    assert outcome.status == 0 and advice in outcome.stdout and "structured meshes" in outcome.stdout
