"""Who may import whom, what the wheel holds, and the public names."""

import ast
import importlib
import subprocess
import sys
import tomllib

import pytest
from paths import ROOT

MAY_IMPORT = {
    "cases": set(),
    "analytic": {"cases"},
    "meshes": {"cases"},
    "fem": {"cases", "meshes"},
    "compare": {"cases", "analytic", "meshes", "fem"},
    "cli": {"cases", "analytic", "meshes", "fem", "compare"},
}


def imported_folders(source, package):
    """The top-level folders that a module of `package` (its parts below eddybench) imports."""
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name.split(".") for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = ["eddybench", *package][: len(package) + 2 - node.level] if node.level else []
            names += [[*base, *filter(None, (node.module or "").split(".")), alias.name] for alias in node.names]
    return {name[1] for name in names if name[0] == "eddybench" and len(name) > 1} - {package[0]}


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_imports_follow_the_table(folder):
    for path in (ROOT / folder).rglob("*.py"):
        assert imported_folders(path.read_text("utf-8"), path.relative_to(ROOT).parts[:-1]) <= MAY_IMPORT[folder], path


@pytest.mark.parametrize(
    "line",
    [
        "from ..analytic import x",
        "from .. import analytic",
        "import eddybench.analytic.stack",
        "def f():\n from ..analytic.a import b",
    ],
)
def test_a_forbidden_import_is_seen(line):
    assert imported_folders(line, ("fem",)) == {"analytic"}


def test_every_source_folder_is_packaged():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    folders = {path.parent for folder in MAY_IMPORT for path in (ROOT / folder).rglob("*.py")}
    assert set(settings["packages"]) == {".".join(["eddybench", *folder.relative_to(ROOT).parts]) for folder in folders}
    data = {path for folder in folders for pattern in settings["package-data"]["*"] for path in folder.glob(pattern)}
    files = {path for folder in MAY_IMPORT for path in (ROOT / folder).rglob("*") if path.is_file()}
    assert {path for path in files if path.suffix not in (".py", ".pyc")} == data
    assert all((ROOT / folder / "py.typed") in data for folder in MAY_IMPORT)


@pytest.mark.parametrize("folder", [folder for folder in MAY_IMPORT if folder != "cli"])
def test_every_public_name_is_in_the_manual(folder):
    manual = (ROOT / "docs" / "api.md").read_text("utf-8")
    assert [name for name in importlib.import_module(f"eddybench.{folder}").__all__ if f"`{name}" not in manual] == []


def test_exact_loads_nothing_heavy():
    code = (
        "import atexit, sys; from eddybench.cli import main\n"
        "atexit.register(lambda: print({'scipy', 'skfem', 'matplotlib', 'gmsh', 'vtkmodules'} & set(sys.modules)))\n"
        "main(['exact', 'sphere-latitude'])"
    )
    output = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert output.endswith("set()\n")
