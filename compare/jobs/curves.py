"""The tables, plots and files of `sweep` and `transient`, made from their JSON documents."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ...cases import Case
from ..report.document import Table
from ..report.escape import plot_label
from ..report.files import write_files
from ..report.rows import flattened, row_table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A line through fewer points than this shows its corners, so the points are marked.
FEW_POINTS = 8

# A transient has a finite-element value in each of its hundreds of rows, and so many markers would hide the line.
MOST_MARKERS = 40

Rows = list[dict[str, Any]]


class _Panel(NamedTuple):
    y_label: str
    columns: list[str]  # of the rows; each is a line
    breakdown: tuple[float, float] | None = None  # the point to mark


def sweep_table(data: dict[str, Any]) -> Table:
    """The varied key and the totals, without the nested values that would be too wide for a terminal."""
    rows = []
    for row in map(_sweep_row, data["rows"]):
        rows.append({name: value for name, value in row.items() if name == data["key"] or "." not in name})
    return row_table(rows)


def _sweep_row(row: dict[str, Any]) -> dict[str, Any]:
    """One number for each dotted key: the complex power becomes two, and the case's name is left out."""
    numbers = {}
    for key, value in flattened(row).items():
        name = key.rpartition(".")[2]
        if name == "power":
            prefix = key.removesuffix(name)
            numbers[f"{prefix}active_power"], numbers[f"{prefix}reactive_power"] = value
        elif name != "case":
            numbers[key] = value
    return numbers


def write_sweep(case: Case, data: dict[str, Any], folder: Path) -> Path:
    """Write sweep.svg, .png, .csv and .json; gives the plot's path."""
    geometry = case.coordinates
    force = geometry.force_name
    key = data["key"]
    rows = [_sweep_row(row) for row in data["rows"]]

    forces = [force]
    if any(row[f"{force}_material"] for row in rows):
        forces += [f"{force}_lorentz", f"{force}_material"]
    peak = data["breakdown"]
    breakdown = None if peak["at_end"] else (peak[key], peak[force])
    panels = [
        _Panel(f"{force} ({geometry.force_unit})", forces, breakdown),
        _Panel("loss (W)", ["loss"]),
        _Panel("power (W, var)", ["active_power", "reactive_power"]),
    ]

    units = {"speed": geometry.speed_unit, "frequency": "Hz", "rotor.load_angle": "electrical degrees"}
    x_label = f"{key} ({units[key]})" if key in units else key
    plots = _plots(case, rows, key, x_label, panels)
    return _write(folder, "sweep", data, rows, plots)


def write_transient(case: Case, data: dict[str, Any], folder: Path) -> Path:
    """Write transient.svg, .png, .csv and .json; gives the plot's path."""
    geometry = case.coordinates
    panels = [
        _Panel(f"{geometry.force_name} ({geometry.force_unit})", [geometry.force_name]),
        _Panel("loss (W)", ["loss"]),
        _Panel(f"speed ({geometry.speed_unit})", ["speed"]),
    ]
    plots = _plots(case, data["rows"], "time", "time (s)", panels)
    return _write(folder, "transient", data, data["rows"], plots)


def _write(folder: Path, stem: str, data: dict[str, Any], rows: Rows, plots: dict[str, bytes]) -> Path:
    contents = {
        "csv": row_table(rows).to_csv(),
        "json": json.dumps(data, allow_nan=False) + "\n",
        **plots,
    }
    write_files(folder, {f"{stem}.{kind}": content for kind, content in contents.items()})
    return folder / f"{stem}.svg"


def _plots(case: Case, rows: Rows, key: str, x_label: str, panels: list[_Panel]) -> dict[str, bytes]:
    """The panels side by side against the column `key`, as "svg" and as "png"."""
    from ..report import figures  # matplotlib is slow to load

    rows = sorted(rows, key=lambda row: row[key])
    with figures.drawing(len(panels)) as (figure, all_axes):
        for axes, panel in zip(all_axes, panels, strict=True):
            _draw_panel(axes, rows, key, panel)
            axes.set(xlabel=plot_label(x_label), ylabel=panel.y_label)
            axes.grid(True)
            axes.legend()
        figure.suptitle(plot_label(case.title or case.name))
        return {kind: figures.rendered(figure, kind) for kind in ("svg", "png")}


def _draw_panel(axes: "Axes", rows: Rows, key: str, panel: _Panel) -> None:
    """A line for each exact value, with circles in its colour for the finite elements' values."""
    x = [row[key] for row in rows]
    marker = "." if len(rows) < FEW_POINTS else None
    for column in panel.columns:
        y = [row[column] for row in rows]
        if y[0] is None:
            continue
        (line,) = axes.plot(x, y, label=column.replace("_", " "), marker=marker)
        fem_x, fem_y = _fem_points(rows, key, column)
        if fem_x:
            label = "FEM" if column == panel.columns[0] else None
            axes.plot(fem_x, fem_y, "o", color=line.get_color(), markerfacecolor="white", label=label)
    if panel.breakdown:
        axes.plot(*panel.breakdown, "k*", markersize=8, label="breakdown")


def _fem_points(rows: Rows, key: str, column: str) -> tuple[list[float], list[float]]:
    """x and y of the finite elements' values of a column, thinned evenly to at most `MOST_MARKERS`."""
    x = []
    y = []
    for row in rows:
        value = row.get(f"fem.{column}", row.get(f"{column}_fem"))
        if value is not None:
            x.append(row[key])
            y.append(value)
    step = 1 + len(x) // MOST_MARKERS
    return x[::step], y[::step]
