"""Loss, power and voltage of one wave's field."""

import numpy as np

from .forces import Solved
from .formulations import Field, dot
from .quadrature import Points


def layer_loss(solved: Solved, index: int) -> float:
    """∫ ½ J · conj E dV."""
    forms = solved.forms
    if not forms.wave.case.layers[index].conductivity:
        return 0.0
    return solved.over_layers(lambda u, at: dot(forms.current(u, at), forms.electric(u, at)) / 2, [index]).real


def sheet_loss(solved: Solved) -> float:
    forms = solved.forms
    return solved.over_line(lambda u, at: dot(forms.sheet_current(u, at), forms.sheet_electric(u, at)) / 2, "core").real


def stator_power(solved: Solved) -> complex:
    """The complex power from the bore's sheet and the belts: ½ iω times the conjugate of their load on the field."""
    case = solved.forms.wave.case
    wound = [index for index, layer in enumerate(case.layers) if layer.belts]
    load = solved.over_line(solved.forms.stator, "bore") + solved.over_layers(solved.forms.belts, wound)
    return 0.5j * case.pulsation * load.conjugate()


def field_power(solved: Solved) -> complex:
    """(ω/2) ∫ H · conj B dV. Its real part is reactive; its imaginary part goes into tensors that are not Hermitian."""
    case = solved.forms.wave.case
    energy = solved.over_layers(lambda u, at: solved.forms.magnetic(u, u, at), range(len(case.layers) + 1))
    return case.pulsation / 2 * (energy.real if all(layer.hermitian for layer in case.layers) else energy)


def core_reactive_power(solved: Solved) -> float:
    forms = solved.forms
    load = solved.over_line(lambda u, at: forms.sheet(u, u, at) - forms.rotor(u, at), "core")
    return forms.wave.case.pulsation / 2 * load.real


def voltage(solved: Solved) -> float | None:
    """Of one turn through the first belt and its return, with A averaged over each."""
    case, mesh = solved.forms.wave.case, solved.space.mesh
    if not case.coil:
        return None

    def one(_: Field, at: Points) -> np.ndarray:
        return np.ones(at.x1.shape)

    angle = case.fundamental * mesh.vertices[1, mesh.cells].mean(axis=0)
    sides = [(mesh.regions == index) & belt.holds(angle) for index, belt in case.coil]
    go, back = (solved.over_cells(lambda u, _: u.A[2], side) / solved.over_cells(one, side) for side in sides)
    return case.pulsation * (case.length or 0) * abs(go - back) / 2**0.5
