"""What the figures of a study share: one legend under the panels, and a file for the page and for print."""

from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...report import figures

# Only two labels of more characters than this fit side by side.
LONG_LABEL = 36


class Plot(NamedTuple):
    name: str  # the stem of its files
    caption: str
    files: dict[str, bytes]  # by kind: "svg" and "pdf"


def finished(figure: Figure, panels: list[Axes], name: str, caption: str) -> Plot:
    """The figure with its legend, rendered. Call it inside `figures.drawing`."""
    _add_legend(figure, panels)
    files = {kind: figures.rendered(figure, kind) for kind in ("svg", "pdf")}
    return Plot(name, caption, files)


def _add_legend(figure: Figure, panels: list[Axes]) -> None:
    """Each label of any panel, once."""
    lines = {}
    for axes in panels:
        handles, labels = axes.get_legend_handles_labels()
        lines.update(zip(labels, handles, strict=True))
    if not lines:
        return
    if max(map(len, lines)) > LONG_LABEL:
        columns = 2
    elif len(lines) in (5, 6):
        columns = 3  # two even rows
    else:
        columns = 4
    figure.legend(lines.values(), lines, loc="outside lower center", ncols=columns, handlelength=3)
