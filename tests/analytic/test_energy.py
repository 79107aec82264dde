"""The energy method."""

import math

import numpy as np
import pytest
from eddybench.analytic import energy_from_current, energy_from_flux
from eddybench.cases import InputError


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


@pytest.mark.parametrize(("flux", "x"), [(2, 1), (0.3, 0), (-4, -2.4)])
def test_one_saturating_winding(flux, x):
    field = energy_from_current(lambda flux, x: (5 + 2 * x) * flux**2, flux, x)
    energy = (5 + 2 * x) * flux**3 / 3
    assert field.energy == close(energy)
    assert field.coenergy == close(2 * energy)
    assert field.force == close(-2 / 3 * flux**3)


@pytest.mark.parametrize(("a", "b", "x"), [(0.3, 0.5, 1), (2, -1, 0), (0, 0.4, 3), (4, 5, 0.1)])
def test_two_windings_with_an_exponential(a, b, x):
    def current(flux, x):
        shared = (10 + 2 * x) * math.exp(2 * flux[0] + 2 * flux[1])
        return 5 * x * flux[0] + shared, 7 * flux[1] + shared

    field = energy_from_current(current, [a, b], x)
    rise = math.expm1(2 * a + 2 * b)
    assert field.force == close(-2.5 * a**2 - rise)
    assert field.energy == close(2.5 * x * a**2 + 3.5 * b**2 + (5 + x) * rise)


@pytest.mark.parametrize(("a", "b", "x"), [(1, 2, 0.5), (3, 0, 0), (0, 1e-3, -1.99), (-1, 1.1, 1), (200, 50, 8)])
def test_two_windings_with_roots_at_the_origin(a, b, x):
    def flux(i, x):
        shared = math.sqrt(i[0] + i[1]) / (2 + x)
        return 2 * i[0] + shared, 5 * i[1] ** 0.4 + shared

    field = energy_from_flux(flux, [a, b], x)
    assert field.force == close(-2 / 3 * (a + b) ** 1.5 / (2 + x) ** 2)
    assert field.coenergy == close(a**2 + 5 * b**1.4 / 1.4 + 2 / 3 * (a + b) ** 1.5 / (2 + x))


KNEES = np.linspace(0, 4, 9)  # of a curve that is given as a table
# W_c = x·F(i/x), with F the area under the curve, so the force at i = 3 and x = 1 is F(3) − 3 F′(3).
TABLE_FORCE = np.trapezoid(np.tanh(KNEES[:7]), KNEES[:7]) - 3 * math.tanh(3)


@pytest.mark.parametrize(
    ("flux", "i", "x", "force"),
    [
        (lambda i, x: 1e-6 * i / x, 3, 2e-6, -4.5e-6 / 4e-12),
        (lambda i, x: i / (1e-4 + x), 1, 0, -0.5e8),
        (lambda i, x: i * (2 + math.cos(50 * x)), 2, 100, -100 * math.sin(5000)),
        (lambda i, x: i * math.exp(-((x / 1e-3) ** 2)), 1, 1e-3, -1e3 / math.e),
        (lambda i, x: i * math.sqrt(x), 2, 1e-4, 100),
        (lambda i, x: i * (1 + abs(x - 1)), 2, 1.001, 2),
        (lambda i, x: i * (1 + x / 1e4), 2, 0, 2e-4),
        (lambda i, x: x * math.tanh(1e4 * i), 1, 2, 1 - math.log(2) / 1e4),
        (lambda i, x: min(i / x, 1.5), 4, 2, -(1.5**2) / 2),
        (lambda i, x: np.interp(i / x, KNEES, np.tanh(KNEES)), 3, 1, TABLE_FORCE),
    ],
)
def test_poles_kinks_and_unknown_scales(flux, i, x, force):
    assert energy_from_flux(flux, i, x).force == close(force, 1e-8)


def test_a_noisy_characteristic_gives_what_digits_it_has():
    field = energy_from_flux(lambda i, x: round(math.atan(i) / x, 10), 1, 2)
    area_under_atan = math.pi / 4 - math.log(2) / 2
    assert field.force == close(-area_under_atan / 4, 1e-6)


def test_both_descriptions_of_a_system_agree():
    rng = np.random.default_rng(1)
    fixed, moving = (root @ root.T + np.eye(4) for root in rng.normal(size=(2, 4, 4)))
    i = rng.normal(size=4)

    def flux(i, x):
        return (fixed + x**2 * moving) @ i

    def current(flux, x):
        return np.linalg.solve(fixed + x**2 * moving, flux)

    by_flux = energy_from_flux(flux, i, 0.7)
    by_current = energy_from_current(current, by_flux.flux_linkages, 0.7)
    assert by_flux.force == close(0.7 * i @ moving @ i)
    assert by_current[:3] == close(by_flux[:3])


def test_cross_saturation_with_a_knee_is_reciprocal():
    field = energy_from_flux(lambda i, x: min(np.hypot(*i) / x, 1.5) * i / np.hypot(*i), [3, -4], 2)
    assert field.force == close(-(1.5**2) / 2, 1e-8)


@pytest.mark.parametrize(
    ("flux", "i", "x", "where"),
    [
        (lambda i, x: [i[0], i[1] + 2 * i[2], i[2] + 3 * i[1]], [1, 1, 1], 0, "2 and 3.*x = 0, ∂λ2/∂i3 = 2 but.* = 3"),
        (lambda i, x: [i[0] + i[1], i[1] + 1.000001 * i[0]], [1, 0], 0, "1 and 2"),
        (lambda i, x: [i[0] + x * i[1], i[1]], [1, 2], 0, "1 and 2"),
        (lambda i, x: [i[0] + (i[0] - i[1]) ** 2, i[1]], [1, 1], 0, "1 and 2"),
        (lambda i, x: [i[0] + min(i[1], 0.1), i[1]], [1, 1], 0, r"around i = \(0\.[01]"),
    ],
)
def test_a_system_that_is_not_reciprocal_is_refused(flux, i, x, where):
    with pytest.raises(InputError, match=f"not reciprocal.*{where}"):
        energy_from_flux(flux, i, x)


@pytest.mark.parametrize(
    ("current", "flux", "x", "cause"),
    [
        (lambda f, x: [f[0] + f[1], f[1]], [1, 2], 0, "∂i1/∂λ2"),
        (lambda f, x: f[0], [1, 2], 0, "each of 2 windings"),
        (lambda f, x: f**0.5, -1, 0, r"not finite and real at λ = \(-1\)"),
        (lambda f, x: f / x, 1, 0, "fails at"),
        (lambda f, x: f * math.sqrt(x), 1, 0, "fails at.*x = -"),
        (lambda f, x: 1 / f, 1, 0, "does not converge"),
        (lambda f, x: f if f[0] == f[1] else f * math.nan, [1, 1], 0, "cannot be checked"),
        (lambda f, x: f, [], 0, "one for each winding"),
        (lambda f, x: f, 1, math.inf, "position"),
    ],
)
def test_bad_systems_are_refused(current, flux, x, cause):
    with pytest.raises(InputError, match=cause):
        energy_from_current(current, flux, x)
