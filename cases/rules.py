"""The rules between keys that make a case possible."""

import math

from . import limits
from .errors import require
from .models import model_of
from .records import Machine
from .scales import decay_rates

SYNCHRONOUS_WITHIN = 1e-6  # a typed synchronous speed has only so many digits


def check(case: Machine) -> None:
    for rule in (_dimensions, _stack, _gap, _stator, _rotor, _winding, model_of(case).check, _skin):
        rule(case)


def _dimensions(case: Machine) -> None:
    needed = case.coordinates.required_keys
    for key in ("wavenumber", "pole_pairs", "length", "model"):
        given = getattr(case, key) is not None
        require(key in needed or not given, key, f"does not apply to the geometry '{case.geometry}'")
    for key in needed:
        hint = " ('maxwell' for the full equations, 'latitude' for the one-component model)" * (key == "model")
        require(getattr(case, key) is not None, key, f"is required for the geometry '{case.geometry}'{hint}")
    if case.pole_pairs is not None:
        require(1 <= case.pole_pairs <= limits.POLE_PAIRS, "pole_pairs", f"must be 1 to {limits.POLE_PAIRS:,}")
    require(case.inner >= 0 or not case.coordinates.curved, "inner", "a radius must not be negative")


def _stack(case: Machine) -> None:
    require(case.layers, "layers", "at least the gap is required")
    require(len(case.layers) <= limits.LAYERS, "layers", f"{len(case.layers)} is past the limit of {limits.LAYERS}")
    names = [layer.name for layer in case.layers]
    for index, (layer, below) in enumerate(zip(case.layers, case.edges, strict=False)):
        key = f"layers.{layer.name}"
        require(layer.name.strip(), f"layers.{index}.name", "must not be empty")
        require(names.count(layer.name) == 1, f"{key}.name", "two layers have this name")
        require(
            layer.outer - below > 1e-9 * abs(below),
            f"{key}.outer",
            f"{layer.outer:g} must be greater than {below:g}, where it begins; layers run from the core outwards",
        )
        require(layer.permeability is None or layer.reluctivity is None, key, "has both permeability and reluctivity")
        require(
            layer.stationary or index == 0 or not case.layers[index - 1].stationary,
            f"{key}.stationary",
            "must be true, as the layer lies outside a stationary one",
        )


def _gap(case: Machine) -> None:
    gap = case.layers[case.gap]
    key, which = f"layers.{gap.name}", "the last layer, or the one before the stationary layers, is the gap"
    require(not gap.conductivity, f"{key}.conductivity", f"the gap must not conduct ({which})")
    require(not gap.belts, f"{key}.belts", f"the gap must not hold belts ({which}); add a stationary layer")
    require(
        gap.hermitian, f"{key}.{gap.tensor_key}", "the gap's tensor must be Hermitian, or the gap itself takes force"
    )
    require(case.gap or not case.solid, "layers", "there is no rotor: add a layer inside the gap, or set inner")


def _stator(case: Machine) -> None:
    stator = case.stator
    require("mmf" in stator.model_fields_set or case.wound, "stator.mmf", "is required, unless a layer has belts")
    orders = [harmonic.order for harmonic in stator.harmonics]
    key = "stator.harmonics"
    require(len(orders) <= limits.HARMONICS, key, f"{len(orders)} is past the limit of {limits.HARMONICS}")
    for order in orders:
        require(order != 0, key, "order 0 is no wave")
        require(order != 1, key, "order 1 is the fundamental: give it as stator.mmf")
        require(orders.count(order) == 1, key, f"order {order} is given twice")
        highest = abs(order) * (case.pole_pairs or 1)
        require(
            highest <= limits.POLE_PAIRS, key, f"order {order} is past the limit of {limits.POLE_PAIRS:,} pole pairs"
        )
    if case.exterior == "open":
        require(not any(case.stator_waves.values()), "stator.mmf", "needs an iron bore; an open exterior takes belts")


def _rotor(case: Machine) -> None:
    rotor = case.rotor
    for key in ("mmf", "sheet_conductance"):
        require(not (getattr(rotor, key) and case.solid), f"rotor.{key}", "lies on the core, so inner must be above 0")
    given = rotor.model_fields_set
    require("mmf" in given or not rotor.load_angle, "rotor.load_angle", "needs rotor.mmf")
    require("sheet_conductance" in given or not rotor.sheet_thickness, "rotor.sheet_thickness", "needs a conductance")
    require(not (rotor.sheet_thickness and case.wound), "rotor.sheet_thickness", "under belts, make the sheet a layer")
    if rotor.mmf and case.speed is not None:
        require(
            math.isclose(case.speed, case.synchronous_speed, rel_tol=SYNCHRONOUS_WITHIN),
            "speed",
            f"with rotor.mmf the speed is the synchronous one, {case.synchronous_speed:.10g}; leave it out",
        )


def _winding(case: Machine) -> None:
    for layer in case.layers:
        if not layer.belts:
            continue
        key, belts = f"layers.{layer.name}.belts", layer.belts
        require(len(belts) <= limits.BELTS, key, f"{len(belts)} is past the limit of {limits.BELTS}")
        require(layer.stationary, key, "belts belong to a layer with stationary = true")
        require(not layer.conductivity, key, "a winding is stranded, so its layer must not conduct")
        require(all(0.1 <= belt.width <= 360 for belt in belts), key, "a width is 0.1 to 360 electrical degrees")
        net = abs(sum(belt.phasor * belt.width for belt in belts))
        total = sum(abs(belt.phasor) * belt.width for belt in belts)
        require(net <= 1e-9 * total, key, "the currents must add up to zero; a return belt is missing")


def _skin(case: Machine) -> None:
    for index, layer in enumerate(case.layers):
        extent = 1.0 if case.coordinates.curved else layer.outer - case.edges[index]
        require(
            decay_rates(case, index, layer.outer).fastest.max() * extent <= limits.SKIN_DEPTHS,
            f"layers.{layer.name}",
            f"its size in skin depths (or decay lengths) is past the limit of {limits.SKIN_DEPTHS:,}",
        )
