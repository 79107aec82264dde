"""The command line. Each command is a thin call into the library, which it imports only when it runs."""

from .app import main

__all__ = ["main"]
