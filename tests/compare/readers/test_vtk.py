"""VTK files, with the VTK library as the independent writer."""

import base64
import re
import signal
import struct

import numpy as np
import pytest
from eddybench.cases import limits
from eddybench.cases.errors import InputError
from eddybench.compare.readers import isolation, read_result
from hypothesis import given, settings
from hypothesis import strategies as st
from paths import SOLVER_OUTPUT
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkIOLegacy import vtkDataSetWriter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

QUICK = settings(derandomize=True, deadline=None, max_examples=40, database=None)
SKEW = np.array([[2, 0.5, 0], [-0.25, 1, 0], [0.125, 0.25, 3]])
SQUARE = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0.0]])
TRIANGLES = [(5, [0, 1, 2]), (5, [0, 2, 3])]


def polynomial(points):
    x, y, z = np.moveaxis(points, -1, 0)
    return x * y + 2 * z - x + 1j * (y**2 + 3 * x)


def grid(points=SQUARE, cells=TRIANGLES, point_data=None, cell_data=None):
    result, stored = model.vtkUnstructuredGrid(), vtkPoints()
    stored.SetData(numpy_to_vtk(points, deep=True))
    result.SetPoints(stored)
    result.Allocate(1)
    for code, nodes in cells:
        result.InsertNextCell(code, len(nodes), list(nodes))
    if point_data is None:
        point_data = {"A_re": polynomial(points).real, "A_im": polynomial(points).imag}
    for target, arrays in ((result.GetPointData(), point_data), (result.GetCellData(), cell_data or {})):
        for name, values in arrays.items():
            array = numpy_to_vtk(np.array(values), deep=True)
            array.SetName(name)
            target.AddArray(array)
    return result


def write(path, data, *options):
    writer = vtkDataSetWriter() if path.suffix == ".vtk" else vtkXMLUnstructuredGridWriter()
    writer.SetFileName(str(path))
    writer.SetInputData(data)
    for option in options:
        getattr(writer, option)()
    writer.Write()
    return path


def as_text(folder, data=None):
    return write(folder / "r.vtu", data or grid(), "SetDataModeToAscii").read_text()


def listing(path, kind, *entries):
    path.write_text(f'<VTKFile type="{kind}"><{kind}>{"".join(entries)}</{kind}></VTKFile>')
    return path


def assert_polynomial(result, cells):
    assert sum(len(block.nodes) for block in result.blocks) == cells
    for block, field in zip(result.blocks, result.fields["A"].on_blocks, strict=True):
        np.testing.assert_allclose(field.values[..., 0], polynomial(result.points[block.nodes]), atol=1e-9)
        assert (field.reference == block.reference).all()


def parametric(name, count):
    cell = getattr(model, f"vtk{name}")()
    cell.GetPointIds().SetNumberOfIds(count)
    cell.GetPoints().SetNumberOfPoints(count)
    if name == "LagrangeQuadrilateral":
        cell.SetUniformOrderFromNumPoints(count)
    cell.Initialize()
    return cell.GetCellType(), np.array(cell.GetParametricCoords()).reshape(count, 3)


@pytest.mark.parametrize(
    ("name", "count"),
    [
        *[("Triangle", 3), ("Quad", 4), ("Pixel", 4), ("Tetra", 4), ("QuadraticTriangle", 6), ("QuadraticQuad", 8)],
        *[("BiQuadraticQuad", 9), ("QuadraticTetra", 10)],
        *[("LagrangeTriangle", count) for count in (3, 6, 10, 15, 21, 28, 36)],
        *[("LagrangeQuadrilateral", count) for count in (4, 9, 16, 25, 36)],
        *[("LagrangeTetra", count) for count in (4, 10, 20, 35, 56, 84, 165)],
    ],
)
def test_nodes_sit_where_vtk_has_them(name, count, tmp_path):
    code, reference = parametric(name, count)
    result = read_result(write(tmp_path / "r.vtu", grid(reference @ SKEW, [(code, range(count))])))
    (block,) = result.blocks
    mapped = block.reference @ SKEW[: block.reference.shape[1]]
    np.testing.assert_allclose(result.points[block.nodes[0]], mapped, atol=1e-14)
    assert_polynomial(result, 1)


