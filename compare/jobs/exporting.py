"""All that is needed to set a case up in another solver."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ...analytic import ExactSolution
from ...cases import MU0, Case, InputError, load_case
from ...meshes.ball import ball_mesh
from ...meshes.formats import FORMATS, write_vtu
from ...meshes.ladder import coarsest_mesh, refinements, require_fits
from ...meshes.nodal import BOUNDARY_TAGS, NodalMesh, nodal_mesh
from ..measure.graded import window
from ..report.files import staging
from .statement import statement

FORMAT = 1


@dataclass(frozen=True)
class MeshChoice:
    """A ladder of the whole section in triangles or, with `dimension` 3, of the whole sphere in tetrahedra."""

    levels: int = 3
    order: int = 1
    family: str = "gmsh"
    dimension: int = 2
    size: float | None = None

    def meshes(self, case: Case) -> Iterator[NodalMesh]:
        """Whatever is wrong with the choice is refused at once, not at the first mesh."""
        if self.levels < 1:
            raise InputError(f"--levels: must be at least 1, not {self.levels}")
        if self.dimension == 2:
            coarsest = coarsest_mesh(case, self.order, self.family, False, self.size)
            require_fits(coarsest, self.levels, self.order)
            return map(nodal_mesh, islice(refinements(coarsest), self.levels))
        if self.dimension != 3 or case.model != "maxwell" or self.order not in (1, 2):
            raise InputError("--dimension: must be 2, or 3 for a sphere in the 'maxwell' model at order 1 or 2")
        return reversed(
            [ball_mesh(case, level, self.order, self.size or 0.9) for level in reversed(range(self.levels))]
        )


def export(
    case: str | PathLike[str] | Case,
    folder: str | PathLike[str],
    *,
    levels: int = 3,
    order: int = 1,
    family: str = "gmsh",
    dimension: int = 2,
) -> list[Path]:
    """Write the mesh ladder in each format, case.json, the exact fields and values, and problem.md."""
    exact = ExactSolution(load_case(case))
    meshes = MeshChoice(levels, order, family, dimension).meshes(exact.case)
    with staging(Path(folder)) as stage:
        for level, mesh in enumerate(meshes):
            for name, (ending, write) in FORMATS.items():
                if name != "xdmf" or order <= 2:
                    write(mesh, stage / f"level{level}{ending}")
            _write_exact(exact, mesh, stage / f"exact{level}.vtu")
            if level == 0:
                (stage / "case.json").write_text(case_json(exact.case, mesh), "utf-8")
                (stage / "problem.md").write_text(statement(exact, mesh), "utf-8")
        (stage / "exact.json").write_text(json.dumps(exact.to_dict(), indent=1) + "\n", "utf-8")
        return [Path(folder) / path.name for path in sorted(stage.iterdir())]


def _pair(value: complex) -> list[float]:
    return [float(value.real), float(value.imag)]


def case_json(case: Case, mesh: NodalMesh) -> str:
    """The materials and sources in SI units, by the mesh's tags. A complex number is [re, im]."""
    waves = [
        {
            "order": order,
            "m": order * case.fundamental,
            "stator_mmf": mmf,
            "rotor_mmf": _pair(case.rotor_mmf * (order == 1)),
            "slip_pulsation": case.slip_pulsation(order),
            "sheet_conductance": _pair(complex(case.sheet_conductance(case.slip_pulsation(order)))),
        }
        for order, mmf in case.stator_waves.items()
    ]
    data = {
        "format": FORMAT,
        "name": case.name,
        "geometry": case.geometry,
        "model": case.model,
        "frequency": case.frequency,
        "pulsation": case.pulsation,
        "speed": case.rotor_speed,
        "length": case.length,
        "mu0": MU0,
        "gap": {"tag": case.gap + 1, "inner": case.edges[case.gap], "outer": case.edges[case.gap + 1]},
        "regions": [_region(case, mesh, tag) for tag in mesh.regions if (mesh.tags == tag).any()],
        "boundaries": {name: BOUNDARY_TAGS[name] for name in mesh.boundaries},
        "waves": waves,
        "definition": case.to_dict(),
    }
    return json.dumps(data, indent=1) + "\n"


def _region(case: Case, mesh: NodalMesh, tag: int) -> dict[str, Any]:
    cell = int(np.argmax(mesh.tags == tag))
    index, layer = int(mesh.layers[cell]), (*case.layers, None)[mesh.layers[cell]]
    centre = case.coordinates.local(mesh.points[mesh.cells[cell]].mean(axis=0)[None])
    return {
        "tag": tag,
        "name": mesh.regions[tag],
        "layer": layer and layer.name,
        "inner": case.edges[index],
        "outer": layer and layer.outer,
        "moving": index < case.gap,
        "conductivity": layer.conductivity if layer else 0.0,
        "reluctivity": [[_pair(entry) for entry in row] for row in (layer.nu if layer else np.eye(2) / MU0)],
        "current_density": _pair(case.source_current(index, centre.x2)[0] if layer else 0),
    }


def _write_exact(exact: ExactSolution, mesh: NodalMesh, path: Path) -> None:
    """Each layer has its own nodes, since B and J jump. Where a field has no value, it is written as zero."""
    case = exact.case
    keys, cells = np.unique(mesh.cells * (len(case.layers) + 1) + mesh.layers[:, None], return_inverse=True)
    points, layers = mesh.points[keys // (len(case.layers) + 1)], keys % (len(case.layers) + 1)
    meridian = case.geometry == "sphere" and mesh.dimension == 2
    swap = [0, 2, 1] if meridian else [0, 1, 2]
    exists = window(case, points) > 0
    found, fields = exact.fields(points[exists][:, swap], layers[exists]), {}
    for name, values in found._asdict().items():
        field = np.zeros((len(points), 3), complex)
        field[exists] = np.nan_to_num(values[:, swap])
        if name in "AJ" and case.model != "maxwell":
            radius = np.maximum(np.linalg.norm(points, axis=1), 1e-300)
            field = (field[:, 1] * points[:, 0] - field[:, 0] * points[:, 1]) / radius if meridian else field[:, 2]
        fields |= {f"{name}_re": np.real(field), f"{name}_im": np.imag(field)}
    write_vtu(replace(mesh, points=points, cells=cells.reshape(mesh.cells.shape)), path, fields)
