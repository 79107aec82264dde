"""How much of the suite's time is its own? It is timed in turn with the same solves, run one after another without it.

Both sides have their bytecode cached, as installed programs do.
"""

import os
import resource
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

EDDYBENCH = str(Path(sys.executable).with_name("eddybench"))
SOLVER = [sys.executable, str(Path(__file__).parents[1] / "examples" / "solvers" / "ngsolve_solver.py")]
TURNS = 7
MOST_SHARE = 0.25

# It stands before the solver's command, and copies the inputs of each solve, which the suite does not keep.
RECORDER = """import pathlib, shutil, subprocess, sys, tempfile
shutil.copytree(pathlib.Path(sys.argv[-1]).parent, tempfile.mkdtemp(dir="inputs"), dirs_exist_ok=True)
sys.exit(subprocess.run(sys.argv[1:]).returncode)
"""


def suite_command(*solver):
    return [EDDYBENCH, "suite", "--run", shlex.join([*solver, "{mesh}", "{result}", "{case}"])]


def timed(commands, folder):
    """Seconds on the clock and of the processors. Each command must succeed, so the suite must pass."""
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
    before = clocks()
    for command in commands:
        subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
    return clocks() - before


def clocks():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return np.array([time.perf_counter(), usage.ru_utime + usage.ru_stime])


def bare_solves(folder):
    """The commands that the suite runs, on copies of their inputs."""
    (folder / "inputs").mkdir()
    (folder / "recorder.py").write_text(RECORDER)
    timed([suite_command(sys.executable, "recorder.py", *SOLVER)], folder)
    names = ("mesh.msh", "result.vtu", "case.json")
    return [[*SOLVER, *(inputs / name for name in names)] for inputs in (folder / "inputs").iterdir()]


def main(folder):
    solves = bare_solves(folder)
    turns = [(timed([suite_command(*SOLVER)], folder), timed(solves, folder)) for _ in range(TURNS)]
    whole, bare = np.min(turns, axis=0)
    share, share_of_work = 1 - bare / whole
    shares = [1 - alone[0] / within[0] for within, alone in turns]
    print(
        f"{'holds ' if share < MOST_SHARE else 'MISSED'} the suite's own share: {share:.2f} (target {MOST_SHARE}), "
        f"{min(shares):.2f} to {max(shares):.2f} turn by turn, with a median of {np.median(shares):.2f}; "
        f"{whole[0]:.1f} s against {bare[0]:.1f} s for its {len(solves)} solves alone; "
        f"{share_of_work:.2f} of the processors' time"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