@pytest.mark.parametrize(
    "options",
    [
        "vtu SetDataModeToAscii",
        "vtu SetDataModeToBinary",
        "vtu SetDataModeToBinary SetCompressorTypeToNone",
        "vtu EncodeAppendedDataOn SetHeaderTypeToUInt64",
        "vtu EncodeAppendedDataOff SetByteOrderToBigEndian",
        "vtu SetCompressorTypeToLZ4",
        "vtu SetCompressorTypeToLZMA",
        "vtk SetFileTypeToASCII",
        "vtk SetFileTypeToBinary",
    ],
)
def test_encodings_and_mixed_cells(options, tmp_path):
    suffix, *options = options.split()
    cells = [(3, [0, 1]), *TRIANGLES, (1, [2]), (9, [0, 1, 2, 3]), (7, [1, 2, 3])]
    assert_polynomial(read_result(write(tmp_path / f"r.{suffix}", grid(cells=cells), *options)), 4)


def test_legacy_structured_grid(tmp_path):
    (tmp_path / "r.vtk").write_text(
        "# vtk DataFile Version 2.0\nt\nASCII\nDATASET STRUCTURED_GRID\nDIMENSIONS 2 2 1\nPOINTS 4 double\n"
        "0 0 0 1 0 0 0 1 0 1 1 0\nPOINT_DATA 4\nSCALARS A double 2\nLOOKUP_TABLE default\n0 0 -1 3 0 1 0 4\n"
    )
    assert_polynomial(read_result(tmp_path / "r.vtk"), 1)


def test_cell_data_without_ghosts_or_boundary(tmp_path):
    points = np.vstack([np.eye(3), [[0, 0, 0], [1, 1, 1], [9, 9, 9]]])
    cells = [(5, [0, 1, 5]), (10, [0, 1, 2, 3]), (10, [0, 1, 2, 4]), (10, [4, 1, 2, 3])]
    values = np.arange(12.0).reshape(4, 3)
    values[0] = np.nan
    data = {"B_re": values, "B_im": -values, "vtkGhostType": np.array([0, 0, 1, 0], np.uint8)}
    result = read_result(write(tmp_path / "r.vtu", grid(points, cells, {}, data)))
    (field,) = result.fields["B"].on_blocks
    assert field.reference.tolist() == [[0.25] * 3]
    assert (field.values[:, 0] == values[[1, 3]] * (1 - 1j)).all()
    assert len(result.points) == 5


@pytest.mark.parametrize("cells", [[], [(1, [0]), (4, [0, 1, 2, 3])]])
def test_vertices_and_lines_are_a_point_table(cells, tmp_path):
    result = read_result(write(tmp_path / "r.vtu", grid(cells=cells)))
    assert result.blocks == ()
    assert (result.fields["A"].at_points[:, 0] == polynomial(SQUARE)).all()


def test_point_data_goes_before_cell_data_of_the_same_name(tmp_path):
    data = grid(cell_data={"A_re": [1.0, 2.0], "A_im": [1.0, 2.0]})
    assert_polynomial(read_result(write(tmp_path / "r.vtu", data)), 2)


def test_pieces(tmp_path):
    first, second = as_text(tmp_path), as_text(tmp_path, grid(SQUARE + 1))
    piece = re.search("<Piece.*</Piece>", second, re.DOTALL)[0]
    (tmp_path / "two.vtu").write_text(first.replace("</Piece>", "</Piece>" + piece))
    assert_polynomial(read_result(tmp_path / "two.vtu"), 4)
    write(tmp_path / "empty.vtu", grid(SQUARE[:0], []))
    write(tmp_path / "edge.vtu", grid(SQUARE + 3, [(3, [0, 1])]))
    write(tmp_path / "third.vtu", grid(SQUARE + 2))
    entries = [f'<Piece Source="{name}.vtu"/>' for name in ("two", "empty", "edge", "third")]
    result = read_result(listing(tmp_path / "r.pvtu", "PUnstructuredGrid", *entries))
    assert_polynomial(result, 6)
    assert (len(result.blocks), len(result.points)) == (1, 12)
    (tmp_path / "two.vtu").write_text(first.replace("</Piece>", "</Piece>" + piece.replace("A_im", "other")))
    with pytest.raises(InputError, match="same arrays"):
        read_result(tmp_path / "two.vtu")


