"""How a solver's own test suite uses eddybench. The solver here is a plain one in scikit-fem, for a linear machine."""

import numpy as np
import skfem
from eddybench.cases import load_case
from eddybench.compare import SolverResult, grade
from scipy import sparse
from skfem.helpers import dot, grad


def solve(case, count):
    """One wavelength, with `count` rows of cells in each layer."""
    k, x = (
        case.wavenumber,
        np.interp(np.arange(len(case.layers) * count + 1) / count, range(len(case.edges)), case.edges),
    )
    mesh = skfem.MeshTri.init_tensor(x, np.linspace(0, 2 * np.pi / k, 4 * count + 1))
    basis = skfem.Basis(mesh, skfem.ElementTriP1())
    layer = case.layer_at(mesh.p[0, mesh.t].mean(axis=0))[:, None]
    nu = np.array([one.nu[0, 0] for one in case.layers])[layer]
    eddy = 1j * case.slip_pulsation(1) * np.array([one.conductivity for one in case.layers])[layer]

    @skfem.BilinearForm(dtype=complex)
    def left(A, v, _):
        return nu * dot(grad(A), grad(v)) + eddy * A * v

    @skfem.LinearForm(dtype=complex)
    def right(v, w):
        return -1j * k * case.stator.mmf * np.exp(-1j * k * w.x[1]) * v

    tie = np.arange(basis.N)
    tie[mesh.p[1] == mesh.p[1].max()] = np.flatnonzero(mesh.p[1] == 0)
    periodic = sparse.eye(basis.N, format="csr")[tie][:, np.unique(tie)]
    load = right.assemble(basis.boundary(lambda x: np.isclose(x[0], case.edges[-1])))
    A = periodic @ skfem.solve(periodic.T @ left.assemble(basis) @ periodic, periodic.T @ load)
    return SolverResult(mesh.p.T, mesh.t.T, A=A)


def test_my_solver_is_right():
    case = load_case("linear-aluminium-on-iron")
    grade(case, [solve(case, count) for count in (4, 8, 16)]).assert_passes()
