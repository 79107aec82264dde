"""The finite-element solution of a case on one mesh."""

import time
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from os import PathLike
from typing import Any

import numpy as np

from ..cases import Case, InputError, limits, load_case
from ..cases.geometry import Local
from ..cases.methods import METHODS
from ..cases.results import Performance, Samples
from ..meshes import Mesh, mesh_ladder
from . import power
from .forces import Forces, Solved
from .forms import Forms
from .formulations import FORMULATIONS, Planar, Vector, Wave
from .quadrature import Points, on_cells
from .space import Space
from .system import solve_wave, thread_pools

_OUTLINES = (  # around a triangle and a square
    np.array([[0, 1, 2, 3, 2, 1, 0, 0, 0], [0, 0, 0, 0, 1, 2, 3, 2, 1]]) / 3,
    np.array([[0, 1, 2, 3, 3, 3, 3, 2, 1, 0, 0, 0], [0, 0, 0, 0, 1, 2, 3, 3, 3, 3, 2, 1]]) / 3,
)


class FemSolution:
    """Force, loss and power in `performance`, each force method in `forces`, and the field as `samples()`."""

    def __init__(self, mesh: Mesh, formulation: Planar) -> None:
        self.case, self.mesh, self.order = mesh.case, mesh, formulation.order
        started = time.perf_counter()
        space = Space(mesh, formulation)
        limits.require_within(space.count, 2 * limits.UNKNOWNS, f"{self.case.name}: unknowns before constraints")
        self.unknowns, self._waves = 0, []
        with thread_pools().limit(limits=1):
            for order in [None] if self.case.wound else self.case.stator_waves:
                forms = Forms(formulation, Wave(self.case, order))
                unknowns, free = solve_wave(space, forms)
                self._waves.append(Solved(space, forms, unknowns))
                self.unknowns = max(self.unknowns, free)
        self._forces = [Forces(solved) for solved in self._waves]
        self.seconds = time.perf_counter() - started

    def force(self, method: str | None = None) -> float | None:
        """By one of the six methods; None where it does not apply. The default is `volume`, or `arkkio` under belts."""
        method = method or ("arkkio" if self.case.wound else "volume")
        if method not in METHODS:
            raise InputError(f"force method '{method}': known: {', '.join(METHODS)}")
        parts = [getattr(forces, method)() for forces in self._forces]
        return None if None in parts else float(sum(parts))

    @cached_property
    def forces(self) -> dict[str, float]:
        """The force by each method that applies."""
        return {method: force for method in METHODS if (force := self.force(method)) is not None}

    @cached_property
    def performance(self) -> Performance:
        case, waves = self.case, self._waves
        force, lorentz = self.force() or 0.0, sum(forces.lorentz for forces in self._forces)
        parts = [forces.material for forces in self._forces]
        material = force - lorentz if None in parts else sum(part or 0.0 for part in parts)
        supplied, stored = sum(map(power.stator_power, waves)), sum(map(power.field_power, waves))
        finite = not case.sharp_band
        return Performance(
            force=force,
            force_lorentz=lorentz,
            force_material=material,
            layer_loss={
                layer.name: sum(power.layer_loss(solved, index) for solved in waves)
                for index, layer in enumerate(case.layers)
            },
            sheet_loss=sum(map(power.sheet_loss, waves)),
            tensor_loss=stored.imag - case.rotor_speed * material,
            mechanical_power=force * case.rotor_speed,
            active_power=supplied.real,
            reactive_power=supplied.imag if finite else None,
            reactive_field=stored.real if finite else None,
            reactive_core=sum(map(power.core_reactive_power, waves)) if finite else None,
            voltage=power.voltage(waves[0]),
        )

    def to_dict(self) -> dict[str, Any]:
        name = self.case.coordinates.force_name
        methods = {f"{name}_{method}": force for method, force in self.forces.items()}
        return {"case": self.case.name, **self.performance.to_dict(self.case), **methods}

    def samples(self) -> Iterator[Samples]:
        """A, B and the eddy currents J at the quadrature points of the machine's cells, a part at a time."""
        machine = np.flatnonzero(self.mesh.regions < len(self.case.layers))
        for at in on_cells(self.mesh, 2 * self.order + 2, machine, chunk=2**18 if self.case.wound else 2**16):
            waves = [(solved.forms.wave.m, self._local_fields(solved, at)) for solved in self._waves]
            outlines = self.mesh.place(_OUTLINES[at.rule.square][:, :: 1 if self.mesh.order > 1 else 3], at.corners)
            azimuths = self._azimuths()
            for azimuth in azimuths:
                x1, along = at.x1.ravel(), at.along.ravel()
                if self.case.geometry == "sphere":
                    local = Local(x1, np.full(len(x1), azimuth), along)
                else:
                    local = Local(x1, along, np.full(len(x1), np.pi / 2))
                total = sum(fields * np.exp(-1j * m * azimuth) for m, fields in waves)
                shape, geometry = (*at.x1.shape, 3), self.case.coordinates
                fields = {name: geometry.to_cartesian(total[k], local).T.reshape(shape) for k, name in enumerate("ABJ")}  # type: ignore
                points = geometry.points(local).reshape(shape)
                drawn = outlines.transpose(1, 2, 0) if azimuth == 0 else None
                yield Samples(points, at.measure / len(azimuths), at.regions, fields, at.rule.points.T, drawn)

    def _azimuths(self) -> np.ndarray:
        """Half-planes of a sphere over which the cross terms of its harmonics cancel."""
        if self.case.geometry != "sphere":
            return np.zeros(1)
        orders, count = list(self.case.stator_waves), 1
        while len({order % count for order in orders}) < len(orders):
            count += 1
        return 2 * np.pi / self.case.fundamental * np.arange(count) / count

    @staticmethod
    def _local_fields(solved: Solved, at: Points) -> np.ndarray:
        u = solved.field(at)
        vectors: tuple[Vector, ...] = (u.A, u.B, solved.forms.current(u, at))
        return np.array([[np.broadcast_to(part, at.x1.shape).ravel() for part in vector] for vector in vectors])


def solve_fem(case: str | PathLike[str] | Case, mesh: Mesh | None = None, *, order: int = 2) -> FemSolution:
    """Solve with scikit-fem's elements of `order`, by default on the third mesh of a sector's ladder.

    The mesh may come from another case with the same dimensions.
    """
    case = load_case(case)
    formulation = FORMULATIONS[case.model](case, order)
    if mesh is None:
        mesh = mesh_ladder(case, 3, order=order, sector=True, quadrilaterals=True)[-1]
    if _outline(mesh.case) != _outline(case):
        raise InputError(f"{case.name}: the mesh was made for other dimensions, those of {mesh.case.name}")
    return FemSolution(mesh if mesh.case == case else replace(mesh, case=case), formulation)


def _outline(case: Case) -> tuple[Any, ...]:
    belts = [(belt.angle, belt.width) for layer in case.layers for belt in layer.belts]
    return case.geometry, case.edges, case.gap, case.fundamental, case.exterior, case.stator.band, belts
