"""What every model gives the solver. The weak form is the same in all, with n the outward normal:

  ∫ νB(A) · conj B(v) dV                       magnetic
+ ∫ σ (iω A + speed ∂A/∂x2) · conj v dV        eddy
+ ∮ G (iω A + speed ∂A/∂x2) · conj v dS        sheet
= ∫ J · conj v dV                              current
− ∮ Θ conj B_n(v) dS                           mmf

Where the case gives A on the bore, the unknowns there are its projection: `trace` a = `given`.
"""

# scikit-fem's annotations leave out dtype=complex.
# pyright: reportArgumentType=false

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np
from skfem import BilinearForm, Element, LinearForm
from skfem.element import DiscreteField
from skfem.refdom import RefQuad

from ...cases import MU0, Case, InputError
from ...cases.geometry import Local
from ...meshes.lagrange import Shape, lagrange
from ..batched import assemble_load
from ..constraints import Constraints
from ..patch import Patch
from ..space import Space
from ..wave import Wave


@BilinearForm(dtype=complex)
def trace(u: Any, v: Any, w: Any) -> Any:
    return u * v


@LinearForm(dtype=complex)
def given(v: Any, w: Any) -> Any:
    return w.given * v


class Formulation(ABC):
    """A local vector has the components (1, 2, 3) on its first axis, and then (cells, points)."""

    orders: ClassVar[tuple[int, ...]]  # on cells of any shape
    high_orders: ClassVar[tuple[int, ...]] = ()  # further ones, on quadrilaterals alone
    extra_degree: ClassVar[int] = 0  # of the quadrature, above twice the order
    repeats_along_layers: ClassVar[bool] = False  # whether a cell keeps its matrix if it is shifted along them

    magnetic: ClassVar[BilinearForm]  # takes w.nu
    eddy: ClassVar[BilinearForm]  # takes w.sigma and w.omega
    sheet: ClassVar[BilinearForm]  # the same on facets, with G for w.sigma
    mmf: ClassVar[LinearForm]  # on facets; takes w.theta
    current: ClassVar[LinearForm]  # takes w.J; only a model that has belts needs it
    trace: ClassVar[BilinearForm] = trace  # on facets
    given: ClassVar[LinearForm] = given  # on facets; takes w.given

    def __init__(self, case: Case, order: int, *, allow_high_orders: bool = False) -> None:
        orders = self.orders + self.high_orders if allow_high_orders else self.orders
        if order not in orders:
            raise InputError(f"{case.name}: order {order}: this geometry is solved at orders 1 to {orders[-1]}")
        self.case = case
        self.order = order

    def element(self, shape: Shape) -> Element:
        if self.order in self.high_orders and shape is not RefQuad:
            raise InputError(
                f"{self.case.name}: order {self.order}: the mesh has triangles, "
                f"which are solved at orders 1 to {self.orders[-1]}"
            )
        return lagrange(shape, self.order)()

    @abstractmethod
    def constraints(self, space: Space, wave: Wave) -> Constraints: ...

    @abstractmethod
    def phase(self, space: Space, wave: Wave) -> complex:
        """The factor on a wave's fields from the mesh to its next copy along x2."""

    @abstractmethod
    def parameters(self, wave: Wave, patch: Patch) -> dict[str, Any]:
        """What its forms take from `w` beside the materials and sources."""

    def batched_mmf(self, wave: Wave, patch: Patch, theta: np.ndarray, outwards: int) -> np.ndarray:
        """The load of `mmf` on some facets, by the batched assembler. `outwards` is 1 on the bore, −1 on the core."""
        return assemble_load(self.mmf, patch.basis, theta=theta, **self.parameters(wave, patch))

    def reluctivity(self, patch: Patch) -> np.ndarray:
        """ν in the local axes, (2, 2, 1, 1) in m/H; real where it can be, which is faster."""
        layers = self.case.layers
        nu = layers[patch.layer].nu if patch.layer < len(layers) else np.eye(2) / MU0
        return (nu if np.imag(nu).any() else np.real(nu))[..., None, None]

    def form_reluctivity(self, patch: Patch) -> np.ndarray:
        """ν in the axes that the `magnetic` form has B in."""
        nu = self.reluctivity(patch)
        (nu11, nu12), (nu21, nu22) = nu[..., 0, 0].tolist()
        is_isotropic = nu11 == nu22 and nu12 == nu21 == 0
        return nu if is_isotropic else rotated(nu, patch.e1)

    @abstractmethod
    def fields(self, unknowns: tuple[DiscreteField, ...], patch: Patch, m: float) -> tuple[np.ndarray, np.ndarray]:
        """Local A and B, from the element's fields."""

    @abstractmethod
    def pattern(self, order: int, patch: Patch) -> np.ndarray:
        """A harmonic's magnetic potential on the bore or the core, per ampere."""

    @abstractmethod
    def trace_per_tesla(self, order: int, patch: Patch) -> np.ndarray:
        """The element's fields on the bore, per tesla of a harmonic's flux density."""

    def trace_terms(self, order: int, patch: Patch) -> dict[float, np.ndarray]:
        """The same as a sum, by the power of r with which each term would go on inwards through air."""
        return {abs(order) * self.case.fundamental: self.trace_per_tesla(order, patch)}

    @abstractmethod
    def local(self, vector: np.ndarray, patch: Patch) -> np.ndarray:
        """The local components of a vector of the section."""

    @abstractmethod
    def lever(self, patch: Patch) -> np.ndarray:
        """Metres per unit of x2."""

    def shift(self, patch: Patch) -> np.ndarray:
        """The local displacement whose work is the force: one unit of x2."""
        return np.multiply.outer([0, 1, 0], self.lever(patch))

    @property
    @abstractmethod
    def left_out(self) -> float:
        """The constant factor of dV that the forms leave out, as both sides have it."""

    @abstractmethod
    def depth(self, patch: Patch) -> np.ndarray | float:
        """The volume that a unit of the section's area stands for, in metres."""

    @abstractmethod
    def placed(self, patch: Patch, azimuth: float) -> Local:
        """The points, flattened, in the machine's coordinates. A half-plane is turned by `azimuth`."""

    def azimuths(self) -> np.ndarray:
        """Those of the planes on which samples of the field stand for the whole machine."""
        return np.zeros(1)


def rotated(tensor: np.ndarray, e1: np.ndarray) -> np.ndarray:
    """R T Rᵀ, (2, 2, …): the Cartesian components of a tensor that is given in axes of which the first is `e1`."""
    cos, sin = e1
    rotation = np.array([[cos, -sin], [sin, cos]])
    half_turned = np.einsum("ik...,kl...->il...", rotation, tensor)
    return np.einsum("il...,jl...->ij...", half_turned, rotation)
