"""Sources that print a formula and no number: each formula is evaluated as printed, and set beside the solvers."""

from math import exp, sqrt

import numpy as np

from ...analytic import energy_from_current, energy_from_flux, solve_transient
from ...cases import MU0, Case, load_case
from .figures import Printed, PublishedFigure, Section

ACCURACY = 1e-8  # relative; that of the numerical energy method


def _evaluated(value: float) -> Printed:
    return Printed(f"{value:.9g}", value, ACCURACY * abs(value))


def _coupled_currents(flux: np.ndarray, x: float) -> tuple[float, float]:
    shared = (10 + 2 * x) * exp(2 * flux[0] + 2 * flux[1])
    return 5 * x * flux[0] + shared, 7 * flux[1] + shared


def _saturating_fluxes(i: np.ndarray, x: float) -> tuple[float, float]:
    shared = sqrt(i[0] + i[1]) / (2 + x)
    return 2 * i[0] + shared, 5 * i[1] ** 0.4 + shared


def chapter_section() -> Section:
    x, (a, b) = 0.5, (0.7, 0.2)
    single = energy_from_current(lambda flux, x: (5 + 2 * x) * flux**2, a, x).force
    coupled = energy_from_current(_coupled_currents, (a, b), x).force
    saturating = energy_from_flux(_saturating_fluxes, (a, b), x).force
    shared, own = exp(2 * a + 2 * b) - 1, 5 / 2 * a**2
    misprint = "Misprint: (5.1-33) adds (5/2) λ1², which the slope of the chapter's own energy (5.1-27) subtracts."
    rows = [
        ("example-1-force", "(5.1-32): −(2/3) λ³", -2 / 3 * a**3, single, ""),
        ("example-2-force", "(5.1-33): −(E − 1) + (5/2) λ1²", -shared + own, coupled, misprint),
        ("example-2-corrected", "(5.1-33) with its sign corrected", -shared - own, coupled, ""),
        (
            "example-3-force",
            "(5.1-67): −(2/3) (i1 + i2)^1.5 / (2 + x)²",
            -2 / 3 * (a + b) ** 1.5 / (2 + x) ** 2,
            saturating,
            "",
        ),
    ]
    text = (
        f"The force in the three worked examples, at x = {x} with {a} in the first winding and {b} in the second; "
        "E = exp(2λ1 + 2λ2). The computed force comes from each example's characteristic, by the energy method."
    )
    figures = [
        PublishedFigure(key, name, _evaluated(value), found, note=note) for key, name, value, found, note in rows
    ]
    return Section('The chapter "Force and Torque"', text, figures)


def printed_time_constant(case: Case, image_sign: int = -1) -> float:
    """1 / Re a in (13) of Kochubey et al. They print the stator's image current with the sign −1; it should be +1."""
    n, R = case.stator.degree or 0, case.inner
    image = image_sign * n / (2 * n + 1 - image_sign * n) * (R / case.edges[-1]) ** (2 * n + 1)
    return MU0 * case.rotor.sheet_conductance * R * (1 + image) / (n - (n + 1) * image)


def shell_section() -> Section:
    case = load_case("sphere-thin-shell")
    found = solve_transient(case, ([0, 1], [0, 0]), [0]).time_constants[0].seconds
    misprint = (
        "Misprint: the stator's image current has the wrong sign, which puts 3n + 1 where n + 1 belongs and reverses "
        "the terms in (R/R0)^(2n+1). The printed time constant stays finite as the gap closes, and the true one does "
        "not. Their torque and loss inherit the error."
    )
    as_printed, corrected = (_evaluated(printed_time_constant(case, sign)) for sign in (-1, 1))
    figures = [
        PublishedFigure("shell-time-constant", "time constant (s), from (13)", as_printed, found, note=misprint),
        PublishedFigure("shell-time-constant-corrected", "the same, with the sign corrected", corrected, found),
    ]
    return Section("Kochubey et al.", "A copper shell on an iron ball: the case sphere-thin-shell.", figures)
