"""scikit-fem's elements, by order and by the shape of the cell."""

import numpy as np
import skfem
from numpy.polynomial import Polynomial
from skfem.element import ElementH1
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


def shape_functions(element: Element, reference: np.ndarray) -> np.ndarray:
    """The basis on the reference cell, (3, functions, points): (φ, ∂φ/∂ξ, ∂φ/∂η), or (Uξ, Uη, curl U)."""
    instance = element()
    functions = (instance.lbasis(reference, index) for index in range(nodes_of(element).shape[1]))  # type: ignore
    return np.stack([np.vstack(function) for function in functions], axis=1)
