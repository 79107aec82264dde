"""Can the verdict be trusted? Random machines, each solved rightly and with one planted mistake.

    python benchmarks/trust.py [--cases 200] [--first 0] [--jobs 2] [--verbose]

The ladders take turns: `validate`'s own; three nested levels of triangles; and three meshes that are not nested. The
last two are judged as a stranger's results are, from the field, Arkkio's force and the loss.
"""

import argparse
import os
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from eddybench.analytic import solve_exact
from eddybench.compare.jobs.convergence.foreign_ladder import judged_ladder
from eddybench.compare.jobs.validation import validate_ladder
from eddybench.compare.measure.builtin import from_fem
from eddybench.compare.measure.references import with_values
from eddybench.meshes import mesh_ladder
from machines import random_case
from mistakes import MISTAKES, planted, rng_for, solver_of

ROUTES = ("validate", "nested", "not nested")


def judged(case, solved_case, route, order, family):
    solver, shape = solver_of(solved_case), {"order": order, "family": family, "sector": True}
    if route == "validate":
        return validate_ladder(mesh_ladder(case, 1, quadrilaterals=True, **shape)[0], solver=solver)
    if route == "nested":
        meshes = mesh_ladder(case, 3, **shape)
    else:
        meshes = [mesh_ladder(case, 1, size=size * order**0.5, **shape)[0] for size in (0.5, 0.27, 0.15)]
    exact, force, levels = solve_exact(case), case.coordinates.force_name, []
    for mesh in meshes:
        level = from_fem(exact, solver(case, mesh, order), fields="B" if case.model == "maxwell" else "AB")
        values = {force: level.values[f"{force}_arkkio"], "loss": level.values["loss"]}
        levels.append(with_values(exact, level, values))
    return judged_ladder(exact, levels, route, None)


def trial(seed):
    case, rng = random_case(seed), rng_for(seed)
    route, order, family = ROUTES[seed % 3], int(rng.integers(1, 3)), str(rng.choice(["gmsh", "structured"]))
    mistake, wrong, change = planted(case, rng)
    right, faulty = (judged(case, solved, route, order, family) for solved in (case, wrong))
    return {
        "what": f"{case.name} {case.model or case.geometry}, order {order}, {route}; {mistake} ({100 * change:.1f} %)",
        "correct": right.verdict,
        "faulty": faulty.verdict,
        "false diagnosis": bool(right.diagnoses),
        "named": any(diagnosis.code in MISTAKES[mistake][1] for diagnosis in faulty.diagnoses[:1]),
        "doubts": [finding.message for finding in right.findings if finding.verdict != "pass"],
        "evidence": [finding.message for finding in faulty.findings],
        "diagnoses": [diagnosis.message for diagnosis in faulty.diagnoses],
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    for flag, default in (("--cases", 200), ("--first", 0), ("--jobs", 2)):
        parser.add_argument(flag, type=int, default=default)
    parser.add_argument("--verbose", action="store_true")
    options, trials = parser.parse_args(), []
    with ProcessPoolExecutor(options.jobs) as pool:
        for found in pool.map(trial, range(options.first, options.first + options.cases)):
            trials.append(found)
            if (found["correct"], found["faulty"]) != ("pass", "fail") or (options.verbose and not found["named"]):
                print(f"{found['what']}: correct {found['correct']}, faulty {found['faulty']}", flush=True)
                lines = found["doubts"] + (found["diagnoses"] if found["faulty"] == "fail" else found["evidence"])
                print("".join(f"    {line[:170]}\n" for line in lines) * options.verbose, end="", flush=True)
    correct, faulty = (Counter(found[kind] for found in trials) for kind in ("correct", "faulty"))
    inconclusive = (correct["inconclusive"] + faulty["inconclusive"]) / (2 * len(trials))
    print(f"correct ladders: {dict(correct)}; with a diagnosis: {sum(found['false diagnosis'] for found in trials)}")
    print(f"faulty ladders: {dict(faulty)}; likeliest diagnosis right: {sum(found['named'] for found in trials)}")
    print(f"inconclusive: {100 * inconclusive:.1f} %")
    return int(bool(faulty["pass"] or correct["fail"] or inconclusive >= 0.05))


if __name__ == "__main__":
    sys.exit(main())
