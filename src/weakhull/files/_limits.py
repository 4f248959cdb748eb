"""The most that a file may hold. Each limit is far above real use, and docs/files.md lists them all."""

import numpy as np

from weakhull.basics import Floats, InputError

MIB = 1 << 20

MAX_TABLE_BYTES = 4096 * MIB
"""Text of a table or edge list that is held whole, after decompression. A streamed table has no limit."""

MAX_CELLS = 500_000_000
"""Cells of a table that is held whole."""

MAX_DOCUMENT_BYTES = 512 * MIB
"""A format that is not read in parts, whose parser needs many times the file's size."""

MAX_EXPANSION = 250
"""Decompressed over compressed size, once the former passes `FREE_EXPANSION_BYTES`."""

FREE_EXPANSION_BYTES = 64 * MIB
MAX_LINE_BYTES = 16 * MIB
MAX_COLUMNS = 50_000
MAX_NESTING = 64
MAX_MATRIX_SIDE = 25_000
MAX_SHEET_ROWS = 1_048_576
MAX_SHEET_CELLS = 50_000_000

MAX_UNLISTED_VERTICES = 1_000_000
"""Vertices that a file declares beyond two for each edge: they cost memory but no bytes."""


def past_limit(what: str, limit: int, unit: str, way_out: str) -> InputError:
    """The refusal of `what` for having more than `limit` of `unit`."""
    amount = f"{limit // MIB:,} MiB" if unit == "bytes" and limit >= MIB else f"{limit:,} {unit}"
    return InputError(f"{what} is past the limit of {amount}.", advice=way_out)


def check_expansion(name: str, packed: int, unpacked: int) -> None:
    """Refuse a small file that unpacks to a huge one, long before it fills the memory."""
    if unpacked > max(FREE_EXPANSION_BYTES, MAX_EXPANSION * packed):
        raise past_limit(
            f"Unpacked, {name}",
            MAX_EXPANSION,
            "times its size",
            "If it is sound, save it uncompressed, as plain text.",
        )


def check_columns(name: str, count: int) -> None:
    """Refuse a table that is too wide."""
    if count > MAX_COLUMNS:
        raise past_limit(name, MAX_COLUMNS, "columns", "Check that its rows are on separate lines.")


def check_table(name: str, cells: int, size: int = 0) -> None:
    """Refuse to hold a table whole if it has too many cells, or too many bytes of text."""
    if cells > MAX_CELLS:
        raise past_limit(name, MAX_CELLS, "cells", "Use fewer rows or columns.")
    if size > MAX_TABLE_BYTES:
        raise past_limit(name, MAX_TABLE_BYTES, "bytes", "Use fewer rows or columns.")


def check_filled(name: str, cells: int) -> None:
    """Refuse too many cells in a format that need not write the empty ones, so that they cost memory but no bytes."""
    if cells > MAX_SHEET_CELLS:
        raise past_limit(name, MAX_SHEET_CELLS, "cells", "Keep fewer columns, or use CSV.")


def check_unlisted(name: str, vertices: int, edges: int) -> None:
    if vertices - 2 * edges > MAX_UNLISTED_VERTICES:
        raise past_limit(
            name, MAX_UNLISTED_VERTICES, "vertices with no edge", "Save the graph as an edge list."
        )


def check_side(name: str, side: int) -> None:
    if side > MAX_MATRIX_SIDE:
        raise past_limit(name, MAX_MATRIX_SIDE, "points in a matrix", "Use fewer, or a graph.")


def new_matrix(name: str, side: int) -> Floats:
    check_side(name, side)
    try:
        return np.zeros((side, side))
    except MemoryError:
        raise InputError(
            f"The {side:,} points of {name} do not fit in memory.", advice="Use fewer, or a graph."
        ) from None
