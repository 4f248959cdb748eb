"""Checking XML before a library builds a tree of it."""

import re
from xml.parsers import expat

from weakhull.basics import InputError
from weakhull.files import _limits as limits
from weakhull.files._decoding import opening, whole_text
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source, parsing, too_deep

_DECLARATION = re.compile(r"""<\?xml[^>]*?(?:encoding\s*=\s*["']([\w.-]+)["'][^>]*)?>""")
_HIDING = re.compile(r"(?s)<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|<\?.*?(?:\?>|$)")


def xml_text(source: Source, form: str, options: ReadOptions, notify: Notify) -> str:
    """A checked document as text, with empty comments, and no declaration of an encoding that it no longer has."""
    declaration = _DECLARATION.match(opening(source))
    declared = declaration[1] if declaration else None
    if declared and declared.lower().startswith(("utf-16", "utf-32")):
        declared = None  # if it is true the bytes show it, and editors leave it behind when it is not
    with parsing(source.name, form):
        text = whole_text(source, options.encoding or declared, notify)
        text = _DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), text, 1)
        check_xml(text, source.name)
    return _HIDING.sub(_emptied, text) if "<!--" in text else text


def _emptied(found: re.Match[str]) -> str:
    """A comment keeps only its lines, so that no search takes its words for elements."""
    return "<!--" + "\n" * found[0].count("\n") + "-->" if found[0].startswith("<!--") else found[0]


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
            f"{name}, line {parser.CurrentLineNumber}: XML entity declarations are not read.",
            advice="Save the file without them.",
        )

    parser = expat.ParserCreate()
    parser.StartElementHandler = enter
    parser.EndElementHandler = leave
    parser.EntityDeclHandler = refuse_entity
    parser.Parse(data, True)
