"""The commands that give exact values: list, exact, sweep and transient."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ..cases import Case, bundled_cases, load_case
from .common import REPORT_FOLDER, CaseName, Json, Out, Set, case_with, numbers, progress_bar, show, show_json, warn


def list_cases(as_json: Json = False) -> None:
    """The bundled cases."""
    cases = [load_case(name) for name in bundled_cases()]
    if as_json:
        return show_json(
            {"cases": [{key: getattr(case, key) for key in ("name", "geometry", "model", "title")} for case in cases]}
        )
    show("\n".join(f"{case.name:<26}{case.title}" for case in cases))


def exact(
    case: CaseName,
    at: Annotated[
        Path | None, typer.Option(metavar="POINTS.csv", help="Also the fields at points: columns x, y, z.")
    ] = None,
    assignments: Set = None,
    as_json: Json = False,
) -> None:
    """Exact force, loss and power, and the fields at points."""
    from ..analytic import solve_exact

    solution = solve_exact(case_with(case, assignments))
    found = solution.to_dict()
    if at is not None:
        from ..compare.jobs.probes import fields_at

        found["points"] = fields_at(solution, at)
    if as_json:
        return show_json(found)
    show(_exact_text(solution.case, found))


def _exact_text(case: Case, found: dict[str, Any]) -> str:
    force, unit = case.coordinates.force_name, case.coordinates.force_unit
    rows = [(force, found[force], unit), ("  Lorentz part", found[f"{force}_lorentz"], unit)]
    rows += [("  material part", found[f"{force}_material"], unit), ("loss", found["loss"], "W")]
    rows += [
        (f"  in {layer.name}", found["layers"][layer.name]["loss"], "W") for layer in case.layers if layer.conductivity
    ]
    rows += [("  in the sheet", found.get("sheet_loss"), "W"), ("active power", found["power"][0], "W")]
    rows += [
        ("  mechanical", found["balance"]["mechanical_power"], "W"),
        ("  into the tensors", found["balance"]["tensor_loss"], "W"),
    ]
    rows += [("reactive power", found["power"][1], "var"), ("voltage", found.get("voltage"), "V rms")]
    lines = [
        case.title or case.name,
        *(f"{name:<20} {value:>18.12g} {unit}" for name, value, unit in rows if value is not None),
    ]
    for point in found.get("points", []):
        lines.append(f"at ({', '.join(f'{x:g}' for x in point['position'])}) m")
        for name, field_unit in (("A", "Wb/m"), ("B", "T"), ("H", "A/m"), ("J", "A/m²")):
            parts = ["unbounded"] if point[name] is None else [f"{complex(*part):.9g}" for part in point[name]]
            lines.append(f"  {name} = ({', '.join(parts)}) {field_unit}")
    return "\n".join(lines + [f"note: {note}" for note in found["notes"]])


def sweep(
    case: CaseName,
    vary: Annotated[str, typer.Option(metavar="KEY=FIRST:LAST:COUNT", help="Such as speed=0:300:31.")],
    fem: Annotated[bool, typer.Option("--fem", help="Add finite-element points.")] = False,
    out: Out = REPORT_FOLDER,
    assignments: Set = None,
    as_json: Json = False,
) -> None:
    """Curves of force, loss and power over speed, load angle or any key of the case."""
    from ..compare.jobs import sweeping
    from ..compare.jobs.curves import row_table
    from ..compare.report.files import require_writable

    loaded, (key, values) = case_with(case, assignments), sweeping.parse_range(vary)
    require_writable(out)
    with progress_bar() as progress:
        curve = sweeping.sweep(loaded, key, values, fem=fem, progress=progress)
    warn(f"plot and table: {curve.write(out)}, {out / 'sweep.csv'}")
    if as_json:
        return show_json(curve.to_dict())
    peak = ", ".join(f"{name} {value:.7g}" for name, value in curve.breakdown.items() if isinstance(value, float))
    where = "largest, at the end of the range" if curve.breakdown["at_end"] else "breakdown"
    show(
        "\n".join(
            [
                row_table(curve.rows, nested=False).to_text(),
                f"{where}: {peak}",
                *(f"note: {note}" for note in curve.notes),
            ]
        )
    )


def transient(
    case: CaseName,
    speed_table: Annotated[Path, typer.Option(metavar="TABLE", help="Columns time and speed; linear between rows.")],
    times: Annotated[str | None, typer.Option(metavar="T1,T2,…", help="The times to report, in seconds.")] = None,
    fem: Annotated[bool, typer.Option("--fem", help="Add a time-stepping finite-element solution.")] = False,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write a plot, a CSV and the JSON there.")] = None,
    assignments: Set = None,
    as_json: Json = False,
) -> None:
    """Torque and loss of a thin shell whose speed changes."""
    from .. import compare
    from ..compare.jobs.curves import row_table, write_transient

    run = compare.transient(
        case_with(case, assignments), speed_table, None if times is None else numbers(times, float, "--times"), fem
    )
    found = run.to_dict()
    if out is not None:
        warn(f"plot and table: {write_transient(run.case, found, out)}, {out / 'transient.csv'}")
    if as_json:
        return show_json(found)
    constants = row_table(found["time_constants"][:12]).to_text()
    show(
        "\n".join(
            [
                row_table(found["rows"]).to_text(),
                "",
                "time constants",
                constants,
                *(f"note: {note}" for note in run.notes),
            ]
        )
    )