def test_two_steps_are_two_parts_only_if_that_is_plain(tmp_path):
    def series(time, shift=0):
        write(tmp_path / "0.vtu", grid(point_data={"A": polynomial(SQUARE).real}))
        write(tmp_path / "1.vtu", grid(SQUARE + shift, point_data={"A": polynomial(SQUARE).imag}))
        entries = '<DataSet timestep="0" file="0.vtu"/>', f'<DataSet timestep="{time}" file="1.vtu"/>'
        return listing(tmp_path / "r.pvd", "Collection", *entries)

    assert_polynomial(read_result(series(1)), 2)
    with pytest.raises(InputError, match="'A@0', 'A@1'; name the two parts"):
        read_result(series(0.005))
    assert_polynomial(read_result(series(0.005), "A@0,A@1"), 2)
    with pytest.raises(InputError, match="different cells"):
        read_result(series(1, shift=1))


@pytest.mark.parametrize(
    ("kind", "entry", "message"),
    [
        ("Collection", '<DataSet file="r.pvd"/>', "is itself"),
        ("Collection", '<DataSet file="other.pvd"/>', "cannot be a part of"),
        ("Collection", '<DataSet file="r.vtu" timestep="soon"/>', "'soon' is not a number"),
        ("Collection", "", "lists no files"),
        ("PUnstructuredGrid", '<Piece Source="gone.vtu"/>', "'gone.vtu', which is missing"),
        ("PUnstructuredGrid", '<Piece Source="r.vtu"/>' * 2, "listed before"),
        ("ImageData", "", "save it as an unstructured grid"),
    ],
)
def test_bad_lists(kind, entry, message, tmp_path):
    write(tmp_path / "r.vtu", grid())
    listing(tmp_path / "other.pvd", "Collection", '<DataSet file="r.pvd"/>')
    with pytest.raises(InputError, match=message):
        read_result(listing(tmp_path / "r.pvd", kind, entry))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"cells": [*TRIANGLES, (12, [0, 1, 2, 3] * 2)]}, "1 of the type 8-node hexahedron"),
        ({"cells": [*TRIANGLES, (7, [0, 1, 2, 3, 0])]}, "5-node polygon"),
        ({"cells": [(69, [0, 1, 2, 3, 0, 1, 2])]}, "7-node triangle"),
        ({"cells": [(5, [0, 1, 2, 3])]}, "no cell of type 5 with 4 points"),
        ({"cells": [(5, [0, 1, 4])]}, "point index 4 is out of range"),
        ({"cells": [(5, [0, 1, -1])]}, "point index -1 is out of range"),
        ({"cells": [(70, [0, 1, 2, 3] * 4)], "cell_data": {"HigherOrderDegrees": [[1, 7, 0]]}}, "differs by direction"),
        (
            {"points": SQUARE + np.array([[0], [np.inf], [0], [0]]), "point_data": {}},
            "point 2 of 4: a coordinate is NaN",
        ),
        ({"point_data": {"A": [[0, 0], [0, 0], [0, 0], [0, np.nan]]}}, "triangle 2 of 2, at .*'A' is NaN or infinite"),
        ({"point_data": {"B": np.ones((4, 2))}}, "'B' \\(2 components\\)"),
        ({"point_data": {"A_re": np.ones(4)}, "cell_data": {"A_im": np.ones(2)}}, "different nodes"),
        ({"point_data": {}}, "no field"),
    ],
)
def test_bad_grids(arguments, message, tmp_path):
    with pytest.raises(InputError, match=f"r.vtu: .*{message}"):
        read_result(write(tmp_path / "r.vtu", grid(**arguments)))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('NumberOfPoints="4"', 'NumberOfPoints="4000000000"', "bytes once unpacked: .* past the limit"),
        ('NumberOfComponents="3"', 'NumberOfComponents="-3"', "must be a count"),
        ('NumberOfPoints="4"', 'NumberOfPoints="3"', "holds 4 numbers, but 3 are declared"),
        ('NumberOfCells="2"', 'NumberOfCells="3"', "cannot be read: "),
        ("<VTKFile", '<!DOCTYPE a [<!ENTITY word "text">]><VTKFile', "XML entities"),
        ("<VTKFile", '<!DOCTYPE a [<!ENTITY word SYSTEM "other.txt">]><VTKFile', "XML entities"),
        ('version="1.0"?>', 'version="1.0" encoding="none"?>', "encoding"),
        ("</Cells>", "", "not valid XML"),
    ],
)
def test_bad_xml(old, new, message, tmp_path, capfd):
    text = '<?xml version="1.0"?>' + as_text(tmp_path).removeprefix('<?xml version="1.0"?>')
    (tmp_path / "r.vtu").write_text(text.replace(old, new))
    with pytest.raises(InputError, match=f"r.vtu: .*{message}"):
        read_result(tmp_path / "r.vtu")
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("start", "message"),
    [(base64.b64encode(struct.pack("<3I", 5, 2**31, 0)).decode(), "past the limit"), ("A" * 13 + "???", "base64")],
)
def test_the_header_of_a_compressed_array(start, message, tmp_path):
    text = write(tmp_path / "r.vtu", grid(), "SetDataModeToBinary", "SetHeaderTypeToUInt32").read_text()
    (tmp_path / "r.vtu").write_text(re.sub(r"(?<=\s)AQAAA\S{11}", start, text, count=1))
    with pytest.raises(InputError, match=message):
        read_result(tmp_path / "r.vtu")


