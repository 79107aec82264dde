"""The three geometries: their coordinates x1 (across the layers) and x2 (travel), and their local axes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike


class Local(NamedTuple):
    """Points in a geometry's own coordinates. The colatitude is π/2 except on a sphere."""

    x1: np.ndarray
    x2: np.ndarray
    colatitude: np.ndarray

    def take(self, index: np.ndarray | slice) -> "Local":
        return Local(self.x1[index], self.x2[index], self.colatitude[index])


class Geometry:
    """A machine's coordinates; this base class is the linear machine.

    Local vectors have the components (1, 2, 3) on axis 0, with e3 = e1 × e2: z, or −θ on a sphere.
    The *section* is the plane that is meshed: (x, y), or the meridian half-plane (ρ, z) of a sphere.
    """

    required_keys = ("wavenumber", "length")
    curved = False  # whether x1 is a radius
    closed = False  # whether the whole section closes on itself
    meridian = False  # whether the section is a half-plane of a field that varies in three dimensions
    s = 0  # B2 = −A′ − s A / r
    axes = ("x", "y")  # of the section
    force_name = "force"
    force_unit = "N"
    speed_unit = "m/s"

    def areas(self, edges: np.ndarray, wavelength: float) -> np.ndarray:
        """Each layer's area in the whole section, in m², from x1 of the layers' edges."""
        return np.diff(edges) * wavelength

    def lever(self, x1: ArrayLike) -> np.ndarray:
        """L: metres per unit of x2 (on a sphere, at the equator)."""
        return np.ones(np.shape(x1))

    def depth(self, x1: ArrayLike) -> np.ndarray:
        """t = ∫ dx1 / L, in which a field without eddy currents is an exponential."""
        return np.asarray(x1, dtype=float)

    def x1_at(self, depth: ArrayLike) -> np.ndarray:
        return np.asarray(depth, dtype=float)

    def local(self, points: np.ndarray) -> Local:
        """From Cartesian points (n, 3)."""
        return Local(points[:, 0], points[:, 1], np.full(len(points), np.pi / 2))

    def points(self, at: Local) -> np.ndarray:
        return np.stack([at.x1, at.x2, np.zeros_like(at.x1)], axis=-1)

    def to_cartesian(self, vector: np.ndarray, at: Local) -> np.ndarray:
        """Cartesian components (3, n) of a local vector (3, n)."""
        return vector

    def to_local(self, vector: np.ndarray, at: Local) -> np.ndarray:
        """Local components (3, n) of a Cartesian vector (3, n)."""
        return vector

    def section(self, x1: np.ndarray, along: np.ndarray) -> np.ndarray:
        """Points (2, ...) of the section; `along` is x2, or the colatitude on a sphere."""
        return np.array([x1, along])

    def unfold(self, section: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The inverse of `section`."""
        return section[0], section[1]


class Cylinder(Geometry):
    required_keys = ("pole_pairs", "length")
    curved = True
    closed = True
    force_name = "torque"
    force_unit = "N·m"
    speed_unit = "rad/s"

    def areas(self, edges: np.ndarray, wavelength: float) -> np.ndarray:
        return np.pi * np.diff(edges**2)

    def lever(self, x1: ArrayLike) -> np.ndarray:
        return np.asarray(x1, dtype=float)

    def depth(self, x1: ArrayLike) -> np.ndarray:
        return np.log(np.maximum(x1, 1e-150))  # the axis is as good as reached

    def x1_at(self, depth: ArrayLike) -> np.ndarray:
        return np.exp(depth)

    def local(self, points: np.ndarray) -> Local:
        x, y = points[:, 0], points[:, 1]
        return Local(np.sqrt(x * x + y * y), np.arctan2(y, x), np.full(len(points), np.pi / 2))

    def points(self, at: Local) -> np.ndarray:
        return np.stack([at.x1 * np.cos(at.x2), at.x1 * np.sin(at.x2), np.zeros_like(at.x1)], axis=-1)

    def to_cartesian(self, vector: np.ndarray, at: Local) -> np.ndarray:
        return np.array([*_turned(vector[0], vector[1], at.x2), vector[2]])

    def to_local(self, vector: np.ndarray, at: Local) -> np.ndarray:
        return np.array([*_turned(vector[0], vector[1], -at.x2), vector[2]])

    def section(self, x1: np.ndarray, along: np.ndarray) -> np.ndarray:
        return np.array([x1 * np.cos(along), x1 * np.sin(along)])

    def unfold(self, section: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return np.hypot(section[0], section[1]), np.arctan2(section[1], section[0])


class Sphere(Cylinder):
    required_keys = ("pole_pairs", "model")
    closed = False
    meridian = True
    s = 1
    axes = ("ρ", "z")

    def areas(self, edges: np.ndarray, wavelength: float) -> np.ndarray:
        return np.pi / 2 * np.diff(edges**2)

    def local(self, points: np.ndarray) -> Local:
        rho, azimuth, _ = super().local(points)
        return Local(np.hypot(rho, points[:, 2]), azimuth, np.arctan2(rho, points[:, 2]))

    def points(self, at: Local) -> np.ndarray:
        rho, z = self.section(at.x1, at.colatitude)
        return np.stack([rho * np.cos(at.x2), rho * np.sin(at.x2), z], axis=-1)

    def to_cartesian(self, vector: np.ndarray, at: Local) -> np.ndarray:
        z, rho = _turned(vector[0], -vector[2], at.colatitude)
        return np.array([*_turned(rho, vector[1], at.x2), z])

    def to_local(self, vector: np.ndarray, at: Local) -> np.ndarray:
        rho, azimuthal = _turned(vector[0], vector[1], -at.x2)
        radial, polar = _turned(vector[2], rho, -at.colatitude)
        return np.array([radial, azimuthal, -polar])

    def section(self, x1: np.ndarray, along: np.ndarray) -> np.ndarray:
        return np.array([x1 * np.sin(along), x1 * np.cos(along)])

    def unfold(self, section: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return np.hypot(section[0], section[1]), np.arctan2(np.abs(section[0]), section[1])


def _turned(u: np.ndarray, v: np.ndarray, angle: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    cos, sin = np.cos(angle), np.sin(angle)
    return cos * u - sin * v, sin * u + cos * v


GEOMETRIES = {"linear": Geometry(), "cylinder": Cylinder(), "sphere": Sphere()}
