"""Whether a mesh reaches far enough into an open exterior. Its twin ends where it does, and so cannot tell."""

from collections.abc import Iterator

from ...analytic import ExactSolution
from ...fem.space import Space
from .references import references
from .thresholds import ROOM


def cut_short(space: Space, source: str) -> Iterator[str]:
    """A sentence if iron where the mesh ends would change the force or the loss too much for a pass.

    A wall on which A = 0 changes them as much, the other way.
    """
    section = space.section
    case = section.case
    if not space.outline.far.any():
        return
    reach = float(section.unfolded[0][section.edges[:, space.outline.far]].min())
    keys = case.to_dict()
    air = {"name": f"beyond {case.layers[-1].name}", "outer": reach, "stationary": True}
    closed = type(case).model_validate(keys | {"exterior": "iron", "layers": [*keys["layers"], air]})
    right = references(ExactSolution(case))
    changed = references(ExactSolution(closed))
    for key in (case.coordinates.force_name, "loss"):
        change = abs(right[key].error(changed[key].value))
        if change > ROOM:
            yield f"{source} ends the open exterior at {reach:.3g} m, which changes the {key} by {100 * change:.2g} %."
            return
