"""Speed against the alternatives: each row is a ratio of two times taken in turn, in one run, on one thread.

python benchmarks/speed.py [ROW ...]
"""

import os

for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"

import itertools
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import large_file
import mpmath
import numpy as np
import peers
from eddybench.analytic import solve_exact
from eddybench.cases import load_case
from eddybench.compare import sweep
from eddybench.fem import solve_fem
from eddybench.meshes import mesh_ladder
from eddybench.meshes.formats import write_vtu
from eddybench.meshes.nodal import nodal_mesh
from scipy import special

REAL = load_case("cylinder-solid-rotor")
COMPLEX = REAL.with_values({"layers.rotor.reluctivity": [[0.033, "0.003+0.004j"], [0.006, "0.029+0.002j"]]})
OUR_ORDERS = range(4, 9)
THEIR_ORDERS = range(4, 11)
ROW_COUNTS = (1, 2, 3, 4, 5, 6, 8, 10, 13, 17)  # of NGSolve's polar meshes, in the rotor
COLUMN_COUNTS = ((2, 1), (2, 2), (4, 3))  # so many, and so many more for each row
SWEPT_BYTES = 2**28  # several times a processor's last cache
COMMAND = [str(Path(sys.executable).with_name("eddybench"))]


def least_times(*jobs, repeats=5, prepare=lambda job: None):
    """The jobs take turns, so that a busy moment hits all alike. `prepare` comes before each, and is not timed."""
    times = np.zeros((repeats, len(jobs)))
    for turn, (index, job) in itertools.product(range(repeats), enumerate(jobs)):
        prepare(job)
        started = time.perf_counter()
        job()
        times[turn, index] = time.perf_counter() - started
    return times.min(axis=0)


def warm_times(*jobs, repeats):
    """Each job follows a run of itself. One of a few milliseconds would otherwise depend on which came before it."""
    return least_times(*jobs, repeats=repeats, prepare=lambda job: job())


def cold_times(*jobs, repeats):
    """Each job finds none of its code or data in the processor's caches."""
    swept = np.ones(SWEPT_BYTES, np.uint8)
    return least_times(*jobs, repeats=repeats, prepare=lambda _: np.add(swept, 1, out=swept))


def rotor_points(count):
    radius, angle = np.random.default_rng(0).uniform([0.03, 0], [0.1, 2 * np.pi], (count, 2)).T
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])


def require_same(ours, theirs, within=1e-9):
    assert np.abs(np.asarray(ours) - np.asarray(theirs, complex)).max() <= within * np.abs(ours).max()


def field_row(case, library, sampled):
    points = rotor_points(10**6)

    def theirs():
        formula = peers.Formula(case, library)
        if library is special:
            return np.array(formula.fields(*points.T))
        return np.array([formula.fields(*point) for point in points[:sampled].tolist()], complex).T

    found, expected = solve_exact(case).fields(points[:sampled]), theirs()
    require_same(found.A[:, 2], expected[0])
    require_same(found.B[:, :2].T, expected[1:])
    ours, peer = least_times(lambda: solve_exact(case).fields(points), theirs, repeats=3)
    return peer * len(points) / sampled / ours, f"{ours:.2f} s against {peer / sampled * 1e6:,.1f} µs a point"


def real_order():
    ratio, detail = field_row(REAL, special, 10**6)
    return f"{ratio:.1f} times faster than SciPy (target 4); {detail}", ratio >= 4


def complex_order():
    ratio, detail = field_row(COMPLEX, mpmath, 200)
    return f"{ratio:,.0f} times faster than mpmath (target 5,000); {detail}", ratio >= 5000


def torque_curve():
    speeds = np.linspace(-20, 50, 1000)
    sampled = [COMPLEX.with_values({"speed": speed}) for speed in speeds[::20]]

    def theirs():
        return [peers.Formula(case, mpmath).torque for case in sampled]

    require_same([row["torque"] for row in sweep(COMPLEX, "speed", speeds).rows[::20]], theirs())
    ours, peer = least_times(lambda: sweep(COMPLEX, "speed", speeds), theirs, repeats=3) * [1, 20]
    return (
        f"{peer / ours:.0f} times faster than mpmath (target 100); {ours:.3f} s against {peer:.1f} s",
        peer >= 100 * ours,
    )


def fastest(ladders):
    """Of each ladder of (name, job), the coarsest whose torque is within 1e-8, as is that of the next, so that no
    chance cancellation counts; and of those, the fastest."""
    exact, found = solve_exact(REAL).performance.force, []
    for ladder in ladders:
        before = None
        for name, job in ladder:
            within = abs(job() / exact - 1) <= 1e-8
            if within and before:
                found.append(before)
                break
            before = (name, job) if within else None
    return found[warm_times(*(job for _, job in found), repeats=20).argmin()]


def our_torque(mesh):
    return solve_fem(REAL, mesh, order=mesh.order, batched=True).force("stator")


def our_meshes(order, sector=False):
    """From the coarsest that there is, each with more cells than the last."""
    cells = 0
    for size in 5 * 0.9 ** np.arange(27):
        (mesh,) = mesh_ladder(REAL, 1, order=order, family="structured", sector=sector, size=size, quadrilaterals=True)
        if mesh.cell_count > cells:
            cells = mesh.cell_count
            yield mesh


def without_copies(mesh):
    """The same cells with uneven columns, so that each must be assembled."""
    x1, along = mesh.vertices
    start, end = mesh.span
    return replace(mesh, vertices=np.array([x1, along + 1e-3 * (along - start) * (end - along)]))


