"""Text files as people save them: any common encoding, any line ending."""

import codecs
from os import PathLike
from pathlib import Path

from . import limits
from .errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: str | PathLike[str], limit: int = limits.UNPACKED_BYTES) -> bytes:
    """A file's content, or an `InputError` that says why it cannot be had."""
    try:
        limits.require_within(Path(path).stat().st_size, limit, f"{path}: size in bytes")
        with open(path, "rb") as file:
            data = file.read() if Path(path).is_file() else file.read(min(limit, 2**28) + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if not Path(path).is_file():
        limits.require_within(len(data), min(limit, 2**28), f"{path}: bytes from a stream")
    return data


def read_text(path: str | PathLike[str], limit: int = limits.UNPACKED_BYTES) -> str:
    """A file's text, with "\\n" for every line ending."""
    return decode(read_bytes(path, limit), str(path))


def decode(data: bytes, source: str) -> str:
    """Decode by the byte-order mark; without one as UTF-16, UTF-8 or, failing those, Windows-1252."""
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"{source}: byte {error.start}: not valid {encoding}; is the file cut short?") from None
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(f"{source}: holds binary data, where text was expected")
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if odd > len(head) / 3 and not even:
        return "utf-16-le"
    if even > len(head) / 3 and not odd:
        return "utf-16-be"
    return None
