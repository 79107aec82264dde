"""Panels of polygons and lines, written straight to SVG: in milliseconds, where matplotlib takes half a second."""

from collections.abc import Iterable, Sequence
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from .escape import plot_label
from .ticks import plain_label, round_values

# Lengths are whole numbers of this share of a pixel: finer than the eye sees, and short to write.
UNITS_PER_PIXEL = 4

PANEL_WIDTH = 1480
PANEL_HEIGHT = 1240
PLOT_SIDE = 920
PLOT_LEFT = 240
PLOT_TOP = 100
FONT_SIZE = 48
TICK = 16
BAR_WIDTH = 40
BAR_GAP = 40
LEGEND_HEIGHT = 80
LETTER_WIDTH = 30  # about that of an average letter

# An axis spans at least this share of the other, so that points along a line still get a plot.
LEAST_ASPECT = 0.15

_SHAPES = {"fill-rule": "evenodd", "stroke-linejoin": "round", "stroke-linecap": "round"}


class Panel:
    """A plot with axes, just large enough for the `extent`'s points (n, 2). `to_scale` keeps a circle round."""

    def __init__(self, title: str, labels: tuple[str, str], extent: np.ndarray, to_scale: bool) -> None:
        self.element = Element("g")
        spread = np.ptp(extent, axis=0)
        lacking = np.maximum(LEAST_ASPECT * (spread.max() or 1) - spread, 0)
        self._low = extent.min(axis=0) - lacking / 2
        self._high = extent.max(axis=0) + lacking / 2
        span = self._high - self._low
        size = PLOT_SIDE * (span / span.max() if to_scale else np.ones(2))
        corner = np.array([PLOT_LEFT, PLOT_TOP]) + (PLOT_SIDE - size) / 2
        self._left, self._top = corner
        self._right, self._bottom = corner + size
        self._scale = size / span * (1, -1)  # SVG's y points down
        _text(self.element, title, (self._left + self._right) / 2, self._top - FONT_SIZE)
        self._draw_axes(*labels)

    def polygons(self, outlines: Sequence[np.ndarray], colour: str, edge: str | None = None) -> None:
        """Each outline is (corners, 2); one inside another is a hole. An edge of their own colour hides the seams."""
        path = self._path(outlines, ending="z")
        _shape(self.element, path, fill=colour, stroke=edge or colour, width=1 if edge else 3)

    def lines(self, lines: Sequence[np.ndarray], colour: str) -> None:
        """Each line is (points, 2)."""
        _shape(self.element, self._path(lines), stroke=colour)

    def dots(self, points: np.ndarray, colour: str) -> None:
        """At `points` (n, 2)."""
        path = "".join(f"M{x} {y}h0" for x, y in self._placed(points).tolist())
        _shape(self.element, path, stroke=colour, width=12)

    def colour_bar(self, colours: Sequence[str], ticks: Iterable[tuple[float, str]]) -> None:
        """The colours from the bottom up. A tick is a share of the bar's height, and a label."""
        left = self._right + BAR_GAP
        height = self._bottom - self._top
        for index, colour in enumerate(colours):
            start = self._bottom - height * index / len(colours)
            _shape(self.element, f"M{left:.0f} {start:.0f}h{BAR_WIDTH}V{self._top:.0f}h-{BAR_WIDTH}z", fill=colour)
        for share, label in ticks:
            y = self._bottom - share * height
            _shape(self.element, f"M{left + BAR_WIDTH:.0f} {y:.0f}h{TICK}", stroke="black")
            _text(self.element, label, left + BAR_WIDTH + 2 * TICK, y, "start")

    def _path(self, lines: Sequence[np.ndarray], ending: str = "") -> str:
        """Each line's first point, and then the steps from each point to the next, which are shorter to write."""
        if not lines:
            return ""
        points = self._placed(np.concatenate(lines))
        numbers = np.diff(points, axis=0, prepend=0)
        starts = np.cumsum([0, *map(len, lines[:-1])])
        numbers[starts] = points[starts]
        form = "".join(f"M%d %dl{' %d %d' * (len(line) - 1)}{ending}" for line in lines)
        return form % tuple(numbers.ravel().tolist())

    def _placed(self, points: np.ndarray) -> np.ndarray:
        return np.rint((points - self._low) * self._scale + (self._left, self._bottom)).astype(int)

    def _draw_axes(self, x_label: str, y_label: str) -> None:
        path = f"M{self._left:.0f} {self._top:.0f}V{self._bottom:.0f}H{self._right:.0f}"
        for value in round_values(self._low[0], self._high[0]):
            x, y = self._placed(np.array([value, self._low[1]]))
            path += f"M{x} {y}v{TICK}"
            _text(self.element, plain_label(value), x, y + TICK + FONT_SIZE)
        for value in round_values(self._low[1], self._high[1]):
            x, y = self._placed(np.array([self._low[0], value]))
            path += f"M{x} {y}h-{TICK}"
            _text(self.element, plain_label(value), x - 2 * TICK, y, "end")
        _shape(self.element, path, stroke="black")
        _text(self.element, x_label, (self._left + self._right) / 2, self._bottom + 3 * FONT_SIZE)
        middle = (self._top + self._bottom) / 2
        upright = SubElement(
            self.element, "g", transform=f"translate({self._left - PLOT_LEFT:.0f} {middle:.0f}) rotate(-90)"
        )
        _text(upright, y_label, 0, FONT_SIZE / 2)


