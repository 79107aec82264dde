"""Study files and a stand-in solver for the tests of `study`."""

import json
import os
import shutil
import time
from pathlib import Path

from paths import SOLVER_OUTPUT

OUTPUT = SOLVER_OUTPUT
BASE = {"format": 1, "cases": ["cylinder-wide-gap"], "orders": [1], "families": ["structured"], "quantities": ["B"]}
STAND_IN = {"name": "stand-in", "command": "{python} -S solver.py {mesh} {result}", "inputs": ["results"]}

# It answers each mesh with a file that GetDP wrote. A file such as "crash1" beside it changes what it does on a level.
SCRIPT = """
import math, os, pathlib, shutil, signal, sys, time
lines = open(sys.argv[1]).read().splitlines()
level = int(math.log(int(lines[lines.index("$Elements") + 1]) / 200, 4))
if os.path.exists(f"crash{level}"):
    sys.exit("matrix is <singular>")
for name in (f"kill{level}", f"kill{level}-always"):
    if os.path.exists(name):
        if "always" not in name:
            os.remove(name)
        os.kill(os.getppid(), signal.SIGKILL)
        sys.exit()
if os.path.exists(f"hang{level}"):
    pathlib.Path("new").write_text(f"{os.getpid()} {os.getppid()}")
    os.replace("new", "hanging")
    time.sleep(60)
if os.path.exists(f"edit{level}"):
    pathlib.Path("results/more").write_text("")
shutil.copy(f"results/level{level}.pos", sys.argv[2])
"""


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {toml(item)}" for key, item in value.items()) + "}"
    return f"[{', '.join(map(toml, value))}]" if isinstance(value, list) else json.dumps(value)


def study_file(folder, **keys):
    """A key that is None is left out."""
    folder.mkdir(exist_ok=True)
    lines = [f"{key} = {toml(value)}\n" for key, value in (BASE | keys).items() if value is not None]
    (folder / "study.toml").write_text("".join(lines))
    return folder / "study.toml"


def with_stand_in(folder, *others, **keys):
    path = study_file(folder, **{"solvers": [STAND_IN, *others]} | keys)
    (folder / "solver.py").write_text(SCRIPT)
    shutil.copytree(OUTPUT / "getdp-pos", folder / "results", dirs_exist_ok=True)
    return path


def numbers(document):
    """All of a study's JSON that does not depend on the clock."""
    return [
        ladder | {"levels": [level | {"seconds": None} for level in ladder["levels"]]} for ladder in document["studies"]
    ]


def wait_for(condition):
    for _ in range(3000):
        if found := condition():
            return found
        time.sleep(0.02)
    raise AssertionError("it never happened")


def alive(pid):
    try:
        os.kill(pid, 0)
        return not os.path.isdir("/proc") or Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False
