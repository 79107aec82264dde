"""Whether a foreign mesh is the machine's: its nodes on the true circles, and no cell inverted or missing."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import scipy  # which loads `spatial` only when it is used
from skfem.refdom import RefQuad, RefTri

from ...cases import Case, InputError
from ...meshes import Section
from ...meshes.filling import Block, filling
from ...meshes.foreign import section_from_nodes
from ...meshes.lagrange import ORDERS, lagrange, nodes_of
from ...meshes.outline import outline_of
from ..readers.records import Result
from . import extent, polynomials
from .survey import Survey, corners_x1
from .thresholds import OFF_CIRCLE, SAME_SOLUTION

# Two edges are parallel within this angle in radians, which covers the rounding of their ends. No cell is that sharp.
PARALLEL = 2e-3

_SHAPES = {"triangle": RefTri, "quadrilateral": RefQuad}


class CheckedMesh(NamedTuple):
    """Each text is a sentence that names the file."""

    section: Section | None = None  # where the twin can be solved on it
    faults: tuple[str, ...] = ()
    # Some nodes are off the circles. That is a fault if the solver had them, but output may be cut into finer cells.
    stray_nodes: str = ""
    why_no_section: str = ""


def checked_radii(case: Case, result: Result, mesh: Survey) -> CheckedMesh:
    """What can be said of any cells without joining them up."""
    faults = list(_missed_edges(case, result, mesh))
    if mesh.folded:
        faults.append(f"{result.source}: {mesh.folded} cells fold over; is the mesh too coarse for a thin layer?")
    return CheckedMesh(faults=tuple(faults))


def checked_section(case: Case, result: Result, mesh: Survey, spare_cells: float) -> CheckedMesh:
    """The whole check, of triangles and quadrilaterals. Layers that are left out get at most `spare_cells`."""
    source = result.source
    checked = checked_radii(case, result, mesh)
    if checked.faults:
        return checked
    degrees = [int(polynomials.powers_for_nodes(block.shape, len(block.reference)).max()) for block in result.blocks]
    if max(degrees) > ORDERS[-1]:
        return CheckedMesh(why_no_section=f"its cells are curved to an order above {ORDERS[-1]}")
    blocks = []
    for block, degree, layers in zip(result.blocks, degrees, mesh.layers, strict=True):
        wanted = nodes_of(lagrange(_SHAPES[block.shape], degree)).T
        nodes = polynomials.interpolation(block.shape, block.reference, wanted)[0] @ result.points[block.nodes, :2]
        blocks.append((nodes.T * mesh.unit, layers))
    try:
        section = section_from_nodes(case, blocks)
    except InputError as error:
        return CheckedMesh(faults=(f"{source}: {_cause(case, error)}.",))

    slack = _slack(case, result)
    inverted = _overlap(section)
    if inverted is not None:
        return CheckedMesh(faults=(f"{source}: cells overlap, or one is inverted, at {_place(inverted)}.",))
    try:
        outline = outline_of(section)
    except InputError as error:
        checked = _without_outline(section, source, slack, _cause(case, error))
        is_sound = not (checked.faults or checked.stray_nodes)
        added = filling(section, slack, spare_cells) if is_sound else []
        filled = _if_whole(case, blocks + added, slack) if added else None
        return filled or checked
    stray = _stray_node(section, outline.core, outline.bore, slack)
    return CheckedMesh(section, stray_nodes="" if stray is None else _off_circle(case, source, stray))


def _if_whole(case: Case, blocks: list[Block], slack: float) -> CheckedMesh | None:
    """None if the added cells have not made it the whole machine, as where an insulator lies between two conductors."""
    try:
        filled = section_from_nodes(case, blocks)
        outline = outline_of(filled)
    except InputError:
        return None
    return CheckedMesh(filled) if _stray_node(filled, outline.core, outline.bore, slack) is None else None


def _without_outline(section: Section, source: str, slack: float, cause: str) -> CheckedMesh:
    """Hanging nodes, sides that do not match and a layer that is left out are no faults; a hole is one."""
    case = section.case
    in_machine = section.cells_at_edges(range(len(case.layers))) > 0
    boundary = np.flatnonzero(in_machine & (section.cells_at_edges(range(len(case.layers) + 1)) == 1))
    ends = section.edges[:, boundary]
    x1, along = (coordinate[ends] for coordinate in section.unfolded)
    offsets = np.abs(x1[..., None] - case.edges)
    lengths = section.edge_lengths[boundary]
    on_circle = offsets.min(axis=-1) <= slack + OFF_CIRCLE * _sag(case, lengths, x1.max(axis=0))

    # Along a side, a chord or a row of hanging nodes, each edge is parallel to another one at each of its ends.
    dx, dy = section.points[:, ends[1]] - section.points[:, ends[0]]
    direction = np.broadcast_to(np.exp(2j * np.arctan2(dy, dx)) / 2, ends.shape)
    keys = np.column_stack([ends.ravel(), np.real(direction).ravel(), np.imag(direction).ravel()])
    is_corner = np.asarray(scipy.spatial.KDTree(keys).query(keys, 2)[0])[:, 1].reshape(ends.shape) > PARALLEL
    across = np.abs(np.sin(along[1] - along[0])) * case.coordinates.lever(x1.min(axis=0)) <= PARALLEL * lengths
    joins_circles = on_circle.all(axis=0) & (np.ptp(offsets.argmin(axis=-1), axis=0) > 0)

    at_hole = (is_corner & ~on_circle) | (joins_circles & ~across)
    if at_hole.any():
        place = _place(section.points[:, ends[at_hole][0]])
        return CheckedMesh(faults=(f"{source}: a cell is missing, or a node is off its circle, at {place}.",))
    on_chord = ~on_circle & on_circle[::-1] & (np.ptp(x1, axis=0) < OFF_CIRCLE * lengths)
    stray = _off_circle(case, source, section.points[:, ends[on_chord][0]]) if on_chord.any() else ""
    return CheckedMesh(stray_nodes=stray, why_no_section=cause)


def _slack(case: Case, result: Result) -> float:
    """How far a node may be off, in metres: by its rounding, or by too little of any layer to change the field."""
    rounding = 2 * result.precision * extent.machine_size(case)
    return max(rounding, SAME_SOLUTION * float(np.diff(case.edges).min()))


def _sag(case: Case, lengths: np.ndarray, radius: np.ndarray | float) -> np.ndarray:
    """How far the middle of a straight edge lies inside its circle, in metres."""
    return lengths**2 / (8 * radius) if case.coordinates.curved else 0 * lengths


def _missed_edges(case: Case, result: Result, mesh: Survey) -> Iterator[str]:
    """A sentence for each edge of a meshed layer on which no vertex lies."""
    x1 = np.unique(np.concatenate([corners_x1(block, mesh.x1).ravel() for block in result.blocks]))
    has_cells = np.isin(np.arange(-1, len(case.layers) + 1), np.concatenate(mesh.layers))
    axis = "r" if case.coordinates.curved else "x"
    for index, edge in enumerate(case.edges):
        is_needed = (has_cells[index] or has_cells[index + 1]) and not (index == 0 and case.solid)
        nearest = x1[np.abs(x1 - edge).argmin()]
        if is_needed and abs(nearest - edge) > _slack(case, result):
            what = f"the outer edge of '{case.layers[index - 1].name}'" if index else "the core"
            yield f"{result.source}: no node is on {what}, at {axis} = {edge:g} m; the nearest is at {nearest:.6g} m."


def _stray_node(section: Section, core: np.ndarray, bore: np.ndarray, slack: float) -> np.ndarray | None:
    """A node of the core, the bore or an interface that is not on it. One inside an edge may lie on the chord."""
    case = section.case
    count = len(case.layers)
    for index, edge in enumerate(case.edges):
        between = (section.cells_at_edges(range(index)) > 0) & (section.cells_at_edges(range(index, count + 1)) > 0)
        line = between | (core & (index == 0)) | (bore & (index == count))
        for part in section.parts:
            facets = np.flatnonzero(line[part.edges])
            if not len(facets):
                continue
            sag = _sag(case, section.edge_lengths[part.edges[facets]], edge)
            mesh: Any = part.mesh
            dofs = mesh.dofs
            inner = dofs.facet_dofs[:, facets] if dofs.element.facet_dofs else np.zeros((0, len(facets)), int)
            nodes = mesh.doflocs[:, np.vstack([mesh.facets[:, facets], inner])]
            offsets = case.coordinates.unfold(nodes)[0] - edge
            offsets[2:] -= np.clip(offsets[2:], -sag, 0)
            is_off = np.abs(offsets) > slack + OFF_CIRCLE * sag
            if is_off.any():
                return nodes[:, is_off][:, 0]
    return None


def _overlap(section: Section) -> np.ndarray | None:
    """A vertex of an edge that has two cells on one side. The cells may run either way round."""
    sides = np.zeros(section.edges.shape[1])
    for part in section.parts:
        mesh = part.mesh
        centre = mesh.refdom.p.mean(axis=1, keepdims=True)
        turning = np.sign(mesh.mapping().detDF(centre)[:, 0])
        for edges, (start, end) in zip(part.cell_edges, mesh.refdom.facets, strict=True):  # type: ignore
            follows_turn = 1 if end == start + 1 else -1
            rising = np.sign(mesh.t[end].astype(int) - mesh.t[start])
            np.add.at(sides, edges, turning * follows_turn * rising)
    overlaps = np.abs(sides) > 1
    return section.points[:, section.edges[0, overlaps.argmax()]] if overlaps.any() else None


def _off_circle(case: Case, source: str, node: np.ndarray) -> str:
    x1 = float(case.coordinates.unfold(node)[0])
    edge = min(case.edges, key=lambda edge: abs(edge - x1))
    return f"{source}: the node at {_place(node)} is {abs(x1 - edge):.2g} m off the layer's edge at {edge:g} m."


def _place(point: np.ndarray) -> str:
    return f"({point[0]:.6g}, {point[1]:.6g}) m"


def _cause(case: Case, error: InputError) -> str:
    return str(error).removeprefix(f"{case.name}: ")
