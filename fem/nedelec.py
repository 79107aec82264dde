"""Nédélec elements of orders 1 and 2: scikit-fem's on triangles, and ones on squares that join up with those.

On squares scikit-fem has only the lowest order, and its functions do not all run the way that its triangles' do.
"""

from functools import cache

import numpy as np
import skfem
from numpy.polynomial import polynomial
from skfem.element import ElementHcurl
from skfem.refdom import RefQuad, RefTri

from ..meshes.lagrange import Shape

_TRIANGLES = {1: skfem.ElementTriN1, 2: skfem.ElementTriN2}

# Polynomials on [0, 1], by their coefficients
_FALLING = np.array([1.0, -1.0])
_RISING = np.array([0.0, 1.0])
_BUBBLE = np.array([0.0, 4.0, -4.0])


@cache
def nedelec(shape: Shape, order: int) -> type[ElementHcurl]:
    return _TRIANGLES[order] if shape is RefTri else _on_square(order)


def _traces(order: int, backwards: bool) -> list[np.ndarray]:
    """The tangential part of each of the triangle's functions on an edge, as a polynomial along an axis.

    If the edge runs `backwards` along the axis, the part changes its sign too.
    """
    s = np.linspace(0, 1, order + 1)
    on_first_edge = np.array([s, 0 * s])
    values = [_TRIANGLES[order]().lbasis(on_first_edge, index)[0][0] for index in range(order)]
    if backwards:
        return [polynomial.polyfit(1 - s, -value, order - 1) for value in values]
    return [polynomial.polyfit(s, value, order - 1) for value in values]


def _on_square(order: int) -> type[ElementHcurl]:
    """Each function points along one axis, and is a trace along that axis times a polynomial across it."""
    sides = [(0, _FALLING, False), (1, _RISING, False), (0, _RISING, True), (1, _FALLING, False)]  # as RefQuad.facets
    inside = [(0, _BUBBLE, False), (1, _BUBBLE, False)] if order == 2 else []
    functions = [
        (axis, trace, across) for axis, across, backwards in sides + inside for trace in _traces(order, backwards)
    ]

    class ElementQuadNedelec(ElementHcurl):
        facet_dofs = order
        interior_dofs = len(inside) * order
        maxdeg = 2 * order
        dofnames = ["u^t"] * facet_dofs + ["u"] * interior_dofs
        doflocs = np.full((len(functions), 2), np.nan)
        refdom = RefQuad

        def lbasis(self, X: np.ndarray, i: int) -> tuple[np.ndarray, np.ndarray]:  # type: ignore
            axis, trace, across = functions[i]
            along = polynomial.polyval(X[axis], trace)
            value = np.zeros(X.shape)
            value[axis] = along * polynomial.polyval(X[1 - axis], across)
            slope = along * polynomial.polyval(X[1 - axis], polynomial.polyder(across))
            return value, slope if axis else -slope

    return ElementQuadNedelec
