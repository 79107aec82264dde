"""The suite for a code that is driven by hand: its problems as files, and the results that are put beside them."""

import hashlib
import json
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from ....cases import InputError, load_case
from ...report.document import Document, Paragraph, Table
from ...report.files import staging
from ..exporting import export
from ..progress import Progress
from ..solver_command import results_among
from ..study.batch import Workers
from .features import FAMILY, FEATURES, VERSION, Feature, chosen
from .runner import FOLDER, reader, scorecard
from .scorecard import Scorecard
from .trial import Trial

# It lists what was exported, so that no exact field or bare mesh is ever graded as a solver's result.
MANIFEST = "suite.json"

_INSTRUCTIONS = (
    "Each folder holds one problem. Its problem.md states it, and its meshes are level0, level1 and level2.",
    "Solve it on level0, and save the field in the same folder as result0.vtu, or in any other format that eddybench "
    "reads. Your own force and loss may go into values.csv, with a row for each result.",
    "Leave out what your code does not cover. Then run 'eddybench suite' on this folder. Where it finds one mesh too "
    "few, add result1 and result2 from the finer ones.",
)


def export_suite(folder: str | PathLike[str], *, features: Sequence[str] | None = None, order: int = 1) -> list[Path]:
    """Write each feature's problem as `export` does, in a folder named for its case; gives those folders."""
    wanted = chosen(features)
    folder = Path(folder)
    exported = _exported(folder) if (folder / MANIFEST).exists() else {}
    with staging(folder) as stage:
        for feature in wanted:
            for path in export(feature.case, stage / feature.case, order=order, family=FAMILY):
                name = f"{feature.case}/{path.name}"
                _require_own(folder / name, exported.get(name))
                exported[name] = _hash(path)
        (stage / MANIFEST).write_text(json.dumps({"version": VERSION, "files": exported}, indent=1), "utf-8")
        (stage / "README.md").write_text(_instructions(wanted), "utf-8")
    return [folder / feature.case for feature in wanted]


def grade_suite(
    problems: str | PathLike[str],
    folder: str | PathLike[str] = FOLDER,
    *,
    features: Sequence[str] | None = None,
    field: str | None = None,
    length_unit: str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Scorecard:
    """Grade the results beside the `problems` that `export_suite` wrote. A feature without any is unsupported."""
    workers = Workers(jobs, scheduler)
    problems = Path(problems)
    exported = _exported(problems)
    trials: dict[Feature, Trial | None] = {}
    for feature in chosen(features):
        own = [path for path in sorted((problems / feature.case).glob("*")) if _is_users(path, exported)]
        tables = [path for path in own if path.stem.lower() == "values"]
        fields = [path for path in own if path not in tables]
        named = [path for path in fields if "result" in path.name.lower()]
        files = tuple(f"{feature.case}/{path.name}" for path in results_among(named) or results_among(fields) or named)
        values = f"{feature.case}/{tables[0].name}" if tables else None
        solver = reader(field, length_unit, files=files, values=values)
        trials[feature] = Trial.of(feature, solver, problems) if files else None
    return scorecard(trials, Path(folder), workers, False, progress)


def _exported(folder: Path) -> dict[str, str]:
    """The hash of each file that was exported, by its name."""
    path = folder / MANIFEST
    try:
        manifest = json.loads(path.read_bytes())
        version = manifest["version"]
        files = {str(name): str(content) for name, content in manifest["files"].items()}
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{path}: is missing or damaged; write the problems with 'suite --export DIR'") from None
    if version != VERSION:
        raise InputError(f"{path}: is of another version of the suite than {VERSION}; export it to a new folder")
    return files


def _hash(path: Path) -> str:
    """The same for a copy with Windows line ends."""
    return hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()


def _is_users(path: Path, exported: dict[str, str]) -> bool:
    """Whether it is a file that was not exported, or one that was saved over a mesh."""
    if not path.is_file() or path.name.startswith((".", "exact")):
        return False
    as_exported = exported.get(f"{path.parent.name}/{path.name}")
    return as_exported is None or as_exported != _hash(path)


def _require_own(path: Path, exported: str | None) -> None:
    """A user may have saved a result under a mesh's name."""
    if path.is_file() and _hash(path) != exported:
        raise InputError(f"{path}: is not as it was exported, and would be lost; export to a new folder")


def _instructions(features: list[Feature]) -> str:
    rows = [[each.name, each.base, each.case, load_case(each.case).title] for each in FEATURES if each in features]
    table = Table("", ["feature", "added to", "folder", "case"], rows)
    return Document(f"The eddybench suite, version {VERSION}", [*map(Paragraph, _INSTRUCTIONS), table]).to_markdown()
