"""Solves on a Dask cluster. The workers need eddybench, and no access to the store."""

import itertools
import queue
import signal
import threading
import time
from collections.abc import Sequence
from typing import Any

from ....cases import InputError
from .local import Answers
from .solve import Answer, Solve, attempt

CONNECTING = 10.0  # seconds
WITHOUT_WORKERS = 300.0  # seconds, in which a batch system may yet start some
IN_FLIGHT = 1000


def require_dask(address: str) -> None:
    if not address.strip():
        raise InputError("--scheduler: needs an address, such as tcp://127.0.0.1:8786")
    try:
        import distributed  # noqa: F401
    except ImportError:
        raise InputError("--scheduler: needs Dask: run pip install 'dask[distributed]'") from None


def on_cluster(solves: Sequence[Solve], address: str) -> Answers:
    """As they finish. The scheduler gives the solve of a worker that dies to another one."""
    with _client(address) as client:
        waiting, running, finished = iter(solves), {}, queue.SimpleQueue()
        for _ in solves:
            for solve in itertools.islice(waiting, IN_FLIGHT - len(running)):
                future = client.submit(attempt, solve, pure=False)
                running[future] = solve
                future.add_done_callback(finished.put)
            future = _next(finished, client, address)
            yield running.pop(future), _answer(future, address)
            future.release()


def _client(address: str) -> Any:
    from distributed import Client

    if hasattr(signal, "SIGPIPE") and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGPIPE, signal.SIG_IGN)  # as Python has it, until gmsh runs
    try:
        return Client(address, timeout=CONNECTING, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: no Dask scheduler can be reached there: {error}") from None


def _next(finished: queue.SimpleQueue, client: Any, address: str) -> Any:
    staffed = time.monotonic()
    while True:
        try:
            return finished.get(timeout=1)
        except queue.Empty:
            if client.status != "running":
                raise _lost(address) from None
            try:
                staffed = time.monotonic() if client.nthreads() else staffed
            except (OSError, AttributeError):
                raise _lost(address) from None
            if time.monotonic() - staffed > WITHOUT_WORKERS:
                raise InputError(
                    f"--scheduler {address}: has had no worker for {WITHOUT_WORKERS:g} s; the finished solves are kept"
                ) from None


def _answer(future: Any, address: str) -> Answer:
    if future.cancelled():
        raise _lost(address)
    try:
        return future.result()
    except Exception as error:
        return Answer(None, f"the cluster could not run it: {type(error).__name__}: {error}")


def _lost(address: str) -> InputError:
    return InputError(f"--scheduler {address}: the connection was lost; the finished solves are kept")
