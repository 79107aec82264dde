"""Solves in child processes, which are replaced if they die and never outlive the study."""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Generator, Sequence
from contextlib import suppress

from .solve import Answer, Solve, attempt

TRIES = 2  # for a solve whose worker dies
GRACE = 3.0  # seconds for a worker to stop its solver

Answers = Generator[tuple[Solve, Answer], None, None]


def in_this_process(solves: Sequence[Solve]) -> Answers:
    for solve in solves:
        yield solve, attempt(solve)


def in_processes(solves: Sequence[Solve], jobs: int) -> Answers:
    """As they finish. Closing the generator ends the workers."""
    waiting, finished = queue.SimpleQueue[Solve](), queue.SimpleQueue[tuple[Solve, Answer] | Exception]()
    for solve in solves:
        waiting.put(solve)
    workers = [_Worker() for _ in range(min(jobs, len(solves)))]
    try:
        for worker in workers:
            threading.Thread(target=worker.serve, args=(waiting, finished), daemon=True).start()
        for _ in solves:
            if isinstance(outcome := finished.get(), Exception):
                raise outcome
            yield outcome
    finally:
        for process in [worker.dismiss() for worker in workers]:
            _reap(process)


class _Worker:
    """One child process at a time, fed by one thread."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lock, self._dismissed = threading.Lock(), False

    def serve(
        self, waiting: queue.SimpleQueue[Solve], finished: queue.SimpleQueue[tuple[Solve, Answer] | Exception]
    ) -> None:
        if hasattr(signal, "pthread_sigmask"):  # once gmsh has run, a broken pipe is a fatal signal
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGPIPE})
        try:
            while not self._dismissed:
                solve = waiting.get_nowait()
                finished.put((solve, self._answer(solve)))
        except queue.Empty:
            pass
        except Exception as error:
            finished.put(error)

    def _answer(self, solve: Solve) -> Answer:
        status = None
        for _ in range(TRIES):
            if not (process := self._running()):
                break
            assert process.stdin and process.stdout
            with suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):
                process.stdin.write(pickle.dumps(solve))
                process.stdin.flush()
                return pickle.load(process.stdout)
            status = _reap(process)
        return Answer(None, f"its worker died {TRIES} times, last with status {status}; is there enough memory?")

    def _running(self) -> subprocess.Popen[bytes] | None:
        with self._lock:
            if self._dismissed:
                return None
            if self._process is None or self._process.poll() is not None:
                _reap(self._process)
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-m", f"{__package__}.worker"],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env={"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"} | dict(os.environ),
                    start_new_session=True,  # Ctrl-C reaches the study alone, which then ends its workers
                )
            return self._process

    def dismiss(self) -> subprocess.Popen[bytes] | None:
        with self._lock:
            self._dismissed = True
            if self._process:
                self._process.terminate()
            return self._process


def _reap(process: subprocess.Popen[bytes] | None) -> int | None:
    if process is None:
        return None
    try:
        process.wait(GRACE)
    except subprocess.TimeoutExpired:
        process.kill()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):
            pipe.close()
    return process.wait()
