import pytest
from eddybench.compare.readers import read_result
from optional import require


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Reads a text as a result file. The file is named "result", which says nothing of its format."""
    path = tmp_path_factory.mktemp("readers") / "result"

    def read_text(text, field=None):
        path.write_bytes(text.encode())
        return read_result(path, field)

    return read_text


@pytest.fixture
def gmsh():
    """A quiet session of Gmsh."""
    try:
        import gmsh
    except (ImportError, OSError):
        require(False, "gmsh")
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    yield gmsh
    gmsh.finalize()
