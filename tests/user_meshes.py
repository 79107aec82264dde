"""Meshes as a user would make them with gmsh, with none of eddybench's own meshing."""

import signal
from contextlib import contextmanager
from itertools import pairwise

import numpy as np
from eddybench.meshes.drawing import why_unavailable
from optional import require

RESET_BY_GMSH = [getattr(signal, name) for name in ("SIGPIPE", "SIGHUP", "SIGINT", "SIGTERM") if hasattr(signal, name)]


@contextmanager
def gmsh_session():
    require(not why_unavailable(), "gmsh")
    import gmsh

    handlers = {number: signal.getsignal(number) for number in RESET_BY_GMSH}
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        for number, handler in handlers.items():
            signal.signal(number, handler or signal.SIG_DFL)
        gmsh.option.setNumber("General.Terminal", 0)
        yield gmsh
    finally:
        gmsh.finalize()


def user_mesh(case, size, order=1, cells="triangles", start=0.3, span=2 * np.pi, refinements=0):
    """Points, and a list of arrays of cells in VTK's order.

    `cells` is "triangles", "quadrilaterals", "serendipity" or "mixed". `start` and `span` are angles, or on a linear
    machine lengths. A sphere's mesh is its half-plane.
    """
    if case.geometry == "sphere":
        start = -np.pi / 2
        span = np.pi
    with gmsh_session() as gmsh:
        surfaces, sides = _draw(gmsh.model.geo, case, start, span)
        if case.geometry != "sphere":
            for first, last in sides:
                gmsh.model.mesh.setPeriodic(1, [last], [first], _shift(case, span))
        for surface in {"triangles": [], "mixed": surfaces[::2]}.get(cells, surfaces):
            gmsh.model.mesh.setRecombine(2, surface)
        gmsh.option.setNumber("Mesh.MeshSizeMax", size)
        gmsh.option.setNumber("Mesh.SecondOrderIncomplete", cells == "serendipity")
        gmsh.model.mesh.generate(2)
        for _ in range(refinements):
            gmsh.model.mesh.refine()
        gmsh.model.mesh.setOrder(order)

        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        points = np.zeros((int(tags.max()) + 1, 3))
        points[tags] = coordinates.reshape(-1, 3)
        kinds, _, nodes = gmsh.model.mesh.getElements(2)
        return points, [_in_vtk_order(gmsh, kind, numbers) for kind, numbers in zip(kinds, nodes, strict=True)]


def _draw(geo, case, start, span):
    """Each layer as three surfaces. A whole turn has two lines on its seam, and so two copies of the points there."""
    linear = case.geometry == "linear"
    places = np.linspace(start, start + span, 4)
    centre = geo.addPoint(0, 0, 0)

    def point(x1, x2):
        if linear:
            return geo.addPoint(x1, x2, 0)
        return geo.addPoint(x1 * np.cos(x2), x1 * np.sin(x2), 0) if x1 else centre

    def along(a, b):
        if a == b:
            return None
        return geo.addLine(a, b) if linear else geo.addCircleArc(a, centre, b)

    points = [[point(x1, x2) for x2 in places] for x1 in case.edges]
    arcs = [[along(a, b) for a, b in pairwise(row)] for row in points]
    rays = [[geo.addLine(a, b) for a, b in zip(inner, outer, strict=True)] for inner, outer in pairwise(points)]
    surfaces = []
    for layer, lines in enumerate(rays):
        for piece in range(3):
            inner = [-arcs[layer][piece]] if arcs[layer][piece] else []
            loop = geo.addCurveLoop([lines[piece], arcs[layer + 1][piece], -lines[piece + 1], *inner])
            surfaces.append(geo.addPlaneSurface([loop]))
    geo.synchronize()
    return surfaces, [(lines[0], lines[-1]) for lines in rays]


def _shift(case, span):
    matrix = np.eye(4)
    if case.geometry == "linear":
        matrix[1, 3] = span
    else:
        matrix[:2, :2] = [[np.cos(span), -np.sin(span)], [np.sin(span), np.cos(span)]]
    return matrix.ravel()


def _in_vtk_order(gmsh, kind, numbers):
    """The two programs differ only on quadrilaterals above order 2, where VTK itself gives each node's place."""
    _, _, order, count, reference, corners = gmsh.model.mesh.getElementProperties(kind)
    cells = numbers.reshape(-1, count).astype(int)
    if corners == 3 or order < 3:
        return cells
    from vtkmodules.vtkCommonDataModel import vtkLagrangeQuadrilateral

    lattice = np.rint((reference.reshape(-1, 2) + 1) / 2 * order).astype(int).tolist()
    places = [vtkLagrangeQuadrilateral.PointIndexFromIJK(i, j, [order, order]) for i, j in lattice]
    return cells[:, np.argsort(places)]
