"""The command that tests a whole solver."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ..cases import InputError
from .common import STATUS, Json, Out, command_line, progress_bar, show, show_json, warn
from .loading import loading
from .options import Jobs, Junit, Scheduler, given, refuse_any, require_writable


def suite(
    context: typer.Context,
    problems: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="Grade the results beside the problems of --export.")
    ] = None,
    run: Annotated[
        str | None,
        typer.Option(metavar="COMMAND", help="Run this on each case: {mesh} {result} {case}. Status 77: unsupported."),
    ] = None,
    export: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the problems, for a code that is driven by hand.")
    ] = None,
    features: Annotated[
        str | None, typer.Option(metavar="NAME,…", help="Only these, and those that they are added to.")
    ] = None,
    order: Annotated[int | None, typer.Option(help="Of the elements, and of the cells that follow the curves.")] = None,
    mesh_format: Annotated[
        str | None, typer.Option(metavar="FORMAT", help="With --run: msh2 (the default), msh4, xdmf, vtu or vol.")
    ] = None,
    timeout: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="With --run: the limit for each solve (600).")
    ] = None,
    field: Annotated[str | None, typer.Option(metavar="NAME", help="The field to grade, as for grade.")] = None,
    length_unit: Annotated[str | None, typer.Option(metavar="UNIT", help="Of the coordinates, such as mm.")] = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    reuse: Annotated[bool, typer.Option("--reuse", help="With --run: trust the command's stored results.")] = False,
    out: Out = Path("eddybench-suite"),
    junit: Junit = None,
    as_json: Json = False,
) -> None:
    """A whole solver, one feature at a time, with a scorecard."""
    with loading():
        from ..compare import run_suite

    if [problems, run, export].count(None) != 2:
        raise InputError("suite: give one of --run 'COMMAND {mesh} {result} {case}', --export DIR and DIR")
    names = None if features is None else features.split(",")
    of_run = given(mesh_format=mesh_format, timeout=timeout, reuse=reuse or None)
    of_grading = given(field=field, length_unit=length_unit, scheduler=scheduler)
    if run is None:
        refuse_any(of_run, "applies only with --run")
    if export:
        from ..compare import export_suite

        refuse_any(of_grading | given(junit=junit), "does not apply with --export")
        folders = export_suite(export, features=names, **given(order=order))
        if as_json:
            show_json({"folders": list(map(str, folders))})
        else:
            show(f"{len(folders)} problems are written. Start with {export / 'README.md'}")
        return

    require_writable(out, junit)
    with progress_bar() as progress:
        options = of_grading | given(features=names, jobs=jobs, progress=progress)
        if problems:
            from ..compare import grade_suite

            refuse_any(given(order=order), "applies only with --run or --export")
            scorecard = grade_suite(problems, out, **options)
        else:
            scorecard = run_suite(run or "", out, **options, **of_run, **given(order=order))
    scorecard = replace(scorecard, command=command_line(context))
    warn(f"report: {scorecard.write(out)}")
    if junit:
        scorecard.write_junit(junit)
    if as_json:
        show_json(scorecard.to_dict())
    else:
        show(str(scorecard))
    if problems and (unread := [score.error for score in scorecard.features if score.error]):
        raise InputError(unread[0])
    raise typer.Exit(STATUS[scorecard.verdict])
