"""XML without entities, and the files that an XML file refers to."""

import re
from contextlib import suppress
from pathlib import Path
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ....cases.errors import InputError
from .labels import quoted

_START_TAG = re.compile(rb"<([A-Za-z][\w:.-]*+)")
_COMMENT = re.compile(rb"<!--.*?(?:-->|\Z)", re.DOTALL)

# Expat copies what it is given, so a large file is given in chunks.
_CHUNK_BYTES = 2**22
# Every count below 2⁶³ has at most this many digits.
_MOST_DIGITS = 19
# A message shows this much of a path, which is longer than most names.
LONGEST_PATH = 200


def root_tag(head: bytes) -> str | None:
    """The name of the first element in a file's head; or None if there is none, or if the file is not XML."""
    if not head.startswith(b"<"):
        return None
    match = _START_TAG.search(_COMMENT.sub(b"", head))
    return match[1].decode() if match else None


def parse_xml(source: str, data: bytes) -> Element:
    """The root element. Nothing outside the file is fetched, and a file that declares an entity is refused."""
    builder = TreeBuilder()
    parser = expat.ParserCreate()

    def refuse_entity(name: str, *_: object) -> None:
        raise InputError(
            f"{source}: line {parser.CurrentLineNumber}: XML entities such as {quoted(name)} are not read; "
            "write their text in place"
        )

    parser.buffer_text = True
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = refuse_entity
    parser.SkippedEntityHandler = refuse_entity
    try:
        for start in range(0, len(data), _CHUNK_BYTES):
            parser.Parse(data[start : start + _CHUNK_BYTES])
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        if cause.startswith(("no element", "unclosed")):
            cause += "; is the file cut short?"
        raise InputError(f"{source}: line {error.lineno}: not valid XML: {cause}") from None
    except InputError:
        raise
    except (LookupError, ValueError):
        raise InputError(f"{source}: line 1: the encoding that it declares is not known") from None
    finally:
        # The handler refers to the parser, and that cycle would keep the tree in memory.
        parser.EntityDeclHandler = None
        parser.SkippedEntityHandler = None
    return builder.close()


def count_attribute(source: str, element: Element, name: str, default: int | None = None) -> int:
    """An attribute that must be a whole number, zero or more. It may be absent if there is a `default`."""
    text = element.get(name, "").strip()
    if not text and default is not None:
        return default
    is_digits = text.isascii() and text.isdigit()
    if not is_digits or len(text) > _MOST_DIGITS:
        raise InputError(f"{source}: <{element.tag}>: {name} must be a count, but is {quoted(text)}")
    return int(text)


def referred_file(source: str, name: str) -> Path:
    """The file that `source` names, relative to its own folder. The name may have Windows' backslashes."""
    folder = Path(source).parent
    for spelling in (name, name.replace("\\", "/")):
        path = folder / spelling
        with suppress(OSError):
            if path.is_file():
                return path
    raise InputError(f"{source}: refers to {quoted(name, LONGEST_PATH)}, which is missing; keep the files together")
