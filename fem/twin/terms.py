"""A wave's matrix as a sum of terms: a coefficient from the case, times a matrix from the mesh."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from skfem import BilinearForm
from skfem.refdom import RefTri

from ...cases import MU0, Case
from ...meshes.lagrange import Shape
from .. import batched
from ..cell_sums import CellMatrices, summed
from ..models import Formulation
from ..patch import Patch, radial
from ..space import Space, quadrature_rule
from ..wave import Wave
from .half_plane import Operator, radii
from .real_matrices import real_if_possible, times
from .schemes import Scheme

Entry = tuple[int, int]  # of a tensor, counted from 0

# Of rules above the solver's own quadrature. Beyond the last, a rule changes nothing.
DEGREES_ABOVE = {"one up": 1, "two up": 2, "finer": 4}
INSET = 1e-9  # of a node towards its cell's centre, since the local axes have no meaning on the axis


class Term(NamedTuple):
    """What names one matrix."""

    form: str  # "magnetic", "eddy", "motion", "sheet" or "sheet motion"
    layer: int
    rule: str
    order: int | None  # of the wave, where the matrix depends on it
    entry: Entry | None = None  # of ν, for the matrix of that entry alone; None for the case's whole tensor
    operator: Operator = Operator()


Coefficients = dict[Term, complex]


class Terms:
    """The matrices of one space, each assembled once."""

    def __init__(self, space: Space, formulation: Formulation) -> None:
        self.space = space
        self.formulation = formulation
        self.case = formulation.case
        self._matrices: dict[Term, sparse.csr_matrix] = {}

    def coefficients(self, wave: Wave, scheme: Scheme) -> Coefficients:
        """The wave's matrix. Its case may have other materials and speeds than the one that this was made for."""
        case = wave.case
        order = wave.order if case.coordinates.meridian else None
        terms: Coefficients = {}
        for index in range(len(case.layers) + (case.exterior == "open")):
            terms[Term("magnetic", index, scheme.stiffness, order)] = 1
        for index, (layer, own) in enumerate(zip(case.layers, self.case.layers, strict=True)):
            for (i, j), change in np.ndenumerate(MU0 * (layer.nu - own.nu)):
                terms[Term("magnetic", index, scheme.stiffness, order, (i, j))] = change
            terms[Term("eddy", index, scheme.mass, order)] = layer.conductivity * wave.pulsation(index)
            terms[Term("motion", index, "full", order)] = layer.conductivity * wave.speed(index)
        if case.rotor.sheet_conductance:
            terms[Term("sheet", 0, "full", order)] = wave.sheet_conductance * wave.slip
            terms[Term("sheet motion", 0, "full", order)] = wave.sheet_conductance * wave.speed(0)
        operator = Operator.of(scheme)
        return {term._replace(operator=operator): coefficient for term, coefficient in terms.items() if coefficient}

    def matrix(self, coefficients: Coefficients) -> sparse.csr_matrix:
        """Σ coefficient × matrix."""
        return sum((coefficient * self._matrix(term) for term, coefficient in coefficients.items()), self._zero())

    def product(self, coefficients: Coefficients, unknowns: np.ndarray) -> np.ndarray:
        """The same sum times a vector."""
        total = np.zeros(len(unknowns), complex)
        for term, coefficient in coefficients.items():
            total += coefficient * times(self._matrix(term), unknowns)
        return total

    def diagonal(self, coefficients: Coefficients) -> np.ndarray:
        """The same sum's diagonal."""
        diagonals = [coefficient * self._matrix(term).diagonal() for term, coefficient in coefficients.items()]
        return np.sum(diagonals, axis=0)

    @cached_property
    def radii(self) -> np.ndarray:
        """ρ at each unknown of a half-plane."""
        return radii(self.space)

    def _zero(self) -> sparse.csr_matrix:
        return sparse.csr_matrix((self.space.count, self.space.count), dtype=complex)

    def _matrix(self, term: Term) -> sparse.csr_matrix:
        if term not in self._matrices:
            matrix = summed([self._on_patch(term, patch) for patch in self._patches(term)], self.space.count)
            matrix.eliminate_zeros()
            matrix = matrix.copy()  # without the room that the repeated entries took
            if term.operator.is_flux:
                to_flux = sparse.diags(self.radii)
                matrix = sparse.csr_matrix(to_flux @ matrix @ to_flux)
            self._matrices[term] = matrix
        return self._matrices[term]

    def _patches(self, term: Term) -> Iterable[Patch]:
        space = self.space
        if term.form.startswith("sheet"):
            return space.line("core")
        if term.rule not in (*DEGREES_ABOVE, "usual", "reduced", "nodal"):
            return space.cells([term.layer])
        return space.cells_by_rule(term.layer, lambda shape: self._quadrature(shape, term.rule))

    def _quadrature(self, shape: Shape, rule: str) -> tuple[np.ndarray, np.ndarray]:
        order = self.formulation.order
        corners = shape.p
        centre = corners.mean(axis=1, keepdims=True)
        area = 1 / 2 if shape is RefTri else 1
        if rule == "nodal":
            return corners + INSET * (centre - corners), np.full(shape.nnodes, area / shape.nnodes)
        if rule == "reduced" and order == 1:
            return centre, np.array([area])
        degrees = {name: self.space.degree + above for name, above in DEGREES_ABOVE.items()}
        degrees |= {"usual": 2 * order, "reduced": 2 * order - 2}
        return quadrature_rule(shape, degrees[rule])

    def _on_patch(self, term: Term, patch: Patch) -> CellMatrices:
        form, parameters = self._form(term, patch)
        cells = batched.cell_matrices(form, patch.basis, **parameters)
        return CellMatrices(_altered(real_if_possible(cells), term.rule), patch.basis.element_dofs.T)

    def _form(self, term: Term, patch: Patch) -> tuple[BilinearForm, dict[str, Any]]:
        """The form, with the parameters that give it the coefficient 1."""
        formulation = self.formulation
        if term.entry:
            formulation = type(formulation)(_with_unit_tensor(self.case, term.entry), formulation.order)
        formulation = term.operator.formulation(formulation)
        is_motion = term.form.endswith("motion")
        wave = _Unit(self.case, term.order, is_motion)
        if term.form != "magnetic":
            form = formulation.sheet if term.form.startswith("sheet") else formulation.eddy
            return form, formulation.parameters(wave, patch) | {"sigma": 1.0, "omega": float(not is_motion)}

        if term.rule == "fixed axes":
            nu = formulation.reluctivity(patch)
        elif term.rule == "centroid":
            nu = formulation.form_reluctivity(_AxesOfCentre(patch.basis, patch.layer, patch.part, patch.geometry))
        else:
            nu = formulation.form_reluctivity(patch)
        return formulation.magnetic, formulation.parameters(wave, patch) | {"nu": nu}


