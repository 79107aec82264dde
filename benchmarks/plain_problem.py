"""What the plain solver is told: the problem, which may hold a mistake, and the method, which never does."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from eddybench.cases import Case
from scipy.special import lpmv


@dataclass(frozen=True)
class Method:
    """A legitimate way to solve a problem and to write its solution."""

    scheme: str = "galerkin"  # or the finite volumes "box" and "cell-centred"
    lumped_mass: bool = False
    nodal_source: bool = False
    convective: bool = False
    one_point: bool = False
    centroid_tensor: bool = False
    residual: float | None = None  # at which an iterative solver stops
    fields: str = "A"  # those of A, B, H and J that are written
    force: str | None = None  # its method; None writes neither force nor loss
    flux: str = "cell nodes"  # where B and H are written: also "cell centres", "nodes" or "nodes by layer"
    area_weighted: bool = False  # of an average at the nodes
    corners_only: bool = False
    float32: bool = False


@dataclass(frozen=True, eq=False)
class Problem:
    case: Case
    conductivity: np.ndarray  # (layers,), in S/m
    nu: np.ndarray  # (layers, 2, 2), in m/H
    pulsation: float
    speed: float
    waves: dict[int, complex]  # the mmf of each harmonic order

    # Each of the rest is a mistake, unless it has its default.
    distortion: Callable = np.ones_like  # a factor on the source, from x2 or the colatitude
    cartesian_tensor: bool = False
    zero_on_core: bool = False
    tie_sign: int | None = 1  # None leaves the sides free
    skipped_cell: np.ndarray | None = None  # a point; the cell nearest to it is never assembled
    foreign_cell: tuple[np.ndarray, int] | None = None  # a point, and the layer whose material its cell gets
    written_nu: np.ndarray | None = None  # (layers, 2, 2), for H alone
    current_at_supply: bool = False  # J is written with ω in place of the slip

    @classmethod
    def of(cls, case):
        conductivity = np.array([layer.conductivity for layer in case.layers])
        nu = np.array([layer.nu for layer in case.layers], complex)
        return cls(case, conductivity, nu, case.pulsation, case.rotor_speed, case.stator_waves)

    def slip(self, m):
        """ω_s of the wave exp(−i m x2), in rad/s."""
        return self.pulsation - m * self.speed

    def materials(self, mesh):
        """The layer (cells,) whose material each cell has."""
        materials = mesh.layers.copy()
        if self.foreign_cell is not None:
            point, layer = self.foreign_cell
            materials[mesh.nearest_cell(point)] = layer
        return materials

    def tie(self, mesh, m):
        """A at the end of a sector over A at its start."""
        start, end = mesh.span
        return self.tie_sign * np.exp(-1j * m * (end - start))

    def bore_potential(self, m, along):
        """The shape of Θ along the section's bore: exp(−i m x2), or a sphere's profile f(θ)."""
        return self._profile(m, along) * self.distortion(along)

    def _profile(self, m, along):
        stator = self.case.stator
        if self.case.geometry != "sphere":
            return np.exp(-1j * m * along)
        if stator.band is not None:
            first, last = np.radians(stator.band)
            return 1.0 * ((first - ON_BAND <= along) & (along <= last + ON_BAND))
        if stator.degree is not None:
            return (-1) ** abs(m) * lpmv(abs(m), stator.degree, np.cos(along))
        return np.abs(np.sin(along)) ** abs(m)


# A node within this many radians of a band's edge is on it: its colatitude was computed from ρ and z.
ON_BAND = 1e-12


class Unsolved(Exception):
    """The equations are singular, or the iterations did not converge."""
