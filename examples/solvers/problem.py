"""What the example solvers share: their arguments, and the case as eddybench describes it in case.json."""

import argparse
import json
import shutil
import subprocess
import sys
from pathlib import Path


def arguments(description):
    """The paths, with the case and the mesh read. Only a cylinder is accepted."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("mesh", type=absolute, help="Gmsh 2.2 triangles, with the tags of case.json")
    parser.add_argument("result", type=absolute, help="where A goes; the ending may change")
    parser.add_argument("case", type=absolute, nargs="?", help="by default, case.json beside the mesh")
    parser.add_argument("values", type=absolute, nargs="?", help="by default, values.csv beside the result")
    parser.add_argument("order", type=int, nargs="?", help="of the elements; by default, that of the mesh")
    given = parser.parse_args()
    given.values = given.values or given.result.with_name("values.csv")
    try:
        given.case = json.loads((given.case or given.mesh.with_name("case.json")).read_text("utf-8"))
        given.points, given.edges, given.triangles = read_mesh(given.mesh)
    except (OSError, ValueError) as error:
        sys.exit(f"cannot read the input: {error}")
    given.mesh_order = len(given.triangles[0][1]) // 3
    given.order = given.order or given.mesh_order
    refuse(given.case["geometry"] != "cylinder", f"the geometry '{given.case['geometry']}'")
    return given


def absolute(path):
    return Path(path).absolute()


def read_mesh(path):
    """The points, and the lines and triangles as (tag, nodes from 0), corners first."""
    lines = path.read_text(errors="replace").splitlines()
    refuse(len(lines) < 2 or not lines[1].startswith("2.2 0"), "a mesh format other than msh2")

    def rows(name):
        return map(str.split, lines[lines.index(f"${name}") + 2 : lines.index(f"$End{name}")])

    elements = [(row[1], int(row[3]), [int(node) - 1 for node in row[5:]]) for row in rows("Elements")]
    edges, triangles = ([rest for kind, *rest in elements if kind in kinds] for kinds in (("1", "8"), ("2", "9")))
    refuse(len(edges) + len(triangles) < len(elements), "cells other than triangles of order 1 or 2")
    return [[float(x) for x in row[1:]] for row in rows("Nodes")], edges, triangles


def refuse(condition, what):
    if condition:
        sys.exit(f"{Path(sys.argv[0]).name} does not cover {what}")


def wound(case):
    return any(any(region["current_density"]) for region in case["regions"])


def only_wave(given):
    """For the solvers that take one wave on linear triangles."""
    refuse(len(given.case["waves"]) > 1, "stator harmonics")
    refuse(wound(given.case), "winding belts")
    refuse(max(given.order, given.mesh_order) > 1, "elements or meshes above order 1")
    return given.case["waves"][0]


def pulsation(case, wave, region):
    """The pulsation at which a region sees a wave."""
    return wave["slip_pulsation"] if region["moving"] else case["pulsation"]


def anchor(case, wave):
    """Without eddy currents A has a free constant. This much of A·v in the form fixes it, and changes nothing else."""
    eddies = any(region["conductivity"] * pulsation(case, wave, region) for region in case["regions"])
    if eddies or (any(wave["sheet_conductance"]) and wave["slip_pulsation"]):
        return 0.0
    return 1e-8 * min(region["reluctivity"][0][0][0] for region in case["regions"]) / case["gap"]["outer"] ** 2


def run(program, *words, **options):
    if not shutil.which(program):
        sys.exit(f"{program} is not installed")
    if status := subprocess.run([program, *map(str, words)], **options).returncode:
        sys.exit(f"{program} exited with status {status}")


def write_values(path, torque, loss, unknowns):
    path.write_text(f"torque,loss,unknowns\n{torque:.16e},{loss:.16e},{unknowns}\n")
