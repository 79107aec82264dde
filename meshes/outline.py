"""Which edges of a section are its core, its bore, its axis and its periodic sides.

They are found from where they lie, so a mesh needs no names for them.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import scipy  # which loads `spatial` only when it is used

from ..cases import InputError
from ..cases.models import model_of
from .section import Section

# How far a vertex may lie off the core or the bore, as a share of the machine's size: four printed digits.
OFF_SURFACE = 1e-3
# An edge along the layers rises by less than this share of its length, and one across them by nearly all of it.
STEEPEST = 0.1
# The rounding of single precision, as a share of the length of an edge that is a thousandth of the machine.
OFF_AXIS = 1e-4
# Two edges are each other's image if their middles lie within this share of their length. The next one is far off.
OFF_IMAGE = 0.02
# A mesh's extent is taken for a simple fraction of the machine if it is one to the digits that files commonly hold.
OFF_FRACTION = 2e-5
SIMPLEST = 12  # the largest denominator of such a fraction; with more, any angle would lie near one


class Sides(NamedTuple):
    """The two sides of a sector: each `end` edge is the image of a `start` edge, one `span` further on."""

    start: np.ndarray  # edge numbers
    end: np.ndarray
    opposed: np.ndarray  # whether the two run in opposite directions, each from its lower vertex


@dataclass(frozen=True, eq=False)
class Outline:
    """Each line is a mask over the section's edges."""

    core: np.ndarray
    bore: np.ndarray
    axis: np.ndarray  # of a sphere; with the equator, if the mesh ends there and A changes its sign across it
    far: np.ndarray  # where an open exterior ends
    rotor_surface: np.ndarray  # the gap's inner edge
    centre: np.ndarray  # over the vertices: the one on the axis of a solid rotor, if it has one there
    sides: Sides
    span: float  # the extent along the layers, in x2 or in colatitude
    copies: float  # how many such meshes make up the whole machine


_OUTLINES: WeakKeyDictionary[Section, Outline] = WeakKeyDictionary()


def outline_of(section: Section) -> Outline:
    """It is found once for each section. Refuses a mesh that is not the whole section or a periodic sector of it."""
    if section not in _OUTLINES:
        _OUTLINES[section] = _new_outline(section)
    return _OUTLINES[section]


def _new_outline(section: Section) -> Outline:
    case = section.case
    layer_count = len(case.layers)
    cell_counts = section.cells_at_edges(range(layer_count + 1))
    _refuse(section, cell_counts > 2, "belongs to more than two cells")
    _require_every_layer(section)

    boundary = cell_counts == 1
    core, bore = _iron_surfaces(section, boundary)
    in_gap = section.cells_at_edges([case.gap]) > 0
    rotor_surface = in_gap & (core | (section.cells_at_edges(range(case.gap)) > 0))
    if not rotor_surface.any():
        raise InputError(f"{case.name}: the mesh's gap does not join the rotor at x1 = {case.edges[case.gap]:g} m")
    rest = boundary & ~core & ~bore
    if case.coordinates.meridian:
        return _of_half_plane(section, core, bore, rotor_surface, rest)

    first, last = model_of(case).extent(case)
    share = _simple_fraction(_extent(section, rotor_surface) / (last - first))
    span = share * (last - first)
    sides = _periodic_sides(section, np.flatnonzero(rest), span)
    rest[sides.start] = rest[sides.end] = False
    far = section.cells_at_edges([layer_count]) > 0
    _refuse(
        section,
        rest & ~far,
        "is a boundary, but not the core, the bore or a side of a sector with a matching edge on the other side",
    )
    return Outline(core, bore, np.zeros_like(core), rest, rotor_surface, _centre(section), sides, span, 1 / share)


def _of_half_plane(
    section: Section, core: np.ndarray, bore: np.ndarray, rotor_surface: np.ndarray, rest: np.ndarray
) -> Outline:
    """A sphere's mesh ends on the axis, on a ray beyond which its model has no field, or on a plane of symmetry."""
    case = section.case
    colatitude = section.unfolded[1]
    rho = section.points[0]
    slack = OFF_AXIS * section.edge_lengths
    _refuse(section, rho[section.edges].min(axis=0) < -slack, "lies outside the half-plane ρ ≥ 0")
    axis = rest & (rho[section.edges].max(axis=0) <= slack)

    copies = 1.0
    equator = rest & (np.abs(section.points[1, section.edges]).max(axis=0) <= slack)
    parity = model_of(case).parity(case)
    if parity and equator.any() and np.ptp(colatitude[section.edges[:, rotor_surface]]) < np.pi / 2 + OFF_FRACTION:
        copies = 2.0
        rest = rest & ~equator
        axis |= equator & (parity < 0)

    first, last = model_of(case).extent(case)
    ends = colatitude[section.edges]
    outside = (ends <= first + OFF_FRACTION) | (ends >= last - OFF_FRACTION) | _centre(section)[section.edges]
    _refuse(section, rest & ~axis & ~outside.all(axis=0), "is a boundary, but not the core, the bore or the axis")
    no_edges = np.zeros(0, int)
    sides = Sides(no_edges, no_edges, np.zeros(0, bool))
    span = _extent(section, rotor_surface)
    return Outline(core, bore, axis, np.zeros_like(core), rotor_surface, _centre(section), sides, span, copies)


