"""One wave's mean loss, and its force or torque by each method, for the whole machine."""

import numpy as np
from plain_basis import axes_of, basis_at, contour_at, lever_of


def loss(wave):
    return _layer_loss(wave) + _sheet_loss(wave)


def _layer_loss(wave):
    E = wave.basis.evaluated(wave.electric(wave.basis), wave.unknowns)
    return 0.5 * np.sum(wave.conductivity * wave.volumes * (np.abs(E) ** 2).sum(axis=-1))


def _sheet_loss(wave):
    conductance = wave.problem.case.rotor.sheet_conductance
    if not conductance:
        return 0.0
    core, operator = wave.sheet
    E = wave.slip * core.basis.evaluated(operator, wave.unknowns)
    return 0.5 * conductance * np.sum(core.areas * (np.abs(E) ** 2).sum(axis=-1))


def _stress(wave, basis):
    """Maxwell's mean stress in the gap, (cells, points, components, components)."""
    B, H, _ = wave.fields(basis)
    stress = 0.5 * (H[..., :, None] * B[..., None, :].conj()).real
    pressure = 0.5 * np.trace(stress, axis1=-2, axis2=-1)
    return stress - pressure[..., None, None] * np.eye(B.shape[-1])


def _motion(case, points):
    """The rotor's displacement (..., components) for a unit of x2."""
    return lever_of(case, points)[..., None] * axes_of(case, points)[..., 1, :]


def _traction(wave, basis, normals):
    """The force along the travel, or the torque, on a unit of area with these normals."""
    return np.einsum("cqi,cqij,cqj->cq", _motion(wave.problem.case, basis.points), _stress(wave, basis), normals)


def _gap(wave):
    """The basis in the gap's cells, and its points' volumes."""
    cells = np.flatnonzero(wave.mesh.layers == wave.problem.case.gap)
    basis = basis_at(wave.mesh, wave.m, wave.rule.points, cells)
    return basis, basis.volumes * wave.rule.weights


def arkkio(wave):
    basis, volumes = _gap(wave)
    rotor, bore = wave.mesh.interfaces[-2:]
    outwards = axes_of(wave.problem.case, basis.points)[..., 0, :]
    return np.sum(volumes * _traction(wave, basis, outwards)) / (bore - rotor)


def contour(wave):
    """The stress on the edges in the middle of the gap, as the mean of their two sides."""
    line = contour_at(wave.mesh, wave.m, np.mean(wave.mesh.interfaces[-2:]))
    return np.sum(line.areas * _traction(wave, line.basis, line.normals)) / 2


def virtual_work(wave):
    """−∫ stress : ∇u dV, where u moves the nodes on the rotor's surface and shears the cells beside it."""
    mesh = wave.mesh
    basis, volumes = _gap(wave)
    nodes = mesh.cells[basis.cells]
    moves = 1.0 * mesh.on_line(mesh.interfaces[-2])[nodes]
    if mesh.case.geometry == "sphere":
        # The motion leaves the half-plane, so only its share is interpolated.
        slope = np.einsum("cqxn,cn->cqx", basis.gradients, moves)
        return -np.sum(volumes * _traction(wave, basis, np.pad(slope, ((0, 0), (0, 0), (0, 1)))))
    u = moves[..., None] * _motion(mesh.case, mesh.points[nodes])
    strain = basis.gradients @ u[:, None]
    return -np.sum(volumes * (_stress(wave, basis) * strain).sum(axis=(-2, -1)))


def lorentz(wave):
    """The force on the currents, and that on materials whose ν is not Hermitian."""
    case = wave.problem.case
    B, H, E = wave.fields(wave.basis)
    material = wave.m / 2 * np.sum(wave.volumes * (H * B.conj()).sum(axis=-1).imag)
    on_sheet = wave.m / wave.slip * _sheet_loss(wave)
    if not wave.method.convective:
        return wave.m / wave.slip * _layer_loss(wave) + on_sheet + material
    B1 = (axes_of(case, wave.basis.points)[..., 0, :] * B).sum(axis=-1)
    density = 0.5 * (wave.conductivity * E[..., 0] * B1.conj()).real
    return np.sum(wave.volumes * lever_of(case, wave.basis.points) * density) + on_sheet + material


FORCE_METHODS = {"arkkio": arkkio, "lorentz": lorentz, "virtual work": virtual_work, "contour": contour}
