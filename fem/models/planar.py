"""Linear and cylindrical machines: A_z on the section, in Cartesian coordinates, with B = curl A = (∂A/∂y, −∂A/∂x).

The basis functions are real, so no form needs a conjugate. All are per metre of the machine's length.
"""

# scikit-fem's annotations leave out dtype=complex.
# pyright: reportArgumentType=false

from typing import Any, cast

import numpy as np
from skfem import BilinearForm, LinearForm
from skfem.element import DiscreteField
from skfem.helpers import curl, dot, grad, mul

from ...cases.geometry import Local
from ...meshes.lagrange import HIGH_ORDERS
from ..bases import OnFacets
from ..constraints import Constraints, periodic
from ..patch import Patch
from ..space import Space
from ..wave import SAME_PHASE, Wave
from .formulation import Formulation


@BilinearForm(dtype=complex)
def magnetic(u: Any, v: Any, w: Any) -> Any:
    """ν acts on the trial function, and is turned into x and y at each quadrature point."""
    return dot(mul(w.nu, curl(u)), curl(v))


@BilinearForm(dtype=complex)
def eddy(u: Any, v: Any, w: Any) -> Any:
    return w.sigma * (1j * w.omega * u + dot(w.velocity, grad(u))) * v


@LinearForm(dtype=complex)
def mmf(v: Any, w: Any) -> Any:
    return -w.theta * dot(curl(v), w.n)


@LinearForm(dtype=complex)
def current(v: Any, w: Any) -> Any:
    return w.J * v


class Planar(Formulation):
    """`plane_density` restates `magnetic` and `eddy`, so a subclass may change `reluctivity`, but not those forms."""

    orders = (1, 2, 3, 4)
    high_orders = HIGH_ORDERS
    repeats_along_layers = True
    magnetic = magnetic
    eddy = eddy
    sheet = eddy
    mmf = mmf
    current = current

    def constraints(self, space: Space, wave: Wave) -> Constraints:
        """A sector's sides are tied. Ideal iron is a natural boundary."""
        phase = self.phase(space, wave)
        start, end = space.on_sides()
        tied = periodic(space.count, start, end, phase)

        if abs(phase - 1) > SAME_PHASE:
            on_axis = start[start == end]
            return tied._replace(held=np.union1d(tied.held, on_axis))
        if wave.conductors or wave.sheet_conducts:
            return tied
        # No current depends on a constant in A, so the outermost vertex that is still free fixes it.
        by_x1 = space.vertex_dofs[0, np.argsort(space.section.unfolded[0])]
        outermost = by_x1[~np.isin(by_x1, tied.held)][-1]
        return tied._replace(held=np.append(tied.held, outermost), floating=True)

    def phase(self, space: Space, wave: Wave) -> complex:
        return wave.phase_over(space.outline.span)

    def parameters(self, wave: Wave, patch: Patch) -> dict[str, Any]:
        if not wave.speed(patch.layer):
            return {"velocity": np.zeros((2, 1, 1))}
        up_x, up_y = patch.upwards
        travel = np.array([-up_y, up_x])
        speed = wave.speed(patch.layer) * self.lever(patch)  # in m/s
        return {"velocity": speed * travel}

    def batched_mmf(self, wave: Wave, patch: Patch, theta: np.ndarray, outwards: int) -> np.ndarray:
        """The flux through a piece of a line is the step of A along it, so the load is ∓∮ Θ dv along x2."""
        basis = cast(OnFacets, patch.basis)
        _, forwards = patch.turned(basis.mapping.tangents)
        return basis.along_facets(-outwards * np.sign(forwards) * theta)

    def fields(self, unknowns: tuple[DiscreteField, ...], patch: Patch, m: float) -> tuple[np.ndarray, np.ndarray]:
        (a,) = unknowns
        zero = np.zeros(a.shape)
        return np.array([zero, zero, a]), self.local(curl(a), patch)

    def pattern(self, order: int, patch: Patch) -> np.ndarray:
        return np.exp(-1j * order * self.case.fundamental * patch.along)

    def trace_per_tesla(self, order: int, patch: Patch) -> np.ndarray:
        """B1 = −i m A / L."""
        case = self.case
        return 1j * case.coordinates.lever(case.edges[-1]) / (order * case.fundamental) * self.pattern(order, patch)

    def local(self, vector: np.ndarray, patch: Patch) -> np.ndarray:
        first, second = patch.turned(vector)
        return np.array([first, second, np.zeros(first.shape)])

    def lever(self, patch: Patch) -> np.ndarray:
        return self.case.coordinates.lever(patch.x1)

    @property
    def left_out(self) -> float:
        assert self.case.length
        return self.case.length

    def depth(self, patch: Patch) -> float:
        return self.left_out

    def placed(self, patch: Patch, azimuth: float) -> Local:
        return Local(patch.x1.ravel(), patch.along.ravel(), np.full(patch.x1.size, np.pi / 2))
