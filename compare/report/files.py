"""Writing outputs so that nothing is lost: a set of files is replaced whole, or not at all."""

import os
import signal
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from ...cases import InputError


@contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """An empty folder, whose files move into `folder` once the block has ended well."""
    with _explained(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".eddybench-", dir=folder) as name:
            yield Path(name)
            _move_files(Path(name), folder)


def _move_files(stage: Path, folder: Path) -> None:
    """Whatever can fail is done before the first file is replaced."""
    files = sorted(path for path in stage.rglob("*") if path.is_file())
    targets = {path: folder / path.relative_to(stage) for path in files}
    for path, target in targets.items():
        if target.is_dir():
            raise InputError(f"{target}: cannot be written: a folder has that name")
        target.parent.mkdir(parents=True, exist_ok=True)
        with open(path, "r+b") as file:
            os.fsync(file.fileno())  # a full disk may not show before this
    with _uninterrupted():
        for path, target in targets.items():
            os.replace(path, target)


def write_files(folder: Path, files: Mapping[str, str | bytes]) -> None:
    """Write all the files or none, text as UTF-8. The names are the product's own, never a user's text."""
    with staging(folder) as stage:
        for name, content in files.items():
            if isinstance(content, str):
                content = content.encode(errors="replace")
            path = stage / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)


def require_writable(folder: Path) -> None:
    """Refuse a folder that cannot be written before a long job, not after it. Nothing is created."""
    upwards = [folder, *folder.absolute().parents]
    nearest_existing = next(filter(os.path.exists, upwards))
    with _explained(folder), tempfile.TemporaryFile(dir=nearest_existing):
        pass


@contextmanager
def _explained(folder: Path) -> Iterator[None]:
    """A fault of the file system becomes an `InputError` that names the folder."""
    try:
        yield
    except OSError as error:
        cause = error.strerror or error
        raise InputError(f"{folder}: cannot be written: {cause}; earlier files are untouched") from None


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Ctrl-C, or a request to terminate, waits until the block has ended."""
    if threading.current_thread() is not threading.main_thread():  # only that one gets signals
        yield
        return
    postponed: list[int] = []

    def postpone(number: int, _frame: object) -> None:
        postponed.append(number)

    handlers = {number: signal.signal(number, postpone) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            # None stands for a handler that was set outside Python, and cannot be set again.
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
        if postponed:
            signal.raise_signal(postponed[0])
