"""Freeing what finished solves leave behind, so that a long study's memory stays level.

A mesh and its numbering refer to each other, as do a twin and its caches. Python frees such cycles by their number,
not their size, and so keeps the arrays of hundreds of solves.
"""

import gc
import time

MOST_SHARE = 0.03  # of the time. A search takes some tens of milliseconds, as a small solve does.


class Collector:
    def __init__(self) -> None:
        self._due = 0.0

    def collect_if_due(self) -> None:
        started = time.monotonic()
        if started >= self._due:
            gc.collect()
            self._due = started + (time.monotonic() - started) / MOST_SHARE


COLLECTOR = Collector()
