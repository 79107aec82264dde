"""Mistakes to plant in the plain solver, each with the diagnoses that are right for it as the first one."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from plain_output import Output
from plain_problem import Method, Problem
from plain_solver import solve
from variants import has_turning_tensor, is_planar, pick

WRITTEN_FACTORS = (0.005, 0.2)  # how far from 1 the factor on a written quantity is, log-uniformly
ADDED_ORDERS = (3, 3, -5, 7, -1)  # odd, so that they fit a pole pitch


@dataclass(frozen=True, eq=False)
class Fault:
    """A solver that has the wrong problem, spoils its mesh, or spoils its output."""

    problem: Problem
    factors: dict[str, float] = field(default_factory=dict)  # planted on keys of the case
    interfaces: np.ndarray | None = None  # where it meshes them
    hole: np.ndarray | None = None  # a point; the cell nearest to it is missing
    spoiled: Callable[[Output], Output] = lambda output: output

    def missing_cell(self, mesh):
        """The cell that is left out, if any. It is never on a side, whose nodes must stay in pairs."""
        if self.hole is None:
            return None
        on_side = np.isin(mesh.cells, mesh.sides()[1] if mesh.closed else np.concatenate(mesh.sides())).any(axis=1)
        return int(np.where(on_side, np.inf, np.linalg.norm(mesh.centres - self.hole, axis=1)).argmin())

    def output(self, mesh, method):
        if self.interfaces is not None:
            mesh = mesh.with_interfaces(self.interfaces)
        if self.hole is not None:
            mesh = mesh.without_cell(self.missing_cell(mesh))
        return self.spoiled(solve(self.problem, mesh, method))


@dataclass(frozen=True, eq=False)
class Host:
    """The right solver that a mistake is planted in."""

    problem: Problem
    method: Method
    finest: Output
    has_cells: bool

    @property
    def case(self):
        return self.problem.case

    def having(self, factors=None, **changes):
        return Fault(replace(self.problem, **changes), factors or {})


@dataclass(frozen=True)
class Mistake:
    plant: Callable[[Host, np.random.Generator, float], Fault]  # from a factor near 1, which only a sized one uses
    codes: tuple[str, ...]
    applies: Callable[[Host], object] = lambda host: True
    sized: bool = False
    weight: float = 1  # greater for one that applies to few solvers


def _times(array, index, factor):
    changed = array.copy()
    changed[index] *= factor
    return changed


def conductivity(host, rng, factor):
    layer = rng.choice(np.flatnonzero(host.problem.conductivity))
    key = f"layers.{host.case.layers[layer].name}.conductivity"
    return host.having({key: factor}, conductivity=_times(host.problem.conductivity, layer, factor))


def permeability(host, rng, factor, layer=None):
    layer = rng.integers(host.case.gap) if layer is None else layer
    key = f"layers.{host.case.layers[layer].name}.permeability"
    return host.having({key: factor}, nu=_times(host.problem.nu, layer, 1 / factor))


def gap_permeability(host, rng, factor):
    return permeability(host, rng, factor, host.case.gap)


def tensor_entry(host, rng, factor):
    entry = tuple(rng.choice(np.argwhere(host.problem.nu[: host.case.gap])))
    return host.having(nu=_times(host.problem.nu, entry, factor))


def frequency(host, rng, factor):
    return host.having({"frequency": factor}, pulsation=host.problem.pulsation * factor)


def speed(host, rng, factor):
    return host.having({"speed": factor}, speed=host.problem.speed * factor)


def two_parameters(host, rng, factor):
    first = conductivity(host, rng, factor)
    second = permeability(host, rng, factor ** (rng.choice([-1, 1]) * rng.uniform(0.5, 1.5)))
    return host.having(first.factors | second.factors, conductivity=first.problem.conductivity, nu=second.problem.nu)


def amplitude(host, rng, factor):
    return host.having(waves={order: mmf * factor for order, mmf in host.problem.waves.items()})


def phase(host, rng, factor):
    return amplitude(host, rng, np.exp(1j * (factor - 1)))


def conjugate(host, rng, factor):
    def spoiled(output):
        return replace(output, fields={name: values.conj() for name, values in output.fields.items()})

    return Fault(host.problem, spoiled=spoiled)


def slip_sign(host, rng, factor):
    return host.having(pulsation=-host.problem.pulsation, speed=-host.problem.speed)


def added_harmonic(host, rng, factor):
    waves = host.problem.waves
    order = pick(rng, [order for order in ADDED_ORDERS if order not in waves])
    return host.having(waves=waves | {order: (factor - 1) * waves[1]})


def distorted_profile(host, rng, factor):
    """A source that is flattened once in each pole pitch, or tilted along a sphere's meridian."""
    shift = rng.uniform(0, np.pi)

    def distortion(along):
        if is_planar(host.case):
            return 1 + (factor - 1) * (np.abs(np.cos(host.case.fundamental * along + shift)) - 2 / np.pi)
        return 1 + (factor - 1) * np.sin(3 * (along - np.pi / 2) + shift / 4)

    return host.having(distortion=distortion)


