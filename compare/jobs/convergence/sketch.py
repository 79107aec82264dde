"""The maps of `maps.py` in bands of colour, for the suite, where matplotlib would take longer than the solver."""

from itertools import chain, pairwise

import contourpy
import numpy as np

from ....cases import Case
from ...measure.picture import Picture
from ...report.document import Image
from ...report.svg import Panel, shades, side_by_side
from ...report.ticks import power_label, round_values
from . import map_style as style
from .flux_plane import FluxPlane, flux_plane, plane_of, solution_at

# Samples of the scales in `maps.py`: ColorBrewer's red-blue, and magma. With an odd count, J = 0 is mid-band.
CURRENT_COLOURS = shades(("#053061", "#4393c3", "#d1e5f0", "#f7f7f7", "#fddbc7", "#d6604d", "#67001f"), 21)
ERROR_COLOURS = shades(("#000004", "#51127c", "#b73779", "#fc8961", "#fcfdbf"), 24)

# Across each layer, and along it. The suite's skins are thick and its waves long, so these few draw them smoothly.
POINTS = (9, 73)

# The scale reaches this factor beyond the largest current density, so that a belt's plateau lies inside a band.
HEADROOM = 1.001


def sketched_maps(case: Case, picture: Picture | None, time: float | None = None) -> Image:
    """As `field_maps`, of a case that has a flux function and carries a current."""
    exact = solution_at(case, time)
    panels = [_flux_panel(case, flux_plane(exact, POINTS))]
    if picture:
        panels = [_layer_panel(case, picture), *panels, _error_panel(case, picture)]
    drawn = side_by_side(panels, style.legend(case) if picture else [])
    return Image(style.caption(exact, picture), drawn, "svg")


def _flux_panel(case: Case, plane: FluxPlane) -> Panel:
    extent = np.column_stack([plane.x.ravel(), plane.y.ravel()])
    panel = Panel(style.FLUX_TITLE, style.axis_labels(plane_of(case)), extent, case.coordinates.curved)
    reach = HEADROOM * np.abs(plane.density).max()
    limits = np.linspace(-reach, reach, len(CURRENT_COLOURS) + 1)
    density = contourpy.contour_generator(plane.x, plane.y, plane.density, fill_type="OuterOffset")
    for (low, high), colour in zip(pairwise(limits), CURRENT_COLOURS, strict=True):
        regions = zip(*density.filled(low, high), strict=True)
        outlines = (np.split(points, starts[1:-1]) for points, starts in regions)  # type: ignore
        panel.polygons(list(chain.from_iterable(outlines)), colour)
    panel.lines(plane.interfaces, style.INTERFACE_COLOUR)
    flux = contourpy.contour_generator(plane.x, plane.y, plane.flux, line_type="Separate")
    panel.lines([line for level in plane.levels for line in flux.lines(level)], style.INK)  # type: ignore
    ticks = [((1 + value / reach) / 2, power_label(value)) for value in round_values(-reach, reach)]
    panel.colour_bar(CURRENT_COLOURS, ticks)
    return panel


def _layer_panel(case: Case, picture: Picture) -> Panel:
    bands = picture.layers % len(style.LAYER_COLOURS)
    return _cell_panel(case, picture, style.layer_title(picture), np.array(style.LAYER_COLOURS)[bands], style.INK)


def _error_panel(case: Case, picture: Picture) -> Panel:
    least, largest = style.error_scale(picture)
    limits = np.geomspace(least, largest, len(ERROR_COLOURS) + 1)
    bands = np.digitize(picture.error, limits[1:-1])
    panel = _cell_panel(case, picture, style.error_title(picture), np.array(ERROR_COLOURS)[bands])
    low, high = np.log10([least, largest])
    decades = np.arange(np.ceil(low), np.floor(high) + 1)
    panel.colour_bar(ERROR_COLOURS, [((decade - low) / (high - low), power_label(10**decade)) for decade in decades])
    return panel


def _cell_panel(case: Case, picture: Picture, title: str, colours: np.ndarray, edge: str | None = None) -> Panel:
    """Each cell in its colour, or a dot for it."""
    corners = np.concatenate([chunk.reshape(-1, 2) for chunk in picture.outlines])
    panel = Panel(title, style.axis_labels(case.coordinates.axes), corners, case.coordinates.curved)
    cells = list(chain.from_iterable(picture.outlines))
    for colour in np.unique(colours).tolist():
        chosen = np.flatnonzero(colours == colour)
        if picture.has_cells:
            panel.polygons([cells[index] for index in chosen], colour, edge)
        else:
            panel.dots(corners[chosen], colour)
    return panel
