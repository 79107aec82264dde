"""The `eddybench` command, and what each kind of ending does to its exit status."""

import os
import signal
import sys
import threading
import traceback
from collections.abc import Sequence
from typing import Annotated, Any, NoReturn

import typer

from ..cases import InputError
from . import comparing, publishing, solving, studying
from .common import warn

BAD_INPUT, INTERNAL_ERROR = 2, 70

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for name, command in {
    "list": solving.list_cases,
    "exact": solving.exact,
    "validate": comparing.validate,
    "grade": comparing.grade,
    "export": comparing.export,
    "sweep": solving.sweep,
    "transient": solving.transient,
    "published": publishing.published,
    "study": studying.study,
    "gci": comparing.gci,
}.items():
    app.command(name)(command)


def _version(asked: bool) -> None:
    if asked:
        from importlib import metadata

        print(f"eddybench {metadata.version('eddybench')}")
        raise typer.Exit


@app.callback()
def _about(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Is an eddy-current solver right, and if not, why? Exit status: 0 pass, 1 fail, 2 bad input, 3 inconclusive."""


def _interrupt(*_: Any) -> NoReturn:
    raise KeyboardInterrupt


def run(arguments: Sequence[str] | None = None) -> NoReturn:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if threading.current_thread() is threading.main_thread():
        for name in ("SIGTERM", "SIGHUP"):  # so that these, too, stop a solver and clear half-written files
            if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
                signal.signal(getattr(signal, name), _interrupt)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # type: ignore
    try:
        app(arguments, prog_name="eddybench", obj=arguments)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(128 + 13)
    except (InputError, OSError, MemoryError) as error:
        warn(f"error: {str(error) or 'out of memory'}")
        sys.exit(BAD_INPUT)
    except Exception:
        traceback.print_exc()  # not status 1, which would blame the solver under test
        warn("error: this is a fault in eddybench itself")
        sys.exit(INTERNAL_ERROR)
    sys.exit(0)
