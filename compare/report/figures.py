"""Figures in one style, drawn without touching the caller's matplotlib state."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from .document import Image

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333", "#8c6d31")
MARKERS = "os^vDPX*"
STYLE: dict[str, Any] = {
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "axes.titlesize": 9.5,
    "axes.prop_cycle": matplotlib.rcsetup.cycler(color=COLOURS),  # type: ignore
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#e3e7ed",
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.markersize": 4,
    "lines.linewidth": 1.3,
    "text.parse_math": False,  # a "$" in a title is a dollar sign
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "eddybench",
    "pdf.fonttype": 42,
}
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@contextmanager
def drawing(
    columns: int = 1, rows: int = 1, panel: tuple[float, float] = (3.6, 3.0)
) -> Iterator[tuple[Figure, list[Axes]]]:
    """A figure and its panels. Call `rendered` or `image` inside the block."""
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():  # type: ignore
        warnings.filterwarnings(
            "ignore", "Glyph .* missing|.*constrained_layout not applied|Matplotlib currently does not"
        )
        figure = Figure((panel[0] * columns, panel[1] * rows), layout="constrained")
        yield figure, list(figure.subplots(rows, columns, squeeze=False).ravel())


def rendered(figure: Figure, kind: str) -> bytes:
    """As "svg", "pdf" or "png", the same bytes on every run."""
    stream = io.BytesIO()
    undated = {"svg": {"Date": None, "Creator": None}, "pdf": {"CreationDate": None}}.get(kind)
    figure.savefig(stream, format=kind, dpi=100, metadata=undated)
    if kind != "png":
        return stream.getvalue()
    from PIL import Image as Bitmap

    small = io.BytesIO()
    Bitmap.open(stream).convert("RGB").quantize(128).save(small, "png", optimize=True)
    return small.getvalue()


def image(figure: Figure, caption: str, kind: str = "svg", file: str | None = None) -> Image:
    return Image(caption, rendered(figure, kind), kind, file)


def power_label(value: float, _: Any = None) -> str:
    """A tick on a logarithmic axis, without mathtext."""
    exponent = int(np.floor(np.log10(value) + 1e-9))
    mantissa = value / 10.0**exponent
    if -3 <= exponent <= 3 and (round(mantissa) != 1 or exponent >= 0):
        return f"{value:g}"
    return (f"{mantissa:.0f}·" if round(mantissa) != 1 else "") + "10" + str(exponent).translate(_SUPERSCRIPT)


def log_axes(axes: Axes, x_label: str, y_label: str) -> None:
    """Call it after plotting. A panel with no positive value stays linear."""
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.grid(True)
    if not any((np.asarray(line.get_ydata(), float) > 0).any() for line in axes.lines):
        return
    axes.set(xscale="log", yscale="log")
    for axis in (axes.xaxis, axes.yaxis):
        low, high = axis.get_view_interval()
        if high / low < 60:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(power_label)
        axis.set_minor_formatter(NullFormatter())


def error_line(
    axes: Axes, x: Sequence[float], errors: Sequence[float | None], label: str, number: int, **style: Any
) -> None:
    """An error of exactly zero has no place on a logarithmic axis."""
    y = np.array([error or np.nan for error in errors], float)
    if np.isfinite(y).any():
        looks: dict[str, Any] = {"color": COLOURS[number % len(COLOURS)], "marker": MARKERS[number % len(MARKERS)]}
        axes.plot(x, y, label=label, **looks | style)


def reference_slope(axes: Axes, x: Sequence[float], errors: Sequence[float | None], slope: float) -> None:
    """A dashed line of that slope, a little under the finest error."""
    if len(x) > 1 and errors[-1]:
        ends = np.array([x[0], x[-1]], float)
        y = 0.55 * errors[-1] * (ends / ends[1]) ** slope
        axes.plot(ends, y, "--", color="#8a94a3", linewidth=0.8)
        axes.annotate(f"{slope:.3g}", (ends[0], y[0]), (4, -3), textcoords="offset points", color="#667082", fontsize=8)
