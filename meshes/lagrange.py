"""Lagrange elements of orders 1 to 4. They shape the cells, and `fem` solves with them.

The triangles, and the quadrilaterals up to order 2, are scikit-fem's. Its quadrilaterals above that are hierarchical
and fit no triangle, so those are defined here.
"""

from functools import cache, lru_cache

import numpy as np
import skfem
from numpy.polynomial import polynomial
from skfem.element import ElementH1
from skfem.refdom import Refdom, RefLine, RefQuad, RefTri

Shape = type[Refdom]

ORDERS = (1, 2, 3, 4)


@cache
def lagrange(shape: Shape, order: int) -> type[ElementH1]:
    """The element on the reference line, triangle or square."""
    from_library = {
        RefLine: (skfem.ElementLineP1, skfem.ElementLineP2),
        RefTri: (skfem.ElementTriP1, skfem.ElementTriP2, skfem.ElementTriP3, skfem.ElementTriP4),
        RefQuad: (skfem.ElementQuad1, skfem.ElementQuad2),
    }[shape]
    if order <= len(from_library):
        return from_library[order - 1]
    return _tensor_product(shape, order)


def nodes_of(element: type[ElementH1]) -> np.ndarray:
    """The nodes in the reference cell, (dimension, nodes)."""
    return element.doflocs.T  # type: ignore


def shape_functions(element: type[ElementH1], reference: np.ndarray) -> np.ndarray:
    """The value of each function at points (2, n) of the reference cell, as (functions, n)."""
    instance = element()
    count = nodes_of(element).shape[1]
    return np.array([instance.lbasis(reference, index)[0] for index in range(count)])


def _lattice(shape: Shape, order: int) -> np.ndarray:
    """Whole-number nodes (nodes, dimension) in scikit-fem's order: the corners, along each side, and then inside."""
    steps = range(1, order)
    if shape is RefLine:
        return np.array([0, order, *steps])[:, None]
    corners = RefQuad.p.T.astype(int)
    sides = corners[np.asarray(RefQuad.facets)]
    on_sides = [(order - step) * start + step * end for start, end in sides for step in steps]
    inside = [(i, j) for j in steps for i in steps]
    return np.array([*order * corners, *on_sides, *inside])


@lru_cache(16)
def _on_line(order: int, points: bytes, shape: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
    """Lagrange's polynomials on [0, 1] and their slopes, each (order + 1, *shape).

    scikit-fem asks for the same points once for every function, hence the cache.
    """
    # The polynomials are in 2ξ − 1, which keeps their coefficients small.
    coefficients = np.linalg.inv(polynomial.polyvander(np.linspace(-1, 1, order + 1), order))
    x = 2 * np.frombuffer(points).reshape(shape) - 1
    return polynomial.polyval(x, coefficients), polynomial.polyval(x, 2 * polynomial.polyder(coefficients))


def _tensor_product(shape: Shape, order: int) -> type[ElementH1]:
    """Products of Lagrange's polynomials in each coordinate, on a line or a square."""
    lattice = _lattice(shape, order)
    dimension = lattice.shape[1]
    axes = np.arange(dimension)

    class ElementLagrange(ElementH1):
        nodal_dofs = 1
        facet_dofs = (order - 1) * (dimension - 1)
        interior_dofs = (order - 1) ** dimension
        maxdeg = order * dimension
        dofnames = ["u"] * (nodal_dofs + facet_dofs + interior_dofs)
        doflocs = lattice / order
        refdom = shape

        def lbasis(self, X: np.ndarray, i: int) -> tuple[np.ndarray, np.ndarray]:  # type: ignore
            values, slopes = _on_line(order, np.asarray(X, float).tobytes(), X.shape)
            f = values[lattice[i], axes]
            df = slopes[lattice[i], axes]
            if dimension == 1:
                return f[0], df
            return f[0] * f[1], np.array([df[0] * f[1], f[0] * df[1]])

    return ElementLagrange
