"""A quick start for a command."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def loading() -> Iterator[None]:
    """For imports. Modules last, so the garbage collector need not search them, which takes a tenth of their time."""
    was_enabled = gc.isenabled()
    modules = len(sys.modules)
    gc.disable()
    try:
        yield
    finally:
        if len(sys.modules) > modules:  # a second command in one process freezes nothing
            gc.freeze()
        if was_enabled:
            gc.enable()