class _Unit(Wave):
    """A wave under which every layer moves at the speed 1, or not at all."""

    def __init__(self, case: Case, order: int | None, moves: bool) -> None:
        super().__init__(case, order)
        self.moves = moves

    def speed(self, layer: int) -> float:
        return float(self.moves)


class _AxesOfCentre(Patch):
    """Each cell has the local axes of the mean of its corners."""

    @cached_property
    def e1(self) -> np.ndarray:
        if not self.geometry.curved:
            return super().e1
        mesh = self.part.mesh
        centres = mesh.p[:, mesh.t[:, self.basis.tind]].mean(axis=1)[..., None]
        return radial(centres, np.hypot(*centres))


def _with_unit_tensor(case: Case, entry: Entry) -> Case:
    """The case with 1 for this entry of every relative reluctivity, and 0 for the others."""
    tensor = tuple(tuple(complex((i, j) == entry) for j in (0, 1)) for i in (0, 1))
    layers = [layer.model_copy(update={"permeability": None, "reluctivity": tensor}) for layer in case.layers]
    return case.model_copy(update={"layers": tuple(layers)})


def _altered(cells: np.ndarray, rule: str) -> np.ndarray:
    """The cells' matrices (cells, tests, trials), as a rule that acts on them leaves them."""
    identity = np.eye(cells.shape[1])
    if rule == "lumped":
        return identity * cells.sum(axis=2, keepdims=True)
    if rule == "diagonal":  # Hinton, Rock and Zienkiewicz: scaled to keep the cell's mass
        scale = cells.sum(axis=(1, 2)) / np.trace(cells, axis1=1, axis2=2)
        return identity * cells * scale[:, None, None]
    if rule in ("upper triangle", "lower triangle"):
        half = np.triu(cells, 1) if rule == "upper triangle" else np.tril(cells, -1)
        return identity * cells + half + half.swapaxes(1, 2)
    return cells
