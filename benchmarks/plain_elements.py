"""Lagrange cells of orders 1 and 2, with their nodes in VTK's order, and rules to integrate over them."""

from functools import cache
from typing import NamedTuple

import numpy as np

TRIANGLE = [(0, 0), (1, 0), (0, 1), (0.5, 0), (0.5, 0.5), (0, 0.5)]
QUADRILATERAL = [(0, 0), (1, 0), (1, 1), (0, 1), (0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5), (0.5, 0.5)]


class Rule(NamedTuple):
    points: np.ndarray  # (points, 2) in the reference cell, or (points,) along an edge
    weights: np.ndarray  # (points,)


class Element(NamedTuple):
    corners: int
    order: int

    @property
    def nodes(self):
        """(nodes, 2) in the reference cell."""
        nodes = np.array(TRIANGLE if self.corners == 3 else QUADRILATERAL, float)
        return nodes[: self.corners] if self.order == 1 else nodes

    @property
    def centre(self):
        """(1, 2) in the reference cell."""
        return self.nodes.mean(axis=0, keepdims=True)

    @property
    def edges(self):
        """The two corners of each edge, anticlockwise."""
        first = np.arange(self.corners)
        return np.column_stack([first, np.roll(first, -1)])

    @property
    def rule(self):
        """A rule that is exact for the mass matrix of a straight cell."""
        if self.corners == 3:
            return THREE_POINTS if self.order == 1 else SEVEN_POINTS
        line = gauss(self.order + 1)
        points = np.stack(np.meshgrid(line.points, line.points), axis=-1)
        return Rule(points.reshape(-1, 2), np.outer(line.weights, line.weights).ravel())

    def shapes(self, at):
        """The shape functions (..., nodes) and their gradients (..., 2, nodes) at reference points (..., 2)."""
        i, j, coefficients = _monomials(self)
        x = at[..., :1]
        y = at[..., 1:]
        d_dx = i * x ** np.maximum(i - 1, 0) * y**j
        d_dy = j * x**i * y ** np.maximum(j - 1, 0)
        return (x**i * y**j) @ coefficients, np.stack([d_dx, d_dy], axis=-2) @ coefficients


@cache
def _monomials(element):
    """The powers of the monomials x^i y^j, and each shape function's coefficients in them."""
    i, j = np.rint(element.order * element.nodes).astype(int).T
    x, y = element.nodes.T
    return i, j, np.linalg.inv(x[:, None] ** i * y[:, None] ** j)


def gauss(count):
    """Gauss's rule on (0, 1)."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return Rule((points + 1) / 2, weights / 2)


def _orbit(a):
    return [(a, a), (1 - 2 * a, a), (a, 1 - 2 * a)]


ONE_POINT = Rule(np.full((1, 2), 1 / 3), np.array([0.5]))
THREE_POINTS = Rule(np.array(_orbit(1 / 6)), np.full(3, 1 / 6))

# Radon's rule, of degree 5
SEVEN_POINTS = Rule(
    np.array([(1 / 3, 1 / 3), *_orbit((6 - 15**0.5) / 21), *_orbit((6 + 15**0.5) / 21)]),
    np.repeat([270, 155 - 15**0.5, 155 + 15**0.5], [1, 3, 3]) / 2400,
)

# Gauss's three points on each half of an edge, so that it also serves the boxes of a finite-volume scheme
EDGE_RULE = Rule(np.append(gauss(3).points, 1 + gauss(3).points) / 2, np.tile(gauss(3).weights, 2) / 2)
