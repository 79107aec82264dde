"""What is refused in a VTK XML file."""

import base64
import re
import struct

import pytest
from eddybench.cases.errors import InputError
from eddybench.compare.readers import read_result
from written_files.by_vtk import as_text, grid, write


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
