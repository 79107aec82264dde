"""Which format a file has, by its content and never by its name."""

import codecs
import re
from os import PathLike

import numpy as np

from ...cases import limits
from ...cases.errors import InputError
from ...cases.text import decode, read_bytes
from .assembly import assemble
from .content import Content
from .field_choice import choose_fields
from .labels import quoted
from .msh import read_msh
from .point_table import read_point_table
from .pos import OPTION, VIEW, read_pos
from .records import Result
from .table import parse_table
from .vtk_files import LEGACY_MARK, read_vtk
from .xdmf import read_xdmf

_FOREIGN = {
    b"\x89HDF": "an HDF5 file; give the .xdmf file that describes it",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"\xfd7zXZ": "compressed with xz; unpack it first",
    b"PK\3\4": "a zip archive or a workbook; unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook or the like; save the sheet as CSV",
    b"\x89PNG": "a picture",
    b"%PDF": "a PDF document",
    b"\x93NUMPY": "a NumPy array; save it as a table with a header",
    b"MATLAB ": "a MATLAB file; save it as a table with a header",
    b"CDF\1": "a NetCDF or Exodus file; convert it to .vtu",
    b"CDF\2": "a NetCDF or Exodus file; convert it to .vtu",
    b"version https://git-lfs": "a Git LFS pointer; fetch the file with 'git lfs pull'",
    b"$NOD": "in Gmsh's first format; save it as MSH 2.2 or 4.1",
    b"$PostFormat": "in Gmsh's old format for views; save it as MSH or as a parsed view",
    b"$ResFormat": "GetDP's own solution file; print the field in a PostOperation",
    b"$NodeData": "MSH data without its mesh; save the mesh in the same file",
}
_XML_ROOT = re.compile(rb"<([A-Za-z][\w:.-]*+)")
_XML_COMMENT = re.compile(rb"<!--.*?(?:-->|\Z)", re.DOTALL)
_HEAD = 2**16


def read_result(path: str | PathLike[str], field: str | None = None) -> Result:
    """The complex fields of a solver's result file, or an `InputError` that says why they cannot be had.

    `field` picks one field: NAME, RE,IM or RE,0, each with an optional A=, B= or J= before it.
    """
    source = str(path)
    with np.errstate(all="ignore"):  # NaN and overflow are looked for in what comes out
        content = _read_content(source, _unmarked(source, read_bytes(path, limits.UNPACKED_BYTES)))
        return assemble(source, content, choose_fields(source, content.arrays, field))


def _unmarked(source: str, data: bytes) -> bytes:
    """The file without a byte-order mark, and as UTF-8 if it was UTF-16."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or re.match(rb"(?:[^\0]\0){8}|(?:\0[^\0]){8}", data):
        return re.sub(r"\A<\?xml[^<>]*+>", "", decode(data, source)).encode()
    return data.removeprefix(codecs.BOM_UTF8)


def _read_content(source: str, data: bytes) -> Content:
    head = data[:_HEAD].lstrip()
    if not data or data.isspace():
        raise InputError(f"{source}: is empty")
    for mark, what in _FOREIGN.items():
        if head.startswith(mark):
            raise InputError(f"{source}: is {what}")
    if head.lower().startswith(LEGACY_MARK):
        return read_vtk(source, data.lstrip())
    if head.startswith((b"$MeshFormat", b"$Comments")):
        return read_msh(source, data)
    if head.startswith(b"<"):
        return _read_xml(source, data.lstrip(), head)
    if VIEW.match(head) or OPTION.match(head):
        return read_pos(source, data)
    if re.search(rb"(?m)^\s*+(?:(?:Point|Line|SetFactory)\s*+\(|(?:Merge|Include|System(?:Call)?) ++\")", head[:4096]):
        raise InputError(f"{source}: is a Gmsh script, which is never run; give the file with the values")
    if b"\0" in head:
        raise InputError(f"{source}: holds binary data that is not VTK or MSH")
    return read_point_table(parse_table(decode(data, source), source))


def _read_xml(source: str, data: bytes, head: bytes) -> Content:
    root = _XML_ROOT.search(_XML_COMMENT.sub(b"", head))
    if not root:
        raise InputError(f"{source}: starts as XML, but has no element; is the file cut short?")
    if root[1] == b"VTKFile":
        return read_vtk(source, data)
    if root[1] == b"Xdmf":
        return read_xdmf(source, data)
    raise InputError(f"{source}: is XML or HTML that starts with {quoted(root[1].decode())}, and not VTK or XDMF")
