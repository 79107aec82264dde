"""scikit-fem's elements, by order and by the shape of the cell."""

from functools import cache

import numpy as np
import skfem
from numpy.polynomial import Legendre, Polynomial
from skfem.element import ElementH1, ElementHcurl
from skfem.refdom import RefQuad

Element = type[skfem.Element]


def _tensor_product(order: int) -> Element:
    """Lagrange on a square. scikit-fem's own quadrilaterals above order 2 are hierarchical, and fit no triangle."""
    nodes = np.linspace(0, 1, order + 1)
    factors = [Polynomial.fromroots(np.delete(nodes, k), domain=[0, 1]) for k in range(order + 1)]
    factors = [factor / factor(node) for factor, node in zip(factors, nodes, strict=True)]

    class ElementQuadLagrange(ElementH1):
        refdom = RefQuad
        doflocs = np.array([(x, y) for x in nodes for y in nodes])

        def lbasis(self, X: np.ndarray, i: int) -> tuple[np.ndarray, np.ndarray]:  # type: ignore
            f, g = factors[i // (order + 1)], factors[i % (order + 1)]
            return f(X[0]) * g(X[1]), np.array([f.deriv()(X[0]) * g(X[1]), f(X[0]) * g.deriv()(X[1])])

    return ElementQuadLagrange


TRIANGLES: dict[int, Element] = {
    1: skfem.ElementTriP1,
    2: skfem.ElementTriP2,
    3: skfem.ElementTriP3,
    4: skfem.ElementTriP4,
}
SQUARES: dict[int, Element] = {
    1: skfem.ElementQuad1,
    2: skfem.ElementQuad2,
    3: _tensor_product(3),
    4: _tensor_product(4),
}
NEDELEC: dict[int, Element] = {1: skfem.ElementTriN1, 2: skfem.ElementTriN2}


def nodes_of(element: Element) -> np.ndarray:
    """(2, functions) in the reference cell."""
    return element.doflocs.T  # type: ignore


@cache
def geometry_nodes(order: int, square: bool) -> tuple[np.ndarray, np.ndarray]:
    """Where a cell meets the true curves, and the matrix from points there to the element's own nodes.

    They are Lobatto's points. At even spacing the error in a curve would not average out, and would hold the force to
    rate 4 at order 3.
    """
    element = (SQUARES if square else TRIANGLES)[order]
    lobatto = (np.array([-1, *np.sort(Legendre.basis(order).deriv().roots()), 1]) + 1) / 2
    i, j = np.rint(order * nodes_of(element)).astype(int)
    points = np.array([lobatto[i], lobatto[j]])
    if not square:
        points += (1 - lobatto[i] - lobatto[j] - lobatto[order - i - j]) / 3 * (points > 0)
    return points, np.linalg.inv(shape_functions(element, points)[0])


def shape_functions(element: Element, reference: np.ndarray) -> np.ndarray:
    """The basis on the reference cell, (3, functions, points): (φ, ∂φ/∂ξ, ∂φ/∂η), or (Uξ, Uη, curl U)."""
    instance = element()
    functions = (instance.lbasis(reference, index) for index in range(nodes_of(element).shape[1]))  # type: ignore
    return np.stack([np.vstack(function) for function in functions], axis=1)


@cache
def on_square(element: Element) -> Element:
    """The element on a square that joins up with this one on triangles."""
    order = next(order for family in (TRIANGLES, NEDELEC) for order, member in family.items() if member is element)
    return _nedelec_square(order) if issubclass(element, ElementHcurl) else SQUARES[order]


def _nedelec_square(order: int) -> Element:
    """Functions along ξ on η = 0 and η = 1, then along η on ξ = 0 and ξ = 1, then inside. Each has the tangential
    part of the triangle's function. scikit-fem has only the lowest order on squares."""
    along = np.linspace(0, 1, order + 1)
    on_first_edge = shape_functions(NEDELEC[order], np.array([along, 0 * along]))[0, :order]
    traces = [Polynomial.fit(along, trace, order - 1) for trace in on_first_edge]
    x = Polynomial([0, 1])
    sides = [(0, 1 - x), (0, x), (1, 1 - x), (1, x)] + [(0, 4 * x * (1 - x)), (1, 4 * x * (1 - x))] * (order - 1)
    functions = [(axis, trace, across) for axis, across in sides for trace in traces]

    class ElementQuadNedelec(ElementHcurl):
        refdom = RefQuad
        doflocs = np.full((len(functions), 2), np.nan)

        def lbasis(self, X: np.ndarray, i: int) -> tuple[np.ndarray, np.ndarray]:  # type: ignore
            axis, trace, across = functions[i]
            U = np.outer(np.eye(2)[axis], trace(X[axis]) * across(X[1 - axis]))
            return U, (2 * axis - 1) * trace(X[axis]) * across.deriv()(X[1 - axis])

    return ElementQuadNedelec
