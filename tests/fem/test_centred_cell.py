"""An O-grid may have a cell around the axis, and so a quadrature point on it, where e1 has no direction."""

import numpy as np
import pytest
import skfem
from eddybench.analytic import solve_exact
from eddybench.cases import load_case
from eddybench.compare import SolverResult, grade
from eddybench.fem import solve_fem
from pytest import approx
from skfem.helpers import curl, dot, mul

CASE = load_case("cylinder-wide-gap", {"inner": 0, "layers.rotor.reluctivity": [[0.06, 0.02], [0.005, 0.05]]})


def o_grid(across=15):
    """A square of an odd number of cells across, inside rings that follow the layers."""
    _, rotor, bore = CASE.edges
    steps = np.arange(-across, across + 1, 2) * rotor / (4 * across)
    square = skfem.MeshQuad.init_tensor(steps, steps)
    rim = square.boundary_nodes()
    rim = rim[np.argsort(np.arctan2(*square.p[::-1, rim]))]
    start = square.p[:, rim]
    directions = start / np.hypot(*start)
    rings = [start + share * (rotor * directions - start) for share in np.linspace(0, 1, 9)[1:]]
    rings += [radius * directions for radius in np.linspace(rotor, bore, 4)[1:]]
    numbers = np.vstack([rim, square.nvertices + np.arange(len(rings) * len(rim)).reshape(len(rings), -1)])
    following = np.roll(numbers, -1, axis=1)
    cells = np.array([numbers[:-1], numbers[1:], following[1:], following[:-1]]).reshape(4, -1)
    return skfem.MeshQuad(np.hstack([square.p, *rings]), np.hstack([square.t, cells]))


@pytest.mark.parametrize("batched", [False, True])
def test_a_quadrature_point_on_the_axis(batched):
    solution = solve_fem(CASE, o_grid(), order=2, batched=batched)
    exact = solve_exact(CASE).performance
    assert list(solution.forces.values()) == approx([exact.force] * 6, rel=0.02)
    assert solution.performance.layer_loss == approx(exact.layer_loss, rel=0.02)


def plain_result(at_centres, conductivity_factor):
    """Bilinear elements, with the tensor turned at each of 3 × 3 points or at the cell's centre."""
    mesh = o_grid()
    centres = mesh.p[:, mesh.t].mean(axis=1)[..., None]
    layers = CASE.layer_at(np.hypot(*centres))
    nu = np.moveaxis(np.array([layer.nu for layer in CASE.layers])[layers], (2, 3), (0, 1))
    sigma = conductivity_factor * np.array([layer.conductivity for layer in CASE.layers])[layers]

    @skfem.BilinearForm(dtype=complex)
    def left(u, v, w):
        x, y = centres if at_centres else w.x
        cos, sin = np.cos(np.arctan2(y, x)), np.sin(np.arctan2(y, x))
        to_local = np.array([[cos, sin], [-sin, cos]])
        magnetic = dot(mul(nu, mul(to_local, curl(u))), mul(to_local, curl(v)))
        return magnetic + 1j * CASE.slip_pulsation(1) * sigma * u * v

    @skfem.LinearForm(dtype=complex)
    def right(v, w):
        return -CASE.stator.mmf * np.exp(-1j * CASE.pole_pairs * np.arctan2(w.x[1], w.x[0])) * dot(curl(v), w.n)

    basis = skfem.Basis(mesh, skfem.ElementQuad1(), intorder=4)
    A = skfem.solve(left.assemble(basis), right.assemble(basis.boundary(intorder=8)))
    return SolverResult(points=mesh.p.T, cells=mesh.t.T, A=A)


@pytest.mark.parametrize(
    ("at_centres", "factor", "verdict"), [(False, 1, "pass"), (True, 1, "pass"), (True, 1.05, "fail")]
)
def test_a_result_on_it_is_graded(at_centres, factor, verdict):
    assert grade(CASE, plain_result(at_centres, factor), tolerance=0.1).verdict == verdict
