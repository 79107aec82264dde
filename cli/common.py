"""Options and output that the commands share."""

import json
import os
import re
import shlex
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from ..cases import Case, InputError, load_case
from ..cases.assignments import parse_assignments

# The exit status of each verdict.
STATUS = {"pass": 0, "fail": 1, "inconclusive": 3}
REPORT_FOLDER = Path("eddybench-report")

# A log gets a line of progress for each of this many equal parts of a job.
LOG_STEPS = 20

# A terminal obeys these, and a name in a user's file may hold them.
_CONTROL_CHARACTERS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")

# `compare.jobs.progress.Progress`, which would load the whole library for a mere --help.
Progress = Callable[[str, int, int], None]

CaseName = Annotated[str, typer.Argument(metavar="CASE", help="A bundled case's name, or a TOML file.")]
Set = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change a key of the case; may be repeated.")
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
Out = Annotated[Path, typer.Option(metavar="DIR", help="Where the files go.")]

Number = TypeVar("Number", int, float)


def case_with(name: str, assignments: list[str] | None) -> Case:
    """The case, changed by each --set KEY=VALUE."""
    return load_case(name, parse_assignments(assignments or []))


def numbers(text: str, kind: type[Number], flag: str) -> list[Number]:
    """The numbers of a flag's value, such as 1,2."""
    try:
        return [kind(word) for word in text.split(",")]
    except ValueError:
        what = "whole numbers" if kind is int else "numbers"
        raise InputError(f"{flag} {text}: write {what} parted by commas, as in 1,2") from None


def command_line(context: typer.Context) -> str:
    """The command as it could be typed again, for a report."""
    words = ["eddybench", *context.obj]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def _harmless(text: str) -> str:
    return _CONTROL_CHARACTERS.sub("\ufffd", text)


def show(text: str) -> None:
    """A result, on standard output."""
    print(_harmless(text))


def warn(text: str) -> None:
    """Anything but a result, on standard error, so that the output of --json stays one document."""
    print(_harmless(text), file=sys.stderr)


def show_json(document: Any) -> None:
    print(json.dumps(document, indent=1, allow_nan=False))


def progress_bar() -> AbstractContextManager[Progress]:
    """Shows a job's progress on standard error: a bar on a terminal, and a few lines in a log."""
    if sys.stderr.isatty():
        return _terminal_bar()
    return nullcontext(_log_lines())


def _log_lines() -> Progress:
    """A line for each finished step of `LOG_STEPS`, and for each part of the job that has another total."""
    last_shown = None

    def update(description: str, done: int, total: int) -> None:
        nonlocal last_shown
        step = LOG_STEPS * done // max(total, 1)
        if (step, total) != last_shown:
            last_shown = (step, total)
            bar = ("#" * step).ljust(LOG_STEPS)
            warn(f"[{bar}] {done}/{total} {description}")

    return update


@contextmanager
def _terminal_bar() -> Iterator[Progress]:
    """One line that is redrawn, and vanishes at the end."""
    from rich import progress  # slow to load
    from rich.console import Console

    bar = progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    with bar:
        task = bar.add_task("starting", total=None)

        def update(description: str, done: int, total: int) -> None:
            bar.update(task, description=_harmless(description), completed=done, total=total)

        yield update