def side_by_side(panels: Sequence[Panel], legend: Sequence[tuple[str, str]]) -> bytes:
    """An SVG file, with the `legend`'s names and colours in a row below the panels."""
    width = len(panels) * PANEL_WIDTH
    height = PANEL_HEIGHT + LEGEND_HEIGHT
    attributes = {
        "xmlns": "http://www.w3.org/2000/svg",
        "viewBox": f"0 0 {width} {height}",
        "width": str(width // UNITS_PER_PIXEL),
        "height": str(height // UNITS_PER_PIXEL),
        "font-family": "DejaVu Sans, Verdana, Arial, sans-serif",
        "font-size": str(FONT_SIZE),
    }
    root = Element("svg", attributes | _SHAPES)
    for index, panel in enumerate(panels):
        SubElement(root, "g", transform=f"translate({index * PANEL_WIDTH})").append(panel.element)
    x = FONT_SIZE
    for name, colour in legend:
        _shape(root, f"M{x} {PANEL_HEIGHT + FONT_SIZE // 2}h{FONT_SIZE}", stroke=colour, width=FONT_SIZE)
        _text(root, name, x + 2 * FONT_SIZE, PANEL_HEIGHT + FONT_SIZE // 2, "start")
        x += 4 * FONT_SIZE + LETTER_WIDTH * len(name)
    return tostring(root, "utf-8")


def shades(anchors: Sequence[str], count: int) -> list[str]:
    """`count` colours, evenly spaced along a scale through the `anchors`. All are written as #rrggbb."""
    channels = np.array([list(bytes.fromhex(anchor[1:])) for anchor in anchors]).T
    places = np.linspace(0, len(anchors) - 1, count)
    mixed = np.column_stack([np.interp(places, range(len(anchors)), channel) for channel in channels])
    return [f"#{colour.tobytes().hex()}" for colour in np.rint(mixed).astype(np.uint8)]


def _shape(parent: Element, path: str, fill: str = "none", stroke: str = "none", width: int = 3) -> None:
    if path:
        SubElement(parent, "path", {"d": path, "fill": fill, "stroke": stroke, "stroke-width": str(width)})


def _text(parent: Element, text: str, x: float, y: float, anchor: str = "middle") -> None:
    """With the middle of its height at `y`."""
    attributes = {"x": f"{x:.0f}", "y": f"{y:.0f}", "text-anchor": anchor, "dominant-baseline": "central"}
    SubElement(parent, "text", attributes).text = plot_label(text)