def test_the_limit_counts_all_pieces(tmp_path, monkeypatch):
    size = max(write(tmp_path / f"{name}.vtu", grid(SQUARE + name)).stat().st_size for name in range(2))
    monkeypatch.setattr(limits, "UNPACKED_BYTES", size + 10)
    entries = [f'<Piece Source="{name}.vtu"/>' for name in range(2)]
    with pytest.raises(InputError, match=r"r\.pvtu: bytes once unpacked"):
        read_result(listing(tmp_path / "r.pvtu", "PUnstructuredGrid", *entries))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("POINTS 378", "POINTS 3780000000", "more than the file has bytes"),
        ("UNSTRUCTURED_GRID", "STRUCTURED_POINTS", "save it as an unstructured grid"),
        ("ASCII", "TEXT", "lacks ASCII or BINARY"),
        ("CELL_TYPES 126", "CELL_TYPES 125", ""),
    ],
)
def test_bad_legacy_files(old, new, message, tmp_path):
    (tmp_path / "r.vtk").write_text((SOLVER_OUTPUT / "ngsolve-legacy/level0.vtk").read_text().replace(old, new))
    with pytest.raises(InputError, match=f"r.vtk: .*{message}"):
        read_result(tmp_path / "r.vtk")


def test_a_worker_that_dies_is_reported_and_replaced(tmp_path, monkeypatch, request):
    path = write(tmp_path / "r.vtu", grid())
    isolation.stop()
    handler = signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # as Gmsh leaves it
    request.addfinalizer(lambda: signal.signal(signal.SIGPIPE, handler))
    with monkeypatch.context() as patch, pytest.raises(InputError, match="crashed or ran out of time"):
        patch.setattr(isolation, "SECONDS", 0)
        read_result(path)
    assert_polynomial(read_result(path), 2)


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("vtk")
    return folder / "damaged", [write(folder / name, grid()).read_bytes() for name in ("r.vtu", "r.vtk")]


@QUICK
@given(st.integers(0, 1), st.floats(0, 1), st.integers(0, 4), st.sampled_from([b"", b"9", b"-", b" ", b"\0", b"<"]))
def test_a_damaged_file_is_read_or_refused(originals, which, where, length, patch):
    path, data = originals[0], originals[1][which]
    start = int(where * len(data))
    path.write_bytes(data[:start] + patch + data[start + length :])
    try:
        result = read_result(path)
    except InputError:
        return
    assert np.isfinite(result.points).all()
