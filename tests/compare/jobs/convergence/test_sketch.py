"""The suite's maps, read back from their SVG."""

import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from eddybench.analytic import solve_exact
from eddybench.cases import load_case
from eddybench.compare.jobs.convergence.map_style import INK
from eddybench.compare.jobs.convergence.sketch import CURRENT_COLOURS, ERROR_COLOURS, sketched_maps
from eddybench.compare.jobs.suite.features import FEATURES
from eddybench.compare.measure.picture import Picture
from matplotlib.path import Path
from pytest import approx

CASE = load_case("suite-conductor")
TRIANGLES = 0.06 * np.array([[[-1, -1], [1, -1], [1, 1]], [[-1, -1], [1, 1], [-1, 1]]])
PICTURE = Picture("B", [TRIANGLES], np.array([0, 1]), np.ones(2), np.array([1e-2, 1e-9]))


def panels(case, picture=None, time=None):
    return ElementTree.fromstring(sketched_maps(case, picture, time).data).findall("{*}g")


def lines_in(panel, **style):
    """In metres, as the ticks at 0 and 0.05 tell. The colour bar is left out."""
    ticks = {(text.text, text.get("text-anchor")): text for text in panel.findall(".//{*}text")}
    origin, mark = (
        np.array([float(ticks[label, "middle"].get("x")), float(ticks[label, "end"].get("y"))])
        for label in ("0", "0.05")
    )
    paths = [path.get("d") for path in panel.findall(".//{*}path") if style.items() <= path.attrib.items()]
    steps = [np.array(re.findall(r"-?\d+", line), int) for line in re.findall(r"M[-\d ]+l[-\d ]+", "".join(paths))]
    return [0.05 * (each.reshape(-1, 2).cumsum(axis=0) - origin) / (mark - origin) for each in steps]


def test_cells_lie_at_their_places_in_the_colours_of_their_errors():
    *_, errors = panels(CASE, PICTURE)
    for triangle, colour in zip(TRIANGLES, (ERROR_COLOURS[-1], ERROR_COLOURS[0]), strict=True):
        (drawn,) = lines_in(errors, fill=colour)
        assert drawn == approx(triangle, abs=2e-4)


@pytest.mark.parametrize(("name", "time"), [("suite-conductor", None), ("suite-time", 0.004)])
def test_the_potential_is_constant_along_each_flux_line(name, time):
    exact = solve_exact(name)
    (panel,) = panels(exact.case, time=time)
    lines = lines_in(panel, stroke=INK)
    inside = [line[np.abs(np.hypot(*line.T) - 0.04) < 0.019] for line in lines]
    potentials = [(exact.at(time) if time else exact).fields(line).A[:, 2].real for line in inside if len(line)]
    assert len(potentials) >= 18
    assert max(map(np.ptp, potentials)) < 0.02 * np.ptp(np.concatenate(potentials))


def test_the_current_is_red_where_it_is_largest():
    angles = np.linspace(0, 2 * np.pi, 90)
    ring = 0.0497 * np.column_stack([np.cos(angles), np.sin(angles)])
    peak = ring[solve_exact(CASE).fields(ring).J[:, 2].real.argmax()]
    (panel,) = panels(CASE)
    for colour, point in ((CURRENT_COLOURS[-1], peak), (CURRENT_COLOURS[0], -peak)):
        assert any(Path(region).contains_point(point) for region in lines_in(panel, fill=colour))


@pytest.mark.parametrize("feature", FEATURES, ids=lambda feature: feature.name)
def test_each_case_of_the_suite_has_lines_and_currents(feature):
    (panel,) = panels(load_case(feature.case))
    strokes = {path.get("stroke") for path in panel.findall(".//{*}path")}
    assert INK in strokes
    assert strokes & {CURRENT_COLOURS[0], CURRENT_COLOURS[-1]}


@pytest.mark.parametrize("points", [TRIANGLES[0], TRIANGLES[0, :2], TRIANGLES[0, :1]], ids=["spread", "line", "one"])
def test_bare_points_without_any_error_are_dots(points):
    zeros = np.zeros(len(points), int)
    *_, errors = panels(
        CASE, replace(PICTURE, outlines=[points[:, None]], layers=zeros, field=zeros, error=1.0 * zeros)
    )
    (dots,) = [path.get("d") for path in errors.findall(".//{*}path") if path.get("stroke") == ERROR_COLOURS[0]]
    assert dots.count("h0") == len(points)
