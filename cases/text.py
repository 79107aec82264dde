"""Text files as people save them: any common encoding, any line ending."""

import codecs
import logging
import re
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
        text = _legacy(data, source)
    if "\0" in text:
        raise InputError(f"{source}: holds binary data, where text was expected")
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def _legacy(data: bytes, source: str) -> str:
    """A file does not say which code page it is in. Numbers and keys are the same in all; other letters are not."""
    foreign = re.search(rb"[\x80-\xff]{3}|[\x80-\xff].[\x80-\xff].[\x80-\xff]", data)
    if not foreign:
        escaped = data.decode("utf-8", errors="surrogateescape")  # a stray byte spoils none of the rest
        return re.sub(
            "[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), escaped
        )
    line = data.count(b"\n", 0, foreign.start()) + 1
    logging.getLogger("eddybench").warning(
        "warning: %s: line %d is not UTF-8, and its code page is unknown. It is read as Windows-1252, which leaves "
        "numbers right but may garble names: save the file as UTF-8.",
        source,
        line,
    )
    # In East Asian code pages, a letter's second byte may be that of a backslash.
    return re.sub(rb"(?<=[\x80-\xff])\\", b"?", data).decode("cp1252", errors="replace")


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
