"""Solves on a Dask cluster. The workers need eddybench, and no access to the store."""

import itertools
import queue
import signal
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ....cases import InputError
from .local import Answers
from .solve import Answer, Solve, attempt

# Seconds to reach the scheduler. One that runs answers at once.
CONNECTING = 10.0

# Seconds without any worker before the study gives up. Until then, a batch system may yet start some.
WITHOUT_WORKERS = 300.0

# Seconds between two checks that the scheduler and its workers are still there.
CHECK_INTERVAL = 1.0

# Solves handed over at a time: enough to keep any cluster busy, without flooding its scheduler.
IN_FLIGHT = 1000


def require_dask(address: str) -> None:
    """Refuse a study on a cluster if there is no address, or Dask is not installed."""
    if not address.strip():
        raise InputError("--scheduler: needs an address, such as tcp://127.0.0.1:8786")
    try:
        import distributed  # noqa: F401
    except ImportError:
        raise InputError("--scheduler: needs Dask: run pip install 'dask[distributed]'") from None


def on_cluster(solves: Sequence[Solve], address: str) -> Answers:
    """Each solve with its answer, as they finish. The scheduler gives that of a worker that dies to another one."""
    with _client(address) as client:
        waiting = iter(solves)
        running = {}  # the solve of each future
        finished = queue.SimpleQueue()
        for _ in solves:
            for solve in itertools.islice(waiting, IN_FLIGHT - len(running)):
                future = client.submit(attempt, solve, pure=False)
                running[future] = solve
                future.add_done_callback(finished.put)
            future = _next_finished(finished, client, address)
            yield running.pop(future), _answer(future, address)
            future.release()


def _client(address: str) -> Any:
    """A Dask client of that scheduler, which leaves the caller's default client as it is."""
    from distributed import Client

    if hasattr(signal, "SIGPIPE") and threading.current_thread() is threading.main_thread():
        # A caller's gmsh session makes a broken pipe fatal without telling Python, so Python's handler is set again.
        signal.signal(signal.SIGPIPE, signal.getsignal(signal.SIGPIPE) or signal.SIG_IGN)
    try:
        return Client(address, timeout=CONNECTING, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: no Dask scheduler can be reached there: {error}") from None


def _next_finished(finished: queue.SimpleQueue, client: Any, address: str) -> Any:
    """Wait for a future, for as long as the cluster can still finish one."""
    last_with_workers = time.monotonic()
    while True:
        with suppress(queue.Empty):
            return finished.get(timeout=CHECK_INTERVAL)
        if _has_workers(client, address):
            last_with_workers = time.monotonic()
        elif time.monotonic() - last_with_workers > WITHOUT_WORKERS:
            raise InputError(
                f"--scheduler {address}: has had no worker for {WITHOUT_WORKERS:g} s; the finished solves are kept"
            )


def _has_workers(client: Any, address: str) -> bool:
    """Whether the scheduler has any worker. Raises if it cannot be asked."""
    if client.status != "running":
        raise _lost(address)
    try:
        return bool(client.nthreads())
    except (OSError, AttributeError):  # the second from a client that has just dropped its scheduler
        raise _lost(address) from None


def _answer(future: Any, address: str) -> Answer:
    """The answer of a finished future. A fault of the cluster fails this solve alone."""
    if future.cancelled():
        raise _lost(address)
    try:
        return future.result()
    except Exception as error:
        return Answer(None, f"the cluster could not run it: {type(error).__name__}: {error}")


def _lost(address: str) -> InputError:
    return InputError(f"--scheduler {address}: the connection was lost; the finished solves are kept")
