"""Solvers with a planted mistake. Each is the built-in solver, given a problem that is not the case."""

from dataclasses import replace

from eddybench.cases import MU0
from eddybench.fem import FemSolution, solve_fem
from eddybench.fem.fixed_axes import FixedTensorAxes


def each_layer(case, key, change, only=None):
    chosen = [layer for index, layer in enumerate(case.layers) if only in (None, index)]
    return case.with_values({f"layers.{layer.name}.{key}": change(layer) for layer in chosen})


def conductivity(case, factor):
    return each_layer(case, "conductivity", lambda layer: layer.conductivity * factor)


def permeability(case, factor, only=0):
    return each_layer(case, "reluctivity", lambda layer: layer.nu * MU0 / factor, only)


def amplitude(case, factor):
    harmonics = [{"order": harmonic.order, "mmf": harmonic.mmf * factor} for harmonic in case.stator.harmonics]
    return case.with_values({"stator.mmf": case.stator.mmf * factor, "stator.harmonics": harmonics})


# name: (the wrong case for a factor, the diagnoses that are right for it)
MISTAKES = {
    "conductivity": (conductivity, {"parameter"}),
    "permeability": (lambda case, factor: permeability(case, factor, max(case.gap - 1, 0)), {"parameter"}),
    "gap permeability": (lambda case, factor: permeability(case, factor, case.gap), {"parameter"}),
    "frequency": (lambda case, factor: case.with_values({"frequency": case.frequency * factor}), {"parameter"}),
    "speed": (lambda case, factor: case.with_values({"speed": case.rotor_speed * factor}), {"parameter"}),
    "amplitude": (amplitude, {"scale"}),
    "rms": (lambda case, _: amplitude(case, 0.5**0.5), {"rms-amplitude"}),
    "transposed": (lambda case, _: each_layer(case, "reluctivity", lambda one: one.nu.T * MU0), {"tensor-transposed"}),
    "slip sign": (
        lambda case, _: case.model_copy(update={"frequency": -case.frequency, "speed": -case.rotor_speed}),
        {"time-convention"},
    ),
    "no harmonics": (lambda case, _: case.with_values({"stator.harmonics": []}), {"source"}),
}


def solver_of(wrong):
    return lambda case, mesh, order: solve_fem(wrong, mesh, order=order)


def fixed_axes_solver(case, mesh, order):
    return FemSolution(replace(mesh, case=case), FixedTensorAxes(case, order))
