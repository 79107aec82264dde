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
            moves = {path: folder / path.relative_to(name) for path in sorted(Path(name).rglob("*")) if path.is_file()}
            for path, target in moves.items():
                if target.is_dir():
                    raise InputError(f"{target}: cannot be written: a folder has that name")
                target.parent.mkdir(parents=True, exist_ok=True)
                with open(path, "r+b") as file:
                    os.fsync(file.fileno())  # a full disk may show only now
            with _uninterrupted():
                for path, target in moves.items():
                    os.replace(path, target)


def write_files(folder: Path, files: Mapping[str, str | bytes]) -> None:
    """The names are the product's own, never a user's text."""
    with staging(folder) as stage:
        for name, content in files.items():
            (stage / name).parent.mkdir(parents=True, exist_ok=True)
            (stage / name).write_bytes(content.encode(errors="replace") if isinstance(content, str) else content)


def require_writable(folder: Path) -> None:
    """Find out before a long job, not after it. Nothing is created."""
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.exists(path))
    with _explained(folder), tempfile.TemporaryFile(dir=existing):
        pass


@contextmanager
def _explained(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be written: {error.strerror or error}; earlier files are untouched"
        ) from None


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Ctrl-C waits until the block has ended."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    earlier = {
        number: signal.signal(number, lambda number, _: caught.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
        for number in caught[:1]:
            signal.raise_signal(number)
