"""What the plain solver writes, and where in its cells."""

from dataclasses import dataclass

import numpy as np
from eddybench.compare import SolverResult
from plain_basis import basis_at
from plain_mesh import PlainMesh

# Fields at a cell's nodes are taken this share of the way to its centre, since on the axis B is a limit.
INSIDE = 1e-9


@dataclass(frozen=True, eq=False)
class Output:
    """Each field is (points, components), (cells, nodes of each, components), or (cells, 1, components)."""

    mesh: PlainMesh
    fields: dict[str, np.ndarray]
    values: dict[str, float]
    float32: bool = False

    def in_cells(self, name):
        """A field as (cells, nodes of each or 1, components)."""
        field = self.fields[name]
        return field[self.mesh.cells] if field.ndim == 2 else field

    def result(self):
        real, complex_type = (np.float32, np.complex64) if self.float32 else (float, complex)
        fields = {name: self._as_written(field).astype(complex_type) for name, field in self.fields.items()}
        values = {name: float(real(value)) for name, value in self.values.items()}
        return SolverResult(self.mesh.points.astype(real), self.mesh.cells, values=values, **fields)

    def table(self):
        """A at the nodes, without cells."""
        return SolverResult(self.mesh.points, A=self.fields["A"][:, 0], values=self.values)

    def _as_written(self, field):
        if field.shape[-1] == 2:
            field = np.concatenate([field, np.zeros_like(field[..., :1])], axis=-1)
        if field.ndim == 3 and field.shape[1] == 1:
            # With as many cells as points, a row for each cell would be read as a row for each point.
            is_ambiguous = len(field) == len(self.mesh.points)
            field = np.repeat(field, self.mesh.cells.shape[1], axis=1) if is_ambiguous else field[:, 0]
        return field[:, 0] if field.shape[1:] == (1,) else field


def written(waves, values):
    """The sum of the waves, as their method writes it."""
    mesh = waves[0].mesh
    method = waves[0].method
    shown = mesh.at_order_one() if method.corners_only else mesh
    fields = {}
    if "A" in method.fields:
        A = sum(wave.unknowns for wave in waves)
        fields["A"] = A[np.unique(mesh.corners) if method.corners_only else slice(None), None]
    if method.fields != "A":
        at = shown.element.centre if method.flux == "cell centres" else shown.element.nodes
        at = at + INSIDE * (shown.element.centre - at)
        B, H, J = (sum(fields) for fields in zip(*(_derived(wave, at) for wave in waves), strict=True))
        if method.flux.startswith("nodes"):
            B = _averaged(shown, method, B)
            H = _averaged(shown, method, H)
        fields |= {name: field for name, field in zip("BHJ", (B, H, J), strict=True) if name in method.fields}
    return Output(shown, fields, values, method.float32)


def _derived(wave, at):
    """B, H and J at reference points of every cell."""
    problem = wave.problem
    B, H, E = wave.fields(basis_at(wave.mesh, wave.m, at), problem.written_nu)
    if problem.current_at_supply:
        E = E * problem.pulsation / wave.slip
    return B, H, wave.conductivity[..., None] * E


def _averaged(mesh, method, field):
    """The mean of a field (cells, nodes of each, components) over the cells at each node, or over each layer's."""
    by_layer = method.flux == "nodes by layer"
    groups = mesh.cells + by_layer * len(mesh.points) * mesh.layers[:, None]
    weights = mesh.jacobians(mesh.element.centre) if method.area_weighted else np.ones((len(groups), 1))
    weights = np.broadcast_to(weights, groups.shape)
    sums = np.zeros((groups.max() + 1, field.shape[-1]), complex)
    np.add.at(sums, groups, weights[..., None] * field)
    totals = np.bincount(groups.ravel(), weights.ravel())[:, None]
    return sums[groups] / totals[groups] if by_layer else sums / totals
