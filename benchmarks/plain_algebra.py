"""The plain solver's sparse systems."""

import numpy as np
from plain_problem import Unsolved
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, gmres, spilu, splu

# The matrices have a symmetric pattern and a definite Hermitian part, so the diagonal serves for pivots.
ORDERING = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0.0, "options": {"SymmetricMode": True}}

# Loose enough that GMRES takes tens of steps, and so stops near the residual that it was asked for
DROP_TOLERANCE = 1e-4
RESTART = 60
MOST_RESTARTS = 4


def summed(matrices, dofs, count):
    """The sum of the cells' matrices (cells, n, n) on their unknowns (cells, n)."""
    rows = np.broadcast_to(dofs[:, :, None], matrices.shape).ravel()
    columns = np.broadcast_to(dofs[:, None, :], matrices.shape).ravel()
    return sparse.csr_array((matrices.ravel(), (rows, columns)), shape=(count, count))


def solve_tied(K, load, leaders, factors, residual=None):
    """Solve K u = load for u = factors · u[leaders], directly or to a relative residual."""
    moving = np.flatnonzero(factors)
    _, columns = np.unique(leaders[moving], return_inverse=True)
    tie = sparse.csr_array((factors[moving], (moving, columns)), shape=(len(load), columns.max() + 1))
    test = tie.conj().T
    return tie @ solve(test @ K @ tie, test @ load, residual)


def solve(K, load, residual=None):
    diagonal = np.abs(K.diagonal())
    if not diagonal.all():
        raise Unsolved("an unknown has no equation")
    scale = sparse.diags_array(diagonal**-0.5)
    K = sparse.csc_array(scale @ K @ scale)
    try:
        factors = splu(K, **ORDERING) if residual is None else spilu(K, DROP_TOLERANCE, **ORDERING)
    except RuntimeError as error:
        raise Unsolved(str(error)) from None
    if residual is None:
        return scale @ factors.solve(scale @ load)

    preconditioner = LinearOperator(K.shape, factors.solve, dtype=complex)
    solution, failed = gmres(K, scale @ load, rtol=residual, M=preconditioner, restart=RESTART, maxiter=MOST_RESTARTS)
    if failed:
        raise Unsolved(f"GMRES did not reach a residual of {residual:g}")
    return scale @ solution
