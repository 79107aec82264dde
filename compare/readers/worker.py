"""The program that calls the VTK and HDF5 libraries, so that a corrupt file can crash only this process.

It answers pickled requests on its standard input until that closes, and imports nothing of the package.
"""

import os
import pickle
from contextlib import suppress
from typing import Any

import numpy as np


def read_vtk(file: str | bytes, legacy: bool) -> dict[str, Any]:
    """The points, cells and numeric arrays of one .vtu or .vtk file, given by its path or its bytes."""
    from vtkmodules.vtkCommonCore import vtkLogger, vtkOutputWindow, vtkStringOutputWindow

    window = vtkStringOutputWindow()
    vtkOutputWindow.SetInstance(window)
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    reader = _vtk_reader(legacy)
    reader.SetReadFromInputString(isinstance(file, bytes))
    if isinstance(file, str):
        reader.SetFileName(file)
    elif legacy:
        reader.SetBinaryInputString(file, len(file))
    else:
        reader.SetInputString(file)
    reader.Update()
    if complaint := window.GetOutput():
        raise ValueError(complaint if isinstance(complaint, str) else complaint.decode(errors="replace"))
    return _grid_arrays(reader.GetOutput())


def _vtk_reader(legacy: bool) -> Any:
    if not legacy:
        from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

        return vtkXMLUnstructuredGridReader()
    from vtkmodules.vtkIOLegacy import vtkDataSetReader

    reader = vtkDataSetReader()
    for kind in ("Scalars", "Vectors", "Normals", "Tensors", "TCoords", "Fields"):
        getattr(reader, f"ReadAll{kind}On")()
    return reader


def _grid_arrays(grid: Any) -> dict[str, Any]:
    from vtkmodules.util.numpy_support import vtk_to_numpy

    if grid is None or not grid.GetNumberOfPoints():
        return {}
    if not grid.IsA("vtkUnstructuredGrid"):
        from vtkmodules.vtkFiltersCore import vtkAppendFilter

        converter = vtkAppendFilter()
        converter.AddInputData(grid)
        converter.Update()
        grid = converter.GetOutput()
    arrays = {"points": vtk_to_numpy(grid.GetPoints().GetData())}
    if grid.GetNumberOfCells():
        types = grid.GetCellTypesArray() if hasattr(grid, "GetCellTypesArray") else grid.GetCellTypes()
        arrays["types"] = vtk_to_numpy(types)
        arrays["offsets"] = vtk_to_numpy(grid.GetCells().GetOffsetsArray())
        arrays["connectivity"] = vtk_to_numpy(grid.GetCells().GetConnectivityArray())
    return arrays | {"point data": _named(grid.GetPointData()), "cell data": _named(grid.GetCellData())}


def _named(data: Any) -> list[tuple[str, np.ndarray]]:
    from vtkmodules.util.numpy_support import vtk_to_numpy

    named = []
    for array in (data.GetArray(index) for index in range(data.GetNumberOfArrays())):
        if array is not None and not array.IsA("vtkBitArray"):
            name = array.GetName() or "values"
            values = vtk_to_numpy(array).reshape(-1, array.GetNumberOfComponents())
            named.append((name if isinstance(name, str) else name.decode(errors="replace"), values))
    return named


def read_hdf5(path: str, name: str, count: int) -> np.ndarray:
    """One data set of `count` numbers, stored in the file itself."""
    import h5py

    with h5py.File(path, "r", locking=False) as file:
        item: Any = file
        for part in filter(None, name.split("/")):
            link = item.get(part, getlink=True) if isinstance(item, h5py.Group) else None
            if not isinstance(link, h5py.HardLink):
                raise ValueError("there is no such data set" if link is None else "it is a link, which is not followed")
            item = item[part]
        if not isinstance(item, h5py.Dataset) or item.dtype.kind not in "fiuc" or item.is_virtual or item.external:
            raise ValueError("it is not an array of numbers stored in that file")
        if item.size != count:
            raise ValueError(f"it holds {item.size} numbers, but {count} are declared")
        if count and not item.id.get_storage_size():
            raise ValueError("its values were never written")
        return np.asarray(item[()])


def _limit_memory(allowance: int) -> None:
    """Where the system can, make an allocation fail that a corrupt count asks for."""
    with suppress(ImportError, OSError, ValueError):
        import resource

        hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (allowance, hard))


def serve() -> None:
    """Answer each (function, arguments, bytes allowed) with (True, result) or (False, message)."""
    requests, answers = os.fdopen(0, "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever the libraries print must not mix with the answers
    functions = {"read_vtk": read_vtk, "read_hdf5": read_hdf5}
    while requests.peek(1):
        function, arguments, allowance = pickle.load(requests)
        _limit_memory(allowance)
        try:
            answer = (True, functions[function](*arguments))
        except Exception as error:  # the libraries raise many kinds, and each means that the file cannot be read
            answer = (False, str(error) or type(error).__name__)
        pickle.dump(answer, answers, protocol=5)
        answers.flush()
        del answer, arguments


if __name__ == "__main__":
    serve()
