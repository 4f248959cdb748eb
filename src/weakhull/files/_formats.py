"""Telling a file's format by its content."""

import re
from collections.abc import Sequence
from pkgutil import resolve_name
from typing import Any, NamedTuple

from weakhull.basics import InputError
from weakhull.files._decoding import opening
from weakhull.files._options import ReadOptions
from weakhull.files._source import Source


class Format(NamedTuple):
    """One line in a table of readers. A format with no reader is known, and is refused by name."""

    name: str
    start: bytes | str  # a pattern for the file's first bytes, or for its first text
    reader: str | None = None  # "module:function" below weakhull.io, which is imported only if it is needed
    suffixes: tuple[str, ...] = ()  # file names that claim the format, whatever the content
    is_plain: bool = False  # whether it can be read as delimited text too, by those who give its layout
    way_out: str = ""  # how to convert it, if it has no reader

    def fits(self, source: Source) -> bool:
        is_long = self.is_plain or opening(source).startswith("<")  # remarks may come first
        head: Any = source.head if isinstance(self.start, bytes) else opening(source, is_long)
        return re.match(self.start, head) is not None or source.suffix in self.suffixes

    def read(self, *arguments: Any) -> Any:
        return resolve_name(f"weakhull.io.{self.reader}")(*arguments)


def format_of(source: Source, formats: Sequence[Format], options: ReadOptions, way_out: str = "") -> Format:
    """The first of the formats that fits. The last must fit anything."""
    if not opening(source, True) and source.peek(len(source.start)) is not None:
        raise InputError(f"{source.name} is empty.", advice="Check that it is the right file, and whole.")
    found = next(one for one in formats if not (one.is_plain and options.gives_layout) and one.fits(source))
    if found.reader is None:
        raise InputError(f"{source.name} is {found.name}.", advice=found.way_out or way_out)
    return found


def xml_root(tag: str) -> str:
    """The pattern of an XML document whose outermost element is this."""
    return rf"(?s:<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*(?:\[.*?\])?\s*>|\s)*+<(?:\w+:)?{tag}[\s>/]"


def after_remarks(mark: str, start: str) -> str:
    """The pattern of a text that has this start, below any blank lines and any that begin with this mark."""
    return rf"(?:[ \t]*(?:{mark}[^\n]*)?\n)*?[ \t]*{start}"


# These are read as graphs, and also as tables of their vertices.
GML = r"(?s:.*?)(?m:^)[ \t]*graph\s*\["
PAJEK = after_remarks("%", r"(?i:\*(?:vertices|network)\s)")
