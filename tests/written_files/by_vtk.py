"""Files with the VTK library as the independent writer."""

import numpy as np
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkIOLegacy import vtkDataSetWriter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

from written_files.fields import polynomial

SQUARE = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0.0]])
TRIANGLES = [(5, [0, 1, 2]), (5, [0, 2, 3])]  # each cell is VTK's type number and its nodes


def grid(points=SQUARE, cells=TRIANGLES, point_data=None, cell_data=None):
    """An unstructured grid. Unless there is other `point_data`, it holds the polynomial as A_re and A_im."""
    vtk_points = vtkPoints()
    vtk_points.SetData(numpy_to_vtk(points, deep=True))
    result = model.vtkUnstructuredGrid()
    result.SetPoints(vtk_points)
    result.Allocate(1)
    for code, nodes in cells:
        result.InsertNextCell(code, len(nodes), list(nodes))
    if point_data is None:
        point_data = {"A_re": polynomial(points).real, "A_im": polynomial(points).imag}
    _add_arrays(result.GetPointData(), point_data)
    _add_arrays(result.GetCellData(), cell_data or {})
    return result


def _add_arrays(target, arrays):
    for name, values in arrays.items():
        array = numpy_to_vtk(np.array(values), deep=True)
        array.SetName(name)
        target.AddArray(array)


def write(path, data, *options):
    """Write a grid as .vtk or .vtu and return the path. Each option names a method of the writer."""
    writer = vtkDataSetWriter() if path.suffix == ".vtk" else vtkXMLUnstructuredGridWriter()
    writer.SetFileName(str(path))
    writer.SetInputData(data)
    for option in options:
        getattr(writer, option)()
    writer.Write()
    return path


def as_text(folder, data=None):
    """The text of a grid as an ASCII .vtu file."""
    return write(folder / "r.vtu", data or grid(), "SetDataModeToAscii").read_text()


def listing(path, kind, *entries):
    """Write a .pvd or .pvtu file and return the path."""
    path.write_text(f'<VTKFile type="{kind}"><{kind}>{"".join(entries)}</{kind}></VTKFile>')
    return path


def assert_polynomial(result, cells):
    """The result has so many cells, and A is the polynomial at each of their nodes."""
    assert sum(len(block.nodes) for block in result.blocks) == cells
    for block, field in zip(result.blocks, result.fields["A"].on_blocks, strict=True):
        np.testing.assert_allclose(field.values[..., 0], polynomial(result.points[block.nodes]), atol=1e-9)
        assert (field.reference == block.reference).all()
