"""The figures of Spałek's paper on linear, cylindrical and spherical converters."""

import math

from ...analytic import solve_exact
from ...analytic.layer import LayerSolutions
from ...analytic.waves import harmonic_waves
from ...cases import Case, load_case
from .figures import Printed, PublishedFigure, Section, printed_values, quotient

PERMEABILITIES = ((20, 10), (15, 15), (10, 20))  # (radial, tangential); the paper gives only their sum
SMALL_SLIPS = (0.002, 0.02)


def spalek_sections() -> list[Section]:
    printed = printed_values()
    return [_solid_rotor(printed), _anisotropy(printed), _carriage(printed), _sphere(printed), _small_slip()]


def slip_machine(model: str | None, permeability: tuple[int, int]) -> Case:
    """The machine of Fig. 6, or with a model of the sphere, that of Fig. 13."""
    rotor = {"outer": 0.05, "conductivity": 7e6, "permeability": list(permeability)}
    values = {"frequency": 50, "pole_pairs": 1, "inner": 0.02} | {f"layers.rotor.{k}": v for k, v in rotor.items()}
    if model is None:
        return load_case("cylinder-solid-rotor", values | {"length": 0.3, "stator.mmf": 500, "layers.gap.outer": 0.051})
    return load_case("sphere-maxwell", values | {"model": model, "stator.mmf": 1000, "layers.gap.outer": 0.052})


def at_slip(case: Case, slip: float) -> Case:
    return case.with_values({"speed": float((1 - slip) * case.synchronous_speed)})


def _figures(
    printed: dict[str, Printed], rows: list[tuple[str, str, float]], scale: float | None = None, note: str = ""
) -> list[PublishedFigure]:
    return [PublishedFigure(key, quantity, printed[key], value, scale, note) for key, quantity, value in rows]


def _solid_rotor(printed: dict[str, Printed]) -> Section:
    found = solve_exact("cylinder-solid-rotor").performance
    rows = [
        ("fig-5-torque", "torque (N·m)", found.force),
        ("fig-5-lorentz", "Lorentz part (N·m)", found.force_lorentz),
        ("fig-5-material", "material part (N·m)", found.force_material),
        ("fig-5-lorentz-share", "Lorentz / total", found.force_lorentz / found.force),
        ("fig-5-material-share", "material / total", found.force_material / found.force),
    ]
    text = "A solid rotor with an unsymmetric reluctivity: the case cylinder-solid-rotor."
    return Section("Spałek, Fig. 5", text, _figures(printed, rows))


def _anisotropy(printed: dict[str, Printed]) -> Section:
    found = {name: solve_exact(f"cylinder-anisotropy-{name}").performance for name in "abcdefg"}
    rows = [(f"table-5-{name}-torque", f"({name}) torque (N·m)", one.force) for name, one in found.items()]
    rows += [
        (f"table-5-{name}-material-share", f"({name}) material share (%)", 100 * one.force_material / one.force)
        for name, one in found.items()
    ]
    text = "Seven reluctivity tensors: the cases cylinder-anisotropy-a to g. Only (e) and (g) are not Hermitian."
    return Section("Spałek, Table 5", text, _figures(printed, rows))


def _carriage(printed: dict[str, Printed]) -> Section:
    solution = solve_exact("linear-carriage")
    found, wavelength = solution.performance, 2 * math.pi / solution.case.fundamental
    scale = 2 / wavelength
    note = (
        f"The computed forces are multiplied by 2 / {wavelength:.6g} = {scale:.6g}: the figure leaves out the 1/2 of "
        f"a time average, and counts one metre of track where eddybench counts a wavelength, {wavelength:.6g} m."
    )
    forces = [("fig-2-force", "force (N)", found.force), ("fig-2-lorentz", "Lorentz part (N)", found.force_lorentz)]
    shares = [
        ("fig-2-lorentz-share", "Lorentz / total", found.force_lorentz / found.force),
        ("fig-2-material-share", "material / total", found.force_material / found.force),
    ]
    text = "A linear motor: the case linear-carriage, which reads the figure's Θ = 2000 as the current sheet kΘ."
    return Section("Spałek, Fig. 2", text, _figures(printed, forces, scale, note) + _figures(printed, shares))


def _sphere(printed: dict[str, Printed]) -> Section:
    solution = solve_exact("sphere-latitude")
    case = solution.case
    order = LayerSolutions(case, 0, harmonic_waves(case, [1])).n[0]  # at the equator, q = m
    at = solution.fields([case.layers[0].outer, 0, 0])
    power = -0.5j * case.pulsation * at.A[2] * at.H[1].conjugate()  # per area, into the rotor
    ratio = quotient(printed["fig-12-reactive"], printed["fig-12-active"])
    why = "Torque and power are integrals over a band of latitudes, and the paper does not print the band."
    unknown = {
        "fig-11-torque": "torque (N·m)",
        "fig-12-active": "active power (W)",
        "fig-12-reactive": "reactive power (var)",
    }
    figures = [
        PublishedFigure("fig-9-order", "order of the Bessel functions", printed["fig-9-order"], float(order.real)),
        PublishedFigure("fig-12-ratio", "reactive / active power", ratio, float(power.imag / power.real)),
        *(PublishedFigure(key, quantity, printed[key], None, note=why) for key, quantity in unknown.items()),
    ]
    text = (
        "A spherical motor: the case sphere-latitude at its equator, where the latitude model has this paper's radial "
        "equation. The power is that through the rotor's surface."
    )
    return Section("Spałek, Figs. 9, 11 and 12", text, figures)


def _small_slip() -> Section:
    machines = [
        ("fig-6-claim", "Fig. 6, cylinder", None),
        ("fig-13-claim", "Fig. 13, latitude sphere", "latitude"),
        ("fig-13-claim-maxwell", "Fig. 13, maxwell sphere", "maxwell"),
    ]
    radial, *others = PERMEABILITIES
    text = (
        "The claim: at small slip, a rotor that is more permeable radially than tangentially gives the most torque. "
        f"The paper fixes only the sum of the two permeabilities. Computed here is the torque with {radial} over the "
        f"greater of those with {others[0]} and {others[1]}, at whichever of the slips {SMALL_SLIPS[0]} and "
        f"{SMALL_SLIPS[1]} makes it less. Fig. 13 is given the 50 Hz of Fig. 6, as it states no frequency."
    )
    figures = [
        PublishedFigure(key, f"{name}: torque ratio", Printed("> 1", 1.0, None), _advantage(model))
        for key, name, model in machines
    ]
    return Section("Spałek, Figs. 6 and 13", text, figures)


def _advantage(model: str | None) -> float:
    def ratio(slip: float) -> float:
        cases = (at_slip(slip_machine(model, permeability), slip) for permeability in PERMEABILITIES)
        radial, *others = (solve_exact(case).performance.force for case in cases)
        return radial / max(others)

    return min(map(ratio, SMALL_SLIPS))
