"""The command that sets the published figures beside the computed ones."""

import typer

from .common import REPORT_FOLDER, STATUS, Json, Out, command_line, progress_bar, show, show_json, warn


def published(context: typer.Context, out: Out = REPORT_FOLDER, as_json: Json = False) -> None:
    """The published figures beside the computed ones, and the papers' curves.

    Exit status 0 if every outcome is the one on record, and 1 otherwise.
    """
    from .. import compare
    from ..compare.report.files import require_writable

    require_writable(out)
    with progress_bar() as progress:
        record = compare.published(progress=progress)
        page = record.write(out, command_line(context))
    if as_json:
        show_json(record.to_dict())
    else:
        show(record.to_text())
    warn(f"report: {page}")
    raise typer.Exit(STATUS[record.verdict])
