"""A child process of `local`: solves come pickled on standard input, and answers go back on standard output."""

import os
import pickle
import queue
import signal
import sys
import threading
from contextlib import suppress

from .solve import Solve, attempt


def _listen(solves: queue.SimpleQueue[Solve]) -> None:
    """The input ends when the study does, even if that is killed. The solve in hand is then stopped."""
    with open(os.dup(0), "rb") as source, suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            solves.put(pickle.load(source))
    if hasattr(signal, "pthread_kill"):
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGTERM)
    else:
        os._exit(0)


def main() -> None:
    answers, solves = os.fdopen(os.dup(1), "wb"), queue.SimpleQueue[Solve]()
    os.dup2(2, 1)  # what a library prints must not mix with the answers
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # unwinding stops a solver's command, too
    threading.Thread(target=_listen, args=(solves,), daemon=True).start()
    while True:
        pickle.dump(attempt(solves.get()), answers)
        answers.flush()


if __name__ == "__main__":
    main()