def interface(host, rng, factor):
    """One interface is moved by a share of the thinner layer beside it."""
    interfaces = np.array(host.case.edges)
    index = rng.integers(1, len(interfaces) - 1)
    interfaces[index] += (factor - 1) * np.diff(interfaces)[index - 1 : index + 1].min()
    return Fault(host.problem, interfaces=interfaces)


def _cell_in_field(host, rng):
    """A cell of the finest mesh, the likelier the more of the field it holds."""
    mesh = host.finest.mesh
    values = host.finest.in_cells(next(iter(host.finest.fields)))
    shares = mesh.jacobians(mesh.element.centre)[:, 0] * (np.abs(values) ** 2).sum(axis=(1, 2))
    return rng.choice(len(shares), p=shares / shares.sum())


def missing_cell(host, rng, factor):
    return Fault(host.problem, hole=host.finest.mesh.centres[_cell_in_field(host, rng)])


def skipped_cell(host, rng, factor):
    return host.having(skipped_cell=host.finest.mesh.centres[_cell_in_field(host, rng)])


def foreign_cell(host, rng, factor):
    mesh = host.finest.mesh
    cell = _cell_in_field(host, rng)
    other = pick(rng, [layer for layer in range(len(host.case.layers)) if layer != mesh.layers[cell]])
    return host.having(foreign_cell=(mesh.centres[cell], other))


def written_nu(host, rng, factor):
    return host.having(written_nu=_times(host.problem.nu, rng.integers(host.case.gap), factor))


def told(**changes):
    """The planting of fixed keys of the problem."""
    return lambda host, rng, factor: host.having(**changes)


def source_times(*factors):
    return lambda host, rng, factor: amplitude(host, rng, pick(rng, factors))


def written_times(quantity, codes, factors=None, weight=1):
    """The mistake of a factor on a field, or on the force or the loss ("value"), after a right solve."""

    def plant(host, rng, _):
        near_one = 1 + rng.choice([-1, 1]) * np.exp(rng.uniform(*np.log(WRITTEN_FACTORS)))
        factor = pick(rng, factors) if factors else near_one
        name = pick(rng, list(host.finest.values)) if quantity == "value" else quantity

        def scaled(written):
            return {key: value * factor if key == name else value for key, value in written.items()}

        def spoiled(output):
            return replace(output, fields=scaled(output.fields), values=scaled(output.values))

        return Fault(host.problem, spoiled=spoiled)

    applies = (lambda host: host.method.force) if quantity == "value" else writes(quantity)
    return Mistake(plant, ("post-processing", *codes), applies, weight=weight)


def writes(name):
    return lambda host: name in host.method.fields


def moves(host):
    return host.problem.speed


