"""The script that runs gmsh, in a process of its own: a drawing on standard input, triangles on standard output.

`drawing.py` describes the JSON. Only gmsh and the standard library are loaded, so that it starts quickly.
"""

import bisect
import json
import math
import os
import sys
from typing import Any

FRONTAL_DELAUNAY = 6  # gmsh's default algorithm in 2-D
TRIANGLE = 2  # gmsh's number for the element with three nodes


def _draw(geo: Any, drawing: dict[str, Any]) -> None:
    """Entities are numbered from 1, in the order of their lists."""
    for x, y in drawing["points"]:
        geo.addPoint(x, y, 0)
    for start, end, centre, segments in drawing["curves"]:
        curve = geo.addCircleArc(start, centre, end) if centre else geo.addLine(start, end)
        if segments:
            geo.mesh.setTransfiniteCurve(curve, segments + 1)
    for loop, aligned in drawing["surfaces"]:
        surface = geo.addPlaneSurface([geo.addCurveLoop(loop)])
        if aligned:
            geo.mesh.setTransfiniteSurface(surface)
    geo.synchronize()


def _set_sizes(gmsh: Any, drawing: dict[str, Any]) -> None:
    gmsh.option.setNumber("Mesh.MeshSizeMax", max(drawing["sizes"]))
    places = drawing["places"]
    sizes = drawing["sizes"]
    if len(places) < 2:
        return

    def size(_dimension: int, _tag: int, x: float, y: float, _z: float, _default: float) -> float:
        x1 = math.hypot(x, y) if drawing["radial"] else x
        above = min(max(bisect.bisect(places, x1), 1), len(places) - 1)
        share = (x1 - places[above - 1]) / (places[above] - places[above - 1])
        share = min(max(share, 0), 1)
        return sizes[above - 1] + share * (sizes[above] - sizes[above - 1])

    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    gmsh.model.mesh.setSizeCallback(size)


def _triangulated(drawing: dict[str, Any]) -> dict[str, Any]:
    sys.modules["numpy"] = None  # type: ignore  # gmsh does without it, and then gives plain lists
    import gmsh

    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("General.NumThreads", 1)
    gmsh.option.setNumber("Mesh.Algorithm", FRONTAL_DELAUNAY)
    # Points are never merged: an open exterior is 1e8 times as large as the hole around the axis.
    gmsh.option.setNumber("Geometry.AutoCoherence", 0)
    gmsh.option.setNumber("Geometry.Tolerance", 1e-15)
    _draw(gmsh.model.geo, drawing)
    _set_sizes(gmsh, drawing)
    gmsh.model.mesh.generate(2)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    surfaces = range(1, len(drawing["surfaces"]) + 1)
    triangles = [gmsh.model.mesh.getElementsByType(TRIANGLE, surface)[1] for surface in surfaces]
    return {"tags": tags, "coordinates": coordinates, "triangles": triangles}


def main() -> None:
    with os.fdopen(os.dup(1), "w") as answer:
        os.dup2(2, 1)  # what gmsh prints must not mix with the answer
        json.dump(_triangulated(json.load(sys.stdin)), answer)


if __name__ == "__main__":
    main()
