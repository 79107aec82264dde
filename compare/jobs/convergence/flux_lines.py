"""The exact field as a picture: its flux lines over the current density, at one instant."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import CenteredNorm

from ....analytic import ExactSolution, Instant
from .flux_plane import flux_plane
from .map_style import INK, INTERFACE_COLOUR

SEEDS = 36  # the side of the square grid on which lines are traced where the field has no flux function


def draw_flux_lines(axes: Axes, exact: ExactSolution | Instant) -> QuadMesh:
    """Of a phasor, at t = 0. Gives the map of the current density across the plane, for a colour bar."""
    case = exact.case
    plane = flux_plane(exact)
    shown = axes.pcolormesh(plane.x, plane.y, plane.density, shading="gouraud", cmap="RdBu_r", norm=CenteredNorm())
    for interface in plane.interfaces:
        axes.plot(*interface.T, color=INTERFACE_COLOUR, linewidth=0.5)

    if case.coordinates.meridian and not case.axisymmetric:
        _trace_lines(axes, exact)
    elif plane.levels.size:
        axes.contour(plane.x, plane.y, plane.flux, plane.levels, colors=INK, linewidths=0.6, linestyles="solid")
    return shown


def _trace_lines(axes: Axes, exact: ExactSolution | Instant) -> None:
    """Along B in the equator's plane, inside the gap's middle."""
    case = exact.case
    reach = (case.edges[-2] + case.edges[-1]) / 2 if case.sharp_band else case.edges[-1]
    side = np.linspace(-reach, reach, 2 * SEEDS)
    x, y = np.meshgrid(side, side)
    inside = (np.hypot(x, y) > case.inner) & (np.hypot(x, y) < reach)
    B = np.full((*x.shape, 3), np.nan)
    B[inside] = np.real(exact.fields(np.column_stack([x[inside], y[inside]])).B)
    axes.streamplot(side, side, B[..., 0], B[..., 1], density=0.9, color=INK, linewidth=0.6, arrowsize=0.5)
