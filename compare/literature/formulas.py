"""Sources that print a formula and no number: each formula is evaluated as printed, and set beside the solvers."""

from math import exp, sqrt
from typing import Any

import numpy as np

from ...analytic import energy_from_current, energy_from_flux, solve_transient
from ...cases import MU0, Case, load_case
from .figures import Printed, PublishedFigure, Section

# The relative accuracy of the numerical energy method, and so the tolerance of a formula.
ACCURACY = 1e-8

# The sign of the stator's image current in (13) of Kochubey et al.
PRINTED_SIGN = -1
RIGHT_SIGN = 1


def _evaluated(value: float) -> Printed:
    """The value of a printed formula."""
    return Printed(f"{value:.9g}", value, ACCURACY * abs(value))


def chapter_section() -> Section:
    """The worked examples of the chapter "Force and Torque", at one arbitrary point."""
    x = 0.5
    first = 0.7
    second = 0.2
    text = (
        f"The force in the three worked examples, at x = {x} with {first} in the first winding and {second} in the "
        "second; E = exp(2λ1 + 2λ2). The computed force comes from each example's characteristic, by the energy method."
    )
    figures = [
        _single_winding(first, x),
        *_coupled_windings(first, second, x),
        _saturating_windings(first, second, x),
    ]
    return Section('The chapter "Force and Torque"', text, figures)


def _single_winding(flux: float, x: float) -> PublishedFigure:
    """Example 1: one current as a function of its flux linkage λ."""

    def current(flux: Any, x: float) -> float:
        return (5 + 2 * x) * flux**2

    printed = -2 / 3 * flux**3
    computed = energy_from_current(current, flux, x).force
    return PublishedFigure("example-1-force", "(5.1-32): −(2/3) λ³", _evaluated(printed), computed)


def _coupled_windings(flux1: float, flux2: float, x: float) -> list[PublishedFigure]:
    """Example 2: two currents as functions of both flux linkages. The force is given as printed, and corrected."""

    def currents(flux: np.ndarray, x: float) -> tuple[float, float]:
        shared = (10 + 2 * x) * exp(2 * flux[0] + 2 * flux[1])
        return 5 * x * flux[0] + shared, 7 * flux[1] + shared

    shared_term = exp(2 * flux1 + 2 * flux2) - 1
    own_term = 5 / 2 * flux1**2
    printed = _evaluated(-shared_term + own_term)
    corrected = _evaluated(-shared_term - own_term)
    computed = energy_from_current(currents, (flux1, flux2), x).force
    misprint = "Misprint: (5.1-33) adds (5/2) λ1², which the slope of the chapter's own energy (5.1-27) subtracts."
    return [
        PublishedFigure("example-2-force", "(5.1-33): −(E − 1) + (5/2) λ1²", printed, computed, note=misprint),
        PublishedFigure("example-2-corrected", "(5.1-33) with its sign corrected", corrected, computed),
    ]


def _saturating_windings(i1: float, i2: float, x: float) -> PublishedFigure:
    """Example 3: two flux linkages as functions of both currents."""

    def fluxes(i: np.ndarray, x: float) -> tuple[float, float]:
        shared = sqrt(i[0] + i[1]) / (2 + x)
        return 2 * i[0] + shared, 5 * i[1] ** 0.4 + shared

    printed = -2 / 3 * (i1 + i2) ** 1.5 / (2 + x) ** 2
    computed = energy_from_flux(fluxes, (i1, i2), x).force
    quantity = "(5.1-67): −(2/3) (i1 + i2)^1.5 / (2 + x)²"
    return PublishedFigure("example-3-force", quantity, _evaluated(printed), computed)


def printed_time_constant(case: Case, image_sign: int = PRINTED_SIGN) -> float:
    """1 / Re a in (13) of Kochubey et al., in s, for a shell of radius R and conductance G in a bore of radius R0."""
    n = case.stator.degree or 0
    R = case.inner
    R0 = case.edges[-1]
    G = case.rotor.sheet_conductance
    image = image_sign * n / (2 * n + 1 - image_sign * n) * (R / R0) ** (2 * n + 1)
    return MU0 * G * R * (1 + image) / (n - (n + 1) * image)


def shell_section() -> Section:
    """The thin shell's time constant, as printed and as corrected."""
    case = load_case("sphere-thin-shell")
    standstill = ([0, 1], [0, 0])  # the time constant is the same at any speed
    computed = solve_transient(case, standstill, [0]).time_constants[0].seconds
    printed = _evaluated(printed_time_constant(case, PRINTED_SIGN))
    corrected = _evaluated(printed_time_constant(case, RIGHT_SIGN))
    misprint = (
        "Misprint: the stator's image current has the wrong sign, which puts 3n + 1 where n + 1 belongs and reverses "
        "the terms in (R/R0)^(2n+1). The printed time constant stays finite as the gap closes, and the true one does "
        "not. Their torque and loss inherit the error."
    )
    figures = [
        PublishedFigure("shell-time-constant", "time constant (s), from (13)", printed, computed, note=misprint),
        PublishedFigure("shell-time-constant-corrected", "the same, with the sign corrected", corrected, computed),
    ]
    return Section("Kochubey et al.", "A copper shell on an iron ball: the case sphere-thin-shell.", figures)
