"""Figures in one style, drawn without touching the caller's matplotlib state."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
import PIL.Image
from matplotlib.axes import Axes
from matplotlib.axis import XAxis, YAxis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from .document import Image
from .ticks import ROUND_STEPS, plain_label, power_label

# The first six are Okabe and Ito's, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333", "#8c6d31")
MARKERS = "os^vDPX*"
GREY = "#667082"  # of what guides the eye, and is no data
LIGHT_GREY = "#8a94a3"

STYLE: dict[str, Any] = {
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "axes.titlesize": 9.5,
    "axes.prop_cycle": matplotlib.rcsetup.cycler(color=COLOURS),  # type: ignore
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.unicode_minus": False,  # as in the tables
    "axes.formatter.useoffset": False,
    "grid.color": "#e3e7ed",
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.markersize": 4,
    "lines.linewidth": 1.3,
    "text.parse_math": False,  # a "$" in a title is a dollar sign
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "eddybench",  # the same ids on every run
    "pdf.fonttype": 42,  # TrueType, which journals ask for
}

# A PNG is embedded in its page. With a palette of this many colours it is far smaller, and looks the same.
PNG_COLOURS = 256
PNG_DPI = 100

# A logarithmic axis's span is the ratio of its ends. These give it two ticks at least, and few enough to fit.
NARROW_SPAN = 5  # below this, the ticks are evenly spaced numbers
MANTISSAS_BY_SPAN = ((20, (1, 2, 5)), (100, (1, 3)), (np.inf, (1,)))
MOST_DECADE_TICKS = {"x": 4, "y": 7}  # labels are wider than they are high
PLAIN_RANGE = (1e-4, 1e6)  # beyond it, plain numbers are too long for ticks

# A reference slope ends at this share of the finest error: clear of its line, and near enough to compare.
SLOPE_OFFSET = 0.55

# A user's title may hold any letter, or be too long for the layout. The figure is still of use.
_HARMLESS_WARNINGS = "Glyph .* missing|.*constrained_layout not applied|Matplotlib currently does not"

# What would make two runs' files differ.
_NO_METADATA = {
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None},
}


@contextmanager
def drawing(
    columns: int = 1, rows: int = 1, panel: tuple[float, float] = (3.6, 3.0)
) -> Iterator[tuple[Figure, list[Axes]]]:
    """A figure and its panels, row by row, each of the size `panel` in inches. Render it inside the block."""
    width, height = panel
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():  # type: ignore
        warnings.filterwarnings("ignore", _HARMLESS_WARNINGS)
        figure = Figure((width * columns, height * rows), layout="constrained")
        panels = figure.subplots(rows, columns, squeeze=False)
        yield figure, list(panels.ravel())


def rendered(figure: Figure, kind: str) -> bytes:
    """As "svg", "pdf" or "png", the same bytes on every run."""
    stream = io.BytesIO()
    figure.savefig(stream, format=kind, dpi=PNG_DPI, metadata=_NO_METADATA.get(kind))
    if kind == "png":
        return _with_palette(stream)
    return stream.getvalue()


def _with_palette(png: io.BytesIO) -> bytes:
    bitmap = PIL.Image.open(png).convert("RGB").quantize(PNG_COLOURS, PIL.Image.Quantize.FASTOCTREE)
    stream = io.BytesIO()
    bitmap.save(stream, "png", optimize=True)
    return stream.getvalue()


def image(figure: Figure, caption: str, kind: str = "svg", file: str | None = None) -> Image:
    """The figure as a block of a document."""
    return Image(caption, rendered(figure, kind), kind, file)


def log_axes(axes: Axes, x_label: str, y_label: str) -> None:
    """Label the axes of errors and make them logarithmic, after plotting. One with no positive value stays linear."""
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.grid(True)
    ordinates = [np.asarray(line.get_ydata(), float) for line in axes.lines]
    if not any(np.any(y > 0) for y in ordinates):
        return
    axes.set(xscale="log", yscale="log")
    set_log_ticks(axes.xaxis)
    set_log_ticks(axes.yaxis)
    axes.yaxis.set_major_formatter(power_label)


def set_log_ticks(axis: XAxis | YAxis) -> None:
    """A handful of ticks, whatever the axis spans, and all written in one way."""
    low, high = axis.get_view_interval()
    span = high / low
    axis.set_minor_locator(NullLocator())  # unlabelled ticks say little, and are slow to draw
    is_plain = PLAIN_RANGE[0] <= low and high <= PLAIN_RANGE[1]
    axis.set_major_formatter(plain_label if is_plain else power_label)
    if span < NARROW_SPAN:
        axis.set_major_locator(MaxNLocator(3, steps=ROUND_STEPS))
        return
    mantissas = next(mantissas for widest, mantissas in MANTISSAS_BY_SPAN if span <= widest)
    axis.set_major_locator(LogLocator(subs=mantissas, numticks=MOST_DECADE_TICKS[axis.axis_name]))


def error_line(
    axes: Axes, x: Sequence[float], errors: Sequence[float | None], label: str, number: int, **style: Any
) -> None:
    """Errors against x, in the colour and marker of a panel's line `number`, unless `style` gives others.

    An error of exactly zero has no place on a logarithmic axis, and is left out.
    """
    y = np.array([error or np.nan for error in errors], float)
    if not np.isfinite(y).any():
        return
    default: dict[str, Any] = {
        "color": COLOURS[number % len(COLOURS)],
        "marker": MARKERS[number % len(MARKERS)],
    }
    axes.plot(x, y, label=label, **(default | style))


def reference_slope(axes: Axes, x: Sequence[float], errors: Sequence[float | None], slope: float) -> None:
    """A dashed line of that slope, a little under the finest error."""
    if len(x) < 2 or not errors[-1]:
        return
    ends = np.array([x[0], x[-1]], float)
    y = SLOPE_OFFSET * errors[-1] * (ends / x[-1]) ** slope
    axes.plot(ends, y, "--", color=LIGHT_GREY, linewidth=0.8)
    coarse_end = (ends[0], y[0])
    axes.annotate(f"{slope:.3g}", coarse_end, xytext=(4, -3), textcoords="offset points", color=GREY, fontsize=8)
