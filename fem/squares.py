"""A quadrilateral's unknowns, taken over from the numbering of its two triangles."""

import numpy as np
from skfem.assembly import Dofs

from ..meshes import Mesh
from .elements import SQUARES, TRIANGLES, nodes_of


def lagrange_dofs(mesh: Mesh, order: int, of_triangles: np.ndarray) -> np.ndarray:
    """It has exactly the nodes of the two."""
    pairs = mesh.quadrilaterals
    lattice = np.zeros((pairs.halves.shape[1], order + 1, order + 1), of_triangles.dtype)
    origin, (x1, _), (_, along) = mesh.vertices[:, pairs.corners, None].swapaxes(0, 1)
    for half in pairs.halves:
        place = (mesh.unfolded(nodes_of(TRIANGLES[order]), mesh.cells[:, half]) - origin) / ([x1, along] - origin)
        i, j = np.rint(order * place).astype(int)
        lattice[np.arange(len(half))[:, None], i, j] = of_triangles[half]
    i, j = np.rint(order * nodes_of(SQUARES[order])).astype(int)
    return lattice[:, i, j]


def nedelec_dofs(mesh: Mesh, numbering: Dofs) -> tuple[np.ndarray, np.ndarray]:
    """Those of its four sides and of the triangles' insides, with their signs.

    A triangle's edge runs from the lower vertex number to the higher. On a side that runs the other way, the functions
    change sign and order.
    """
    pairs, facets, count = mesh.quadrilaterals, np.asarray(mesh.topology.facets, np.int64), mesh.vertices.shape[1]
    on_facets, inside = np.asarray(numbering.facet_dofs), np.asarray(numbering.interior_dofs)
    origin, across, along = pairs.corners.astype(np.int64)
    both = mesh.cells[:, pairs.halves].reshape(6, -1)
    opposite = np.where((both[:, None] == pairs.corners).any(axis=1), -1, both).max(axis=0, initial=-1)
    keys = facets.min(axis=0) * count + facets.max(axis=0)
    by_key, dofs, signs = np.argsort(keys), [], []
    for start, end in ((origin, across), (along, opposite), (origin, along), (across, opposite)):
        key = np.minimum(start, end) * count + np.maximum(start, end)
        on_side = on_facets[:, by_key[np.searchsorted(keys, key, sorter=by_key)]]
        dofs += list(np.where(start < end, on_side, on_side[::-1]))
        signs += [np.sign(end - start)] * len(on_side)
    dofs += [row for half in pairs.halves for row in inside[:, half]]
    signs += [np.ones(len(origin))] * (len(dofs) - len(signs))
    return np.transpose(dofs), np.transpose(signs)
