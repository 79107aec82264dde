"""How finely a mesh resolves the gap and the skin."""

import pytest
from eddybench.cases import load_case
from eddybench.compare.jobs.study.resolution import resolution
from eddybench.meshes import mesh_ladder


def test_resolution():
    case = load_case("cylinder-solid-rotor", {"layers.rotor.permeability": 100, "frequency": 50})
    mesh = mesh_ladder(case, 2, family="structured")[-1]
    rows = sorted(set(mesh.vertices[0].round(12)))
    top, depth = rows.index(0.1), 503.292 / (50 * 100 * 9e6) ** 0.5
    expected = {"cells_across_gap": len(rows) - 1 - top, "cells_per_skin_depth": depth / (0.1 - rows[top - 1])}
    assert resolution(mesh) == pytest.approx(expected, rel=1e-5)
