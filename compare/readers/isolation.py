"""Calls into `worker`, which runs as a child process from the first call until this process ends."""

import atexit
import os
import pickle
import re
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...cases.errors import InputError

SECONDS = 30.0  # for any file, and one more for each megabyte of it
_BASE_BYTES = 2**30
_BYTES_PER_BYTE = 10  # two characters of text, or one packed byte, can become eight bytes
_VTK_PREFIX = re.compile(r"(?:ERROR|(?:Generic )?Warning): In [^\n]*\n(?:\w+ \((?:0x)?\w+\): )?")

_lock = threading.Lock()
_workers: dict[int, subprocess.Popen[bytes]] = {}  # by the process that owns it: a forked copy starts its own


def call(place: str, size: int, function: str, *arguments: Any) -> Any:
    """Run a function of `worker` on data of `size` bytes once unpacked. Any failure is an `InputError` at `place`."""
    with _lock:
        worker = _running_worker()
        assert worker.stdin and worker.stdout
        timer = threading.Timer(SECONDS + size / 1e6, worker.kill)
        timer.daemon = True
        timer.start()
        try:
            pickle.dump((function, arguments, _BASE_BYTES + _BYTES_PER_BYTE * size), worker.stdin)
            worker.stdin.flush()
            succeeded, answer = pickle.load(worker.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            stop()
            raise InputError(f"{place}: is corrupt: the library that reads it crashed or ran out of time") from None
        except BaseException:
            stop()
            raise
        finally:
            timer.cancel()
    if not succeeded:
        raise InputError(f"{place}: cannot be read: {_first_complaint(answer)}")
    return answer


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
