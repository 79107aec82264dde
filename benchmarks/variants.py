"""Legitimate variants of the plain solver. Each converges to the exact solution, so none may fail."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from ladders import Meshing
from plain_forces import FORCE_METHODS
from plain_problem import Method

# About half of all draws are plain. A sphere gets more, as most variants exist only on a plane section.
PLAIN_ON_PLANE = 0.38
PLAIN_ON_SPHERE = 0.6

WITH_VALUES = 0.6
WHOLE = 0.4  # of the linear and cylindrical meshes; the others are sectors
UNRELATED = 0.2  # of the ladders of a variant that does not choose its own

# What is written, each as often as it is listed
POTENTIAL_FIELDS = ("A", "A", "A", "AB", "AJ", "ABH", "ABHJ", "ABHJ", "B")
FLUX_FIELDS = ("AB", "AB", "ABH", "ABHJ", "B")
EDGE_FIELDS = ("B", "B", "BH", "BJ", "BHJ")


def is_planar(case):
    return case.geometry != "sphere"


def has_scalar_potential(case):
    return case.model != "maxwell"


def has_diagonal_grid(case):
    is_diagonal = not any(layer.nu[0, 1] or layer.nu[1, 0] for layer in case.layers)
    return is_planar(case) and is_diagonal and not case.solid


def has_turning_tensor(case):
    return case.geometry == "cylinder" and not all(layer.isotropic for layer in case.layers)


@dataclass(frozen=True)
class Variant:
    """Keys of `Method` and of `Meshing`, each with the values to draw from."""

    method: dict[str, tuple] = field(default_factory=dict)
    meshing: dict[str, tuple] = field(default_factory=dict)
    applies: Callable = lambda case: True
    weight: float = 1  # greater for one that applies to few machines


FIRST_ORDER = {"order": (1,)}
FIRST_ORDER_TRIANGLES = FIRST_ORDER | {"family": ("structured", "gmsh", "jittered")}
EITHER = (False, True)

VARIANTS = {
    "plain": Variant(meshing={"refinement": ("nested",)}),
    "lumped mass": Variant({"lumped_mass": (True,)}, FIRST_ORDER, has_scalar_potential, 1.5),
    "nodal source": Variant({"nodal_source": (True,)}, {}, has_scalar_potential, 1.5),
    "convective": Variant({"convective": (True,)}, {}, lambda case: is_planar(case) and case.rotor_speed, 3),
    "one point": Variant({"one_point": (True,)}, FIRST_ORDER_TRIANGLES, is_planar, 2),
    "centroid tensor": Variant({"centroid_tensor": (True,)}, FIRST_ORDER, has_turning_tensor, 4),
    "box scheme": Variant({"scheme": ("box",)}, FIRST_ORDER_TRIANGLES, is_planar, 2),
    "cell-centred": Variant(
        {"scheme": ("cell-centred",), "fields": ("A",), "force": (None, "contour")},
        FIRST_ORDER | {"family": ("quadrilaterals",)},
        has_diagonal_grid,
        8,
    ),
    "float32": Variant({"float32": (True,)}, weight=0.7),
    "iterative": Variant({"residual": (1e-7, 1e-8)}, weight=0.7),
    "adaptive": Variant(
        meshing={"refinement": ("adaptive",), "family": ("structured", "gmsh")},
        applies=lambda case: case.model != "latitude",  # which needs its cells aligned with the latitudes
        weight=1.5,
    ),
    "unrelated": Variant(meshing={"refinement": ("unrelated",)}, weight=0.7),
    "B at nodes": Variant({"flux": ("nodes",), "area_weighted": EITHER}, weight=0.7),
    "B at nodes by layer": Variant({"flux": ("nodes by layer",), "area_weighted": EITHER}, weight=0.7),
    "B in cells": Variant({"flux": ("cell centres",)}, weight=0.7),
    "corners only": Variant({"corners_only": (True,)}, {"order": (2,)}, has_scalar_potential, 1.5),
}


def pick(rng, options, weights=None):
    """One of the options, as it is."""
    shares = None if weights is None else [weight / sum(weights) for weight in weights]
    return options[rng.choice(len(options), p=shares)]


def random_variant(case, rng):
    """The name of a variant that applies to the case."""
    if rng.random() < (PLAIN_ON_PLANE if is_planar(case) else PLAIN_ON_SPHERE):
        return "plain"
    names = [name for name, variant in VARIANTS.items() if name != "plain" and variant.applies(case)]
    return pick(rng, names, [VARIANTS[name].weight for name in names])


def random_solver(case, name, rng):
    """A `Method` and a `Meshing` of a variant, with all that it leaves open drawn at random."""
    variant = VARIANTS[name]
    fields = FLUX_FIELDS if "flux" in variant.method else POTENTIAL_FIELDS
    method = Method(
        fields=pick(rng, fields if has_scalar_potential(case) else EDGE_FIELDS),
        force=pick(rng, list(FORCE_METHODS)) if rng.random() < WITH_VALUES else None,
    )
    meshing = Meshing(
        order=pick(rng, (1, 2)) if has_scalar_potential(case) else 1,
        refinement="unrelated" if rng.random() < UNRELATED else "nested",
        family=pick(rng, _families(case)),
        sector=not (is_planar(case) and rng.random() < WHOLE),
    )
    return _with_drawn(method, variant.method, rng), _with_drawn(meshing, variant.meshing, rng)


def _families(case):
    """The families of mesh that suit a case, each as often as it is listed."""
    if case.model == "maxwell":
        return ("structured", "structured", "gmsh")
    grids = () if case.solid else ("quadrilaterals",)
    if case.model == "latitude":
        return ("structured", *grids)
    return ("structured", "gmsh", "jittered", *grids)


def _with_drawn(record, choices, rng):
    return replace(record, **{key: pick(rng, options) for key, options in choices.items()})
