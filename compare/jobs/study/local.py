"""Solves in this process, or in children, which are replaced if they die and never outlive the study."""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import suppress

from ..lane import Lane
from ..windows import CREATE_NEW_PROCESS_GROUP
from .solve import Answer, Attempt, Solve

# Measuring a run in time takes as long as four or five small solves, so that many are queued behind it.
MOST_BEGUN = 6

# A worker may die by chance, as when another process takes the memory. If the next dies too, the solve is the cause.
TRIES = 2

# Seconds for a worker to stop its solver's command and end, before it is killed.
GRACE = 3.0

# The workers already fill the cores. A user's own setting of these takes precedence.
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}

Answers = Generator[tuple[Solve, Answer], None, None]
_Waiting = queue.SimpleQueue[Solve]
_Finished = queue.SimpleQueue[tuple[Solve, Answer] | Exception]  # an exception is that of a feeding thread
_Process = subprocess.Popen[bytes]


def in_this_process(solves: Sequence[Solve]) -> Answers:
    """Each solve with its answer, as they finish. Those that pause take turns, in the order of their programs."""
    waiting = deque(solves)
    begun = deque[Attempt]()
    with Lane() as lane:
        try:
            while waiting or begun:
                if waiting and len(begun) < MOST_BEGUN:
                    begun.appendleft(Attempt(waiting.popleft(), lane))
                answer = begun[0].advance()
                if answer is None:
                    begun.rotate(-1)
                else:
                    yield begun.popleft().solve, answer
        finally:
            for attempt in reversed(begun):  # from the last in the lane, which then never starts
                attempt.close()


def in_processes(solves: Sequence[Solve], jobs: int) -> Answers:
    """Each solve with its answer, as they finish. Closing the generator ends the workers."""
    waiting = _Waiting()
    finished = _Finished()
    for solve in solves:
        waiting.put(solve)
    workers = [_Worker() for _ in range(min(jobs, len(solves)))]
    try:
        for worker in workers:
            threading.Thread(target=worker.serve, args=(waiting, finished), daemon=True).start()
        for _ in solves:
            outcome = finished.get()
            if isinstance(outcome, Exception):
                raise outcome
            yield outcome
    finally:
        ending = [worker.dismiss() for worker in workers]  # all are told first, so that they end side by side
        for process in ending:
            _reap(process)


class _Worker:
    """One child process at a time, fed by one thread."""

    def __init__(self) -> None:
        self._process: _Process | None = None
        self._dismissed = False
        self._lock = threading.Lock()  # so that no process starts after the dismissal

    def serve(self, waiting: _Waiting, finished: _Finished) -> None:
        """Take solves until none is left, or the worker is dismissed."""
        if hasattr(signal, "pthread_sigmask"):  # a caller's gmsh session makes a broken pipe a fatal signal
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
        """The child's answer. If it dies, another child gets the solve."""
        status = None
        for _ in range(TRIES):
            process = self._running()
            if process is None:
                break
            assert process.stdin and process.stdout
            with suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):
                process.stdin.write(pickle.dumps(solve))
                process.stdin.flush()
                return pickle.load(process.stdout)
            status = _reap(process)
        return Answer(None, f"its worker died {TRIES} times, last with status {status}; is there enough memory?")

    def _running(self) -> _Process | None:
        """The child, which is started if there is none alive; None after the dismissal."""
        with self._lock:
            if self._dismissed:
                return None
            if self._process is None or self._process.poll() is not None:
                _reap(self._process)
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-m", f"{__package__}.worker"],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=ONE_THREAD | dict(os.environ),
                    start_new_session=True,  # Ctrl-C reaches the study alone, which then ends its workers
                    creationflags=CREATE_NEW_PROCESS_GROUP if os.name == "nt" else 0,  # the same on Windows
                )
            return self._process

    def dismiss(self) -> _Process | None:
        """Tell the child to end; gives it, to be reaped."""
        with self._lock:
            self._dismissed = True
            if self._process:
                self._process.terminate()
            return self._process


def _reap(process: _Process | None) -> int | None:
    """Wait for a child that is ending, and close its pipes; gives its exit status."""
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
