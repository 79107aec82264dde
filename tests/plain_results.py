"""Results of the trust benchmark's solver, which shares no assembly with the twin."""

from dataclasses import replace
from functools import cache

from eddybench.cases import Case
from eddybench.compare import grade
from ladders import Meshing, ladder
from plain_problem import Method, Problem
from plain_solver import solve

SIZE = 0.6  # of the coarsest cells, in radians of the wave

GENERAL = [[0.2, 0.05 + 0.02j], [-0.03, 0.3 + 0.02j]]
DIAGONAL = [[0.2, 0], [0, 0.3 + 0.02j]]


def machine(geometry, tensor=GENERAL, **keys):
    """A moving rotor on a core with a conducting sheet."""
    rotor = {"name": "rotor", "outer": 0.1, "conductivity": 2e6, "reluctivity": tensor}
    data = {"geometry": geometry, "frequency": 20, "speed": 15, "inner": 0.06, "stator": {"mmf": 1000}}
    data |= {"rotor": {"sheet_conductance": 5e4}, "layers": [rotor, {"name": "gap", "outer": 0.115}]}
    return Case.model_validate(data | keys)


HARMONIC = {"mmf": 1000, "harmonics": [{"order": -1, "mmf": 200}]}
CASES = {
    "linear": machine("linear", wavenumber=20, length=0.2, speed=2, stator=HARMONIC),
    "cylinder": machine("cylinder", pole_pairs=2, length=0.2, stator=HARMONIC),
    "diagonal": machine("cylinder", DIAGONAL, pole_pairs=2, length=0.2),
    "solid": machine("cylinder", 0.2, pole_pairs=1, length=0.2, inner=0, rotor={}),
    "latitude": machine("sphere", model="latitude", pole_pairs=2, stator=HARMONIC),
    "band": machine("sphere", model="latitude", pole_pairs=2, stator={"mmf": 1000, "band": [50, 120]}),
    "maxwell": machine("sphere", DIAGONAL, model="maxwell", pole_pairs=1, stator={"mmf": 1000, "degree": 2}),
}

CASES["one wave"] = machine("cylinder", pole_pairs=2, length=0.2, rotor={})
CASES["no sheet"] = machine("sphere", model="latitude", pole_pairs=2, rotor={})

PLAIN = Method()
SECTOR = Meshing()


@cache
def meshes(name, meshing=SECTOR, levels=1):
    return ladder(CASES[name], meshing, SIZE, levels)


def results(name, method=PLAIN, meshing=SECTOR, levels=1, **mistakes):
    """One for each level. The `mistakes` are keys of the solver's `Problem`."""
    problem = replace(Problem.of(CASES[name]), **mistakes)
    return [solve(problem, mesh, method).result() for mesh in meshes(name, meshing, levels)]


def graded(name, given, **options):
    (study,) = grade(CASES[name], given, **options).studies
    return study


def codes(study):
    return [diagnosis.code for diagnosis in study.diagnoses]


def said(study, about):
    """The messages of the findings about one thing."""
    return " ".join(finding.message for finding in study.findings if finding.about == about)
