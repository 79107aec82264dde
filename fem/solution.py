"""The finite-element solution of a case on one mesh."""

import time
from collections.abc import Iterator
from functools import cached_property
from os import PathLike
from typing import Any

from ..cases import Case, InputError, load_case
from ..cases.methods import METHODS
from ..cases.results import Performance, Samples
from ..meshes import Mesh, Section, mesh_ladder
from . import power
from .discretisation import AnyMesh, mesh_for, space_on
from .equations import Equations
from .field import solved
from .forces import Forces
from .models import Formulation, formulation_of
from .sampling import samples_of
from .system import one_thread
from .wave import waves_of


class FemSolution:
    """Force, loss and power in `performance`, each force method in `forces`, and the field as `samples()`."""

    def __init__(self, mesh: Mesh | Section, formulation: Formulation, batched: bool = False) -> None:
        self.case = formulation.case
        self.mesh = mesh
        self.order = formulation.order
        self.batched = batched
        section = mesh.section

        started = time.perf_counter()
        space = space_on(section, formulation)
        with one_thread():
            self._fields = [solved(Equations(space, formulation, wave, batched)) for wave in waves_of(self.case)]
        self.seconds = time.perf_counter() - started  # of assembly and solution
        self.unknowns = max(field.free_count for field in self._fields)
        self._forces = [Forces(field) for field in self._fields]

    def force(self, method: str | None = None) -> float | None:
        """By one of the six methods; None where it does not apply.

        The default is `volume`; or `arkkio` under belts, and for the axial force on a magnetised rotor.
        """
        if method and method not in METHODS:
            raise InputError(f"force method '{method}': known: {', '.join(METHODS)}")
        return _force(self.case, self._forces, method)

    @cached_property
    def forces(self) -> dict[str, float]:
        """The force by each method that applies."""
        by_method = {method: self.force(method) for method in METHODS}
        return {method: force for method, force in by_method.items() if force is not None}

    @cached_property
    def performance(self) -> Performance:
        return performance_of(self.case, self._forces)

    def to_dict(self) -> dict[str, Any]:
        name = self.case.coordinates.force_name
        methods = {f"{name}_{method}": force for method, force in self.forces.items()}
        return {"case": self.case.name, **self.performance.to_dict(self.case), **methods}

    def samples(self) -> Iterator[Samples]:
        """A, B and the eddy currents J at the quadrature points of the machine's cells, a part at a time."""
        return samples_of(self._fields)


def _force(case: Case, of_waves: list[Forces], method: str | None = None) -> float | None:
    is_pulled = case.axisymmetric and not case.rotor_is_like_gap
    method = method or ("arkkio" if case.wound or is_pulled else "volume")
    parts = [getattr(forces, method)() for forces in of_waves]
    return None if None in parts else float(sum(parts))


def performance_of(case: Case, of_waves: list[Forces]) -> Performance:
    """Force, loss and power of the waves' fields together."""
    fields = [forces.field for forces in of_waves]
    force = _force(case, of_waves) or 0.0
    lorentz = sum(forces.lorentz for forces in of_waves)
    materials = [forces.material for forces in of_waves]
    material = force - lorentz if None in materials else sum(part or 0.0 for part in materials)
    supplied = sum(map(power.stator_power, fields))
    stored = sum(map(power.field_power, fields))
    layer_loss = {
        layer.name: sum(power.layer_loss(field, index) for field in fields) for index, layer in enumerate(case.layers)
    }
    finite = not case.sharp_band
    return Performance(
        force=force,
        force_lorentz=lorentz,
        force_material=material,
        layer_loss=layer_loss,
        sheet_loss=sum(map(power.sheet_loss, fields)),
        tensor_loss=stored.imag - case.rotor_speed * material,
        mechanical_power=force * case.rotor_speed,
        active_power=supplied.real,
        reactive_power=supplied.imag if finite else None,
        reactive_field=stored.real if finite else None,
        reactive_core=sum(map(power.core_reactive_power, fields)) if finite else None,
        voltage=power.voltage(fields[0]),
    )


def solve_fem(
    case: str | PathLike[str] | Case, mesh: AnyMesh | None = None, *, order: int = 2, batched: bool = False
) -> FemSolution:
    """Solve with scikit-fem at `order`, by default on the third mesh of a sector's ladder.

    The mesh is one of a ladder, a `Section` or a scikit-fem mesh. It may have been made for another case with the
    same dimensions. With `batched`, a faster assembler of eddybench's takes the place of scikit-fem's.
    Orders 5 to 8 need a linear or cylindrical machine, and a mesh of quadrilaterals alone.
    """
    case = load_case(case)
    formulation = formulation_of(case)(case, order, allow_high_orders=True)
    if mesh is None:
        mesh = mesh_ladder(case, 3, order=order, sector=True, quadrilaterals=True)[-1]
    return FemSolution(mesh_for(case, mesh), formulation, batched)
