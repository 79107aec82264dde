"""The rules between keys that make a case possible."""

import math
from typing import TYPE_CHECKING

from . import limits

if TYPE_CHECKING:
    from .records import Case

SYNCHRONOUS_WITHIN = 1e-6  # a typed synchronous speed has only so many digits


class RuleError(ValueError):
    """A broken rule, with the key to mend."""

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(f"{key}: {cause}")


def _require(holds: object, key: str, cause: str) -> None:
    if not holds:
        raise RuleError(key, cause)


def check(case: "Case") -> None:
    for rule in (_dimensions, _stack, _gap, _stator, _rotor, _winding, _sphere, _skin):
        rule(case)


def _dimensions(case: "Case") -> None:
    needed = {
        "linear": ("wavenumber", "length"),
        "cylinder": ("pole_pairs", "length"),
        "sphere": ("pole_pairs", "model"),
    }[case.geometry]
    for key in ("wavenumber", "pole_pairs", "length", "model"):
        given = getattr(case, key) is not None
        _require(key in needed or not given, key, f"does not apply to the geometry '{case.geometry}'")
    for key in needed:
        hint = " ('maxwell' for the full equations, 'latitude' for the one-component model)" * (key == "model")
        _require(getattr(case, key) is not None, key, f"is required for the geometry '{case.geometry}'{hint}")
    if case.pole_pairs is not None:
        _require(1 <= case.pole_pairs <= limits.POLE_PAIRS, "pole_pairs", f"must be 1 to {limits.POLE_PAIRS:,}")
    _require(case.inner >= 0 or not case.coordinates.curved, "inner", "a radius must not be negative")


def _stack(case: "Case") -> None:
    _require(case.layers, "layers", "at least the gap is required")
    _require(len(case.layers) <= limits.LAYERS, "layers", f"{len(case.layers)} is past the limit of {limits.LAYERS}")
    names = [layer.name for layer in case.layers]
    for index, (layer, below) in enumerate(zip(case.layers, case.edges, strict=False)):
        key = f"layers.{layer.name}"
        _require(layer.name.strip(), f"layers.{index}.name", "must not be empty")
        _require(names.count(layer.name) == 1, f"{key}.name", "two layers have this name")
        _require(
            layer.outer - below > 1e-9 * abs(below),
            f"{key}.outer",
            f"{layer.outer:g} must be greater than {below:g}, where it begins; layers run from the core outwards",
        )
        _require(layer.permeability is None or layer.reluctivity is None, key, "has both permeability and reluctivity")
        _require(
            layer.stationary or index == 0 or not case.layers[index - 1].stationary,
            f"{key}.stationary",
            "must be true, as the layer lies outside a stationary one",
        )


def _gap(case: "Case") -> None:
    gap = case.layers[case.gap]
    key, which = f"layers.{gap.name}", "the last layer, or the one before the stationary layers, is the gap"
    _require(not gap.conductivity, f"{key}.conductivity", f"the gap must not conduct ({which})")
    _require(not gap.belts, f"{key}.belts", f"the gap must not hold belts ({which}); add a stationary layer")
    tensor = "reluctivity" if gap.permeability is None else "permeability"
    _require(gap.hermitian, f"{key}.{tensor}", "the gap's tensor must be Hermitian, or the gap itself takes force")
    _require(case.gap or not case.solid, "layers", "there is no rotor: add a layer inside the gap, or set inner")


def _stator(case: "Case") -> None:
    stator = case.stator
    _require("mmf" in stator.model_fields_set or case.wound, "stator.mmf", "is required, unless a layer has belts")
    orders = [harmonic.order for harmonic in stator.harmonics]
    key = "stator.harmonics"
    _require(len(orders) <= limits.HARMONICS, key, f"{len(orders)} is past the limit of {limits.HARMONICS}")
    for order in orders:
        _require(order != 0, key, "order 0 is no wave")
        _require(order != 1, key, "order 1 is the fundamental: give it as stator.mmf")
        _require(orders.count(order) == 1, key, f"order {order} is given twice")
        highest = abs(order) * (case.pole_pairs or 1)
        _require(
            highest <= limits.POLE_PAIRS, key, f"order {order} is past the limit of {limits.POLE_PAIRS:,} pole pairs"
        )
    if case.exterior == "open":
        _require(not any(case.stator_waves.values()), "stator.mmf", "needs an iron bore; an open exterior takes belts")


