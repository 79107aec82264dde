"""Polynomials and quadrature on the reference triangle, square and tetrahedron."""

from functools import cache
from itertools import product

import numpy as np
from scipy.special import roots_jacobi
from skfem.quadrature import get_quadrature_tri

from ..readers.records import Shape

CORNERS = {"triangle": 3, "quadrilateral": 4, "tetrahedron": 4}


def powers_of(shape: Shape, degree: int) -> np.ndarray:
    """The exponents (terms, dimension) of the polynomials of a degree."""
    candidates = product(range(degree + 1), repeat=3 if shape == "tetrahedron" else 2)
    return np.array([power for power in candidates if shape == "quadrilateral" or sum(power) <= degree])


def powers_for(shape: Shape, nodes: int) -> np.ndarray:
    """Those of the polynomials that this many nodes determine."""
    if shape == "quadrilateral" and nodes == 8:
        return powers_of(shape, 2)[:-1]
    return next(powers for degree in range(nodes) if len(powers := powers_of(shape, degree)) >= nodes)


def monomials(powers: np.ndarray, points: np.ndarray) -> np.ndarray:
    """(1 + dimension, points, terms): values, then derivatives. They are centred, for the sake of conditioning."""
    x = 2 * points[:, None, :] - 0.8
    slopes = [
        2 * powers[:, axis] * np.prod(x ** np.maximum(powers - unit, 0), axis=-1)
        for axis, unit in enumerate(np.eye(x.shape[-1], dtype=int))
    ]
    return np.array([np.prod(x**powers, axis=-1), *slopes])


def interpolation(shape: Shape, nodes: np.ndarray, points: np.ndarray) -> np.ndarray:
    """(1 + dimension, points, nodes): from values at the nodes to values and derivatives at the points."""
    powers = powers_for(shape, len(nodes))
    return monomials(powers, points) @ np.linalg.inv(monomials(powers, nodes)[0])


def degree_present(shape: Shape, nodes: np.ndarray, values: np.ndarray, precision: float) -> int:
    """The least degree that holds the values (cells, nodes, components) within their rounding."""
    full, values = int(powers_for(shape, len(nodes)).max()), values[:: 1 + len(values) // 20_000]
    for degree in range(full):
        basis = np.linalg.qr(monomials(powers_of(shape, degree), nodes)[0])[0]
        if np.abs(values - basis @ (basis.T @ values)).max() <= (4 * precision + 1e-13) * np.abs(values).max():
            return degree
    return full


@cache
def quadrature(shape: Shape, degree: int) -> tuple[np.ndarray, np.ndarray]:
    """Points (n, dimension) and positive weights, exact to an even degree."""
    if shape == "triangle" and degree <= 10:
        points, weights = get_quadrature_tri(degree)
        return points.T, weights
    dimension, collapsed = 3 if shape == "tetrahedron" else 2, shape != "quadrilateral"
    rules = [roots_jacobi(degree // 2 + 1, axis * collapsed, 0) for axis in range(dimension)]
    points = np.array(list(product(*((x + 1) / 2 for x, *_ in rules))))
    weights = np.prod(
        list(product(*(w / 2 ** (1 + axis * collapsed) for axis, (_, w, *_) in enumerate(rules)))), axis=1
    )
    for axis in range(1, dimension) if collapsed else ():
        points[:, :axis] *= 1 - points[:, axis, None]
    return points, weights
