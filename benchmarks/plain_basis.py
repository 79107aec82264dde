"""Each model's A and B as linear maps of a cell's unknowns, at any points of the cells.

Vectors have the section's components: (x, y), or (ρ, z, φ) on a sphere. A lone A points along z, or along −θ.
"""

from dataclasses import dataclass

import numpy as np
from plain_elements import EDGE_RULE


@dataclass(frozen=True, eq=False)
class Basis:
    cells: np.ndarray | slice  # of the mesh
    dofs: np.ndarray  # (cells, unknowns of each)
    points: np.ndarray  # (cells, points, 2)
    tangents: np.ndarray  # (cells, points, reference direction, 2)
    shapes: np.ndarray  # (cells, points, nodes), of the Lagrange functions
    gradients: np.ndarray  # (cells, points, 2, nodes)
    A: np.ndarray  # (cells, points, components, unknowns)
    B: np.ndarray  # (cells, points, components, unknowns)
    depth: np.ndarray  # (cells, points): the whole machine's volume for a unit of the section's area
    volumes: np.ndarray  # (cells, points): the same for a unit of the reference cell's area

    def evaluated(self, operator, unknowns):
        """(cells, points, components) of an operator such as `A` or `B`."""
        return np.einsum("cqxn,cn->cqx", operator, unknowns[self.dofs])


@dataclass(frozen=True, eq=False)
class Contour:
    """The edges on a line of constant x1, each as seen from a cell that has it."""

    basis: Basis
    areas: np.ndarray  # (edges, points): the whole machine's surface that each point stands for
    normals: np.ndarray  # (edges, points, components), towards the bore


def unknown_count(mesh):
    edges = mesh.edge_numbers.max() + 1 if mesh.case.model == "maxwell" else 0
    return len(mesh.x1) + edges


def along_of(case, points):
    """x2, or the colatitude, of points (..., 2)."""
    x = points[..., 0]
    y = points[..., 1]
    if case.geometry == "linear":
        return y
    return np.arctan2(y, x) if case.geometry == "cylinder" else np.arctan2(x, y)


def lever_of(case, points):
    """Metres for a unit of x2: 1, r or ρ."""
    if case.geometry == "linear":
        return np.ones(points.shape[:-1])
    return np.linalg.norm(points, axis=-1) if case.geometry == "cylinder" else points[..., 0]


def axes_of(case, points):
    """The local axes as rows (..., axis, component)."""
    angle = along_of(case, points) * (case.geometry != "linear")
    cos = np.cos(angle)
    sin = np.sin(angle)
    if case.geometry == "sphere":
        zero = np.zeros_like(angle)
        rows = [[sin, cos, zero], [zero, zero, zero + 1], [-cos, sin, zero]]
    else:
        rows = [[cos, sin], [-sin, cos]]
    return np.stack([np.stack(row, axis=-1) for row in rows], axis=-2)


def basis_at(mesh, m, at, cells=slice(None)):
    """The basis of the wave exp(−i m x2) at reference points, (points, 2) or (cells, points, 2)."""
    nodes = mesh.points[mesh.cells[cells]][:, None]
    shapes, reference_gradients = mesh.element.shapes(at)
    points = (shapes[..., None, :] @ nodes)[:, :, 0]
    J = reference_gradients @ (nodes - nodes[:, :, :1])
    determinant = J[..., 0, 0] * J[..., 1, 1] - J[..., 0, 1] * J[..., 1, 0]
    adjugate = J[..., ::-1, ::-1].swapaxes(-1, -2) * [[1, -1], [-1, 1]]
    gradients = adjugate @ reference_gradients / determinant[..., None, None]
    shapes = np.broadcast_to(shapes, gradients[:, :, 0].shape)

    dofs = mesh.cells[cells]
    if mesh.case.model == "maxwell":
        A, B = _maxwell(m, points, shapes, gradients, mesh.element.edges, dofs)
        dofs = np.hstack([dofs, len(mesh.x1) + mesh.edge_numbers[cells]])
    elif mesh.case.model == "latitude":
        A, B = _latitude(m, points, shapes, gradients)
    else:
        A = shapes[:, :, None]
        B = gradients[:, :, ::-1] * [[1], [-1]]

    if mesh.case.geometry == "sphere":
        depth = 2 * np.pi * points[..., 0]
    else:
        depth = np.full(determinant.shape, mesh.case.length * mesh.copies)
    return Basis(cells, dofs, points, J, shapes, gradients, A, B, depth, depth * determinant)


def contour_at(mesh, m, x1):
    cells, edges = mesh.facets(x1)
    first, last = mesh.element.nodes[mesh.element.edges[edges]].swapaxes(0, 1)
    step = (last - first)[:, None]
    basis = basis_at(mesh, m, first[:, None] + EDGE_RULE.points[:, None] * step, cells)
    tangents = (step[:, :, None] @ basis.tangents)[:, :, 0]
    lengths = np.linalg.norm(tangents, axis=-1)

    outwards = axes_of(mesh.case, basis.points)[..., 0, :]
    normals = np.zeros_like(outwards)
    normals[..., :2] = tangents[..., ::-1] * [1, -1] / lengths[..., None]
    normals *= np.sign((normals * outwards).sum(axis=-1, keepdims=True))
    return Contour(basis, basis.depth * lengths * EDGE_RULE.weights, normals)


def _latitude(m, points, a, gradients):
    """B_r = −i m a/ρ and B_φ = −(a + ρ ∂a/∂ρ + z ∂a/∂z)/r."""
    rho = points[..., :1]
    z = points[..., 1:]
    r = np.hypot(rho, z)
    B_r = -1j * m * a / rho
    B_phi = -(a + rho * gradients[:, :, 0] + z * gradients[:, :, 1]) / r
    return a[:, :, None], np.stack([B_r * rho / r, B_r * z / r, B_phi], axis=2)


def _maxwell(m, points, w, gradients, edges, nodes):
    """A_φ = w and (A_ρ, A_z) = (i/m)(∇(ρw) − ρU), with Whitney's U. The nodes' unknowns come before the edges'."""
    i, j = edges.T
    rho = points[..., :1]
    sign = np.sign(nodes[:, j] - nodes[:, i])[:, None]  # each edge runs to its higher node
    d_drho = gradients[:, :, 0]
    d_dz = gradients[:, :, 1]
    U_rho = sign * (w[..., i] * d_drho[..., j] - w[..., j] * d_drho[..., i])
    U_z = sign * (w[..., i] * d_dz[..., j] - w[..., j] * d_dz[..., i])
    curl_U = 2 * sign * (d_drho[..., i] * d_dz[..., j] - d_dz[..., i] * d_drho[..., j])

    A = np.zeros((*w.shape[:2], 3, 6), complex)
    A[:, :, 0, :3] = 1j / m * (w + rho * d_drho)
    A[:, :, 1, :3] = 1j / m * rho * d_dz
    A[:, :, 2, :3] = w
    A[:, :, 0, 3:] = -1j / m * rho * U_rho
    A[:, :, 1, 3:] = -1j / m * rho * U_z
    B = np.zeros_like(A)
    B[:, :, 0, 3:] = -U_z
    B[:, :, 1, 3:] = U_rho
    B[:, :, 2, 3:] = 1j / m * (rho * curl_U + U_z)
    return A, B