def _rotor(case: "Case") -> None:
    rotor = case.rotor
    for key in ("mmf", "sheet_conductance"):
        _require(not (getattr(rotor, key) and case.solid), f"rotor.{key}", "lies on the core, so inner must be above 0")
    given = rotor.model_fields_set
    _require("mmf" in given or not rotor.load_angle, "rotor.load_angle", "needs rotor.mmf")
    _require("sheet_conductance" in given or not rotor.sheet_thickness, "rotor.sheet_thickness", "needs a conductance")
    _require(not (rotor.sheet_thickness and case.wound), "rotor.sheet_thickness", "under belts, make the sheet a layer")
    if rotor.mmf and case.speed is not None:
        _require(
            math.isclose(case.speed, case.synchronous_speed, rel_tol=SYNCHRONOUS_WITHIN),
            "speed",
            f"with rotor.mmf the speed is the synchronous one, {case.synchronous_speed:.10g}; leave it out",
        )


def _winding(case: "Case") -> None:
    for layer in case.layers:
        if not layer.belts:
            continue
        key, belts = f"layers.{layer.name}.belts", layer.belts
        _require(len(belts) <= limits.BELTS, key, f"{len(belts)} is past the limit of {limits.BELTS}")
        _require(layer.stationary, key, "belts belong to a layer with stationary = true")
        _require(not layer.conductivity, key, "a winding is stranded, so its layer must not conduct")
        _require(all(0.1 <= belt.width <= 360 for belt in belts), key, "a width is 0.1 to 360 electrical degrees")
        net = abs(sum(belt.phasor * belt.width for belt in belts))
        total = sum(abs(belt.phasor) * belt.width for belt in belts)
        _require(net <= 1e-9 * total, key, "the currents must add up to zero; a return belt is missing")


def _sphere(case: "Case") -> None:
    band, degree = case.stator.band, case.stator.degree
    if case.geometry != "sphere":
        _require(band is None, "stator.band", "applies only to a sphere")
        _require(degree is None, "stator.degree", "applies only to a sphere")
        return
    _require(not case.wound, "layers", "belts apply only to linear and cylindrical machines")
    _require(case.exterior == "iron", "exterior", "a sphere has an iron bore")
    _require(band is None or degree is None, "stator.band", "give band or degree, not both")
    if band is not None:
        _require(0 <= band[0] < band[1] <= 180, "stator.band", "must be two rising colatitudes, from 0 to 180 degrees")
    if degree is not None:
        highest = round(max(abs(order) for order in case.stator_waves) * case.fundamental)
        _require(degree >= highest, "stator.degree", f"must be at least {highest}, the most pole pairs of any wave")
        _require(degree <= 1000, "stator.degree", "is past the limit of 1,000")
        digits = (math.lgamma(degree + highest + 1) - math.lgamma(degree - highest + 1)) / (2 * math.log(10))
        _require(digits < 60, "stator.degree", f"this unnormalised Legendre function reaches 1e{digits:.0f}")
    if case.model == "maxwell":
        _maxwell(case)


def _maxwell(case: "Case") -> None:
    for layer in case.layers:
        _require(
            not (layer.nu[0, 1] or layer.nu[1, 0]),
            f"layers.{layer.name}.{'reluctivity' if layer.permeability is None else 'permeability'}",
            "the 'maxwell' model needs a diagonal tensor, [radial, tangential]: cross terms couple the spherical "
            "harmonics, and no exact solution is known. The 'latitude' model takes any tensor",
        )
    if case.sharp_band:
        touching = [case.layers[-1], *([case.layers[0]] if case.rotor.mmf else [])]
        _require(
            all(layer.hermitian for layer in touching) and not case.layers[-1].conductivity,
            "stator.band",
            "B is unbounded at the band's edges, so a layer that touches them must be free of loss",
        )


def _skin(case: "Case") -> None:
    from .scales import decay_rates

    for index, layer in enumerate(case.layers):
        extent = 1.0 if case.coordinates.curved else layer.outer - case.edges[index]
        _require(
            decay_rates(case, index, layer.outer).fastest.max() * extent <= limits.SKIN_DEPTHS,
            f"layers.{layer.name}",
            f"its size in skin depths (or decay lengths) is past the limit of {limits.SKIN_DEPTHS:,}",
        )
