"""Text files as people save them: any common encoding, any line ending."""

import codecs
import logging
import re
from os import PathLike
from pathlib import Path

from . import limits
from .errors import InputError

# UTF-32's little-endian mark starts with that of UTF-16, so it is tried first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

# UTF-16 without a mark is told from so many first bytes. In ASCII text half of them are zero; a third will do, which
# leaves room for other letters.
HEAD_BYTES = 200
UTF16_ZEROS = 1 / 3

# Western European text has letters beyond ASCII one or two at a time. Other scripts have whole words of them.
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{3}|[\x80-\xff].[\x80-\xff].[\x80-\xff]")

_END_OF_FILE = "\x1a"  # as DOS programs write it


def read_bytes(path: str | PathLike[str], limit: int = limits.UNPACKED_BYTES) -> bytes:
    """A file's content, or an `InputError` that says why it cannot be had."""
    stream_limit = min(limit, limits.STREAM_BYTES)
    try:
        limits.require_within(Path(path).stat().st_size, limit, f"{path}: size in bytes")
        with open(path, "rb") as file:
            if Path(path).is_file():
                return file.read()
            data = file.read(stream_limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    limits.require_within(len(data), stream_limit, f"{path}: bytes from a stream")
    return data


def read_text(path: str | PathLike[str], limit: int = limits.UNPACKED_BYTES) -> str:
    """A file's text, with "\\n" for every line ending."""
    return decode(read_bytes(path, limit), str(path))


def decode(data: bytes, source: str) -> str:
    """Decode by the byte-order mark; without one as UTF-16, UTF-8 or, failing those, Windows-1252."""
    encoding = _evident_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"{source}: byte {error.start}: not valid {encoding}; is the file cut short?") from None
        text = _decode_code_page(data, source)
    if "\0" in text:
        raise InputError(f"{source}: holds binary data, where text was expected")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\N{BYTE ORDER MARK}").rstrip(_END_OF_FILE)


def _decode_code_page(data: bytes, source: str) -> str:
    """Bytes that are not UTF-8, read as Windows-1252, with a warning if they look like another script.

    A file does not say which code page it is in. Numbers and keys are the same in all; other letters are not.
    """
    other_script = _OTHER_SCRIPT.search(data)
    if not other_script:
        # What is valid UTF-8 stays so: a stray byte spoils none of the rest.
        escaped = data.decode("utf-8", errors="surrogateescape")
        return re.sub("[\udc80-\udcff]", _stray_letter, escaped)

    line = data.count(b"\n", 0, other_script.start()) + 1
    logging.getLogger("eddybench").warning(
        "warning: %s: line %d is not UTF-8, and its code page is unknown. It is read as Windows-1252, which leaves "
        "numbers right but may garble names: save the file as UTF-8.",
        source,
        line,
    )
    # In East Asian code pages, a letter's second byte may be that of a backslash.
    data = re.sub(rb"(?<=[\x80-\xff])\\", b"?", data)
    return data.decode("cp1252", errors="replace")


def _stray_letter(escaped: re.Match[str]) -> str:
    """The Windows-1252 letter of one byte that UTF-8 could not decode."""
    byte = escaped[0].encode("utf-8", errors="surrogateescape")
    return byte.decode("cp1252", errors="replace")


def _evident_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark or the zero bytes of UTF-16 show; None without either."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:HEAD_BYTES]
    even_zeros = head[0::2].count(0)
    odd_zeros = head[1::2].count(0)
    enough = UTF16_ZEROS * len(head)
    if odd_zeros > enough and not even_zeros:
        return "utf-16-le"
    if even_zeros > enough and not odd_zeros:
        return "utf-16-be"
    return None
