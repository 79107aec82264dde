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

# The folders whose source can change a solve's numbers.
_PACKAGES = ("cases", "analytic", "meshes", "fem", "compare")

# From this many bytes, a file is hashed again only when its size or its times change. A smaller one is always read,
# since a clock's tick can hide an edit.
_LARGE = 2**20

# The XML formats that refer to other files name their kind within this many bytes.
_HEAD = 2**16
_LISTS_FILES = re.compile(rb"Xdmf|Collection|PUnstructuredGrid")

# An attribute's value, or an element's text. It only looks ahead, so that a stray quote hides no later name.
_MAY_BE_A_NAME = re.compile(r"""(?=["']([^"<>]{1,500}?)["']\s*[\w/>]|>\s*([^<>]{1,500}?)\s*<)""")


def digest(data: Any) -> str:
    """The SHA-256 of anything that JSON can hold."""
    text = json.dumps(data, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


@cache
def product() -> str:
    """The hash of eddybench's source, and of its version and those of what it computes with."""
    root = Path(__file__).parents[3]
    files = sorted(path for package in _PACKAGES for path in (root / package).rglob("*.py"))
    source = [(path.relative_to(root).as_posix(), _file_hash(path)) for path in files]
    # A cluster's workers may differ in these two.
    packages = {name: version for name, version in versions().items() if name not in ("platform", "python")}
    return digest([packages, source])


def _file_hash(path: Path) -> str:
    try:
        status = path.stat()
        if status.st_size < _LARGE:
            return _read_hash(path)
        state = (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
        return _remembered_hash(path, state)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def _read_hash(path: Path) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@lru_cache(64)
def _remembered_hash(path: Path, _state: tuple[int, ...]) -> str:
    """The file's state serves only as a part of the cache's key."""
    return _read_hash(path)


def command_words(solver: Solver) -> list[str]:
    """The program and its arguments, with this interpreter for {python}."""
    words = SolverCommand(solver.command or "").words
    return [word.replace("{python}", sys.executable) for word in words]


def _program_path(name: str, folder: Path) -> str | None:
    """Where a program lies: on the PATH, or from the study's `folder` if its name is a path. None if nowhere."""
    if os.path.dirname(name):
        name = os.path.join(folder, name)
    return shutil.which(name)


def _module_path(name: str) -> str | None:
    """Where a module's top level lies: "" if it has no file, None if it is not installed. Nothing is imported."""
    top = name.partition(".")[0]
    spec = util.find_spec(top) if top.isidentifier() else None
    if spec is None:
        return None
    return spec.origin or ""


def missing(solver: Solver, folder: Path) -> list[str]:
    """The programs and modules that a command needs, and that are not installed."""
    programs = [command_words(solver)[0], *solver.programs]
    absent = [name for name in programs if _program_path(name, folder) is None]
    absent += [name for name in solver.modules if _module_path(name) is None]
    return absent


def of_command(solver: Solver, folder: Path) -> str:
    """The hash of a command's programs, its modules, the files that its words name, and its listed inputs."""
    if absent := missing(solver, folder):
        raise InputError(f"{', '.join(absent)}: not installed")
    files = [_file_hash(path) for path in _command_files(solver, folder)]
    inputs = [_input_hashes(folder / name) for name in solver.inputs]
    module_versions = [_module_versions(name) for name in solver.modules]
    return digest([files, inputs, module_versions])


def _command_files(solver: Solver, folder: Path) -> list[Path]:
    """The programs, each file that an argument names, as FILE or --option=FILE, and each module's first file."""
    program, *arguments = command_words(solver)
    programs = [Path(_program_path(name, folder) or "") for name in (program, *solver.programs)]
    candidates = []
    for argument in arguments:
        option_value = argument.partition("=")[2]
        candidates += [folder / argument, folder / option_value]
    candidates += [Path(_module_path(name) or "") for name in solver.modules]
    return programs + [path for path in candidates if os.path.isfile(path)]


def _input_hashes(path: Path) -> list[tuple[str, str]]:
    """The relative name and the hash of a file, or of each file in a folder."""
    files = [path]
    if os.path.isdir(path):
        files = sorted(file for file in path.rglob("*") if file.is_file() and "__pycache__" not in file.parts)
    return [(str(file.relative_to(path)), _file_hash(file)) for file in files]


@cache
def _distributions() -> dict[str, list[str]]:
    """The installed distributions that provide each top-level module."""
    return dict(metadata.packages_distributions())


def _module_versions(module: str) -> list[str]:
    top = module.partition(".")[0]
    return sorted(map(metadata.version, _distributions().get(top, ())))


def of_result(path: Path) -> str:
    """The hash of a result file, with the pieces and the heavy data that it refers to."""
    files = [path.absolute()]
    for file in files:  # which grows, since a piece may refer to further files
        known = set(map(os.path.realpath, files))
        referred = dict.fromkeys(_referred_files(file))
        files += [other for other in referred if os.path.realpath(other) not in known]
    return digest([_file_hash(file) for file in files])


def _referred_files(path: Path) -> Iterator[Path]:
    """Each file that any attribute or text of an XML list of files names. To hash a file too many does no harm."""
    try:
        with open(path, "rb") as file:
            head = file.read(_HEAD).replace(b"\0", b"")  # the zeros of UTF-16
        if not _LISTS_FILES.search(head):
            return
        text = read_text(path)
    except (OSError, InputError):
        return
    names = [html.unescape(attribute or content) for attribute, content in _MAY_BE_A_NAME.findall(text)]
    for name in dict.fromkeys(names):
        without_dataset = name.rpartition(":")[0].strip()  # XDMF writes FILE:/DATASET
        for spelling in (name, without_dataset):
            as_written = path.parent / spelling
            from_windows = path.parent / spelling.replace("\\", "/")
            yield from filter(os.path.isfile, (as_written, from_windows))
