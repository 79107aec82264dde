"""How a file's coordinates and components lie in the machine."""

import numpy as np

from ...cases import Case, InputError
from ..readers.records import Result


class Frame:
    """The file's x, y and z are the machine's."""

    def __init__(self, case: Case, source: str) -> None:
        self.case, self.source = case, source

    def points(self, points: np.ndarray) -> np.ndarray:
        return points

    def vector(self, name: str, values: np.ndarray, points: np.ndarray) -> np.ndarray:
        """Cartesian components (..., 3) at points of the machine."""
        if values.shape[-1] != 3:
            raise InputError(f"{self.source}: {name} has {values.shape[-1]} components, and a sphere in 3-D needs 3")
        return values

    def depth(self, points: np.ndarray) -> np.ndarray | float:
        """The volume that a unit of a cell's measure stands for."""
        return 1.0

    def curl(self, values: np.ndarray, gradient: np.ndarray, points: np.ndarray) -> np.ndarray:
        """B from A (..., components) and its gradient (..., direction, components), both as in the file."""
        return np.stack([gradient[..., i - 2, i - 1] - gradient[..., i - 1, i - 2] for i in range(3)], axis=-1)


class Section(Frame):
    """The x–y section of a linear or cylindrical machine."""

    def points(self, points: np.ndarray) -> np.ndarray:
        return points * [1, 1, 0]

    def vector(self, name: str, values: np.ndarray, points: np.ndarray) -> np.ndarray:
        count = values.shape[-1]
        if count == (1 if name == "B" else 2):
            needs = "it needs x and y" if name == "B" else "it points along z"
            raise InputError(f"{self.source}: {name} has {count} components, but {needs}")
        vector = np.zeros((*values.shape[:-1], 3), complex)
        vector[..., slice(2, 3) if count == 1 else slice(count)] = values
        return vector

    def curl(self, values: np.ndarray, gradient: np.ndarray, points: np.ndarray) -> np.ndarray:
        return np.stack([gradient[..., 1, -1], -gradient[..., 0, -1], 0 * gradient[..., 0, -1]], axis=-1)


class Meridian(Frame):
    """A sphere's half-plane φ = 0 as (x, y) = (ρ, z). A vector is (ρ, z, φ); a lone component points along −θ."""

    def points(self, points: np.ndarray) -> np.ndarray:
        return points[..., [0, 2, 1]] * [1, 0, 1]

    def vector(self, name: str, values: np.ndarray, points: np.ndarray) -> np.ndarray:
        if values.shape[-1] == 1 and name != "B":
            return (
                values
                * points[..., ::-1]
                * [-1, 0, 1]
                / np.maximum(np.linalg.norm(points, axis=-1, keepdims=True), 1e-300)
            )
        return super().vector(name, values, points)[..., [0, 2, 1]]

    def depth(self, points: np.ndarray) -> np.ndarray:
        return 2 * np.pi * np.abs(points[..., 0])

    def curl(self, values: np.ndarray, gradient: np.ndarray, points: np.ndarray) -> np.ndarray:
        """Only for one wave, whose derivative along φ is known."""
        along_phi, rho, z = -1j * self.case.leading_orders[0] * self.case.fundamental, points[..., 0], points[..., 2]
        if values.shape[-1] == 1:
            a, r = values[..., 0], np.hypot(rho, z)
            B1, B2 = along_phi * a / rho, -(a + rho * gradient[..., 0, 0] + z * gradient[..., 1, 0]) / r
            return np.stack([B1 * rho / r, B2, B1 * z / r], axis=-1)
        A_rho, A_z, A_phi = np.moveaxis(values, -1, 0)
        B_rho, B_phi = along_phi * A_z / rho - gradient[..., 1, 2], gradient[..., 1, 0] - gradient[..., 0, 1]
        return np.stack([B_rho, B_phi, (A_phi - along_phi * A_rho) / rho + gradient[..., 0, 2]], axis=-1)


def frame_of(case: Case, result: Result) -> Frame:
    solid = any(block.shape == "tetrahedron" for block in result.blocks)
    flat = np.ptp(result.points[:, 2]) <= 1e-6 * np.ptp(result.points)
    if case.geometry != "sphere":
        if solid or (result.blocks and not flat):
            raise InputError(
                f"{result.source}: the cells are not in the x–y plane, where a {case.geometry} case's section lies"
            )
        return Section(case, result.source)
    if solid or not result.blocks:
        lone = all(field.at_points is not None and field.at_points.shape[1] == 1 for field in result.fields.values())
        return (Meridian if lone and flat else Frame)(case, result.source)
    if not flat or result.points[:, 0].min() < -1e-6 * np.ptp(result.points):
        raise InputError(
            f"{result.source}: a sphere takes tetrahedra, or cells of the half-plane (x, y) = (ρ, z) with ρ ≥ 0"
        )
    return Meridian(case, result.source)
