"""All that is needed to set a case up in another solver."""

import json
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path

import numpy as np

from ...analytic import ExactSolution, Instant
from ...cases import Case, load_case
from ...cases.models import model_of
from ...meshes.formats import FORMATS, format_holds, write_vtu
from ...meshes.nodal import NodalMesh
from ..measure.graded import window
from ..report.files import staging
from .case_json import case_json
from .exported_runs import exported_schedule, write_collection
from .mesh_choice import MeshChoice
from .probes import rows_at
from .schedule import meshed_case
from .statement import statement


def export(
    case: str | PathLike[str] | Case,
    folder: str | PathLike[str],
    *,
    levels: int = 3,
    order: int = 1,
    family: str = "gmsh",
    dimension: int = 2,
    cells: str | None = None,
) -> list[Path]:
    """Write the mesh ladder in each format, case.json, the exact fields and values, and problem.md; gives the paths."""
    exact = ExactSolution(load_case(case))
    schedule = exported_schedule(exact, levels)
    meshed = meshed_case(exact.case, schedule.plan) if schedule else exact.case
    meshes = MeshChoice(levels, order, family, dimension, cells=cells).meshes(meshed)
    times = schedule.plan.times if schedule and exact.case.from_rest else ()
    with staging(Path(folder)) as stage:
        for level, mesh in enumerate(meshes):
            for name, (ending, write) in FORMATS.items():
                if format_holds(name, order):
                    write(mesh, stage / f"level{level}{ending}")
            write_fields = partial(_write_exact_fields, mesh)
            if times:
                write_collection(map(exact.at, times), write_fields, stage / f"exact{level}.pvd")
            else:
                write_fields(exact, stage / f"exact{level}.vtu")
            if level == 0:
                (stage / "case.json").write_text(case_json(exact.case, mesh, schedule), "utf-8")
                (stage / "problem.md").write_text(statement(exact, mesh, schedule), "utf-8")
        exact_values = exact.to_dict()
        if times:
            exact_values["rows"] = rows_at(exact, list(times), None)
        (stage / "exact.json").write_text(json.dumps(exact_values, indent=1) + "\n", "utf-8")
        return [Path(folder) / path.name for path in sorted(stage.iterdir())]


def _write_exact_fields(mesh: NodalMesh, exact: ExactSolution | Instant, path: Path) -> None:
    """A VTU file of A, B, H and J at the nodes: the two parts of each phasor, or the real fields of an instant.

    In a section, A and J are scalars if they have one component.
    """
    geometry = exact.case.coordinates
    model = model_of(exact.case)
    mesh, node_layers = _parted_at_interfaces(mesh)

    # The (x, y, z) of a mesh of the half-plane are (ρ, z, φ), which in space are (x, z, y) at φ = 0.
    on_half_plane = geometry.meridian and mesh.dimension == 2
    axes = [0, 2, 1] if on_half_plane else [0, 1, 2]
    points = mesh.points[:, axes]

    arrays = {}
    for name, vectors in _finite_fields(exact, points, node_layers).items():
        if name in ("A", "J") and model.scalar_potential and mesh.dimension == 2:
            (component,) = model.potential_components
            values = geometry.to_local(vectors.T, geometry.local(points))[component]
        else:
            values = vectors[:, axes]
        if isinstance(exact, Instant):
            arrays[name] = np.real(values)
        else:
            arrays[f"{name}_re"] = np.real(values)
            arrays[f"{name}_im"] = np.imag(values)
    write_vtu(mesh, path, arrays)


def _parted_at_interfaces(mesh: NodalMesh) -> tuple[NodalMesh, np.ndarray]:
    """The mesh in which each layer has nodes of its own, since B and J jump; and the layer of each node (nodes,)."""
    layer_count = int(mesh.layers.max()) + 1
    node_in_layer = mesh.cells * layer_count + mesh.layers[:, None]
    distinct, cells = np.unique(node_in_layer, return_inverse=True)
    nodes, node_layers = np.divmod(distinct, layer_count)
    parted = replace(mesh, points=mesh.points[nodes], cells=cells.reshape(mesh.cells.shape))
    return parted, node_layers


def _finite_fields(exact: ExactSolution | Instant, points: np.ndarray, layers: np.ndarray) -> dict[str, np.ndarray]:
    """Each Cartesian field (n, 3) at the points (n, 3). It is zero where it has no value, or is never graded."""
    graded = window(exact.case, points) > 0
    fields = {}
    for name, vectors in exact.fields(points[graded], layers[graded])._asdict().items():
        fields[name] = np.zeros(points.shape, complex)
        fields[name][graded] = np.nan_to_num(vectors)
    return fields
