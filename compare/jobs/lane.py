"""Programs that run one at a time, each with a time limit, while the caller does other work."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

from .processes import Process, contained


class Program(NamedTuple):
    words: list[str]
    log: Path  # takes all its output
    timeout: float  # in seconds from its own start
    cwd: Path | None


class Ending(NamedTuple):
    fault: str | None  # what went wrong, if anything
    seconds: float  # of the whole process, without the wait for its turn


class Lane(ThreadPoolExecutor):
    """No two of its programs run at once: a solver may have one licence, or write to fixed file names."""

    def __init__(self) -> None:
        super().__init__(max_workers=1)

    @contextmanager
    def queued(self, program: Program) -> Iterator[Callable[[], Ending]]:
        """Gives a function that waits for its end. After the block it runs no longer, nor will it start."""
        over = threading.Event()
        future = None
        try:
            future = self.submit(_timed, program, over)
            yield future.result
        finally:
            over.set()
            if future and not future.cancel():
                future.exception()  # waits until it is stopped


def exited_with(status: int) -> str:
    return f"exited with status {status}"


def _timed(program: Program, over: threading.Event) -> Ending:
    started = time.perf_counter()
    fault = _execute(program, over)
    return Ending(fault, time.perf_counter() - started)


def _execute(program: Program, over: threading.Event) -> str | None:
    """Run it until it ends, its time is up or `over` is set; gives what went wrong, if anything."""
    with open(program.log, "wb") as output, ExitStack() as cleanup:
        try:
            child = cleanup.enter_context(contained(program.words, output, program.cwd))
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            return f"could not be started ({cause}; no shell is used)"
        threading.Thread(target=_watch, args=(child, over), daemon=True).start()
        if not over.wait(min(program.timeout, threading.TIMEOUT_MAX)):
            return f"was stopped at the time limit of {program.timeout:g} s (--timeout)"
    status = child.wait()
    if status < 0:
        return f"was killed by signal {-status} ({signal.strsignal(-status)})"
    return exited_with(status) if status else None


def _watch(child: Process, over: threading.Event) -> None:
    """With a time limit, `wait` would poll, and round every solver's time up to a multiple of 50 ms."""
    child.wait()
    over.set()
