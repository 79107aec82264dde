"""Diagnoses that need no other solution: they are read from the mesh, or from the field itself."""

import numpy as np
import scipy  # which loads `spatial` only when it is used

from ...cases.models import model_of
from ..measure.thresholds import CLEAR, LEAVES, PARSIMONY, SAME_SOLUTION
from ..verdicts.finding import percent
from ..verdicts.ladder import Ladder
from ..verdicts.trend import Trend
from .diagnosis import Diagnosis
from .places import TIE_SIDES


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
    at = geometry.local(written.points)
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


def untied_sides(trend: Trend) -> Diagnosis | None:
    """An error in A that jumps from one side of a sector to the other. Any mistake inside leaves no jump at all."""
    case = trend.ladder.case
    predictor = trend.ladder.finest.predictors.get("exact")
    if predictor is None or predictor.written.name != "A" or case.coordinates.meridian or case.wound:
        return None
    written = predictor.written
    at = case.coordinates.local(written.points)
    pitches = case.fundamental * (at.x2 - at.x2.min()) / np.pi
    count = round(pitches.max())
    start, end = (np.flatnonzero(np.abs(pitches - side) < SAME_SOLUTION) for side in (0, count))
    if not count or abs(pitches.max() - count) > SAME_SOLUTION:
        return None
    apart, opposite = scipy.spatial.KDTree(at.x1[start, None]).query(at.x1[end, None])
    is_paired = np.asarray(apart) < SAME_SOLUTION * np.ptp(at.x1)
    if not is_paired.any():
        return None
    error = written.without_constant(written.values - written.exact)
    jumps = (error[end] - (-1) ** count * error[start][opposite])[is_paired]
    # A tie of the wrong sign leaves little of A on the sides, and so only a small jump.
    is_felt = PARSIMONY * np.abs(written.exact[start]).max() > np.abs(written.exact).max()
    on_side = np.abs(written.values[start]).max() if is_felt else np.inf
    if CLEAR * np.abs(jumps).max() <= min(np.abs(error).max(), on_side):
        return None
    return Diagnosis("boundary", f"A on one side of the sector does not follow from A on the other. {TIE_SIDES}")


def stalled(trend: Trend) -> Diagnosis:
    ladder = trend.ladder
    name = trend.name if trend.name in ladder.fields else ladder.fields[0]
    shares = ladder.finest.error_shares[name]
    rate = ladder.rate(name)
    layer = ladder.case.layers[int(shares.argmax())].name
    of_model = "the term A/ρ and the weight ρ, " if ladder.case.axisymmetric else ""
    return Diagnosis(
        "stalled",
        f"No known mistake explains the error in {name}, {ladder.errors(name)[-1]:.2g} at the finest level"
        f"{'' if rate is None else f' with rate {rate:.2f}'}; {100 * shares.max():.0f} % of it sits in the layer "
        f"'{layer}'. Check that layer's material and dimensions, {of_model}the boundary conditions, and that the "
        "linear solver does not take the matrix as symmetric.",
        {"layer": layer},
    )
