"""Calls into `worker`, which runs as a child process from the first call until this process ends."""

import atexit
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from ...cases.errors import InputError

SECONDS = 20.0  # for any file, and one more for each megabyte of it
_BASE_BYTES = 2**30
_BYTES_PER_BYTE = 10  # two characters of text, or one packed byte, can become eight bytes
_VTK_PREFIX = re.compile(r"(?:ERROR|(?:Generic )?Warning): In [^\n]*\n(?:\w+ \((?:0x)?\w+\): )?")

_lock = threading.Lock()
_workers: dict[int, subprocess.Popen[bytes]] = {}  # by the process that owns it: a forked copy starts its own


def call(place: str, size: int, function: str, *arguments: Any) -> Any:
    """Run a function of `worker` on data of `size` bytes once unpacked. Any failure is an `InputError` at `place`."""
    request = (function, arguments, _BASE_BYTES + _BYTES_PER_BYTE * size)
    with _lock:
        was_used = os.getpid() in _workers
        answer = _ask(request, SECONDS + size / 1e6)
        if answer is None and was_used:  # an earlier file may have done the damage
            answer = _ask(request, SECONDS + size / 1e6)
    if answer is None:
        raise InputError(f"{place}: is corrupt: the library that reads it crashed or ran out of time")
    if not answer[0]:
        raise InputError(f"{place}: cannot be read: {_first_complaint(answer[1])}")
    return answer[1]


def _ask(request: tuple, seconds: float) -> tuple[bool, Any] | None:
    """The worker's answer, or None if it died."""
    worker = _running_worker()
    assert worker.stdin and worker.stdout
    timer = threading.Timer(seconds, worker.kill)
    sender = threading.Thread(target=_send, args=(worker.stdin, request), daemon=True)
    timer.daemon = True
    answer = None
    try:
        timer.start()
        sender.start()
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            answer = pickle.load(worker.stdout)
        return answer
    finally:
        timer.cancel()
        if answer is None:
            worker.kill()
        if sender.is_alive():
            sender.join()  # before the pipe is closed, or it might write to the next one with that descriptor
        if answer is None:
            stop()


def _send(pipe: IO[bytes], request: tuple) -> None:
    """Gmsh undoes Python's setting that a broken pipe is no fatal signal, so this thread blocks that signal."""
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGPIPE})
    rest = memoryview(pickle.dumps(request))
    with suppress(OSError, ValueError):
        while rest:
            rest = rest[os.write(pipe.fileno(), rest) :]


@atexit.register
def stop() -> None:
    """End this process's worker, if it has one. The next call starts another."""
    if worker := _workers.pop(os.getpid(), None):
        worker.kill()
        with suppress(OSError), worker:  # closes the pipes and waits
            pass
        worker.wait()


def _running_worker() -> subprocess.Popen[bytes]:
    worker = _workers.get(os.getpid())
    if worker is None or worker.poll() is not None:
        stop()
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
        worker = _workers[os.getpid()] = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("worker.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
        )
    return worker


def _first_complaint(text: str) -> str:
    first = next((part for part in _VTK_PREFIX.split(text) if part.strip()), text)
    return "".join(letter if letter.isprintable() else "?" for letter in " ".join(first.split())[:240])
