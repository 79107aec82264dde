"""Diagnoses that need no other solution: they are read from the mesh, or from the field itself."""

import numpy as np

from ...cases.models import model_of
from ..measure.thresholds import LEAVES
from ..verdicts.finding import percent
from ..verdicts.ladder import Ladder
from ..verdicts.trend import Trend
from .diagnosis import Diagnosis


def geometry(fault: str) -> Diagnosis:
    mend = "Put the nodes of each layer's edge on it, also after refining, and fill every layer with cells."
    return Diagnosis("geometry", f"The mesh is not the machine's. {fault} {mend}")


def zero_field(trend: Trend) -> Diagnosis | None:
    predictor = trend.ladder.finest.predictors.get("exact")
    if not trend.comparisons or predictor is None or predictor.written.values.any():
        return None
    mend = "The source never reached the solver, or the field was written before the solve."
    return Diagnosis("source", f"{trend.name} is zero everywhere. {mend}", {"factor": [0.0, 0.0]})


def lower_order(fault: str) -> Diagnosis:
    return Diagnosis("stalled", f"{fault} Check the order of the solver's elements.")


def straight_edges(ladder: Ladder) -> Diagnosis:
    name = ladder.fields[0]
    return Diagnosis(
        "straight-edges",
        f"The cells are of order {ladder.order}, but their edges on the curved boundaries are straight; the error in "
        f"{name} falls at rate {ladder.rate(name) or 0:.2f}, not {ladder.expected(name):.3g}. Curve the mesh to the "
        "order of the elements.",
    )


def three_dimensional(ladder: Ladder) -> Diagnosis | None:
    """A B_θ, in a model whose latitudes are independent and which therefore has none."""
    model = model_of(ladder.case)
    predictor = ladder.finest.predictors.get("exact")
    if not model.independent_latitudes or predictor is None or predictor.written.name != "B":
        return None
    written = predictor.written
    geometry = ladder.case.coordinates
    at = geometry.local(np.concatenate([cells.nodes.points.reshape(-1, 3) for cells in written.groups]))
    polar_axis = geometry.to_cartesian(np.outer([0, 0, 1], np.ones(len(at.x1))), at).T[:, written.axes]
    polar = written.size(polar_axis * (written.values * polar_axis).sum(axis=1, keepdims=True))
    share = polar / written.size(written.values)
    if polar <= ladder.errors("B")[-1] / 2 or share**2 < LEAVES:
        return None
    return Diagnosis(
        "sphere-model",
        f"B_θ makes up {percent(share)} of the result, and the '{model.name}' model has none: "
        f'this looks like a solution of the full equations. Grade it on a case with model = "{model.mistaken_for}".',
    )


def stalled(trend: Trend) -> Diagnosis:
    ladder = trend.ladder
    name = trend.name if trend.name in ladder.fields else ladder.fields[0]
    shares = ladder.finest.error_shares[name]
    rate = ladder.rate(name)
    layer = ladder.case.layers[int(shares.argmax())].name
    return Diagnosis(
        "stalled",
        f"No known mistake explains the error in {name}, {ladder.errors(name)[-1]:.2g} at the finest level"
        f"{'' if rate is None else f' with rate {rate:.2f}'}; {100 * shares.max():.0f} % of it sits in the layer "
        f"'{layer}'. Check that layer's material and dimensions, the boundary conditions, and that the linear solver "
        "does not take the matrix as symmetric.",
        {"layer": layer},
    )
