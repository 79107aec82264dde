"""Force, loss and power of each wave. Each has its own integral, so that their balances are real checks."""

from typing import NamedTuple

import numpy as np

from ..cases import MU0, Case
from ..cases.results import Performance
from . import chebyshev
from .stack import Stack


class Integrals(NamedTuple):
    """The waves are on the last axis."""

    force: np.ndarray
    lorentz: np.ndarray
    material: np.ndarray
    layer_loss: np.ndarray  # (layers, waves)
    sheet_loss: np.ndarray
    tensor_loss: np.ndarray
    power: np.ndarray
    reactive_field: np.ndarray
    reactive_core: np.ndarray
    linkage: np.ndarray  # mean A over the coil's first belt, less that over its return
    force_scale: np.ndarray  # the magnetic pressure on the rotor, as a force

    def summed(self) -> "Integrals":
        return Integrals(*(part.sum(axis=-1) for part in self))

    @staticmethod
    def joined(parts: list["Integrals"]) -> "Integrals":
        return Integrals(*(np.concatenate(arrays, axis=-1) for arrays in zip(*parts, strict=True)))


def integrate(stack: Stack) -> Integrals:
    case, waves = stack.case, stack.waves
    m, omega, moving = waves.m, waves.pulsation, slice(case.gap + 1)
    joule, tensor, mean_A = np.array([_over_layer(stack, index) for index in range(len(case.layers))]).swapaxes(0, 1)
    joule = joule.real
    pulsation = np.array([layer.pulsation for layer in stack.layers])

    core = _flux_product(stack, 0) * (not case.solid)
    sheet = waves.slip * np.real(case.sheet_conductance(waves.slip)) * np.abs(stack.potentials[0]) ** 2
    sheet_loss = waves.slip * sheet * waves.measure * case.coordinates.lever(case.inner) ** (1 + case.coordinates.s) / 2

    outer = _flux_product(stack, -1)
    if case.exterior == "open":
        bore, exterior = 0, np.abs(waves.q) / MU0 * np.abs(stack.potentials[-1]) ** 2 * waves.measure
    else:
        bore, exterior = outer.conj(), 0
    belts = (waves.current.T.conj() * mean_A * _sections(case)[:, None]).sum(axis=0) * waves.measure

    return Integrals(
        force=m / 2 * np.imag(_flux_product(stack, case.gap)),
        lorentz=m * waves.slip * joule[moving].sum(axis=0) + m / 2 * np.imag(core),
        material=m / 2 * tensor[moving].imag.sum(axis=0),
        layer_loss=pulsation**2 * joule,
        sheet_loss=sheet_loss,
        tensor_loss=(pulsation / 2 * tensor.imag).sum(axis=0),
        power=0.5j * omega * (bore + belts),
        reactive_field=omega / 2 * (tensor.real.sum(axis=0) + exterior),
        reactive_core=omega / 2 * np.real(core),
        linkage=_linkage(case, waves.order, mean_A),
        force_scale=_pressure(stack),
    )


def performance(case: Case, total: Integrals, speed: float, pulsation: float) -> Performance:
    """From integrals that are already summed over the waves."""

    def reactive(value: np.ndarray | float) -> float | None:
        return None if case.sharp_band else float(value)

    return Performance(
        force=float(total.force) + 0.0,
        force_lorentz=float(total.lorentz) + 0.0,
        force_material=float(total.material) + 0.0,
        layer_loss={layer.name: float(loss) for layer, loss in zip(case.layers, total.layer_loss, strict=True)},
        sheet_loss=float(total.sheet_loss),
        tensor_loss=float(total.tensor_loss) + 0.0,
        mechanical_power=float(total.force) * speed + 0.0,
        active_power=float(complex(total.power).real) + 0.0,
        reactive_power=reactive(complex(total.power).imag),
        reactive_field=reactive(total.reactive_field),
        reactive_core=reactive(total.reactive_core),
        voltage=float(pulsation * (case.length or 0) * abs(total.linkage) / np.sqrt(2)) if case.coil else None,
    )


def _flux_product(stack: Stack, surface: int) -> np.ndarray:
    """−H2 · conj A · S on a surface. (m/2) times its imaginary part is ½ Re(H2 conj B1) · S · lever."""
    (Y, g), A, geometry = stack.surfaces[surface], stack.potentials[surface], stack.case.coordinates
    area_per_lever = stack.waves.measure * geometry.lever(stack.case.edges[surface]) ** geometry.s
    return (Y * np.abs(A) ** 2 + g * A.conj()) * area_per_lever


def _pressure(stack: Stack) -> np.ndarray:
    """¼ (|H1 B1| + |H2 B2|) · S · lever on the rotor's surface."""
    case, waves = stack.case, stack.waves
    (Y, g), A, nu = stack.surfaces[case.gap], stack.potentials[case.gap], np.abs(case.layers[case.gap].nu)
    density = nu[0, 0] * np.abs(waves.q * A) ** 2 + np.abs(Y * A + g) ** 2 / nu[1, 1]
    lever = case.coordinates.lever(case.edges[case.gap]) ** case.coordinates.s
    return density / 4 * waves.measure * lever * np.abs(waves.m / waves.q)


def _over_layer(stack: Stack, index: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """∫ ½ σ |A|² S dx1, ∫ H · conj B S dx1, and the mean of A over the layer's section."""
    case, waves, layer = stack.case, stack.waves, stack.case.layers[index]
    edges, pair = stack.layers[index].panels
    tau, weights = chebyshev.nodes(edges), chebyshev.weights(edges)
    A, LB2 = stack.field(index, tau, pair)
    LB1 = -1j * waves.q[:, None, None] * A
    L = case.coordinates.lever(layer.outer) * np.exp(tau * case.coordinates.curved)

    def integral(density: np.ndarray, power: int) -> np.ndarray:
        return density.reshape(len(waves), -1) @ (L ** (power + case.coordinates.s) * weights).ravel()

    def form(tensor: np.ndarray) -> np.ndarray:
        """∫ conj B · tensor · B for a Hermitian tensor."""
        return (tensor[0, 0] * B11 + tensor[1, 1] * B22 + 2 * tensor[0, 1] * B12).real

    B11, B22, B12 = (integral(u.conj() * v, 0) for u, v in ((LB1, LB1), (LB2, LB2), (LB1, LB2)))
    nu, adjoint = layer.nu, layer.nu.conj().T
    return (
        layer.conductivity / 2 * integral(np.abs(A) ** 2, 2) * waves.measure,
        (form((nu + adjoint) / 2) + 1j * form((nu - adjoint) / 2j)) * waves.measure,
        integral(A, 2) / _sections(case)[index],
    )


def _sections(case: Case) -> np.ndarray:
    """∫ L dx1 over each layer."""
    edges = np.array(case.edges)
    return np.diff(edges) * case.coordinates.lever((edges[:-1] + edges[1:]) / 2)


def _linkage(case: Case, order: np.ndarray, mean_A: np.ndarray) -> np.ndarray:
    linkage = np.zeros(len(order), complex)
    for sign, (index, belt) in zip((1, -1), case.coil, strict=False):
        over_belt = np.sinc(order * belt.width / 360) * np.exp(-1j * np.radians(order * belt.angle % 360))
        linkage += sign * mean_A[index] * over_belt
    return linkage
