"""What the unknowns are in each model, and how A and B follow from them."""

from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np
from scipy.special import lpmv

from ..cases import Case, InputError
from .elements import NEDELEC, TRIANGLES, Element
from .quadrature import Points

Vector = tuple[Any, Any, Any]  # local components; one that vanishes is the number 0


class Scalar(NamedTuple):
    value: np.ndarray
    grad: np.ndarray


class Edge(NamedTuple):
    value: np.ndarray
    curl: np.ndarray


class Field(NamedTuple):
    A: Vector
    B: Vector


@dataclass(frozen=True)
class Wave:
    """One solve: a harmonic that the rotor sees at its slip or, with `order` None, all of them on a moving rotor."""

    case: Case
    order: int | None

    @property
    def m(self) -> float:
        return (self.order or 0) * self.case.fundamental

    @property
    def slip(self) -> float:
        return self.case.pulsation if self.order is None else self.case.slip_pulsation(self.order)

    @property
    def speed(self) -> float:
        """Of the convective term, speed · ∂A/∂x2."""
        return self.case.rotor_speed if self.order is None else 0.0

    def potentials(self, surface: str) -> dict[int, complex]:
        """The magnetic potential of each order on the "bore" or the "core"."""
        potentials = self.case.stator_waves if surface == "bore" else {1: self.case.rotor_mmf}
        return {order: mmf for order, mmf in potentials.items() if mmf and self.order in (None, order)}


def dot(a: Vector | np.ndarray, b: Vector | np.ndarray) -> Any:
    """a · conj b."""
    terms = [u * np.conj(v) for u, v in zip(a, b, strict=True) if np.ndim(u) and np.ndim(v)]
    return sum(terms[1:], terms[0])


class Planar:
    """A_z on the section of a linear or cylindrical machine."""

    orders: ClassVar[tuple[int, ...]] = (1, 2, 3, 4)

    def __init__(self, case: Case, order: int) -> None:
        if order not in self.orders:
            raise InputError(f"{case.name}: order {order}: this geometry is solved at orders 1 to {self.orders[-1]}")
        self.case, self.order = case, order

    @property
    def elements(self) -> tuple[Element, ...]:
        return (TRIANGLES[self.order],)

    def field(self, unknowns: tuple[Any, ...], at: Points, m: float) -> Field:
        (a,) = unknowns
        return Field((0, 0, a.value), (*at.in_local_axes(a.grad[1], -a.grad[0]), 0))

    def H(self, B: Vector, at: Points) -> Vector:
        """The tensor is constant in the local axes, which turn from one quadrature point to the next."""
        nu = at.nu
        third = nu[1, 1] * B[2] if np.ndim(B[2]) else 0
        return nu[0, 0] * B[0] + nu[0, 1] * B[1], nu[1, 0] * B[0] + nu[1, 1] * B[1], third

    def pattern(self, order: int, at: Points) -> np.ndarray:
        """A harmonic's potential on the bore, per ampere."""
        return np.exp(-1j * order * self.case.fundamental * at.along)


class FixedTensorAxes(Planar):
    """A common mistake, solved so that it can be recognised: ν is held constant in x and y."""

    def H(self, B: Vector, at: Points) -> Vector:
        cos, sin = at.e1
        Hx, Hy, _ = super().H((cos * B[0] - sin * B[1], sin * B[0] + cos * B[1], 0), at)
        return (*at.in_local_axes(Hx, Hy), 0)


class Latitude(Planar):
    """One component of A on the sphere's meridian half-plane, with the factor exp(−imφ)."""

    orders = (1, 2)

    def field(self, unknowns: tuple[Any, ...], at: Points, m: float) -> Field:
        (a,), (rho, z) = unknowns, at.x
        return Field(
            (0, 0, a.value), (-1j * m * a.value / rho, -(a.value + rho * a.grad[0] + z * a.grad[1]) / at.x1, 0)
        )

    def pattern(self, order: int, at: Points) -> np.ndarray:
        m, stator = round(abs(order) * self.case.fundamental), self.case.stator
        if stator.band is not None:
            return 1.0 * ((at.along > np.radians(stator.band[0])) & (at.along < np.radians(stator.band[1])))
        if stator.degree is not None:
            return (-1) ** m * lpmv(m, stator.degree, np.cos(at.along))
        return np.sin(at.along) ** m


class Maxwell(Latitude):
    """All of A, from a Lagrange field w = A_φ and a Nédélec field U: (A_ρ, A_z) = (i/m)(∇(ρw) − ρU)."""

    @property
    def elements(self) -> tuple[Element, ...]:
        return TRIANGLES[self.order], NEDELEC[self.order]

    def field(self, unknowns: tuple[Any, ...], at: Points, m: float) -> Field:
        (w, U), rho = unknowns, at.x[0]
        A1, A3 = at.in_local_axes(w.value + rho * (w.grad[0] - U.value[0]), rho * (w.grad[1] - U.value[1]))
        B1, B3 = at.in_local_axes(-U.value[1], U.value[0])
        return Field((1j / m * A1, w.value, 1j / m * A3), (B1, 1j / m * (rho * U.curl + U.value[1]), B3))


FORMULATIONS: dict[str | None, type[Planar]] = {None: Planar, "latitude": Latitude, "maxwell": Maxwell}
