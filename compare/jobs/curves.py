"""The tables, plots and files of `sweep` and `transient`."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...cases import Case
from ..report.document import Table
from ..report.escape import plot_label
from ..report.files import write_files

if TYPE_CHECKING:
    from .sweeping import Sweep


def flattened(row: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """JSON's nested keys as dotted ones."""
    for key, value in row.items():
        if isinstance(value, dict):
            yield from flattened(value, f"{prefix}{key}.")
        elif key == "power":
            yield from zip((f"{prefix}active_power", f"{prefix}reactive_power"), value, strict=True)
        elif key != "case":
            yield prefix + key, value


def row_table(rows: list[dict[str, Any]], nested: bool = True) -> Table:
    flat = [dict(flattened(row)) for row in rows]
    keys = list(dict.fromkeys(key for row in flat for key in row))
    keys = keys if nested else keys[:1] + [key for key in keys[1:] if "." not in key]
    return Table("", keys, [[row.get(key) for key in keys] for row in flat])


def write_sweep(sweep: "Sweep", folder: Path) -> Path:
    force, key = sweep.case.coordinates.force_name, sweep.key
    units = {"speed": sweep.case.coordinates.speed_unit, "frequency": "Hz", "rotor.load_angle": "electrical degrees"}
    parts = [f"{force}_lorentz", f"{force}_material"] * any(row[f"{force}_material"] for row in sweep.rows)
    panels = [[force, *parts], ["loss"], ["active_power", "reactive_power"]]
    mark = None if sweep.breakdown["at_end"] else (sweep.breakdown[key], sweep.breakdown[force])
    plots = _plots(sweep.case, sweep.rows, key, key + (f" ({units[key]})" if key in units else ""), panels, mark)
    return _write(folder, "sweep", sweep.to_dict(), plots)


def write_transient(case: Case, found: dict[str, Any], folder: Path) -> Path:
    panels = [[case.coordinates.force_name], ["loss"], ["speed"]]
    return _write(folder, "transient", found, _plots(case, found["rows"], "time", "time (s)", panels, None))


def _write(folder: Path, stem: str, found: dict[str, Any], plots: dict[str, bytes]) -> Path:
    files = {"csv": row_table(found["rows"]).to_csv(), "json": json.dumps(found, allow_nan=False) + "\n", **plots}
    write_files(folder, {f"{stem}.{ending}": content for ending, content in files.items()})
    return folder / f"{stem}.svg"


def _plots(
    case: Case,
    rows: list[dict[str, Any]],
    key: str,
    label: str,
    panels: list[list[str]],
    mark: tuple[float, float] | None,
) -> dict[str, bytes]:
    from ..report import figures

    flat, geometry = sorted((dict(flattened(row)) for row in rows), key=lambda row: row[key]), case.coordinates
    units = {
        geometry.force_name: geometry.force_unit,
        "loss": "W",
        "active_power": "W, var",
        "speed": geometry.speed_unit,
    }
    with figures.drawing(len(panels)) as (figure, all_axes):
        for axes, names in zip(all_axes, panels, strict=True):
            for name in (name for name in names if flat[0][name] is not None):
                marker = "." if len(flat) < 8 else None
                (line,) = axes.plot(
                    [row[key] for row in flat], [row[name] for row in flat], label=name.replace("_", " "), marker=marker
                )
                solved = [
                    (row[key], value)
                    for row in flat
                    if (value := row.get(f"fem.{name}", row.get(f"{name}_fem"))) is not None
                ]
                if solved:
                    points = zip(*solved[:: 1 + len(solved) // 40], strict=True)
                    axes.plot(
                        *points,
                        "o",
                        color=line.get_color(),
                        markerfacecolor="white",
                        label="FEM" if name == names[0] else None,
                    )
            if mark and axes is all_axes[0]:
                axes.plot(*mark, "k*", markersize=8, label="breakdown")
            axes.set(xlabel=plot_label(label), ylabel=f"{names[0].replace('active_', '')} ({units[names[0]]})")
            axes.grid(True)
            axes.legend()
        figure.suptitle(plot_label(case.title or case.name))
        return {kind: figures.rendered(figure, kind) for kind in ("svg", "png")}
