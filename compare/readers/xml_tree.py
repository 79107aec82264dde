"""XML without entities, and the files that an XML file refers to."""

from pathlib import Path
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ...cases.errors import InputError
from .labels import quoted

_CHUNK = 2**22


def parse_xml(source: str, data: bytes) -> Element:
    """The root element. Nothing outside the file is fetched, and a file that declares an entity is refused."""
    builder, parser = TreeBuilder(), expat.ParserCreate()

    def refuse_entity(name: str, *_: object) -> None:
        raise InputError(
            f"{source}: line {parser.CurrentLineNumber}: XML entities such as {quoted(name)} are not read; "
            "write their text in place"
        )

    parser.buffer_text = True
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        for start in range(0, len(data), _CHUNK):
            parser.Parse(data[start : start + _CHUNK])
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        hint = "; is the file cut short?" if cause.startswith(("no element", "unclosed")) else ""
        raise InputError(f"{source}: line {error.lineno}: not valid XML: {cause}{hint}") from None
    except InputError:
        raise
    except (LookupError, ValueError):
        raise InputError(f"{source}: line 1: the encoding that it declares is not known") from None
    finally:
        parser.EntityDeclHandler = parser.SkippedEntityHandler = None  # their cycle would keep the tree in memory
    return builder.close()


def count_attribute(source: str, element: Element, name: str, default: int | None = None) -> int:
    """An attribute that must be a whole number, zero or more."""
    text = element.get(name, "").strip()
    if not text and default is not None:
        return default
    if not (text.isascii() and text.isdigit() and len(text) < 20):
        raise InputError(f"{source}: <{element.tag}>: {name} must be a count, but is {quoted(text)}")
    return int(text)


def referred_file(source: str, name: str) -> Path:
    """The file that `source` names, relative to its own folder."""
    for spelling in (name, name.replace("\\", "/")):
        path = Path(source).parent / spelling
        try:
            if path.is_file():
                return path
        except OSError:
            continue
    raise InputError(f"{source}: refers to {quoted(name, 200)}, which is missing; keep the files together")
