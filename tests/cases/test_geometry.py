"""Each geometry's coordinates and local axes agree with one another."""

import numpy as np
import pytest
from eddybench.cases.geometry import GEOMETRIES, Local
from pytest import approx

pytestmark = pytest.mark.parametrize("geometry", GEOMETRIES.values(), ids=GEOMETRIES)

X1 = np.array([0.3, 1.1, 2.0])
X2 = np.array([-2.5, 0.4, 1.9])
STEP = 1e-6


def some_points(geometry):
    colatitude = np.array([0.2, 1.0, 2.7]) if geometry.meridian else np.full(3, np.pi / 2)
    return Local(X1, X2, colatitude)


def test_local_coordinates_read_back(geometry):
    at = some_points(geometry)
    assert np.array(geometry.local(geometry.points(at))) == approx(np.array(at))


def test_the_local_axes_follow_the_coordinates(geometry):
    at = some_points(geometry)
    points = geometry.points(at)
    e1 = (geometry.points(at._replace(x1=X1 + STEP)) - points) / STEP
    travel = (geometry.points(at._replace(x2=X2 + STEP)) - points) / STEP
    lever = geometry.lever(X1) * np.sin(at.colatitude)
    e2 = travel / lever[:, None]
    for unit, axis in zip(np.eye(3), (e1, e2, np.cross(e1, e2)), strict=True):
        local = np.outer(unit, np.ones(len(X1)))
        assert geometry.to_cartesian(local, at) == approx(axis.T, abs=10 * STEP)
        assert geometry.to_local(axis.T, at) == approx(local, abs=10 * STEP)


def test_the_depth_counts_levers(geometry):
    depth = geometry.depth(X1)
    assert geometry.x1_at(depth) == approx(X1)
    assert geometry.depth_from(X1[0], X1) == approx(depth - depth[0])
    assert geometry.depth_from(1.1, 1.1 + STEP) == approx(STEP / geometry.lever(1.1), rel=10 * STEP)
    assert np.diff(np.log(geometry.lever(X1))) == approx(geometry.lever_growth * np.diff(depth))
