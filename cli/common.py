"""Options and output that the commands share."""

import json
import re
import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from ..cases import Case, InputError, load_case
from ..cases.assignments import parse_assignments

STATUS = {"pass": 0, "fail": 1, "inconclusive": 3}
REPORT_FOLDER = Path("eddybench-report")

CaseName = Annotated[str, typer.Argument(metavar="CASE", help="A bundled case's name, or a TOML file.")]
Set = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change a key of the case; may be repeated.")
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
Out = Annotated[Path, typer.Option(metavar="DIR", help="Where the files go.")]

Number = TypeVar("Number", int, float)


def case_with(name: str, assignments: list[str] | None) -> Case:
    return load_case(name, parse_assignments(assignments or []))


def numbers(text: str, kind: type[Number], flag: str) -> list[Number]:
    try:
        return [kind(word) for word in text.split(",")]
    except ValueError:
        what = "whole numbers" if kind is int else "numbers"
        raise InputError(f"{flag} {text}: write {what} parted by commas, as in 1,2") from None


def command_line(context: typer.Context) -> str:
    return shlex.join(["eddybench", *context.obj])


def _harmless(text: str) -> str:
    """A terminal obeys control characters, and a name in a user's file may hold them."""
    return re.sub("[\x00-\x08\x0b-\x1f\x7f-\x9f]", "\ufffd", text)


def show(text: str) -> None:
    print(_harmless(text))


def warn(text: str) -> None:
    print(_harmless(text), file=sys.stderr)


def show_json(document: Any) -> None:
    print(json.dumps(document, indent=1, allow_nan=False))


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    """On standard error: a bar on a terminal, and a line for each finished twentieth in a log."""
    if not sys.stderr.isatty():
        shown: list[tuple[int, int]] = []

        def line(description: str, done: int, total: int) -> None:
            if (step := (20 * done // max(total, 1), total)) not in shown[-1:]:
                shown.append(step)
                warn(f"[{'#' * step[0]:<20}] {done}/{total} {description}")

        yield line
        return
    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    text = progress.TextColumn("{task.description}", markup=False)
    with progress.Progress(*columns, text, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("starting", total=None)
        yield lambda description, done, total: bar.update(
            task, description=_harmless(description), completed=done, total=total
        )
