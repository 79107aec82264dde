"""The figures of a study: few lines to a panel, and few panels to a figure."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from ...report import figures
from ...report.escape import plot_label
from .outcome import Outcome
from .series import Series, compared_series, every_series, grouped, label, problem_factors, quantity_name, varying
from .settings import COSTS

MOST_LINES, MOST_ROWS, MOST_FIGURES = 8, 4, 3
_LINES_FIRST = ("method", "solver", "order", "geometry", "family")
_DASHES = ("-", "--", ":", "-.")
_AXES = {"h": "mesh size h (m)", **COSTS, "seconds": "time (s)"}


class Plot(NamedTuple):
    name: str
    caption: str
    files: dict[str, bytes]  # by kind


def _plot(figure: Figure, name: str, caption: str) -> Plot:
    return Plot(name, caption, {kind: figures.rendered(figure, kind) for kind in ("svg", "pdf")})


def convergence(study: Outcome, quantity: str) -> Iterator[Plot]:
    every, name = compared_series(study, quantity), quantity_name(study, quantity)
    lines, panels = _layout(every)
    rows = list(grouped(every, lambda series: series.label(panels)).items())
    wanted = dict.fromkeys(["h", "unknowns", "seconds", study.settings.cost])
    columns = [key for key in wanted if any(_x(series, key) for series in every)]
    caption = f"Relative error in {name} against {', '.join(_AXES[key].partition(' (')[0] for key in columns)}."
    caption += " Dotted levels are the accuracies of the ranking."
    caption += f" Of each curve, the {study.settings.curve} with the largest error." * bool(study.settings.curve)
    if study.settings.has_command:
        caption += " A command's time includes its start-up and files, unless it reports its own."
    if len(rows) > (most := MOST_ROWS * MOST_FIGURES):
        caption += f" The first {most} of {len(rows)} rows of panels are drawn; the tables hold all."
    for number, first in enumerate(range(0, min(len(rows), most) * bool(columns), MOST_ROWS), 1):
        part = rows[first : first + MOST_ROWS]
        size = (9.6 / max(3, len(columns)), 2.3 + 0.8 / len(part))
        with figures.drawing(len(columns), len(part), size) as (figure, axes):
            for row, (title, members) in enumerate(part):
                own = axes[row * len(columns) : (row + 1) * len(columns)]
                _row(own, columns, members, _looks(every, lines), lines or ["solver"], study.settings.accuracies)
                own[0].set_ylabel(f"error in {name}")
                own[0].set_title(plot_label(title), loc="left")
            _legend(figure, axes)
            yield _plot(figure, f"error-{quantity}" + f"-{number}" * (number > 1), caption)


def _layout(every: list[Series]) -> tuple[list[str], list[str]]:
    """The factors that are lines in a panel, and those that are rows of panels."""
    names, lines = varying(series.factors for series in every), []
    for name in [name for name in _LINES_FIRST if name in names] + [name for name in names if name not in _LINES_FIRST]:
        count = len({series.label([*lines, name]) for series in every})
        if count <= MOST_LINES and len(lines) < 2:
            lines.append(name)
    return lines, [name for name in names if name not in lines]


def _looks(every: list[Series], lines: list[str]) -> dict[str, dict[str, Any]]:
    """The first factor gives the colour and the marker, and the second the dashes. Markers nest where lines meet."""
    firsts, seconds = (list(dict.fromkeys(series.label(part) for series in every)) for part in (lines[:1], lines[1:]))
    looks = {}
    for series in every:
        first, second = firsts.index(series.label(lines[:1])), seconds.index(series.label(lines[1:]))
        looks[series.label(lines or ["solver"])] = {
            "color": figures.COLOURS[first],
            "marker": figures.MARKERS[first],
            "linestyle": _DASHES[second % len(_DASHES)],
            "markersize": 6.5 - 3 * first / len(firsts),
            "markerfacecolor": "none",
            "linewidth": 1.1,
        }
    return looks


def _x(series: Series, key: str) -> list[float]:
    x = [(row.h if key == "h" else row.costs.get(key)) or 0.0 for row in series.rows]
    return x if all(x) else []


def _row(
    panels: list[Axes],
    columns: list[str],
    members: list[Series],
    looks: dict[str, dict[str, Any]],
    lines: list[str],
    accuracies: list[float],
) -> None:
    for axes, key in zip(panels, columns, strict=True):
        for series in (series for series in members if _x(series, key)):
            name = series.label(lines)
            figures.error_line(axes, _x(series, key), series.errors, plot_label(name), 0, **looks[name])
        figures.log_axes(axes, _AXES[key], "")
        if axes.get_yscale() == "log":
            _sparse_ticks(axes)
            for accuracy in accuracies:
                axes.axhline(accuracy, color="#667082", linestyle=":", linewidth=0.8, zorder=1.8)


def _sparse_ticks(axes: Axes) -> None:
    for axis in (axes.xaxis, axes.yaxis):
        low, high = axis.get_view_interval()
        axis.set_minor_locator(NullLocator())
        if high / low < 3:
            axis.set_major_locator(LogLocator(subs="all"))
            axis.set_major_formatter("{x:.3g}")
        elif high / low > 25:
            axis.set_major_locator(LogLocator(numticks=6))


def _legend(figure: Figure, panels: list[Axes]) -> None:
    entries = {text: handle for axes in panels for handle, text in zip(*axes.get_legend_handles_labels(), strict=True)}
    if entries:
        columns = 2 if max(map(len, entries)) > 36 else 3 if len(entries) in (5, 6) else 4
        figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns, handlelength=3)


def curves(study: Outcome) -> Plot:
    key, force = study.settings.curve or "", quantity_name(study, "force")
    names = varying(map(problem_factors, study.curves)) or ["case"]
    rotating = force == "torque"
    units = {"speed": "rad/s" if rotating else "m/s", "frequency": "Hz", "torque": "N·m", "force": "N", "loss": "W"}
    with figures.drawing(2, panel=(4.6, 3.5)) as (figure, panels):
        for axes, (quantity, name) in zip(panels, {"force": force, "loss": "loss"}.items(), strict=True):
            computed = grouped(every_series(study, quantity), lambda series: series.label(names))
            for colour, curve in zip(figures.COLOURS, study.curves, strict=False):
                title = label(problem_factors(curve), names)
                x, y = ([point[part] for point in curve.points] for part in ("x", quantity))
                axes.plot(x, y, color=colour, label=plot_label(f"{title}, exact"))
                x = [series.ladder.parameters[key] for series in computed.get(title, [])]
                y = [series.rows[-1].values[series.key] for series in computed.get(title, [])]
                axes.plot(x, y, "o", color=colour, markerfacecolor="white", label=plot_label(f"{title}, computed"))
            if study.curves[0].logarithmic:
                axes.set_xscale("log")
                axes.xaxis.set_major_formatter(figures.power_label)
                axes.xaxis.set_minor_locator(NullLocator())
            x_label, y_label = (text + f" ({units.get(text)})" * (text in units) for text in (key, name))
            axes.set(xlabel=plot_label(x_label), ylabel=y_label)
            axes.grid(True)
        _legend(figure, panels)
        return _plot(figure, "curves", f"The exact {force} and loss, and those computed on the finest meshes.")
