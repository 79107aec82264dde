"""Cell-centred finite volumes on a rectangular or polar grid, for diagonal tensors."""

import numpy as np
from plain_algebra import solve, summed

ACROSS_FACE = np.array([[1, -1], [-1, 1]])


def cell_centred(problem, mesh, order):
    """One harmonic's A (cells,), its force by the stress on the bore, and its loss, on `quadrilaterals` of order 1."""
    case = problem.case
    m = order * case.fundamental
    slip = problem.slip(m)
    rows = np.unique(mesh.x1)
    columns = np.unique(np.append(mesh.along, mesh.span))
    centres = (rows[:-1] + rows[1:]) / 2
    widths = np.diff(columns)
    cell = np.arange(len(mesh.cells)).reshape(len(centres), len(widths))
    materials = problem.materials(mesh)[cell]
    nu11 = problem.nu[materials, 0, 0]
    nu22 = problem.nu[materials, 1, 1]

    # In the depth t = ∫ dx1 / L the polar grid is a rectangular one. These are the halves of each face's resistance.
    depth = np.log if case.geometry == "cylinder" else np.asarray
    lever = np.asarray if case.geometry == "cylinder" else np.ones_like
    inward = (depth(centres) - depth(rows[:-1]))[:, None] / (nu22 * widths)
    outward = (depth(rows[1:]) - depth(centres))[:, None] / (nu22 * widths)
    sideways = widths / 2 / (nu11 * np.diff(depth(rows))[:, None])

    K = _faces(cell[:-1], cell[1:], outward[:-1] + inward[1:], cell.size)
    K += _faces(cell[:, :-1], cell[:, 1:], sideways[:, :-1] + sideways[:, 1:], cell.size)
    if problem.tie_sign is not None:
        K += _faces(cell[:, -1], cell[:, 0], sideways[:, -1] + sideways[:, 0], cell.size, problem.tie(mesh, m))

    conductance = problem.conductivity[materials] * np.outer(lever(centres) * np.diff(rows), widths)
    sheet = case.rotor.sheet_conductance * lever(rows[0]) * widths
    on_core = 0 if problem.zero_on_core else 1 / (1 + 1j * slip * sheet * inward[0])  # A there, over the cell's
    diagonal = 1j * slip * conductance
    diagonal[0] += (1 - on_core) / inward[0]
    K += summed(diagonal.reshape(-1, 1, 1), cell.reshape(-1, 1), cell.size)

    circulation = 1j * m * problem.waves[order] * problem.bore_potential(m, columns[:-1] + widths / 2) * widths
    load = np.zeros(cell.size, complex)
    load[cell[-1]] = -circulation
    A = solve(K, load)[cell]

    length = case.length * mesh.copies
    force = 0.5 * length * np.sum(circulation * np.conj(-1j * m * A[-1])).real
    heat = np.sum(conductance * np.abs(A) ** 2) + np.sum(sheet * np.abs(on_core * A[0]) ** 2)
    return A.ravel(), force, 0.5 * length * slip**2 * heat


def _faces(first, second, resistance, count, tie=1):
    """The matrix of the faces between pairs of cells; the first sees the second's A times `tie`."""
    phases = np.array([[1, tie], [np.conj(tie), 1]])
    matrices = ACROSS_FACE * phases / resistance.reshape(-1, 1, 1)
    return summed(matrices, np.column_stack([first.ravel(), second.ravel()]), count)
