"""Who may import whom, who may know the models by name, and what the wheel holds."""

import ast
import graphlib
import subprocess
import sys
import tomllib

import pytest
from paths import ROOT

# A folder may import those of its neighbours that are listed for it.
MAY_IMPORT = {
    "cases": set(),
    "analytic": {"cases"},
    "meshes": {"cases"},
    "fem": {"cases", "meshes"},
    "compare": {"cases", "analytic", "meshes", "fem"},
    "cli": {"cases", "analytic", "meshes", "fem", "compare"},
}
WITHIN_COMPARE = {
    "report": set(),
    "readers": set(),
    "measure": {"readers"},
    "verdicts": {"readers", "measure"},
    "diagnoses": {"readers", "measure", "verdicts"},
    "jobs": {"report", "readers", "measure", "verdicts", "diagnoses"},
    "literature": {"report", "jobs"},
}
KNOW_NO_PHYSICS = ("report", "readers")
WITHOUT_PHYSICS = {("cases", "errors"), ("cases", "limits"), ("cases", "text")}

NAMES_OF_MODELS = {"linear", "cylinder", "sphere", "planar", "latitude", "maxwell"}
RECORDS_OF_MODELS = ("cases", "models")


def module_name(path):
    """Such as ("fem", "models", "planar"); that of a folder's `__init__` is the folder's."""
    parts = path.relative_to(ROOT).with_suffix("").parts
    return parts[:-1] if parts[-1] == "__init__" else parts


PATHS = {module_name(path): path for folder in MAY_IMPORT for path in (ROOT / folder).rglob("*.py")}
FOLDERS = {name for name, path in PATHS.items() if path.stem == "__init__"}
SOURCES = {name: path.read_text("utf-8") for name, path in PATHS.items()}


def folder_of(module):
    return module if module in FOLDERS else module[:-1]


def imports(module, source):
    """The project's modules that a source imports: also inside a function, and for type checking."""
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name.split(".") for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            package = ["eddybench", *folder_of(module)]
            base = package[: len(package) + 1 - node.level] if node.level else []
            base += node.module.split(".") if node.module else []
            names += [[*base, alias.name] for alias in node.names]
    ours = [tuple(name[1:]) for name in names if name[0] == "eddybench"]
    return {name if name in PATHS else name[:-1] for name in ours} - {module}


IMPORTS = {module: imports(module, source) for module, source in SOURCES.items()}


def is_allowed(module, imported):
    if module[0] != imported[0]:
        if module[0] == "compare" and module[1:2] in zip(KNOW_NO_PHYSICS):
            return imported in WITHOUT_PHYSICS or imported == ("cases",)
        return imported[0] in MAY_IMPORT[module[0]]
    if module[0] != "compare" or folder_of(module) == ("compare",):
        return True
    return len(imported) > 1 and imported[1] in {module[1], *WITHIN_COMPARE[module[1]]}


def forbidden(graph):
    return [(module, imported) for module in graph for imported in graph[module] if not is_allowed(module, imported)]


def circle(graph):
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return error.args[1]
    return None


def between_neighbours(graph):
    """Each import, as one between two entries of the same folder: a module, or a subfolder as a whole."""
    merged = {}
    for module, imported_modules in graph.items():
        for imported in imported_modules:
            pairs = zip(module, imported, strict=False)
            differences = [depth for depth, (ours, theirs) in enumerate(pairs) if ours != theirs]
            if differences:
                end = differences[0] + 1
                merged.setdefault(module[:end], set()).add(imported[:end])
    return merged


def with_line(module, line):
    """The imports, if a line were added to a module."""
    name = tuple(module.split("."))
    return IMPORTS | {name: imports(name, f"{SOURCES[name]}\n{line}")}


def test_imports_follow_the_tables():
    assert forbidden(IMPORTS) == []
    assert {name[1] for name in FOLDERS if name[0] == "compare" and len(name) > 1} == set(WITHIN_COMPARE)


