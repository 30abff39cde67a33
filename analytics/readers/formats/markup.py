"""XML, read as a stream of elements. A document type is refused, so no entity is ever expanded or fetched."""

from collections.abc import Callable, Iterable
from xml.parsers import expat

from analytics.errors import InputError

_DEEPEST = 200


def walk(
    name: str,
    chunks: Iterable[bytes],
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str, str], None],
    text: Callable[[str], None] | None = None,
) -> None:
    """Call `start` with each element's tag and attributes, and `end` with its tag and the text since the last tag.

    Tags come without their prefixes. If there is a `text`, it gets all the text instead, for text mixed with tags.
    """
    pieces: list[str] = []
    depth = 0

    def opening(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > _DEEPEST:
            raise InputError(f"{name} is damaged: its XML is nested more than {_DEEPEST} deep.")
        pieces.clear()
        start(tag.rpartition(":")[2] if ":" in tag else tag, attributes)

    def closing(tag: str) -> None:
        nonlocal depth
        depth -= 1
        end(tag.rpartition(":")[2] if ":" in tag else tag, "".join(pieces))
        pieces.clear()

    def refuse(*_: object) -> None:
        raise InputError(f"{name} is XML with a document type, which is not read. Give its table as CSV.")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = opening, closing
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = text or pieces.append, refuse
    for chunk in chunks:
        parser.Parse(chunk, False)
    parser.Parse(b"", True)


def unprefixed(attributes: dict[str, str]) -> dict[str, str]:
    return {name.rpartition(":")[2]: value for name, value in attributes.items()}
