"""The program that calls the VTK and HDF5 libraries, so that a corrupt file can crash only this process.

It answers pickled requests on its standard input until that closes, and imports nothing of the package.
"""

import os
import pickle
from contextlib import suppress
from typing import Any

import numpy as np

_STDIN = 0
_STDOUT = 1
_STDERR = 2


def read_vtu(file: str | bytes) -> dict[str, Any]:
    """The grid of a .vtu file, given by its path or its bytes, as `_grid_arrays` returns it."""
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

    reader: Any = vtkXMLUnstructuredGridReader()  # it takes bytes, though its type hints say str
    if isinstance(file, str):
        reader.SetFileName(file)
    else:
        reader.ReadFromInputStringOn()
        reader.SetInputString(file)
    return _run_reader(reader)


def read_legacy_vtk(data: bytes) -> dict[str, Any]:
    """The grid of a .vtk file, as `_grid_arrays` returns it."""
    from vtkmodules.vtkIOLegacy import vtkDataSetReader

    reader: Any = vtkDataSetReader()
    reader.ReadFromInputStringOn()
    reader.SetBinaryInputString(data, len(data))
    # By default it would take only the first array of each kind.
    reader.ReadAllScalarsOn()
    reader.ReadAllVectorsOn()
    reader.ReadAllNormalsOn()
    reader.ReadAllTensorsOn()
    reader.ReadAllTCoordsOn()
    reader.ReadAllFieldsOn()
    return _run_reader(reader)


def _run_reader(reader: Any) -> dict[str, Any]:
    """The grid that a reader gives. VTK raises nothing: it prints its complaints, which are collected and raised."""
    from vtkmodules.vtkCommonCore import vtkLogger, vtkOutputWindow, vtkStringOutputWindow

    window = vtkStringOutputWindow()
    vtkOutputWindow.SetInstance(window)
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    reader.Update()
    complaint = window.GetOutput()
    if complaint:
        raise ValueError(_as_text(complaint))
    return _grid_arrays(reader.GetOutput())


def _grid_arrays(grid: Any) -> dict[str, Any]:
    """The members of a `vtk.grid.Grid`, by their names. A grid without points has none."""
    from vtkmodules.util.numpy_support import vtk_to_numpy

    if grid is None or not grid.GetNumberOfPoints():
        return {}
    if not grid.IsA("vtkUnstructuredGrid"):
        grid = _as_unstructured(grid)
    arrays = {
        "points": vtk_to_numpy(grid.GetPoints().GetData()),
        "point_data": _numeric_arrays(grid.GetPointData()),
        "cell_data": _numeric_arrays(grid.GetCellData()),
    }
    if grid.GetNumberOfCells():
        # The name of this method depends on the version of VTK.
        types = grid.GetCellTypesArray() if hasattr(grid, "GetCellTypesArray") else grid.GetCellTypes()
        cells = grid.GetCells()
        arrays["types"] = vtk_to_numpy(types)
        arrays["offsets"] = vtk_to_numpy(cells.GetOffsetsArray())
        arrays["connectivity"] = vtk_to_numpy(cells.GetConnectivityArray())
    return arrays


def _as_unstructured(grid: Any) -> Any:
    from vtkmodules.vtkFiltersCore import vtkAppendFilter

    converter = vtkAppendFilter()
    converter.AddInputData(grid)
    converter.Update()
    return converter.GetOutput()


def _numeric_arrays(data: Any) -> list[tuple[str, np.ndarray]]:
    """The name and the values (rows, components) of each array. Those of text or of bits are left out."""
    from vtkmodules.util.numpy_support import vtk_to_numpy

    arrays = []
    for index in range(data.GetNumberOfArrays()):
        array = data.GetArray(index)
        if array is None or array.IsA("vtkBitArray"):
            continue
        name = _as_text(array.GetName() or "values")
        values = vtk_to_numpy(array).reshape(-1, array.GetNumberOfComponents())
        arrays.append((name, values))
    return arrays


def _as_text(string: str | bytes) -> str:
    """A string of VTK's as text. It comes as bytes if it is not valid UTF-8."""
    return string if isinstance(string, str) else string.decode(errors="replace")


def read_hdf5(path: str, name: str, count: int) -> np.ndarray:
    """The data set with this name, in its own shape. It must be `count` numbers that are stored in the file itself."""
    import h5py

    with h5py.File(path, "r", locking=False) as file:
        item = _hdf5_item(file, name)
        is_numeric = isinstance(item, h5py.Dataset) and item.dtype.kind in "fiuc"
        if not is_numeric or item.is_virtual or item.external:
            raise ValueError("it is not an array of numbers stored in that file")
        if item.size != count:
            raise ValueError(f"it holds {item.size} numbers, but {count} are declared")
        if count and not item.id.get_storage_size():
            raise ValueError("its values were never written")
        return np.asarray(item[()])


def _hdf5_item(file: Any, name: str) -> Any:
    """The group or data set with a name such as "/Mesh/geometry". Links are refused: they may lead to other files."""
    import h5py

    item: Any = file
    for member in filter(None, name.split("/")):
        is_group = isinstance(item, h5py.Group)
        link = item.get(member, getlink=True) if is_group else None
        if link is None:
            raise ValueError("there is no such data set")
        if not isinstance(link, h5py.HardLink):
            raise ValueError("it is a link, which is not followed")
        item = item[member]
    return item


def _limit_memory(allowance: int) -> None:
    """Where the system can, make an allocation beyond `allowance` bytes fail, and let a crash leave no core file."""
    with suppress(ImportError, OSError, ValueError):
        import resource

        _, hard_limit = resource.getrlimit(resource.RLIMIT_DATA)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (allowance, hard_limit))


def serve() -> None:
    """Answer each (function, arguments, bytes allowed) with (True, result) or (False, message)."""
    requests = os.fdopen(_STDIN, "rb")
    answers = os.fdopen(os.dup(_STDOUT), "wb")
    os.dup2(_STDERR, _STDOUT)  # whatever the libraries print must not mix with the answers
    functions = {"read_vtu": read_vtu, "read_legacy_vtk": read_legacy_vtk, "read_hdf5": read_hdf5}
    while requests.peek(1):
        function, arguments, allowance = pickle.load(requests)
        _limit_memory(allowance)
        try:
            answer = (True, functions[function](*arguments))
        except Exception as error:  # the libraries raise many kinds, and each means that the file cannot be read
            answer = (False, str(error) or type(error).__name__)
        pickle.dump(answer, answers, protocol=5)
        answers.flush()
        del answer, arguments  # an idle worker should not hold a large file


if __name__ == "__main__":
    serve()
