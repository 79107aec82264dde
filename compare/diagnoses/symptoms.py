"""Diagnoses that need no other solution: they are read from the scalars, the cells or the error itself."""

import numpy as np

from ...cases.models import model_of
from ..measure.norms import squared
from ..verdicts.ladder import Ladder
from ..verdicts.verdict import drift, percent
from .diagnosis import Diagnosis


def of_value(ladder: Ladder, key: str, field_is_right: bool) -> Diagnosis:
    """A scalar is wrong, though no fault is found in the field."""
    start = "The field is right, but the" if field_is_right else "The"
    reference = ladder.references[key]
    error = drift(ladder, key).likely if ladder.bias else ladder.signed_errors(key)[-1]
    if reference.is_zero:
        return Diagnosis("stalled", f"{start} {key} does not tend to zero. Check its integral.")
    factor, name = 1 + error, ladder.case.coordinates.force_name
    lorentz = ladder.references[f"{name}_lorentz"].value / reference.value if key.startswith(name) else 1
    if min(abs(factor / 2 - 1), abs(2 * factor - 1)) < 0.03:
        code, mend = "rms-amplitude", "Fields are peak amplitudes, so a mean value carries one factor 1/2."
    elif abs(factor + 1) < 0.03:
        code, mend = "sign", "The force is the one on the rotor, positive along x2."
    elif abs(factor - lorentz) < 0.2 * abs(1 - lorentz):
        code, mend = "scale", "That is the Lorentz part alone: add the material part, or use the Maxwell stress."
    else:
        code, mend = "scale", "Check its integral: the length, the lever, and the number of sectors."
    message = f"{start} {key} tends to {factor:.4g} times the exact value. {mend}"
    return Diagnosis(code, message, {"quantity": key, "factor": factor})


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
    if not model.independent_latitudes or "B" not in ladder.fields:
        return None
    geometry, polar, total = ladder.case.coordinates, 0.0, 0.0
    for samples, _ in ladder.finest.kept:
        B = geometry.to_local(samples.fields["B"].reshape(-1, 3).T, geometry.local(samples.points.reshape(-1, 3)))
        polar += samples.weights.ravel() @ np.abs(B[2]) ** 2
        total += samples.weights.ravel() @ squared(B.T)
    if polar <= 0.25 * ladder.errors("B")[-1] ** 2 * total or polar < 0.01 * total:
        return None
    return Diagnosis(
        "sphere-model",
        f"B_θ makes up {percent(float(polar / total) ** 0.5)} of the result, and the '{model.name}' model has none: "
        f'this looks like a solution of the full equations. Grade it on a case with model = "{model.mistaken_for}".',
    )


def stalled(ladder: Ladder) -> Diagnosis:
    name = min(ladder.fields, key=lambda name: (ladder.rate(name) or 0) / ladder.expected(name))
    shares, rate = ladder.finest.error_shares[name], ladder.rate(name)
    layer = ladder.case.layers[int(shares.argmax())].name
    return Diagnosis(
        "stalled",
        f"No known mistake explains the error in {name}, {ladder.errors(name)[-1]:.2g} at the finest level"
        f"{'' if rate is None else f' with rate {rate:.2f}'}; {100 * shares.max():.0f} % of it sits in the layer "
        f"'{layer}'. Check that layer's material and dimensions, the boundary conditions, and that the linear solver "
        "does not take the matrix as symmetric.",
        {"layer": layer},
    )