def has_sides(host):
    return is_planar(host.case) and not host.finest.mesh.closed


def has_elements(host):
    return host.has_cells and host.method.scheme != "cell-centred"


PARAMETER = ("parameter",)

MISTAKES = {
    "conductivity": Mistake(conductivity, PARAMETER, sized=True, weight=2),
    "permeability": Mistake(permeability, PARAMETER, sized=True, weight=1.5),
    "tensor entry": Mistake(tensor_entry, PARAMETER, sized=True),
    "gap permeability": Mistake(gap_permeability, PARAMETER, sized=True),
    "frequency": Mistake(frequency, PARAMETER, sized=True),
    "speed": Mistake(speed, PARAMETER, moves, sized=True, weight=1.5),
    "supply for slip": Mistake(told(speed=0.0), PARAMETER, moves),
    "two parameters": Mistake(two_parameters, PARAMETER, sized=True),
    "amplitude": Mistake(amplitude, ("scale",), sized=True),
    "rms": Mistake(source_times(2**-0.5, 2**0.5), ("rms-amplitude",), weight=0.5),
    "sign": Mistake(source_times(-1), ("sign",), weight=0.5),
    "phase": Mistake(phase, ("phase",), sized=True, weight=0.7),
    "conjugate": Mistake(conjugate, ("time-convention",), weight=0.5),
    "slip sign": Mistake(slip_sign, ("time-convention",), weight=0.5),
    "transposed": Mistake(
        lambda host, rng, factor: host.having(nu=host.problem.nu.swapaxes(1, 2)),
        ("tensor-transposed",),
        lambda host: (host.problem.nu[:, 0, 1] != host.problem.nu[:, 1, 0]).any(),
        weight=2,
    ),
    "tensor frame": Mistake(
        told(cartesian_tensor=True),
        ("tensor-frame",),
        lambda host: host.finest.mesh.closed and has_turning_tensor(host.case) and host.method.scheme != "cell-centred",
        weight=8,
    ),
    "zero field": Mistake(source_times(0), ("source",), weight=0.4),
    "added harmonic": Mistake(added_harmonic, ("source",), sized=True),
    "dropped harmonic": Mistake(
        lambda host, rng, factor: host.having(waves={1: host.problem.waves[1]}),
        ("source",),
        lambda host: host.case.stator.harmonics,
        weight=3,
    ),
    "distorted profile": Mistake(distorted_profile, ("source",), sized=True),
    "zero on core": Mistake(told(zero_on_core=True), ("boundary",), lambda host: not host.case.solid, weight=1.5),
    "wrong tie": Mistake(told(tie_sign=-1), ("boundary",), has_sides, weight=1.5),
    "no tie": Mistake(told(tie_sign=None), ("boundary",), has_sides, weight=1.5),
    "interface": Mistake(interface, ("geometry",), lambda host: host.has_cells, sized=True),
    "missing cell": Mistake(missing_cell, ("geometry",), has_elements),
    "skipped cell": Mistake(skipped_cell, ("local",), has_elements, weight=1.3),
    "foreign cell": Mistake(foreign_cell, ("local",), lambda host: host.has_cells, weight=1.3),
    "value factor": written_times("value", ["scale"], weight=2),
    "value doubled": written_times("value", ["rms-amplitude"], (2, 0.5), weight=0.7),
    "value sign": written_times("value", ["sign"], (-1,), weight=0.7),
    "J factor": written_times("J", ["scale"], weight=2),
    "J at supply": Mistake(
        told(current_at_supply=True),
        ("post-processing", "scale"),
        lambda host: moves(host) and writes("J")(host),
        weight=3,
    ),
    "B factor": written_times("B", ["scale"]),
    "B sign": written_times("B", ["sign"], (-1,), weight=0.7),
    "H with wrong ν": Mistake(written_nu, ("post-processing",), writes("H"), sized=True, weight=3),
}
