"""Hashes of everything that a solve depends on, so that a stored one is never served stale."""

import hashlib
import html
import json
import os
import re
import shutil
import sys
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib import metadata, util
from pathlib import Path
from typing import Any

from ....cases import InputError
from ....cases.text import read_text
from ...report.versions import versions
from ..solver_command import SolverCommand
from .settings import Solver

_PACKAGES = ("cases", "analytic", "meshes", "fem", "compare")
_LARGE = 2**20  # bytes from which a file is hashed again only when its size or times change
_LISTS_FILES = re.compile(rb"Xdmf|Collection|PUnstructuredGrid")
_MAY_BE_A_NAME = re.compile(r"""(?=["']([^"<>]{1,500}?)["']\s*[\w/>]|>\s*([^<>]{1,500}?)\s*<)""")


def digest(data: Any) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()


@cache
def product() -> str:
    """The versions of eddybench and of what it computes with, and its source."""
    root = Path(__file__).parents[3]
    files = sorted(path for package in _PACKAGES for path in (root / package).rglob("*.py"))
    packages = {name: version for name, version in versions().items() if name not in ("platform", "python")}
    return digest([packages, [(path.relative_to(root).as_posix(), _content(path)) for path in files]])


def _content(path: Path) -> str:
    try:
        status = path.stat()
        hashed = _hashed if status.st_size >= _LARGE else _hashed.__wrapped__
        return hashed(path, (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns))
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


@lru_cache(64)
def _hashed(path: Path, _state: tuple[int, ...]) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def command_words(solver: Solver) -> list[str]:
    return [word.replace("{python}", sys.executable) for word in SolverCommand(solver.command or "").words]


def _program(name: str, folder: Path) -> str | None:
    return shutil.which(os.path.join(folder, name) if os.path.dirname(name) else name)


def _module(name: str) -> str | None:
    """Where a top-level module lies. Nothing is imported."""
    spec = util.find_spec(top) if (top := name.partition(".")[0]).isidentifier() else None
    return spec and (spec.origin or "")


def missing(solver: Solver, folder: Path) -> list[str]:
    """What a command needs and is not installed."""
    programs = [name for name in (command_words(solver)[0], *solver.programs) if not _program(name, folder)]
    return programs + [name for name in solver.modules if _module(name) is None]


def of_command(solver: Solver, folder: Path) -> str:
    """Its programs, its modules, the files that its words name, and its listed inputs."""
    if absent := missing(solver, folder):
        raise InputError(f"{', '.join(absent)}: not installed")
    program, *words = command_words(solver)
    files = [Path(_program(name, folder) or "") for name in (program, *solver.programs)]
    named = [folder / part for word in words for part in (word, word.partition("=")[2])]
    files += filter(os.path.isfile, [*named, *(Path(_module(name) or "") for name in solver.modules)])
    inputs = [
        [(str(path.relative_to(folder / name)), _content(path)) for path in _within(folder / name)]
        for name in solver.inputs
    ]
    return digest([[_content(path) for path in files], inputs, [_version(name) for name in solver.modules]])


def _within(path: Path) -> list[Path]:
    if not os.path.isdir(path):
        return [path]
    return sorted(file for file in path.rglob("*") if file.is_file() and "__pycache__" not in file.parts)


@cache
def _distributions() -> dict[str, list[str]]:
    return dict(metadata.packages_distributions())


def _version(module: str) -> list[str]:
    return sorted(metadata.version(name) for name in _distributions().get(module.partition(".")[0], ()))


def of_result(path: Path) -> str:
    """A result file, with the pieces and the heavy data that it refers to."""
    files = [path.absolute()]
    for file in files:
        known = set(map(os.path.realpath, files))
        files += [other for other in dict.fromkeys(_referred(file)) if os.path.realpath(other) not in known]
    return digest([_content(file) for file in files])


def _referred(path: Path) -> Iterator[Path]:
    """Any attribute or text of a list of files that names one. To hash a file too many does no harm."""
    try:
        with open(path, "rb") as file:
            head = file.read(2**16).replace(b"\0", b"")
        text = read_text(path) if _LISTS_FILES.search(head) else ""
    except (OSError, InputError):
        return
    for name in dict.fromkeys(html.unescape(match[1] or match[2]) for match in _MAY_BE_A_NAME.finditer(text)):
        for spelling in (name, name.rpartition(":")[0].strip()):
            yield from filter(os.path.isfile, (path.parent / spelling, path.parent / spelling.replace("\\", "/")))
