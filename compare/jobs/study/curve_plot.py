"""The figure of a study's curves: the exact force and loss as lines, and the computed ones as points."""

from matplotlib.axes import Axes

from ...report import figures
from ...report.escape import plot_label
from .outcome import Outcome
from .plot import Plot, finished
from .series import (
    FORCE_UNITS,
    SPEED_UNITS,
    curve_factors,
    every_series,
    grouped,
    label,
    problem_factors,
    quantity_name,
)

PANEL = (4.6, 3.5)  # width and height, in inches


def curve_plot(study: Outcome) -> Plot:
    """A panel for the force and one for the loss."""
    key = study.settings.curve or ""
    force = quantity_name(study, "force")
    units = {"frequency": "Hz", "loss": "W", **FORCE_UNITS}
    if force in SPEED_UNITS:  # and not where linear and rotating machines share the axis
        units["speed"] = SPEED_UNITS[force]

    def with_unit(name: str) -> str:
        return f"{name} ({units[name]})" if name in units else name

    with figures.drawing(2, panel=PANEL) as (figure, panels):
        for axes, quantity in zip(panels, ("force", "loss"), strict=True):
            _draw_curves(axes, study, key, quantity)
            if study.curves[0].logarithmic:
                axes.set_xscale("log")
                figures.set_log_ticks(axes.xaxis)
            axes.set_xlabel(plot_label(with_unit(key)))
            axes.set_ylabel(with_unit(quantity_name(study, quantity)))
            axes.grid(True)
        caption = f"The exact {force} and loss, and those computed on the finest meshes."
        return finished(figure, panels, "curves", caption)


def _draw_curves(axes: Axes, study: Outcome, key: str, quantity: str) -> None:
    """Each exact curve against the varied `key`, with its computed points in the same colour."""
    names = curve_factors(study)
    computed = grouped(every_series(study, quantity), lambda series: series.label(names))
    for colour, curve in zip(figures.COLOURS, study.curves, strict=False):
        title = label(problem_factors(curve), names)
        x = [point["x"] for point in curve.points]
        y = [point[quantity] for point in curve.points]
        axes.plot(x, y, color=colour, label=plot_label(f"{title}, exact"))

        on_curve = computed.get(title, [])
        x = [series.ladder.parameters[key] for series in on_curve]
        y = [series.finest_value for series in on_curve]
        axes.plot(x, y, "o", color=colour, markerfacecolor="white", label=plot_label(f"{title}, computed"))
