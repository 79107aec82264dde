"""Damage in the binary arrays of a .vtu file, which VTK would fill up with whatever is in memory."""

import base64
import re
import struct

import pytest
from eddybench.cases.errors import InputError
from eddybench.compare.readers import read_result
from paths import SOLVER_OUTPUT
from written_files.by_vtk import SQUARE, assert_polynomial, grid, listing, write
from written_files.fields import polynomial

INLINE = ["SetDataModeToBinary"]
APPENDED = ["EncodeAppendedDataOn"]
RAW = ["EncodeAppendedDataOff"]
PLAIN = ["SetCompressorTypeToNone"]
LONG_HEADER = ["SetHeaderTypeToUInt64", "SetByteOrderToBigEndian"]

REAL_PART = polynomial(SQUARE).real.astype("<f8").tobytes()
HEADER = struct.pack("<I", len(REAL_PART))


def start_of(name, data):
    """Where an array's header starts in the bytes of a file."""
    tag = re.search(rb'Name="%s"[^>]*>\s*' % name.encode(), data)
    offset = re.search(rb'offset="(\d+)"', tag[0])
    if not offset:
        return tag.end()
    return re.search(rb"<AppendedData[^_]*_", data).end() + int(offset[1])


def damage(path, name, position, length, patch):
    """Replace `length` bytes at a position within an array, and return the path."""
    data = path.read_bytes()
    start = start_of(name, data) + position
    path.write_bytes(data[:start] + patch + data[start + length :])
    return path


def with_real_part(folder, text):
    """A plain inline file in which the array A_re is this base64."""
    path = write(folder / "r.vtu", grid(), *INLINE, *PLAIN, "SetHeaderTypeToUInt32")
    return damage(path, "A_re", 0, len(base64.b64encode(HEADER + REAL_PART)), text)


def test_a_foreign_character_in_a_file_of_freefem(tmp_path):
    path = tmp_path / "r.vtu"
    path.write_bytes((SOLVER_OUTPUT / "freefem-vtu/level0.vtu").read_bytes())
    with pytest.raises(InputError, match=r"r\.vtu: array 'ReA': its data is not valid base64: character 199 is '}'"):
        read_result(damage(path, "ReA", 198, 1, b"}"))


@pytest.mark.parametrize(
    "options", [INLINE + PLAIN, INLINE + PLAIN + LONG_HEADER, APPENDED + PLAIN, INLINE, APPENDED], ids=" ".join
)
@pytest.mark.parametrize("name", ["A_re", "connectivity"])
@pytest.mark.parametrize(
    ("position", "patch", "cause"),
    [
        (2, b"}", "character 3 is '}'"),
        (2, b"=", "'=' stands inside its header"),
        (29, b"}", "character 30 is '}'"),
        (29, b"\n", "character 30 is white space"),
        (31, b"=", r"holds \d+ bytes, but its header declares \d+"),
    ],
)
def test_a_changed_character(options, name, position, patch, cause, tmp_path):
    path = write(tmp_path / "r.vtu", grid(), "SetHeaderTypeToUInt32", *options)
    with pytest.raises(InputError, match=rf"r\.vtu: array '{name}': .*{cause}"):
        read_result(damage(path, name, position, 1, patch))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (base64.b64encode(HEADER + REAL_PART[:-1]), "holds 31 bytes, but its header declares 32"),
        (base64.b64encode(HEADER + REAL_PART[:8]), "holds 8 bytes, but its header declares 32"),
        (base64.b64encode(HEADER) + base64.b64encode(REAL_PART[:-1]), "holds 31 bytes"),
        (base64.b64encode(HEADER + bytes(3) + REAL_PART), "holds 35 bytes"),
        (base64.b64encode(HEADER + REAL_PART)[:-1], "last group of four characters is incomplete"),
        (base64.b64encode(HEADER)[:4], "ends inside its header"),
        (b"", "ends inside its header"),
    ],
)
def test_an_inline_array_of_the_wrong_length(text, cause, tmp_path):
    with pytest.raises(InputError, match=rf"r\.vtu: array 'A_re': .*{cause}"):
        read_result(with_real_part(tmp_path, text))


def test_connectivity_that_is_cut_to_one_index_a_cell(tmp_path):
    path = write(tmp_path / "r.vtu", grid(), *INLINE, *PLAIN, "SetHeaderTypeToUInt32")
    whole = struct.pack("<I6q", 48, 0, 1, 2, 0, 2, 3)
    cut = whole[:20]
    path.write_bytes(path.read_bytes().replace(base64.b64encode(whole), base64.b64encode(cut)))
    with pytest.raises(InputError, match="array 'connectivity': holds 16 bytes, but its header declares 48"):
        read_result(path)


def test_a_short_array_whose_header_agrees_with_it(tmp_path):
    text = base64.b64encode(struct.pack("<I", 24) + REAL_PART[:24])
    with pytest.raises(InputError, match=r"r\.vtu: .*A_re.*too short"):
        read_result(with_real_part(tmp_path, text))


@pytest.mark.parametrize(
    "text",
    [
        base64.b64encode(HEADER) + base64.b64encode(REAL_PART),
        base64.b64encode(HEADER) + base64.b64encode(REAL_PART + bytes(1)),
        base64.b64encode(HEADER + REAL_PART) + b"====",
        base64.b64encode(struct.pack("<I", 48) + REAL_PART),
    ],
    ids=["header by itself", "filled with zeros", "a group of padding", "miscounted header"],
)
def test_a_whole_array_is_read_however_it_is_encoded(text, tmp_path):
    assert_polynomial(read_result(with_real_part(tmp_path, text)), 2)


@pytest.mark.parametrize("options", [APPENDED + PLAIN, RAW + PLAIN, RAW + PLAIN + LONG_HEADER, RAW], ids=" ".join)
def test_appended_data_that_is_cut_short_before_its_closing_tag(options, tmp_path):
    path = write(tmp_path / "r.vtu", grid(), *options)
    assert_polynomial(read_result(path), 2)
    data, closing_tag, rest = path.read_bytes().rpartition(b"\n  </AppendedData>")
    path.write_bytes(data[:-1] + closing_tag.lstrip() + rest)
    with pytest.raises(InputError, match=r"r\.vtu: array 'types': .*cut short"):
        read_result(path)


@pytest.mark.parametrize("options", [APPENDED + PLAIN, RAW + PLAIN], ids=" ".join)
def test_a_gap_in_appended_data_shows_in_the_arrays_that_it_shifts(options, tmp_path):
    path = write(tmp_path / "r.vtu", grid(), *options)
    with pytest.raises(InputError, match=r"r\.vtu: array '\w+': .*damaged or cut short"):
        read_result(damage(path, "A_re", 16, 12, b""))


def test_damage_is_laid_to_the_piece_that_has_it(tmp_path):
    damage(write(tmp_path / "piece.vtu", grid(), *INLINE, *PLAIN), "A_im", 29, 1, b"}")
    with pytest.raises(InputError, match=r"piece\.vtu: array 'A_im'"):
        read_result(listing(tmp_path / "r.pvtu", "PUnstructuredGrid", '<Piece Source="piece.vtu"/>'))


@pytest.mark.parametrize("options", [INLINE, INLINE + PLAIN, APPENDED + PLAIN, RAW + PLAIN], ids=" ".join)
def test_points_without_cells(options, tmp_path):
    assert len(read_result(write(tmp_path / "r.vtu", grid(cells=[]), *options)).points) == 4
