"""The command line. Each command is a thin call into the library, which it imports only when it runs."""

import atexit
import gc
import sys
from collections.abc import Sequence
from typing import NoReturn

from .loading import loading

__all__ = ["main"]

# The status that a shell gives a program ended by Ctrl-C: 128 + SIGINT.
INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run one command, by default that of `sys.argv`, and exit with its status."""
    if arguments is None:
        atexit.register(gc.freeze)  # or Python would spend 0.15 s on the libraries' cycles, just before it ends
    try:
        with loading():
            from .app import run  # here, so that Ctrl-C ends the loading quietly too

        run(arguments)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
