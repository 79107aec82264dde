"""One trial's inputs from its seed: a machine, a right solver on a user's ladder, and the same with a mistake."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from eddybench.analytic import solve_exact
from eddybench.cases import Case
from eddybench.compare import SolverResult
from ladders import Meshing, ladder
from machines import random_case
from mistakes import MISTAKES, Host
from plain_basis import unknown_count
from plain_norms import change, errors
from plain_problem import Method, Problem, Unsolved
from plain_solver import solve
from variants import has_scalar_potential, pick, random_solver, random_variant

TABLES = 0.135  # of the machines with a scalar A, which is a tenth of all
SINGLE_MESHES = 0.2  # of the plain solvers

# A user starts from this many cells, but from none wider than about a fifth of a wave, and stops at so many unknowns.
COARSEST_CELLS = (100, 300)
WIDEST_CELL = 1.2
MOST_UNKNOWNS = 25_000

# The errors that a user refines to, on the finest mesh
GALERKIN_ERROR = 0.004  # in A
OWN_SCHEME_ERROR = 0.0014  # in A, of a scheme that differs from Galerkin's by over half its own error
TABLE_ERROR = 0.001  # in A
EDGE_ERROR = 0.04  # in B, on edge elements; it falls so slowly that the limit on unknowns may come first
VALUE_ERROR = 0.015  # in force and loss
NEAR_ENOUGH = 1.5  # times these

# A ladder converges if each error falls to this share or below SMALL_ERROR. B averaged over interfaces just halves.
FALLS_TO = 0.75
SMALL_ERROR = 1e-3

LEAST_SIZE = 0.005  # of a mistake, as the verdict promises
USUAL_SIZES = (0.0052, 0.03)
LARGE_SIZES = (0.05, 0.3)
LARGE = 0.08  # of the sized mistakes
TRIAL_STEP = 0.01  # of a factor, to find how much it changes
LARGEST_STEP = 0.5  # a tensor stays definite, and an interface within its layers

ATTEMPTS = 4  # with one variant or one mistake, before another is drawn
VARIANTS_TRIED = 6  # on a machine that none of them resolves, each may leave twice the error of the one before


@dataclass(frozen=True)
class Draw:
    case: Case
    description: str
    variant: str
    right: list[SolverResult]
    faulty: list[SolverResult]
    options: dict[str, Any]  # of `grade`
    mistake: str
    size: float  # the largest relative change in anything written, on the finest mesh
    codes: frozenset[str]  # the diagnoses that are right as the first
    factors: dict[str, float]  # planted on keys of the case; empty for most mistakes
    errors: list[dict[str, float]]  # of the right solver against the exact solution, on all three levels


@dataclass(frozen=True)
class RightSolver:
    variant: str
    form: str  # "ladder", "single mesh" or "table"
    method: Method
    meshing: Meshing
    meshes: list
    outputs: list
    errors: list[dict[str, float]]


def drawn(seed):
    case = random_case(seed)
    rng = np.random.default_rng([seed, 1])
    solver = right_solver(case, rng)
    name, fault, faulty, size = planted(case, solver, rng)

    is_table = solver.form == "table"
    options = {"h": [_size_of(mesh) for mesh in solver.meshes], "order": solver.meshing.order} if is_table else {}
    right, faulty = ([one.table() if is_table else one.result() for one in some] for some in (solver.outputs, faulty))
    counts = "/".join(str(len(mesh.cells)) for mesh in solver.meshes)
    written = solver.method.fields + (f" and values by {solver.method.force}" if solver.method.force else "")
    description = (
        f"{case.name} {case.model or case.geometry}: {solver.variant}, {solver.meshing}, {solver.form} of {counts} "
        f"cells, writes {written}; {name} ({100 * size:.2f} %)"
    )
    variant = solver.variant if solver.form == "ladder" else solver.form
    codes = frozenset(MISTAKES[name].codes)
    return Draw(case, description, variant, right, faulty, options, name, size, codes, fault.factors, solver.errors)


def _size_of(mesh):
    """h in metres: the root of the mean cell's area, up to a constant."""
    return float(np.sqrt(mesh.jacobians(mesh.element.centre).mean()))


def right_solver(case, rng):
    """A variant, on a ladder that shows it to converge within the limit on unknowns."""
    exact = solve_exact(case)
    form = "table" if has_scalar_potential(case) and rng.random() < TABLES else "ladder"
    for slack in NEAR_ENOUGH * 2 ** np.arange(VARIANTS_TRIED):
        variant = "plain" if form == "table" else random_variant(case, rng)
        if form == "ladder" and variant == "plain" and rng.random() < SINGLE_MESHES:
            form = "single mesh"
        for _ in range(ATTEMPTS):
            method, meshing = random_solver(case, variant, rng)
            if form == "table":
                method = replace(method, fields="A")
                meshing = replace(meshing, refinement=pick(rng, ("nested", "nested", "unrelated")))
            if form == "single mesh" and method.force != "arkkio":
                method = replace(method, force=None)
            try:
                solver = _on_ladder(exact, variant, form, method, meshing, rng, slack)
            except Unsolved:
                continue
            if form == "single mesh":
                return replace(solver, meshes=solver.meshes[1:2], outputs=solver.outputs[1:2])
            return solver
        form = "ladder"
    raise Unsolved(f"{case.name}: no variant converges within the limit on unknowns")


