"""The real solvers' files, and how a field is found among a file's arrays."""

import json
import re

import numpy as np
import pytest
from eddybench.cases import limits
from eddybench.cases.errors import InputError
from eddybench.compare.readers import read_result
from hypothesis import given, settings
from hypothesis import strategies as st
from paths import SOLVER_OUTPUT

TRUTH = json.loads((SOLVER_OUTPUT / "truth.json").read_text())
QUICK = settings(derandomize=True, deadline=None, max_examples=60, database=None)


def flat(field):
    return field.at_points if field.at_points is not None else field.on_blocks[0].values


@pytest.mark.parametrize("folder", TRUTH)
def test_samples(folder):
    for level in TRUTH[folder]["levels"]:
        path = SOLVER_OUTPUT / folder / level["file"]
        result = read_result(path)
        count = sum(len(block.nodes) for block in result.blocks) or len(result.points)
        is_table = path.suffix == ".txt"
        expected = len(path.read_text().strip().splitlines()) if is_table else level["cells"]
        assert count == expected * (3 if "subdivision" in folder else 1)
        assert list(result.fields) == (["A", "B"] if "legacy" in folder else ["A"] if "A" in level else ["B"])
        names = " ".join(field.name for field in result.fields.values())
        assert all(name in names for name in TRUTH[folder].get("fields", ()))
        for field in result.fields.values():
            assert len(field.on_blocks) == len(result.blocks)
            assert flat(field).real.any() and flat(field).imag.any()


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
    values = [flat(read_result(SOLVER_OUTPUT / name).fields["A"]) for name in (first, second)]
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


@pytest.mark.parametrize("name", ["fault-rms/level0.vtu", "freefem-vtk/level0.vtk", "getdp-msh/level0.msh"])
def test_the_format_is_told_by_content(name, tmp_path):
    (tmp_path / "result.csv").write_bytes((SOLVER_OUTPUT / name).read_bytes())
    assert read_result(tmp_path / "result.csv").blocks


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
    assert (flat(read_result(tmp_path / "r").fields["A"]) == flat(read_result(SOLVER_OUTPUT / name).fields["A"])).all()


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


def test_missing_and_huge_files(tmp_path, monkeypatch):
    for path in (tmp_path / "none.vtu", tmp_path):
        with pytest.raises(InputError, match="cannot be read"):
            read_result(path)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100)
    with pytest.raises(InputError, match="past the limit"):
        read_result(SOLVER_OUTPUT / "getdp-pos/level0.pos")


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("fields") / "t.csv"

    def read_text(text, field=None):
        path.write_text(text, "utf-8")
        return read_result(path, field)

    return read_text


@pytest.fixture(scope="module")
def find(read):
    """The fields in columns of the given names, which hold 1, 2, 3, …; or 1+9j, 2+9j, … if they end in "*"."""

    def find_fields(names, field=None):
        cells = [f"{index}{'+9j' * name.endswith('*')}" for index, name in enumerate(names.split("|"), start=1)]
        text = f"x\ty\t{names}\n0.5\t0.5\t{'|'.join(cells)}\n".replace("|", "\t").replace("*", "")
        return {quantity: found.at_points[0].tolist() for quantity, found in read(text, field).fields.items()}

    return find_fields


@pytest.mark.parametrize(
    "names",
    [
        *("A_re|A_im", "ReA|ImA", "real_Az|imag_Az", "Az_real|Az_imag", "Az re|Az im", "AZ_RE|az_im", "reaz|imaz"),
        *("Re(A)|Im(A)", "Re{A_z} [Wb/m]|Im{A_z} [Wb/m]", "A (real)|A (imag)", "u.real|u.imaginary", "Ar|Ai"),
        *("real(mf.Az) (Wb/m) @ freq=50|imag(mf.Az) (Wb/m) @ freq=50", "Real part of A|Imaginary part of A"),
        *("magnetic vector potential re|magnetic vector potential im", "re|im", "gfu_re|gfu_im|area", "AzRe|AzIm"),
        *("A_re|A_im|H_re|H_im|loss", "A_re|A_im|A_exact_re|A_exact_im", "A_re|A_im|B_re"),
    ],
)
def test_spellings_of_the_parts(find, names):
    assert find(names) == {"A": [1 + 2j]}


@pytest.mark.parametrize(
    ("names", "field", "expected"),
    [
        ("A_im|A_re", None, {"A": [2 + 1j]}),
        ("Bx_re|By_re|Bx_im|By_im", None, {"B": [1 + 3j, 2 + 4j]}),
        ("ReBy|ImBy|ReBx|ImBx", None, {"B": [3 + 4j, 1 + 2j]}),
        ("B_re:0|B_re:1|B_re:2|B_im:0|B_im:1|B_im:2", None, {"B": [1 + 4j, 2 + 5j, 3 + 6j]}),
        ("B_re_x|B_im_x|B_re_y|B_im_y", None, {"B": [1 + 2j, 3 + 4j]}),
        ("flux density re 1|flux density re 2|flux density im 1|flux density im 2", None, {"B": [1 + 3j, 2 + 4j]}),
        ("mf.Az*|mf.Bx*|mf.By*|mf.Bz|mf.Jz*|mf.normB", None, {"A": [1 + 9j], "B": [2 + 9j, 3 + 9j, 4], "J": [5 + 9j]}),
        ("wx*|wy*", None, {"B": [1 + 9j, 2 + 9j]}),
        ("current density*", None, {"J": [1 + 9j]}),
        ("A*|Bx*|By*", "b", {"B": [2 + 9j, 3 + 9j]}),
        ("A*|u*", "u", {"A": [2 + 9j]}),
        ("A*|a*", "a", {"A": [2 + 9j]}),
        ("mf.Az*|mf2.Az*", "mf2.az", {"A": [2 + 9j]}),
        ("mf.Ax*|mf.Ay*|mf.Az*", "Az", {"A": [3 + 9j]}),
        ("A @ freq=50*|A @ freq=60*", "A@freq=60", {"A": [2 + 9j]}),
        ("A_re|A_im|u_re|u_im", "u_re", {"A": [3 + 4j]}),
        ("u1|u2", "A=u2,u1", {"A": [2 + 1j]}),
        ("u1|u2", "u1, u2", {"A": [1 + 2j]}),
        ("J_re|J_im", "J_re,J_im", {"J": [1 + 2j]}),
        ("Hx*|Hy*", "B=H", {"B": [1 + 9j, 2 + 9j]}),
        ("A", "A,0", {"A": [1]}),
        ("Bx|By", "B,0", {"B": [1, 2]}),
    ],
)
def test_finding_fields(find, names, field, expected):
    assert find(names, field) == expected


