"""Legacy .vtk files."""

import pytest
from eddybench.cases.errors import InputError
from eddybench.compare.readers import read_result
from paths import SOLVER_OUTPUT
from written_files.by_vtk import assert_polynomial


def test_legacy_structured_grid(tmp_path):
    (tmp_path / "r.vtk").write_text(
        "# vtk DataFile Version 2.0\nt\nASCII\nDATASET STRUCTURED_GRID\nDIMENSIONS 2 2 1\nPOINTS 4 double\n"
        "0 0 0 1 0 0 0 1 0 1 1 0\nPOINT_DATA 4\nSCALARS A double 2\nLOOKUP_TABLE default\n0 0 -1 3 0 1 0 4\n"
    )
    assert_polynomial(read_result(tmp_path / "r.vtk"), 1)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("POINTS 378", "POINTS 3780000000", "more than the file has bytes"),
        ("UNSTRUCTURED_GRID", "STRUCTURED_POINTS", "save it as an unstructured grid"),
        ("ASCII", "TEXT", "lacks ASCII or BINARY"),
        ("CELL_TYPES 126", "CELL_TYPES 125", "cannot be read: "),
    ],
)
def test_bad_legacy_files(old, new, message, tmp_path):
    (tmp_path / "r.vtk").write_text((SOLVER_OUTPUT / "ngsolve-legacy/level0.vtk").read_text().replace(old, new))
    with pytest.raises(InputError, match=f"r.vtk: .*{message}"):
        read_result(tmp_path / "r.vtk")