@pytest.mark.parametrize(
    ("module", "line"),
    [
        ("fem.solution", "from ..analytic import solve_exact"),
        ("fem.solution", "from .. import analytic"),
        ("meshes.ladder", "import eddybench.analytic.stack"),
        ("analytic.solution", "def f():\n from ..fem.wave import Wave"),
        ("compare.measure.level", "if TYPE_CHECKING:\n from ..verdicts.ladder import Ladder"),
        ("compare.report.document", "from ..jobs import validation"),
        ("compare.readers.formats", "from ...cases.geometry import Geometry"),
        ("compare.verdicts.ladder", "from .. import validate"),
    ],
)
def test_a_forbidden_import_is_seen(module, line):
    assert len(forbidden(with_line(module, line))) == 1


def test_no_modules_and_no_folders_import_in_a_circle():
    assert circle(IMPORTS) is None
    assert circle(between_neighbours(IMPORTS)) is None


def test_a_circle_is_seen():
    assert circle(with_line("fem.wave", "def f():\n from .equations import Equations"))
    through_a_folder = with_line("fem.patch", "from .models.meridian import Meridian") | {
        ("fem", "models", "meridian"): set()
    }
    assert circle(through_a_folder) is None
    assert circle(between_neighbours(through_a_folder))


def comparisons_with_a_model(source):
    """The lines that ask which geometry or model it is, by its name."""
    lines = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Compare | ast.MatchValue):
            constants = {part.value for part in ast.walk(node) if isinstance(part, ast.Constant)}
            lines += [node.lineno] if constants & NAMES_OF_MODELS else []
    return lines


def test_only_the_records_know_a_model_by_its_name():
    outside = {module: source for module, source in SOURCES.items() if module[:2] != RECORDS_OF_MODELS}
    assert [module for module, source in outside.items() if comparisons_with_a_model(source)] == []


@pytest.mark.parametrize(
    "source",
    ['x = 1 if case.model == "maxwell" else 2', 'y = name in ("linear", "b")', 'match name:\n case "sphere": pass'],
)
def test_a_branch_on_the_model_is_seen(source):
    assert comparisons_with_a_model(source)


def test_the_tests_are_arranged_like_the_source():
    tests = ROOT / "tests"
    folders = {path.parent.relative_to(tests).parts for path in tests.rglob("test_*.py")}
    assert folders - FOLDERS == {(), ("examples",)}
    assert {("compare", name) for name in WITHIN_COMPARE} | set(zip(MAY_IMPORT)) <= folders | {("compare",)}


def test_every_source_folder_is_packaged():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
    assert set(settings["packages"]) == {".".join(["eddybench", *folder]) for folder in FOLDERS}
    folders = {path.parent for path in PATHS.values()}
    assert len(folders) == len(FOLDERS)
    data = {path for folder in folders for pattern in settings["package-data"]["*"] for path in folder.glob(pattern)}
    files = {path for folder in MAY_IMPORT for path in (ROOT / folder).rglob("*") if path.is_file()}
    assert {path for path in files if path.suffix not in (".py", ".pyc")} == data
    assert all((ROOT / folder / "py.typed") in data for folder in MAY_IMPORT)


def printed_by(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout


def test_the_suite_can_start_its_solver_before_grading_is_loaded():
    loaded = printed_by("import sys; from eddybench.compare import run_suite; print(*sys.modules)").split()
    assert "eddybench.compare.jobs.solver_command" in loaded
    assert not {"eddybench.compare.readers", "eddybench.compare.measure.level"} & set(loaded)


def test_the_modules_of_compare_are_found_before_any_is_loaded():
    code = "from eddybench import compare as c; print(c.readers.Table.__name__, hasattr(c, 'no'), 'grade' in dir(c))"
    assert printed_by(code) == "Table False True\n"


def test_exact_loads_nothing_heavy():
    code = (
        "import atexit, sys; from eddybench.cli import main\n"
        "atexit.register(lambda: print({'scipy', 'skfem', 'matplotlib', 'gmsh', 'vtkmodules'} & set(sys.modules)))\n"
        "main(['exact', 'sphere-latitude'])"
    )
    assert printed_by(code).endswith("set()\n")
