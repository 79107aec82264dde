"""Mesh files. meshio writes VTU and XDMF; its MSH 4.1 needs entities that it cannot make, so MSH is written here."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, TextIO

import numpy as np

from .nodal import BOUNDARY_TAGS, NodalMesh

_GMSH_TYPES = {1: (1, 8, 26, 27), 2: (2, 9, 21, 23), 3: (4, 11)}  # by dimension and order
_MESHIO_TYPES = {
    1: ("line", "line3"),
    2: ("triangle", "triangle6", *["VTK_LAGRANGE_TRIANGLE"] * 2),
    3: ("tetra", "tetra10"),
}


class _Group(NamedTuple):
    dimension: int
    tag: int
    name: str
    kind: int
    nodes: np.ndarray  # from 1


def _groups(mesh: NodalMesh) -> list[_Group]:
    cells = mesh.cells[:, [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]] if (mesh.dimension, mesh.order) == (3, 2) else mesh.cells
    parts = [(mesh.dimension - 1, BOUNDARY_TAGS[name], name, nodes) for name, nodes in mesh.boundaries.items()]
    parts += [(mesh.dimension, tag, name, cells[mesh.tags == tag]) for tag, name in mesh.regions.items()]
    return [
        _Group(d, tag, name, _GMSH_TYPES[d][mesh.order - 1], nodes + 1) for d, tag, name, nodes in parts if len(nodes)
    ]


def _start(file: TextIO, version: str, groups: list[_Group]) -> None:
    file.write(f"$MeshFormat\n{version} 0 8\n$EndMeshFormat\n$PhysicalNames\n{len(groups)}\n")
    file.writelines(f'{group.dimension} {group.tag} "{group.name}"\n' for group in groups)
    file.write("$EndPhysicalNames\n")


def write_msh2(mesh: NodalMesh, path: Path) -> None:
    groups, first = _groups(mesh), 1
    with open(path, "w") as file:
        _start(file, "2.2", groups)
        file.write(f"$Nodes\n{len(mesh.points)}\n")
        np.savetxt(file, np.column_stack([1 + np.arange(len(mesh.points)), mesh.points]), "%d %.17g %.17g %.17g")
        file.write(f"$EndNodes\n$Elements\n{sum(len(group.nodes) for group in groups)}\n")
        for _, tag, _, kind, nodes in groups:
            np.savetxt(
                file,
                np.column_stack([first + np.arange(len(nodes)), np.tile([kind, 2, tag, tag], (len(nodes), 1)), nodes]),
                "%d",
            )
            first += len(nodes)
        file.write("$EndElements\n")


def write_msh4(mesh: NodalMesh, path: Path) -> None:
    groups, first, count = _groups(mesh), 1, len(mesh.points)
    with open(path, "w") as file:
        _start(file, "4.1", groups)
        file.write(
            "$Entities\n" + " ".join(str(sum(group.dimension == d for group in groups)) for d in range(4)) + "\n"
        )
        for group in groups:
            points = mesh.points[group.nodes.ravel() - 1]
            box = " ".join(f"{x:.17g}" for x in (*points.min(axis=0), *points.max(axis=0)))
            file.write(f"{group.tag} {box} 1 {group.tag} 0\n")
        file.write(f"$EndEntities\n$Nodes\n1 {count} 1 {count}\n{mesh.dimension} {groups[-1].tag} 0 {count}\n")
        np.savetxt(file, 1 + np.arange(count), "%d")
        np.savetxt(file, mesh.points, "%.17g")
        total = sum(len(group.nodes) for group in groups)
        file.write(f"$EndNodes\n$Elements\n{len(groups)} {total} 1 {total}\n")
        for dimension, tag, _, kind, nodes in groups:
            file.write(f"{dimension} {tag} {kind} {len(nodes)}\n")
            np.savetxt(file, np.column_stack([first + np.arange(len(nodes)), nodes]), "%d")
            first += len(nodes)
        file.write("$EndElements\n")


def write_vtu(mesh: NodalMesh, path: Path, fields: Mapping[str, np.ndarray] | None = None) -> None:
    """The tags are the cell data `region`; `fields` have a row for each node."""
    import meshio

    cells: Any = [(_MESHIO_TYPES[mesh.dimension][mesh.order - 1], mesh.cells)]
    meshio.vtu.write(
        path, meshio.Mesh(mesh.points, cells, dict(fields or {}), {"region": [mesh.tags.astype(np.int32)]})
    )  # type: ignore


def write_xdmf(mesh: NodalMesh, path: Path) -> None:
    """The cells in one file and the boundaries in another, as FEniCS reads them. XDMF's cells end at order 2."""
    import meshio

    points = mesh.points[:, : mesh.dimension]
    facet_tags = np.concatenate([np.full(len(nodes), BOUNDARY_TAGS[name]) for name, nodes in mesh.boundaries.items()])
    for target, dimension, nodes, tags in (
        (path, mesh.dimension, mesh.cells, mesh.tags),
        (
            path.with_stem(f"{path.stem}-boundaries"),
            mesh.dimension - 1,
            np.concatenate(list(mesh.boundaries.values())),
            facet_tags,
        ),
    ):
        cells: Any = [(_MESHIO_TYPES[dimension][mesh.order - 1], nodes)]
        meshio.xdmf.write(target, meshio.Mesh(points, cells, cell_data={"region": [tags.astype(np.int32)]}))  # type: ignore


# The end of each format's file name, and its writer
FORMATS: dict[str, tuple[str, Callable[[NodalMesh, Path], None]]] = {
    "msh2": ("-v2.msh", write_msh2),
    "msh4": ("-v4.msh", write_msh4),
    "xdmf": (".xdmf", write_xdmf),
    "vtu": (".vtu", write_vtu),
}
