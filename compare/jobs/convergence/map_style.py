"""The words and colours that the maps of a case share, whether matplotlib draws them or they are sketched."""

from ....analytic import ExactSolution, Instant
from ....cases import Case
from ...measure.picture import Picture
from .flux_plane import plane_of

UNITS = {"A": "Wb/m", "B": "T", "H": "A/m", "J": "A/m²"}
LAYER_COLOURS = ("#f4c7a1", "#cfe5f5", "#c9e6c5", "#e9d3ec", "#f3eab0", "#d9d9d9")
INK = "#26303d"
INTERFACE_COLOUR = "#8a94a3"
FLUX_TITLE = "Flux lines, and J (A/m²)"

# The colours of the error span this factor below its largest value; smaller errors would take up most of the scale.
ERROR_RANGE = 300

# Stands in for a largest error of zero, which a logarithmic scale cannot show.
_NO_ERROR = 1e-290


def error_scale(picture: Picture) -> tuple[float, float]:
    """The errors at the two ends of the colour scale."""
    largest = float(picture.error.max(initial=_NO_ERROR))
    return largest / ERROR_RANGE, largest


def error_title(picture: Picture) -> str:
    return f"Error in {picture.quantity} ({UNITS[picture.quantity]})"


def layer_title(picture: Picture) -> str:
    return "Mesh and layers" if picture.has_cells else "Points and layers"


def axis_labels(plane: tuple[str, str]) -> tuple[str, str]:
    return f"{plane[0]} (m)", f"{plane[1]} (m)"


def legend(case: Case) -> list[tuple[str, str]]:
    """The name and colour of as many layers as have colours of their own."""
    return [(layer.name, colour) for layer, colour in zip(case.layers, LAYER_COLOURS, strict=False)]


def caption(exact: ExactSolution | Instant, picture: Picture | None) -> str:
    case = exact.case
    at = f"at t = {exact.time:.4g} s" if isinstance(exact, Instant) else "at t = 0"
    where = " in the equator's plane" if plane_of(case) != case.coordinates.axes else ""
    flux = f"The exact flux lines over the current density{where}, {at}."
    if picture is None:
        return flux
    count = len(picture.field)
    places = f"each of {count:,} cells" if picture.has_cells else f"{count:,} cells or points"
    return f"The machine. {flux} The result's error, as a root mean square over {places}."