def _centre(section: Section) -> np.ndarray:
    at_centre = section.unfolded[0][section.edges] <= OFF_AXIS * section.edge_lengths
    centre = np.zeros(section.points.shape[1], bool)
    centre[section.edges[at_centre]] = section.case.solid
    return centre


def _require_every_layer(section: Section) -> None:
    case = section.case
    names = [f"the layer '{layer.name}'" for layer in case.layers]
    if case.exterior == "open":
        names.append("the open exterior")
    for index, name in enumerate(names):
        if not any((part.layers == index).any() for part in section.parts):
            raise InputError(f"{case.name}: the mesh has no cell in {name}")


def _iron_surfaces(section: Section, boundary: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The edges on the core, and those on the bore."""
    case = section.case
    x1 = section.unfolded[0][section.edges]
    lengthwise = boundary & (np.ptp(x1, axis=0) < STEEPEST * section.edge_lengths)
    off_core = np.abs(x1 - case.inner).max(axis=0)
    off_bore = np.abs(x1 - case.edges[-1]).max(axis=0)
    on_iron = lengthwise & (np.minimum(off_core, off_bore) <= OFF_SURFACE * np.abs(case.edges).max())
    core = on_iron & (off_core < off_bore) & (not case.solid)
    bore = on_iron & (off_core > off_bore) & (case.exterior != "open")
    return core, bore


def _extent(section: Section, line: np.ndarray) -> float:
    """How far a line of constant x1 reaches along the layers."""
    start, end = section.unfolded[1][section.edges[:, line]]
    steps = np.abs(end - start)
    if section.case.coordinates.closed:
        steps = np.minimum(steps, 2 * np.pi - steps)
    return float(steps.sum())


def _simple_fraction(share: float) -> float:
    """A sector's share of the machine without the rounding of its coordinates: 1/6 for 0.1666667."""
    if share < 1:
        simple = 1 / float(Fraction(1 / share).limit_denominator(SIMPLEST))
    else:
        simple = float(Fraction(share).limit_denominator(SIMPLEST))
    return simple if abs(simple / share - 1) < OFF_FRACTION else share


def _periodic_sides(section: Section, edges: np.ndarray, span: float) -> Sides:
    """The pairs among some boundary edges."""
    if not len(edges):
        return Sides(edges, edges, np.zeros(0, bool))
    x1, along = section.unfolded
    ends = section.edges[:, edges]
    here = section.points[:, ends]
    shifted = section.case.coordinates.section(x1[ends], along[ends] + span)
    middles = here.mean(axis=1).T
    distance, image = map(np.asarray, scipy.spatial.KDTree(middles).query(shifted.mean(axis=1).T))
    index = np.arange(len(edges))
    matched = (distance < OFF_IMAGE * section.edge_lengths[edges]) & (image != index)
    # On half a cylinder each side is the image of the other, across the axis. Either may be the start.
    mutual = matched & matched[image] & (image[image] == index)
    on_other_side = middles @ middles[mutual.argmax()] < 0
    start = np.flatnonzero(matched & ~(mutual & on_other_side))
    end = image[start]
    shifted_direction = shifted[:, 1, start] - shifted[:, 0, start]
    end_direction = here[:, 1, end] - here[:, 0, end]
    opposed = (shifted_direction * end_direction).sum(axis=0) < 0
    return Sides(edges[start], edges[end], opposed)


def _refuse(section: Section, faulty: np.ndarray, cause: str) -> None:
    """Raise an `InputError` at the first of the edges in a mask, if it has any."""
    if faulty.any():
        vertices = section.edges[:, faulty.argmax()]
        start, end = (f"({x:.6g}, {y:.6g})" for x, y in section.points.T[vertices])
        raise InputError(f"{section.case.name}: the mesh's edge from {start} to {end} m {cause}")