def our_ladder(order, sector, changed=lambda mesh: mesh):
    for mesh in map(changed, our_meshes(order, sector)):
        yield f"order {order}, {mesh.cell_count} cells, batched assembly", partial(our_torque, mesh)


def with_our_cells(mesh):
    """A function that makes the same cells for NGSolve, at an order."""
    radii, angles = map(np.unique, mesh.vertices)
    return partial(peers.polar_mesh, REAL, radii, len(angles) - 1)


def their_ladder(order, meshes):
    for make in meshes:
        mesh = make(order)
        yield f"order {order}, {mesh.ne} cells", lambda mesh=mesh: peers.ngsolve_torque(REAL, mesh, order)[0]


def to_a_torque():
    """NGSolve is given Netgen's meshes, polar quadrilaterals that are graded by hand, and our own cells."""
    netgen = [partial(peers.netgen_mesh, REAL, size) for size in 0.025 * 0.8 ** np.arange(7)]
    by_hand = [
        [partial(peers.polar_mesh, REAL, peers.graded_radii(REAL, rows), first + more * rows) for rows in ROW_COUNTS]
        for first, more in COLUMN_COUNTS
    ]
    ours = [[with_our_cells(mesh) for mesh in our_meshes(order)] for order in OUR_ORDERS]
    ways = [(False,), (True,), (False, without_copies)]
    best = [fastest([our_ladder(order, *way) for order in OUR_ORDERS]) for way in ways]
    for ladders in ([netgen], by_hand, ours):
        best.append(fastest([their_ladder(order, meshes) for order in THEIR_ORDERS for meshes in ladders]))
    jobs = [job for _, job in best]
    milliseconds = 1000 * np.array([warm_times(*jobs, repeats=100), cold_times(*jobs, repeats=100)])
    names = ("whole section", "a sector", "no two cells alike")
    names += ("NGSolve on Netgen's mesh", "on polar quadrilaterals", "on our cells")
    detail = "; ".join(
        f"{name} {warm:.1f} and {cold:.1f} ms ({how})"
        for name, (warm, cold), (how, _) in zip(names, milliseconds.T, best, strict=True)
    )
    warm, cold = milliseconds[:, 0] / milliseconds[:, 3:].min(axis=1)
    ratios = f"{warm:.2f} of NGSolve's best time with warm caches, {cold:.2f} with cold ones (target 0.5 for both)"
    return f"{ratios}; {detail}", max(warm, cold) <= 0.5


def large_solve():
    meshes = (mesh_ladder(REAL, 4, order=2, size=size)[-1] for size in 0.8 * 0.97 ** np.arange(40))
    mesh = next(mesh for mesh in meshes if 2 * len(mesh) >= 100_000)
    nodal = nodal_mesh(mesh)
    used, corners = np.unique(nodal.cells[:, :3], return_inverse=True)
    bore = np.searchsorted(used, nodal.boundaries["bore"][:, :2])
    theirs = peers.ngsolve_mesh(nodal.points[used], corners.reshape(-1, 3), nodal.layers == 1, bore, 2)
    solution = solve_fem(REAL, mesh)
    require_same(solution.force("stator"), peers.ngsolve_torque(REAL, theirs, 2, condense=False)[0], 1e-6)
    ours, batched, peer = least_times(
        lambda: solve_fem(REAL, mesh),
        lambda: solve_fem(REAL, mesh, batched=True),
        lambda: peers.ngsolve_torque(REAL, theirs, 2, False),
        repeats=3,
    )
    ratios = f"{ours / peer:.2f} times NGSolve's time with scikit-fem's assembler (target 1.5)"
    ratios += f", {batched / peer:.2f} with batched assembly"
    return f"{ratios}; {ours:.2f} s against {peer:.2f} s for {solution.unknowns:,} unknowns", ours <= 1.5 * peer


def graded_process(folder, cells):
    """Seconds, and the peak memory in bytes, for a file of the exact field's values. It gets its twin."""
    nodal = nodal_mesh(large_file.mesh_with(cells))
    A = solve_exact(large_file.CASE).fields(nodal.points).A[:, 2]
    write_vtu(nodal, folder / "result.vtu", {"A_re": A.real.copy(), "A_im": A.imag.copy()})
    seconds, peak = large_file.passing_command(folder / "result.vtu", "--tolerance", "0.1")
    return seconds * cells / len(nodal.cells), peak


def large_grade():
    with tempfile.TemporaryDirectory() as folder:
        (small, _), (large, peak) = (graded_process(Path(folder), cells) for cells in (10**5, 10**6))
    text = f"{large / small:.1f} times (target 12), {peak / 1e9:.2f} GB (target 4); {large:.1f} s against {small:.1f} s"
    return text, large <= 12 * small and peak < large_file.MOST_BYTES


def whole_process():
    commands = [*COMMAND, "exact", REAL.name], [sys.executable, "-c", "import numpy, scipy.special"]
    ours, peer = least_times(
        *(partial(subprocess.run, one, check=True, capture_output=True) for one in commands), repeats=10
    )
    return f"{ours / peer:.2f} times the imports (target 2); {ours:.2f} s against {peer:.2f} s", ours <= 2 * peer


ROWS = [real_order, complex_order, torque_curve, to_a_torque, large_solve, large_grade, whole_process]

if __name__ == "__main__":
    for row in ROWS:
        if row.__name__ in sys.argv[1:] or not sys.argv[1:]:
            text, holds = row()
            print(f"{'holds ' if holds else 'MISSED'} {row.__name__}: {text}", flush=True)
