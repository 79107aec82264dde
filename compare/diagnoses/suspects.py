"""The problems that a faulty solver may really have solved."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...analytic import ExactSolution
from ...cases import MU0, Case, InputError
from ...cases.models import model_of
from ...cases.results import Samples
from ...cases.values import as_tensor
from ..measure.graded import FieldArrays, exact_fields, window

# From samples and their exact fields to the suspect's fields at the same points
Rival = Callable[[Samples, FieldArrays], FieldArrays]


@dataclass(frozen=True)
class Suspect:
    code: str
    matches: str  # completes "The result matches …"
    mend: str
    rival: Callable[[], Rival]


@dataclass(frozen=True)
class Parameter:
    key: str
    words: str
    mend: str
    changed: Callable[[float], Case]  # the case with the parameter times a factor


def rival_of(case: Case) -> Rival:
    solution = ExactSolution(case)

    def fields(samples: Samples, _: FieldArrays) -> FieldArrays:
        found, exists = exact_fields(solution, samples), window(case, samples.points)[..., None] > 0
        return {name: np.where(exists, field, samples.fields[name]) for name, field in found.items()}

    return fields


def _conjugate(_: Samples, exact: FieldArrays) -> FieldArrays:
    return {name: field.conj() for name, field in exact.items()}


def _with_layers(case: Case, change: Callable[[Any], dict[str, Any]], only: int | None = None) -> Case:
    layers = [
        layer.model_copy(update=change(layer) if only in (None, index) else {})
        for index, layer in enumerate(case.layers)
    ]
    return case.model_copy(update={"layers": tuple(layers)})


def _tensor(nu: np.ndarray) -> dict[str, Any]:
    return {"permeability": None, "reluctivity": as_tensor(nu * MU0)}


def suspects(case: Case) -> Iterator[Suspect]:
    """Mistakes that have no size to fit."""
    yield Suspect(
        "time-convention",
        "the complex conjugate of the exact field",
        "The solver seems to use exp(−iωt); eddybench uses exp(+iωt). Conjugate the result, or check the order of "
        "its real and imaginary parts.",
        lambda: _conjugate,
    )
    yield Suspect(
        "time-convention",
        "the case with the sign of the slip reversed",
        "The eddy term must be +iω_s σ A with ω_s = ω − m·speed, under a stator wave exp(−i m x2).",
        lambda: rival_of(case.model_copy(update={"frequency": -case.frequency, "speed": -case.rotor_speed})),
    )
    if case.rotor_speed and not case.rotor.mmf:
        for speed, what in ((-case.rotor_speed, "moving backwards"), (0.0, "at rest")):
            yield Suspect(
                "parameter",
                f"the case with the rotor {what}",
                "The rotor sees ω_s = ω − m·speed; check the speed term and its sign.",
                lambda speed=speed: rival_of(case.model_copy(update={"speed": speed})),
            )
    if any(layer.nu[0, 1] != layer.nu[1, 0] for layer in case.layers):
        yield Suspect(
            "tensor-transposed",
            "the case with ν12 and ν21 swapped",
            "H = ν B with ν as given: the form is (ν B(A)) · conj B(v), with ν on the trial function.",
            lambda: rival_of(_with_layers(case, lambda layer: _tensor(layer.nu.T))),
        )
        yield Suspect(
            "parameter",
            "the case with the reluctivity tensor made symmetric",
            "Do not let the solver assume a symmetric matrix.",
            lambda: rival_of(_with_layers(case, lambda layer: _tensor((layer.nu + layer.nu.T) / 2))),
        )
    if any(layer.nu[0, 0] != layer.nu[1, 1] for layer in case.layers):
        yield Suspect(
            "parameter",
            "the case with the permeabilities along x1 and x2 swapped",
            "ν acts on B, which is ∇A turned by 90°: ν11 goes with ∂A/∂x2.",
            lambda: rival_of(
                _with_layers(
                    case, lambda layer: _tensor(layer.nu + np.diag(np.diag(layer.nu)[::-1] - np.diag(layer.nu)))
                )
            ),
        )
    axes_turn_in_plane = case.coordinates.curved and not case.coordinates.meridian
    if axes_turn_in_plane and not all(layer.isotropic for layer in case.layers):
        yield Suspect(
            "tensor-frame",
            "a solution with ν held constant in x and y",
            "ν is constant in the local axes (r, α): rotate it at every quadrature point.",
            lambda: _fixed_axes(case),
        )
    other = model_of(case).mistaken_for
    if other:
        yield Suspect(
            "sphere-model",
            f"the sphere's other model, '{other}'",
            f"'latitude' keeps one component of A; a 3-D solver solves 'maxwell'. Grade with --set model={other}.",
            lambda: rival_of(case.with_values({"model": other})),
        )


def _fixed_axes(case: Case) -> Rival:
    """This mistake has no exact solution, so it is solved numerically."""
    from ...fem.fixed_axes import fixed_axes_field

    field = fixed_axes_field(case)

    def fields(samples: Samples, exact: FieldArrays) -> FieldArrays:
        layers = np.broadcast_to(samples.layers[:, None], samples.weights.shape)
        found = field(samples.points.reshape(-1, 3), layers.ravel())
        return {name: found[name].reshape(samples.points.shape) for name in exact}

    return fields


def parameters(case: Case) -> Iterator[Parameter]:
    """Numbers that may be off by a factor, the likelier first."""
    conductors = [index for index, layer in enumerate(case.layers) if layer.conductivity]
    for only in conductors[:6] + [None] * (len(conductors) > 1):
        name = "*" if only is None else case.layers[only].name
        yield Parameter(
            f"layers.{name}.conductivity",
            "conductivity" + (" in every layer" if only is None else f" in '{name}'" * (len(conductors) > 1)),
            "Check the conductivity and its unit, S/m.",
            lambda factor, only=only: _with_layers(
                case, lambda layer: {"conductivity": layer.conductivity * factor}, only
            ),
        )
    if case.rotor.sheet_conductance:
        sheet = case.rotor
        yield Parameter(
            "rotor.sheet_conductance",
            "sheet conductance",
            "The sheet's conductance is σ times its thickness.",
            lambda factor: case.model_copy(
                update={"rotor": sheet.model_copy(update={"sheet_conductance": sheet.sheet_conductance * factor})}
            ),
        )
    for key, mend in (
        ("frequency", "The form takes ω = 2π × frequency."),
        ("speed", "The speed is mechanical, in rad/s or m/s."),
    ):
        if getattr(case, key) and not case.rotor.mmf:
            yield Parameter(
                key, key, mend, lambda factor, key=key: case.model_copy(update={key: getattr(case, key) * factor})
            )
    for index, layer in enumerate(case.layers[:8]):
        scalings = {"permeability": [[1, 1], [1, 1]]}
        if not layer.isotropic:
            scalings |= {"permeability along x1": [[1, 0.5], [0.5, 0]], "permeability along x2": [[0, 0.5], [0.5, 1]]}
        for words, powers in scalings.items():
            yield Parameter(
                f"layers.{layer.name}.permeability",
                f"{words} in '{layer.name}'",
                "Check that layer's permeability; it is relative to μ0 = 4π·10⁻⁷.",
                lambda factor, index=index, powers=powers: _with_layers(
                    case, lambda one: _tensor(one.nu / factor ** np.array(powers)), index
                ),
            )


UNSOLVABLE = (InputError, ValueError, FloatingPointError, np.linalg.LinAlgError)
