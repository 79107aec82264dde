"""The child process in which VTK and HDF5 run."""

import signal
import subprocess
import sys

import pytest
from eddybench.cases.errors import InputError
from eddybench.compare.readers import read_result
from eddybench.compare.readers.isolation import child
from paths import SOLVER_OUTPUT
from written_files.by_vtk import assert_polynomial, grid, write


def test_a_worker_that_dies_is_reported_and_replaced(tmp_path, monkeypatch, request):
    path = write(tmp_path / "r.vtu", grid())
    child.stop()
    handler = signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # as Gmsh leaves it
    request.addfinalizer(lambda: signal.signal(signal.SIGPIPE, handler))
    with monkeypatch.context() as patch, pytest.raises(InputError, match="crashed or ran out of time"):
        patch.setattr(child, "SECONDS", 0)
        read_result(path)
    assert_polynomial(read_result(path), 2)


def test_the_caller_loads_none_of_the_libraries():
    code = (
        "import sys\n"
        "from eddybench.compare.readers import read_result\n"
        "for path in sys.argv[1:]:\n"
        "    read_result(path)\n"
        "print({'vtkmodules', 'h5py', 'gmsh'} & set(sys.modules))"
    )
    names = ["getdp-table/level0.txt", "getdp-msh/level0.msh", "freefem-vtu/level0.vtu", "dolfinx-xdmf/level0.xdmf"]
    command = [sys.executable, "-c", code, *(SOLVER_OUTPUT / name for name in names)]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "set()\n"
