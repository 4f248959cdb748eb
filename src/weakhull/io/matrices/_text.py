"""Telling whether a table of distances is a square, a triangle or a list of pairs."""

import io
from contextlib import suppress

from weakhull.basics import InputError, Notice
from weakhull.files import _limits as limits
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source, opened
from weakhull.io.matrices._names import Distances
from weakhull.io.matrices._pairs import may_be_pairs, read_pairs
from weakhull.io.matrices._square import read_square
from weakhull.io.matrices._triangles import read_ragged
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._lines import read_lines
from weakhull.io.tables._read import whole_table


def _again(source: Source, data: bytes) -> Source:
    return Source(source.name, io.BytesIO(data))


def read_text(source: Source, options: ReadOptions, notify: Notify) -> Distances:
    """A square is tried first. If no other shape fits either, its refusal stands."""
    data = None if source.path else source.peek(limits.MAX_DOCUMENT_BYTES)
    notices: list[Notice] = []
    try:
        found = read_square(source, options, notices.append)
        if not (len(found[0]) == 3 and found[0].diagonal().any()):  # three pairs of numbered points
            for notice in notices:
                notify(notice)
            return found
        refusal = None
    except InputError as error:
        refusal = error
    if source.path:
        with opened(source.path) as file:
            data = file.peek(limits.MAX_DOCUMENT_BYTES)
    if data and (other := _other_shape(source, data, options, notify, refusal is None)):
        return other
    if refusal:
        raise refusal
    return found


def _other_shape(
    source: Source, data: bytes, options: ReadOptions, notify: Notify, is_square: bool
) -> Distances | None:
    lines = table = None
    with suppress(InputError):  # it may be no text
        lines = read_lines(_again(source, data), options, lambda _: None)[options.skip_lines or 0 :]
    if lines and (lines := lines.without("[#%] .*")) and (triangle := read_ragged(lines, options)):
        return triangle
    notices: list[Notice] = []
    with suppress(InputError):
        table = whole_table(_again(source, data), options, Expectation(edges=True), notices.append)
    if table is None or not may_be_pairs(table):
        return None
    try:
        found = read_pairs(table)
    except InputError:
        if is_square or (table.n_rows <= len(table.columns) + 1 and table.kind(table.columns[1]) == "number"):
            return None
        raise
    for notice in notices:
        notify(notice)
    return found