def _on_ladder(exact, variant, form, method, meshing, rng, slack):
    size, targets = _planned(exact, form, method, meshing, rng, slack)
    meshes = ladder(exact.case, meshing, size)
    if not all(mesh.is_valid for mesh in meshes):
        raise Unsolved("a cell is inverted")
    if unknown_count(meshes[-1]) > NEAR_ENOUGH * MOST_UNKNOWNS:
        raise Unsolved("the finest mesh is too large")

    problem = Problem.of(exact.case)
    outputs = [solve(problem, mesh, method) for mesh in meshes]
    levels = [errors(exact, output) for output in outputs]
    for name, error in levels[-1].items():
        if error > slack * targets.get(name, np.inf):
            raise Unsolved(f"the error in {name} is too large")
        if not error <= max(FALLS_TO * levels[0][name], SMALL_ERROR):
            raise Unsolved(f"the error in {name} does not yet fall")
    return RightSolver(variant, form, method, meshing, meshes, outputs, levels)


def _planned(exact, form, method, meshing, rng, slack):
    """The coarsest cells' size, and the errors to reach, from a trial solve on a structured middle level."""
    case = exact.case
    family = "quadrilaterals" if meshing.family == "quadrilaterals" else "structured"
    grids = replace(meshing, refinement="nested", family=family)
    (first,) = ladder(case, grids, WIDEST_CELL / 2, levels=1)
    size = WIDEST_CELL / 2 * min(np.sqrt(len(first.cells) / rng.uniform(*COARSEST_CELLS)), 2)
    _, middle = ladder(case, grids, size, levels=2)

    problem = Problem.of(case)
    leading = "A" if has_scalar_potential(case) else "B"
    output = solve(problem, middle, replace(method, fields=leading, flux="cell nodes"))
    trial = errors(exact, output)
    targets = dict.fromkeys(output.values, VALUE_ERROR)
    if leading == "B":
        field_rate = 1
        targets["B"] = EDGE_ERROR
    else:
        field_rate = 2 if case.model == "latitude" else output.mesh.element.order + 1
        targets["A"] = TABLE_ERROR if form == "table" else _potential_target(problem, method, output, trial["A"])

    rates = dict.fromkeys(output.values, 2) | {leading: field_rate}
    finer = max((trial[name] / target) ** (1 / rates[name]) for name, target in targets.items()) / 2
    room = np.sqrt(MOST_UNKNOWNS / (4 * unknown_count(middle)))
    finer = min(max(finer, 1), room)
    targets.pop("B", None)
    if any(trial[name] / (2 * finer) ** rates[name] > slack * target for name, target in targets.items()):
        raise Unsolved("no ladder within the limit is fine enough")
    return size / finer, targets


def _potential_target(problem, method, output, error):
    if method.scheme != "galerkin":
        return OWN_SCHEME_ERROR
    galerkin = solve(problem, output.mesh, Method())
    return OWN_SCHEME_ERROR if change(galerkin, output) > error / 2 else GALERKIN_ERROR


def planted(case, solver, rng):
    """A mistake's name, its `Fault`, the outputs with it, and its size."""
    host = Host(Problem.of(case), solver.method, solver.outputs[-1], has_cells=solver.form != "table")
    names = [name for name, mistake in MISTAKES.items() if mistake.applies(host)]
    while True:
        name = pick(rng, names, [MISTAKES[name].weight for name in names])
        for _ in range(ATTEMPTS):
            try:
                fault = _fault(MISTAKES[name], host, solver, rng)
                finest, size = _changed(fault, solver, -1)
                if size >= LEAST_SIZE:
                    coarser = [fault.output(mesh, solver.method) for mesh in solver.meshes[:-1]]
                    return name, fault, [*coarser, finest], size
            except Unsolved:
                continue


def _changed(fault, solver, level):
    """The faulty output on one level, and its change from the right one."""
    mesh = solver.meshes[level]
    output = fault.output(mesh, solver.method)
    return output, change(solver.outputs[level], output, fault.missing_cell(mesh))


def _fault(mistake, host, solver, rng):
    """A sized mistake gets the factor that gives it a drawn size, as far as the coarsest mesh shows."""
    choices = rng.integers(2**32)  # of layers and cells: the same for every factor

    def with_step(step):
        return mistake.plant(host, np.random.default_rng(choices), 1 + step)

    if not mistake.sized:
        return with_step(0)
    aim = np.exp(rng.uniform(*np.log(LARGE_SIZES if rng.random() < LARGE else USUAL_SIZES)))
    sign = pick(rng, (-1, 1))
    _, size = _changed(with_step(sign * TRIAL_STEP), solver, 0)
    if size * LARGEST_STEP < TRIAL_STEP * LEAST_SIZE:
        raise Unsolved("the results hardly depend on it")
    return with_step(sign * float(min(TRIAL_STEP * aim / size, LARGEST_STEP)))
