"""The command line. Each command is a thin call into the library, which it imports only when it runs."""

import sys
from collections.abc import Sequence
from typing import NoReturn

__all__ = ["main"]

INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    try:
        from .app import run

        run(arguments)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
