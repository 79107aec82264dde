"""How a file's format is told, and what is said of files that have none."""

import numpy as np
import pytest
from eddybench.cases.errors import InputError
from eddybench.compare.readers import formats, read_result
from eddybench.compare.readers.records.content import Array, Content, loose_points, point_patches
from paths import SOLVER_OUTPUT


@pytest.mark.parametrize("name", ["fault-rms/level0.vtu", "freefem-vtk/level0.vtk", "getdp-msh/level0.msh"])
def test_the_format_is_told_by_content(name, tmp_path):
    (tmp_path / "result.csv").write_bytes((SOLVER_OUTPUT / name).read_bytes())
    assert read_result(tmp_path / "result.csv").blocks


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (b" \n", "is empty"),
        (b"\x89HDF\r\n", "give the .xdmf"),
        (b"\x1f\x8b\x08", "gzip"),
        (b"PK\3\4", "save the sheet as CSV"),
        (b"\1\0\0\0\0\7", "binary data"),
        (b"<!DOCTYPE html><html></html>", "XML or HTML"),
        (b"<?xml ", "no element"),
        (b"lc = 1;\nPoint(1) = {0, 0, 0};", "Gmsh script"),
        (b"Segmentation fault\n", "no row of numbers"),
    ],
)
def test_files_that_are_something_else(data, message, tmp_path):
    (tmp_path / "r.vtu").write_bytes(data)
    with pytest.raises(InputError, match=f"r.vtu: .*{message}"):
        read_result(tmp_path / "r.vtu")


@pytest.mark.parametrize("name", ["freefem-vtu/level0.vtu", "ngsolve-legacy/level0.vtk", "getdp-msh/level0.msh"])
def test_empty_lines_may_stand_before_the_format(read, name):
    assert read("\n \n" + (SOLVER_OUTPUT / name).read_text()).blocks


def test_a_format_needs_only_its_row(tmp_path, monkeypatch):
    """Its row also goes before the refusal of files that start as it does."""

    def read_picture(source, data):
        groups = loose_points(1)
        array = Array("A", 1, lambda: point_patches(groups, np.array([[1 + 2j]]), text=False), is_complex=True)
        return Content(np.zeros((1, 3)), groups, (array,), precision=0.0)

    row = formats.Format(lambda head: head.startswith(b"\x89PNG"), read_picture)
    monkeypatch.setattr(formats, "FORMATS", (*formats.FORMATS, row))
    (tmp_path / "r").write_bytes(b"\x89PNG")
    assert read_result(tmp_path / "r").fields["A"].at_points.tolist() == [[1 + 2j]]
