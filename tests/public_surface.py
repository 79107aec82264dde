"""All that a user's program can lean on, as lines of text: names, arguments, flags and JSON keys.

With a release installed, `python tests/public_surface.py MANUAL_FOLDER` prints its list for `data/released/`.
"""

import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import re
import sys
import tempfile
from pathlib import Path

import typer
from paths import DATA, SOLVER_OUTPUT

MODULES = [
    "cases",
    "analytic",
    "meshes",
    "fem",
    "compare",
    "compare.grid_index",
    "compare.readers",
    "compare.study",
    "cli",
]
WITHOUT_ALL = ["gci", "grid_convergence"]  # the names that the manual takes from a module without `__all__`
# The manual has these words in another sense, and makes a `Mesh` only by `mesh_ladder`.
UNDOCUMENTED = ("meshes.Mesh(", "meshes.Mesh.boundaries", "meshes.Mesh.quadrilaterals")

CASE = "cylinder-wide-gap"
FILES = {
    "points.csv": "x,y\n0.04,0.01\n",
    "speeds.csv": "time,speed\n0,0\n0.01,5\n",
    "grids.csv": "h,torque\n4,1.16\n2,1.04\n1,1.01\n",
    "study.toml": f'format = 1\ncases = ["{CASE}"]\norders = [1, 2]\nlevels = 3\nfamilies = ["structured"]\n',
}


def ladder(name):
    folder = SOLVER_OUTPUT / name
    return [*map(str, sorted(folder.glob("*.vtu"))), "--values", str(folder / "torque.csv")]


RUNS = {
    "list": ["list"],
    "exact": ["exact", CASE, "--at", "points.csv"],
    "exact-linear": ["exact", "linear-carriage"],
    "exact-winding": ["exact", "team30-single-phase"],
    "exact-sheet": ["exact", "sphere-thin-shell"],
    "validate": ["validate", CASE, "--order", "2", "--levels", "3", "--mesh", "structured"],
    "validate-band": ["validate", "sphere-maxwell-band", "--order", "1", "--levels", "1", "--mesh", "structured"],
    "grade": ["grade", CASE, *ladder("fault-transposed")],
    "export": ["export", CASE, "--out", "exported", "--levels", "1", "--mesh", "structured"],
    "sweep": ["sweep", CASE, "--vary", "speed=0:10:2", "--fem"],
    "transient": ["transient", "sphere-thin-shell", "--speed-table", "speeds.csv", "--fem"],
    "gci": ["gci", "grids.csv"],
    "study": ["study", "study.toml"],
    "published": ["published"],
}


def names():
    """Such as `fem.solve_fem(order=2)`, `fem.solve_fem(1: mesh)` for a position, and `meshes.Mesh.size`."""
    for path in MODULES:
        module = importlib.import_module(f"eddybench.{path}")
        for name in getattr(module, "__all__", WITHOUT_ALL):
            thing = getattr(module, name)
            yield f"{path}.{name}"
            if inspect.isclass(thing):
                yield from _members(f"{path}.{name}", thing)
            elif callable(thing):
                yield from _arguments(f"{path}.{name}", thing)


def _members(path, kind):
    ours = [base for base in kind.__mro__ if base.__module__.startswith("eddybench")]
    members = {name for base in ours for name in [*vars(base), *inspect.get_annotations(base)]}
    if dataclasses.is_dataclass(kind):
        yield from _arguments(path, kind)
    elif inspect.isfunction(kind.__init__):
        members |= set(re.findall(r"self\.(\w+)", inspect.getsource(kind.__init__)))
    for name in members:
        if not name.startswith(("_", "model_")):
            yield f"{path}.{name}"
            if inspect.isfunction(getattr(kind, name, None)):
                yield from _arguments(f"{path}.{name}", getattr(kind, name))


def _arguments(path, function):
    for position, argument in enumerate(inspect.signature(function).parameters.values()):
        if argument.kind is argument.POSITIONAL_OR_KEYWORD and argument.name != "self":
            yield f"{path}({position}: {argument.name})"
        if argument.default is not argument.empty:
            yield f"{path}({argument.name}=…)"
        if isinstance(argument.default, bool | int | float | str):
            yield f"{path}({argument.name}={argument.default!r})"


def flags():
    from eddybench.cli.app import app

    group = typer.main.get_command(app)
    for name, command in {"": group, **group.commands}.items():
        for option in command.params:
            for flag in option.opts:
                if flag.startswith("-"):
                    yield " ".join(filter(None, ["eddybench", name, flag]))


def json_keys(run):
    """Such as `validate: studies[].levels[].h`."""
    from eddybench.cli import main

    output = io.StringIO()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, text in FILES.items():
            Path(name).write_text(text)
        with contextlib.redirect_stdout(output), contextlib.suppress(SystemExit):
            main([*RUNS[run], "--json"])
    return keys_of(run, json.loads(output.getvalue()))


def keys_of(run, document):
    return {f"{run}: {path.lstrip('.')}" for path in _paths(document, "")}


def released(prefix=""):
    """The lines of every release that start so."""
    lists = (DATA / "released").glob("*.txt")
    return {line for path in lists for line in path.read_text("utf-8").splitlines() if line.startswith(prefix)}


def _paths(value, path):
    if isinstance(value, dict) and value:
        for key, item in value.items():
            yield from _paths(item, f"{path}.{key}")
    elif isinstance(value, list) and any(isinstance(item, dict) for item in value):
        for item in value:
            yield from _paths(item, f"{path}[]")
    else:
        yield path


def _documented(line, words):
    """A class's member counts only if the manual names it. An argument counts if its function does."""
    path = line.split("(")[0].split(".")
    return (len(path) < 3 or path[-1] in words) and not line.startswith(UNDOCUMENTED)


if __name__ == "__main__":
    manual = " ".join(page.read_text("utf-8") for page in Path(sys.argv[1]).glob("*.md"))
    words = set(re.findall(r"\w+", " ".join(re.findall(r"```.*?```|`[^`]+`", manual, re.DOTALL))))
    lines = {line for line in names() if _documented(line, words)} | set(flags())
    print("\n".join(sorted(lines.union(*map(json_keys, RUNS)))))
