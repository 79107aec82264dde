"""One wave's finite-element system in time, K a + M (da/dt + iω_s a) = f, in a basis that makes it diagonal.

The slip changes with every time step, and so would the matrix to be factorised. Instead, Lanczos' method finds, with
one factorisation, the modes of M against K that the stator excites. Each obeys T (dy/dt + iω_s y) + y = 1. Modes are
added until they give the whole system's force at every slip up to well above the run's greatest.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from ..cases import MU0, Case, InputError
from .constraints import constraints
from .forms import Forms
from .formulations import Field, Wave
from .quadrature import Points, on_cells, on_line
from .space import Space
from .system import degree_of_rule

MODES = 300
TOLERANCE = 1e-8


class Modes(NamedTuple):
    m: np.ndarray
    time_constant: np.ndarray
    energy: np.ndarray  # ½ conj a · K a at y = 1


class _UnitSlip(Wave):
    """At this slip, the eddy-current forms are i M."""

    @property
    def slip(self) -> float:
        return 1.0


def wave_modes(space: Space, order: int, greatest_slip: float) -> Modes:
    case = space.mesh.case
    wave = _UnitSlip(case, order)
    K, M, f = _system(space, Forms(space.formulation, wave))
    if not f.any():
        return Modes(np.array([wave.m]), np.ones(1), np.zeros(1))
    shift = _typical_rate(case, wave.m)  # K is singular on gradients and constants, but K + shift·M is not
    slips, before = greatest_slip * np.geomspace(1e-4, 10, 11)[:, None], np.inf
    for mass, load in _projections(K + shift * M, M, f):
        stiffness = 1 - shift * mass
        physical = (stiffness > 1e-10) & (mass > 1e-14 * mass.max())
        T, W = mass[physical] / stiffness[physical], load[physical] ** 2 / (2 * stiffness[physical])
        force = slips * T / (1 + (slips * T) ** 2) @ W
        if np.all(np.abs(force - before) <= TOLERANCE * force):
            return Modes(np.full(len(T), wave.m), T, W)
        before = force
    raise InputError(f"{case.name}: a slip of {greatest_slip:g} rad/s excites more than {MODES} modes of the rotor")


def _typical_rate(case: Case, m: float) -> float:
    conductance = case.rotor.sheet_conductance + np.diff(case.edges) @ [layer.conductivity for layer in case.layers]
    return float(abs(m) / (MU0 * conductance * case.coordinates.lever(case.edges[case.gap])))


def _system(space: Space, forms: Forms) -> tuple[sparse.csr_array, sparse.csr_array, np.ndarray]:
    """K, M and f on the free unknowns."""
    mesh, m, degree = space.mesh, forms.wave.m, degree_of_rule(space)

    def matrix(form: Callable[[Field, Field, Points], np.ndarray], points: Iterable[Points]) -> sparse.csr_array:
        total = sparse.csr_array((space.count, space.count), dtype=complex)
        for at in points:
            dofs = space.dofs_at(at)
            rows, columns = np.broadcast_arrays(dofs[:, :, None], dofs[:, None, :])
            total += sparse.csr_array(
                (space.matrices(form, at, m).ravel(), (rows.ravel(), columns.ravel())), total.shape
            )
        return total

    conductors = np.flatnonzero(np.array([layer.conductivity for layer in mesh.case.layers] + [0])[mesh.regions])
    K = matrix(forms.magnetic, on_cells(mesh, degree))
    M = -1j * matrix(forms.eddy, on_cells(mesh, degree, conductors))
    if mesh.case.rotor.sheet_conductance:
        M -= 1j * matrix(forms.sheet, on_line(mesh, degree + 4, "core"))
    f = np.zeros(space.count, complex)
    for at in on_line(mesh, degree + 4, "bore"):
        np.add.at(f, space.dofs_at(at), space.vectors(forms.stator, at, m))
    ties = constraints(space, forms.wave)
    P = sparse.csr_array((ties.factor, (np.arange(space.count), ties.number)), (space.count, ties.count))
    return P.conj().T @ K @ P, P.conj().T @ M @ P, P.conj().T @ f


def _projections(B: sparse.csr_array, M: sparse.csr_array, f: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The diagonal of M, and f, in ever larger Krylov bases in which B is the identity."""
    scale = sparse.diags_array(np.abs(B.diagonal()) ** -0.5)
    B, M, f = scale @ B @ scale, scale @ M @ scale, scale @ f
    factors = splu(B.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    basis, diagonal, norms = np.empty((MODES, len(f)), complex), [], []
    vector = factors.solve(f)
    for count in range(1, MODES + 1):
        norm = math.sqrt(abs(np.vdot(vector, B @ vector)))
        if norm <= 1e-13 * max(diagonal, default=0):  # the basis is complete, and a larger one would give the same
            yield from [_diagonalised(diagonal, norms)] * 2
            return
        basis[count - 1] = vector / norm
        current = M @ basis[count - 1]
        norms.append(norm)
        diagonal.append(np.vdot(basis[count - 1], current).real)
        vector = factors.solve(current)
        for _ in range(2):
            vector -= np.conj(basis[:count] @ np.conj(B @ vector)) @ basis[:count]
        if count % 6 == 0:
            yield _diagonalised(diagonal, norms)


def _diagonalised(diagonal: list[float], norms: list[float]) -> tuple[np.ndarray, np.ndarray]:
    mass, vectors = linalg.eigh_tridiagonal(diagonal, norms[1:])
    return mass, norms[0] * vectors[0]