@pytest.mark.parametrize(
    ("names", "field", "message"),
    [
        ("A_re|loss", None, "holds 'A_re', 'loss'; name the two parts with --field RE,IM"),
        ("A*|u*", None, "could be A: 'A', 'u'; choose with --field"),
        ("A @ freq=50*|A @ freq=60*", None, "--field 'A@freq=60'"),
        ("one*|two*", None, "--field A=NAME"),
        ("A_1*|A_2*", None, "--field A=NAME"),
        ("Hx*|Hy*", None, "no complex field is plainly A, B or J"),
        ("Ez*", None, "no complex field is plainly"),
        ("normB*", None, "no complex field is plainly"),
        ("Bx*", None, "no complex field is plainly"),
        ("Br*|Bphi*", None, "no complex field is plainly"),
        ("Bx_re|Bx_im|By_re|By_im|Bz_re", None, "no complex field is plainly"),
        ("A*", "C", "no such field; the file holds 'A'"),
        ("A", "A", "no imaginary part"),
        ("A*", "B=A", "cannot be B"),
        ("Ez*", "Ez", "none of A, B and J"),
        ("u1|u2", "u1,u1", "two real arrays"),
        ("mf.Az*|mf2.Az*", "Az", "fits 'mf.Az', 'mf2.Az'"),
    ],
)
def test_fields_that_are_not_plain(find, names, field, message):
    with pytest.raises(InputError, match="t.csv: .*" + re.escape(message)):
        find(names, field)


def test_comsol_export(read):
    result = read(
        "% Model:  m.mph\n% Dimension:  2\n% Length unit:        mm\n"
        "% x      y      mf.Az (mWb/m) @ freq=50 remark\n1.5  2  1.23456E-3-2i NaN\n2.5  3  0 NaN\n"
    )
    assert (result.length_unit, result.points.tolist()) == ("mm", [[1.5, 2, 0], [2.5, 3, 0]])
    assert result.fields["A"].at_points.tolist() == [[1.23456e-3 - 2j], [0]]
    assert result.precision == pytest.approx(5e-6)
    assert "'mWb/m'" in result.notes[0]


@pytest.mark.parametrize(
    ("text", "quantity", "values"),
    [
        ("0.1 0.2 3 4", "A", [3 + 4j]),
        ("# written by my own code\n0.1 0.2 0 3 4", "A", [3 + 4j]),
        ("0.1 0.2 (1,2) (3,4)", "B", [1 + 2j, 3 + 4j]),
        ("0.1 0.2 0 1 2 3 4 5 6", "B", [1 + 4j, 2 + 5j, 3 + 6j]),
        ("15 7 0.1 0.2 0 0 0 0 1 2 3 4 5 6", "B", [1 + 4j, 2 + 5j, 3 + 6j]),
        ("2 7  0.1 0.2 0  1 0 0  0 1 0  0 0 0  1 2 3  4 5 6", "A", [1 + 4j, 2 + 5j, 3 + 6j]),
    ],
)
def test_tables_without_a_header(read, text, quantity, values):
    result = read(text)
    assert result.points[0].tolist() == [0.1, 0.2, 0]
    assert flat(result.fields[quantity]).ravel().tolist() == values
    assert "no header" in result.notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0.1 0.2 3", "only a real part"),
        ("0.1 0.2 0 3", "only a real part"),
        ("15 7 0.1 0.2 0 0 0 0 1", "only a real part"),
        ("1 0.1 0.2 3 4\n2 0.1 0.3 3 4\n3 0.1 0.4 3 4", "not known"),
        ("r,phi,A\n1,2,3j", "needs the Cartesian columns x and y"),
        ("x,y\n1,2", "no field"),
        ("x (m),y (mm),A\n1,2,3j", "different units"),
        ("x,y,A\n1,2,3j\n1,3,nan", "line 3, column 3"),
        ("x,y,A\n1,inf,3j", "line 2, column 2"),
    ],
)
def test_point_tables_that_are_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


WORDS = st.sampled_from(["A", "B", "x", "y", "z", "re", "Im", "r", "i", "_", " ", "(", ")", "@", "0", "1", ".", ","])
NAMES = st.lists(WORDS, min_size=1, max_size=4).map("".join)


@QUICK
@given(st.lists(NAMES, min_size=1, max_size=5), st.none() | NAMES)
def test_any_names_give_fields_or_a_refusal(find, names, field):
    try:
        found = find("|".join(names), field)
    except InputError:
        return
    assert found and all(1 <= len(values) <= 3 for values in found.values())
