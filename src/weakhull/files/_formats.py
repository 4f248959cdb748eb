"""Telling a file's format by its content."""

import re
from collections.abc import Sequence
from pkgutil import resolve_name
from typing import Any, NamedTuple

from weakhull.basics import InputError
from weakhull.files._decoding import opening
from weakhull.files._source import Source


class Format(NamedTuple):
    """One line in a table of readers. A format with no reader is known, and is refused by name."""

    name: str
    start: bytes | str  # a pattern for the file's first bytes, or for its first text
    reader: str | None = None  # "module:function" below weakhull.io, which is imported only if it is needed
    suffixes: tuple[str, ...] = ()  # file names that claim the format, whatever the content

    def fits(self, source: Source) -> bool:
        head: Any = source.head if isinstance(self.start, bytes) else opening(source)
        return re.match(self.start, head) is not None or source.suffix in self.suffixes

    def read(self, *arguments: Any) -> Any:
        return resolve_name(f"weakhull.io.{self.reader}")(*arguments)


def format_of(source: Source, formats: Sequence[Format], way_out: str = "") -> Format:
    """The first of the formats that fits. The last must fit anything."""
    found = next(one for one in formats if one.fits(source))
    if found.reader is None:
        raise InputError(f"{source.name} is {found.name}. {way_out}")
    return found
