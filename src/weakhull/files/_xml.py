"""Checking XML before a library builds a tree of it."""

from xml.parsers import expat

from weakhull.basics import InputError
from weakhull.files import _limits as limits
from weakhull.files._source import too_deep


def check_xml(data: bytes | str, name: str) -> None:
    """Refuse XML that is nested past the limit, or that declares entities, which can expand without end."""
    depth = 0

    def enter(*_: object) -> None:
        nonlocal depth
        depth += 1
        if depth > limits.MAX_NESTING:
            raise too_deep(name)

    def leave(_: str) -> None:
        nonlocal depth
        depth -= 1

    def refuse_entity(*_: object) -> None:
        raise InputError(
            f"{name}, line {parser.CurrentLineNumber}: XML entity declarations are not read. "
            "Save the file without them."
        )

    parser = expat.ParserCreate()
    parser.StartElementHandler = enter
    parser.EndElementHandler = leave
    parser.EntityDeclHandler = refuse_entity
    parser.Parse(data, True)
