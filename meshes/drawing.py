"""A plane drawing, and gmsh's triangles in it.

gmsh has one global state, with hundreds of options, and starting it resets the process's signal handlers. So it runs
in a child process: a caller's own gmsh session can neither change our meshes nor be changed.
"""

import json
import os
import subprocess
import sys
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..cases import InputError


@dataclass
class Drawing:
    """Points, curves and surfaces, each numbered from 1 as in gmsh."""

    # The cells' size, linear between places on the x axis or, if `radial`, between radii
    places: list[float]
    sizes: list[float]
    radial: bool = False

    points: list[tuple[float, float]] = field(default_factory=list)
    curves: list[tuple[int, int, int, int]] = field(default_factory=list)
    surfaces: list[tuple[list[int], bool]] = field(default_factory=list)

    def size_at(self, place: float) -> float:
        return float(np.interp(place, self.places, self.sizes))

    def point(self, x: float, y: float) -> int:
        self.points.append((float(x), float(y)))
        return len(self.points)

    def curve(self, start: int, end: int, centre: int = 0, segments: int = 0) -> int:
        """A straight line, or an arc about `centre`. Unless `segments` is given, gmsh divides it."""
        self.curves.append((start, end, centre, int(segments)))
        return len(self.curves)

    def surface(self, loop: list[int], aligned: bool = False) -> None:
        """The inside of a loop of curves, negative where run backwards. An `aligned` one is filled with a grid."""
        self.surfaces.append((loop, bool(aligned)))


class Triangles(NamedTuple):
    points: np.ndarray  # (2, vertices)
    cells: np.ndarray  # (3, cells)
    surfaces: np.ndarray  # of each cell, counted from 0


def why_unavailable() -> str | None:
    """What to install, if gmsh cannot load. Loading it starts no session."""
    try:
        import gmsh

        gmsh.isInitialized()
    except ImportError:
        return (
            "gmsh is not installed: run 'pip install gmsh' or, on Linux on ARM, where it has no wheel, "
            "'apt install python3-gmsh' and use the system's site packages"
        )
    except (OSError, AttributeError) as error:
        return f"gmsh cannot load ({error}): run 'apt install libglu1-mesa libxcursor1 libxft2 libxinerama1'"
    return None


def triangulated(drawing: Drawing) -> Triangles:
    """gmsh's mesh of a drawing. Points that no cell has, such as the centre of an arc, are left out."""
    answer = json.loads(_run_gmsh(json.dumps(vars(drawing))))
    counts = [len(corners) // 3 for corners in answer["triangles"]]
    if not all(counts):
        raise InputError("gmsh left a part of the section empty; use the structured meshes")
    corners = np.concatenate(answer["triangles"])
    tags = np.array(answer["tags"])
    used = np.isin(tags, corners)
    number = np.zeros(tags.max() + 1, int)
    number[tags[used]] = np.arange(used.sum())
    points = np.reshape(answer["coordinates"], (-1, 3))[used, :2].T
    cells = number[corners].reshape(-1, 3).T
    surfaces = np.repeat(np.arange(len(counts)), counts)
    return Triangles(points, cells, surfaces)


@lru_cache(64)
def _run_gmsh(drawing: str) -> bytes:
    """Cached, since the cases of a sweep or a study often have the same drawing."""
    command = [sys.executable, "-P", str(Path(__file__).with_name("gmsh_child.py"))]
    # The child finds the gmsh that this process has.
    search_path = os.pathsep.join(filter(None, map(str, sys.path)))
    child = subprocess.run(
        command, input=drawing.encode(), capture_output=True, env=os.environ | {"PYTHONPATH": search_path}
    )
    if child.returncode:
        output = child.stderr.decode(errors="replace").strip().splitlines()
        cause = output[-1] if output else f"it ended with status {child.returncode}"
        raise InputError(f"gmsh could not mesh the section ({cause}); use the structured meshes")
    return child.stdout
