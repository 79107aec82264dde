"""The real solvers' files: whole, saved again on Windows, and cut short."""

import json

import numpy as np
import pytest
from eddybench.cases import limits
from eddybench.cases.errors import InputError
from eddybench.compare.readers import read_result
from paths import SOLVER_OUTPUT
from written_files.fields import values_of

TRUTH = json.loads((SOLVER_OUTPUT / "truth.json").read_text())


def expected_count(folder, level):
    """How many cells a sample has, or how many points if it is a table."""
    path = SOLVER_OUTPUT / folder / level["file"]
    count = level["cells"]
    if path.suffix == ".txt":
        count = len(path.read_text().strip().splitlines())
    return 3 * count if "subdivision" in folder else count


def expected_quantities(folder, level):
    if "legacy" in folder:
        return ["A", "B"]
    return ["A"] if "A" in level else ["B"]


@pytest.mark.parametrize("folder", TRUTH)
def test_samples(folder):
    for level in TRUTH[folder]["levels"]:
        result = read_result(SOLVER_OUTPUT / folder / level["file"])
        count = sum(len(block.nodes) for block in result.blocks) or len(result.points)
        assert count == expected_count(folder, level)
        assert list(result.fields) == expected_quantities(folder, level)
        names = " ".join(field.name for field in result.fields.values())
        assert all(name in names for name in TRUTH[folder].get("fields", ()))
        for field in result.fields.values():
            assert len(field.on_blocks) == len(result.blocks)
            assert values_of(field).real.any()
            assert values_of(field).imag.any()


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("getdp-msh/level1.msh", "getdp-pos/level1.pos"),
        ("getdp-table/level0.txt", "getdp-simpletable/level0.txt"),
        ("freefem-vtk/level0.vtk", "freefem-vtu/level0.vtu"),
        ("ngsolve-p1/level0.vtu", "ngsolve-legacy/level0.vtk"),
    ],
)
def test_one_solution_in_two_formats(first, second):
    values = [values_of(read_result(SOLVER_OUTPUT / name).fields["A"]) for name in (first, second)]
    np.testing.assert_allclose(*values, rtol=1e-5)


@pytest.mark.parametrize(
    ("name", "precision"),
    [
        ("ngsolve-p1/level0.vtu", 2e-16),
        ("fault-rms/level0.vtu", 1e-7),
        ("ngsolve-legacy/level0.vtk", 5e-6),
        ("freefem-table/level0.txt", 5e-6),
        ("getdp-pos/level0.pos", 5e-16),
    ],
)
def test_precision(name, precision):
    assert read_result(SOLVER_OUTPUT / name).precision == pytest.approx(precision, rel=0.3, abs=0)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "name",
    [
        "getdp-pos/level0.pos",
        "getdp-msh/level0.msh",
        "ngsolve-legacy/level0.vtk",
        "freefem-vtu/level0.vtu",
        "freefem-table/level0.txt",
    ],
)
def test_text_saved_on_windows(name, encoding, tmp_path):
    (tmp_path / "r").write_text((SOLVER_OUTPUT / name).read_text(), encoding, newline="\r\n")
    original = read_result(SOLVER_OUTPUT / name).fields["A"]
    saved = read_result(tmp_path / "r").fields["A"]
    np.testing.assert_array_equal(values_of(saved), values_of(original))


@pytest.mark.parametrize(
    "name",
    [
        "getdp-pos/level0.pos",
        "getdp-msh/level0.msh",
        "fault-getdp-symmetric/level0.msh",
        "ngsolve-legacy/level0.vtk",
        "freefem-vtk/level0.vtk",
        "freefem-vtu/level0.vtu",
        "ngsolve-p1/level0.vtu",
        "dolfinx-vtu-p2/level0_p0_000000.vtu",
    ],
)
def test_truncated_files(name, tmp_path):
    data = (SOLVER_OUTPUT / name).read_bytes()
    for size in np.linspace(5, len(data) - 15, 12).astype(int):
        (tmp_path / "cut").write_bytes(data[:size])
        with pytest.raises(InputError, match="cut: "):
            read_result(tmp_path / "cut", "B" if "legacy" in name else None)


def test_missing_and_huge_files(tmp_path, monkeypatch):
    for path in (tmp_path / "none.vtu", tmp_path):
        with pytest.raises(InputError, match="cannot be read"):
            read_result(path)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100)
    with pytest.raises(InputError, match="past the limit"):
        read_result(SOLVER_OUTPUT / "getdp-pos/level0.pos")
