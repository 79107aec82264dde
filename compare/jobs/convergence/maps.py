"""The pictures with which a case opens: the machine with its mesh, its flux lines, and a map of the error."""

from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import Collection, PolyCollection
from matplotlib.colors import Colormap, ListedColormap, LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ....cases import Case
from ...measure.picture import Picture
from ...report import figures
from ...report.document import Image
from ...report.escape import plot_label
from ...report.ticks import ROUND_STEPS, plain_label, power_label
from . import map_style as style
from .flux_lines import draw_flux_lines
from .flux_plane import plane_of, solution_at

# The width and height of a panel, in inches
PANEL = (3.5, 3.4)
LONE_PANEL = (4.8, 3.4)

# Smoothing would show seams between cells that have no lines.
_WITHOUT_EDGES = {"antialiased": False, "linewidths": 0}
_WITH_EDGES = {"edgecolors": style.INK, "linewidths": 0.15}


class Map(NamedTuple):
    """One panel."""

    title: str
    values: np.ndarray  # (cells,)
    colours: str | Colormap
    scale: Normalize
    edges: dict[str, Any]  # how the cells' outlines are drawn


def field_maps(case: Case, picture: Picture | None, time: float | None = None) -> Image:
    """Side by side. Without a `picture` of a result, the exact field alone; in a run, at that `time` in seconds."""
    exact = solution_at(case, time)
    with figures.drawing(3 if picture else 1, panel=PANEL if picture else LONE_PANEL) as (figure, panels):
        flux = panels[len(panels) // 2]
        _add_colour_bar(figure, flux, draw_flux_lines(flux, exact))
        _label(flux, case, style.FLUX_TITLE, plane_of(case))
        if picture:
            left, _, right = panels
            _draw(left, case, picture, _layer_map(picture))
            _name_layers(figure, case)
            _add_colour_bar(figure, right, _draw(right, case, picture, _error_map(picture)))
        return figures.image(figure, style.caption(exact, picture), "png")


def _name_layers(figure: Figure, case: Case) -> None:
    patches = [Patch(color=colour, label=plot_label(name)) for name, colour in style.legend(case)]
    figure.legend(handles=patches, loc="outside lower left", ncols=len(patches))


def _error_map(picture: Picture) -> Map:
    least, largest = style.error_scale(picture)
    errors = np.maximum(picture.error, least)
    return Map(style.error_title(picture), errors, "magma", LogNorm(least, largest), _WITHOUT_EDGES)


def _layer_map(picture: Picture) -> Map:
    title = style.layer_title(picture)
    count = len(style.LAYER_COLOURS)
    one_colour_each = Normalize(-0.5, count - 0.5)
    return Map(title, picture.layers % count, ListedColormap(style.LAYER_COLOURS), one_colour_each, _WITH_EDGES)


def _draw(axes: Axes, case: Case, picture: Picture, shown: Map) -> Collection:
    """Draw the cells, or a dot for each; gives what a colour bar is made for."""
    if picture.has_cells:
        cells = list(chain.from_iterable(picture.outlines))
        drawn = PolyCollection(cells, cmap=shown.colours, norm=shown.scale, **shown.edges)
        drawn.set_array(shown.values)
        axes.add_collection(drawn)
    else:
        x, y = np.concatenate(picture.outlines)[:, 0].T
        drawn = axes.scatter(x, y, c=shown.values, s=5, cmap=shown.colours, norm=shown.scale, linewidths=0)
    axes.autoscale_view()
    _label(axes, case, shown.title, case.coordinates.axes)
    return drawn


def _label(axes: Axes, case: Case, title: str, plane: tuple[str, str]) -> None:
    aspect = "equal" if case.coordinates.curved else "auto"  # a linear machine is far longer than it is thick
    x_label, y_label = style.axis_labels(plane)
    axes.set(title=title, xlabel=x_label, ylabel=y_label, aspect=aspect)
    axes.locator_params(nbins=4, steps=ROUND_STEPS)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(plain_label)


def _add_colour_bar(figure: Figure, axes: Axes, drawn: ScalarMappable) -> None:
    bar = figure.colorbar(drawn, ax=axes, shrink=0.7, format=FuncFormatter(power_label))
    bar.minorticks_off()
    if not isinstance(drawn.norm, LogNorm):
        bar.locator = MaxNLocator(4, steps=ROUND_STEPS, symmetric=True)
