"""A solver in plain NumPy and SciPy, which shares no element, rule or assembly with `eddybench.fem`.

It solves the machines of `machines.py`, one harmonic at a time:

    solve(Problem.of(case), triangles(mesh, order), Method(fields="AB", force="arkkio")).result()
"""

from plain_forces import FORCE_METHODS, loss
from plain_output import Output, written
from plain_volumes import cell_centred
from plain_wave import Wave


def solve(problem, mesh, method):
    """The `Output` on one mesh, with the force and the loss of the whole machine."""
    force_name = problem.case.coordinates.force_name
    if method.scheme == "cell-centred":
        waves = [cell_centred(problem, mesh, order) for order in problem.waves]
        A, force, heat = (sum(quantity) for quantity in zip(*waves, strict=True))
        values = {force_name: float(force), "loss": float(heat)} if method.force else {}
        return Output(mesh, {"A": A[:, None, None]}, values, method.float32)

    waves = [Wave(problem, mesh, method, order) for order in problem.waves]
    values = {}
    if method.force:
        values[force_name] = float(sum(map(FORCE_METHODS[method.force], waves)))
        values["loss"] = float(sum(map(loss, waves)))
    return written(waves, values)
