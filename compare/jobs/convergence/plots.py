"""The pictures of one ladder: its convergence, and maps of its field, error and mesh."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from matplotlib.ticker import NullFormatter

from ....cases import Case
from ....cases.methods import METHODS
from ...measure.picture import Picture
from ...report import figures
from ...report.document import Image
from ...report.escape import plot_label
from .results import Convergence

UNITS = {"A": "Wb/m", "B": "T", "J": "A/m²"}
LAYER_COLOURS = ("#f4c7a1", "#cfe5f5", "#c9e6c5", "#e9d3ec", "#f3eab0", "#d9d9d9")


def of_study(study: Convergence) -> list[Image]:
    images = [convergence(study)]
    if study.picture:
        images.append(maps(study.case, study.picture))
    return images


def _sizes(study: Convergence) -> tuple[list[float], str]:
    if all(level.h for level in study.levels):
        return [level.h or 0 for level in study.levels], "mesh size h (m)"
    return [1.0 + number for number in range(len(study.levels))], "result"


def _lines(axes: Axes, study: Convergence, names: dict[str, str]) -> None:
    x, x_label = _sizes(study)
    for number, (key, name) in enumerate(names.items()):
        errors, rate = [level.errors.get(key) for level in study.levels], study.rates.get(key)
        figures.error_line(axes, x, errors, name if rate is None else f"{name}: {rate:.2f}", number)
        if key in study.expected_rates and key != "J" and x_label != "result":
            figures.reference_slope(axes, x, errors, study.expected_rates[key])
    figures.log_axes(axes, x_label, "relative error")


def _legend(axes: Axes) -> None:
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=2, columnspacing=0.8, handletextpad=0.4)


def convergence(study: Convergence) -> Image:
    force = study.case.coordinates.force_name
    groups = {
        "Fields (L2)": {name: name for name in study.expected_rates},
        f"{force.capitalize()} and loss": {key: key for key in (force, "loss", "voltage") if key in study.exact},
        "Force methods": {
            f"{force}_{key}": key.replace("_", " ") for key in METHODS if f"{force}_{key}" in study.exact
        },
    }
    groups = {title: names for title, names in groups.items() if names}
    with figures.drawing(len(groups), panel=(3.5, 3.7)) as (figure, panels):
        for axes, (title, names) in zip(panels, groups.items(), strict=True):
            _lines(axes, study, names)
            if title != "Fields (L2)" and _sizes(study)[1] != "result":
                first = next(iter(names)) if title != "Force methods" else f"{force}_arkkio"
                figures.reference_slope(
                    axes, _sizes(study)[0], [level.errors.get(first) for level in study.levels], 2 * study.order
                )
            axes.set_title(title)
            _legend(axes)
        return figures.image(
            figure, "Errors against mesh size, with each observed rate. Dashed lines have the expected slopes."
        )


def overview(studies: list[Convergence], file: str) -> Image:
    """The errors in the fields, one panel for each case."""
    cases = list(dict.fromkeys(study.case for study in studies))[:24]
    columns = min(len(cases), 4 if len(cases) != 5 else 5)
    with figures.drawing(columns, -(-len(cases) // columns), panel=(2.65, 2.9)) as (figure, panels):
        for axes, case in zip(panels, cases, strict=False):
            ladders = [study for study in studies if study.case == case]
            for study in ladders:
                x = _sizes(study)[0]
                for name in (name for name in study.expected_rates if name != "J"):
                    errors, dotted = (
                        [level.errors[name] for level in study.levels],
                        {"markerfacecolor": "white"} if name == "A" else {},
                    )
                    figures.error_line(axes, x, errors, f"{name}, order {study.order}", study.order - 1, **dotted)
                    figures.reference_slope(axes, x, errors, study.expected_rates[name])
            figures.log_axes(axes, _sizes(ladders[0])[1], "relative L2 error" if axes is panels[0] else "")
            axes.set_title(plot_label(case.name))
        for axes in panels[len(cases) :]:
            axes.set_axis_off()
        entries = {
            label: handle for axes in panels for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
        }
        if entries:
            figure.legend(entries.values(), entries, loc="outside lower center", ncols=4)
        return figures.image(
            figure, "Errors in A and B against mesh size. Dashed lines have the expected slopes.", file=file
        )


def maps(case: Case, picture: Picture) -> Image:
    name, unit, has_cells = picture.quantity, UNITS[picture.quantity], picture.outlines[0].shape[1] > 1
    largest = max(float(picture.error.max(initial=0)), 1e-290)
    layers = ListedColormap(LAYER_COLOURS), Normalize(-0.5, len(LAYER_COLOURS) - 0.5)
    panels_of = [
        (f"|{name}| ({unit})", picture.field, "viridis", Normalize(0)),
        (
            f"Error in {name} ({unit})",
            np.maximum(picture.error, largest / 300),
            "magma",
            LogNorm(largest / 300, largest),
        ),
        ("Mesh and layers" if has_cells else "Points and layers", picture.layers % len(LAYER_COLOURS), *layers),
    ]
    with figures.drawing(3, panel=(3.5, 3.2)) as (figure, panels):
        for axes, (title, values, colours, norm) in zip(panels, panels_of, strict=True):
            is_mesh = axes is panels[-1]
            if has_cells:
                lines = (
                    {"edgecolors": "#26303d", "linewidths": 0.15}
                    if is_mesh
                    else {"antialiased": False, "linewidths": 0}
                )
                shown = PolyCollection(
                    [cell for part in picture.outlines for cell in part], cmap=colours, norm=norm, **lines
                )
                shown.set_array(values)
                axes.add_collection(shown)
            else:
                shown = axes.scatter(
                    *np.concatenate(picture.outlines)[:, 0].T, c=values, s=5, cmap=colours, norm=norm, linewidths=0
                )
            axes.autoscale_view()
            x, y = ("ρ", "z") if case.geometry == "sphere" else ("x", "y")
            axes.set(
                title=title, xlabel=f"{x} (m)", ylabel=f"{y} (m)", aspect="equal" if case.coordinates.curved else "auto"
            )
            axes.locator_params(nbins=4)
            if not is_mesh:
                bar = figure.colorbar(
                    shown, ax=axes, shrink=0.7, format=None if axes is panels[0] else figures.power_label
                )
                bar.ax.yaxis.set_minor_formatter(NullFormatter())
        what = f"each of {len(picture.field):,} cells" if has_cells else f"{len(picture.field):,} cells or points"
        return figures.image(figure, f"The peak field and its error, as a root mean square over {what}.", "png")
