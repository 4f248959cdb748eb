"""Reading a table from a file in any format, whole or in parts."""

import re
from collections.abc import Container, Iterator, Sequence

import numpy as np
import pyarrow as pa

from weakhull.basics import InputError
from weakhull.files import _limits as limits
from weakhull.files._formats import Format, format_of
from weakhull.files._options import Notify, PathOrDash, ReadOptions
from weakhull.files._source import Source, opened
from weakhull.files._spelling import shown, tidy
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._origin import Origin, Reading, Rows, rows_of
from weakhull.io.columns._table import Table
from weakhull.io.tables._header import Expectation

FORMATS = (
    Format("an old or password-protected Excel workbook", b"\xd0\xcf\x11\xe0"),
    Format("a PDF document", b"%PDF-"),
    Format("a picture", b"\x89PNG|\xff\xd8\xff"),
    Format("an SQLite or GeoPackage database", b"SQLite format 3"),
    Format("compressed with Zstandard", rb"\x28\xb5\x2f\xfd"),
    Format("an Arrow file", b"ARROW1"),
    Format("a NumPy array", b"\x93NUMPY"),
    Format("a Git LFS pointer to a file that has not been fetched", b"version https://git-lfs"),
    Format("Parquet", rb"PAR1[^ -~]|PAR1.*[\0-\x08]", "tables._parquet:read_parquet"),
    Format("an xlsx workbook", b"PK\x03\x04", "tables._workbook:read_workbook"),
    Format("GeoJSON", r'\{\s*["}]|\[\s*[\[{\]]', "tables._geojson:read_geojson", (".json", ".geojson")),
    Format("a web page or XML, not a table", r"(?i)<(\?xml|!doctype|html|table|graphml)"),
    Format("delimited text", "", "tables._delimited:read_delimited"),
)
_TOTAL = re.compile(r"(grand )?totals?:?|sum:?", re.IGNORECASE)


def read_table(
    source: PathOrDash,
    options: ReadOptions,
    notify: Notify,
    known_names: Container[str] | None = None,
    empty_rows: bool = False,
) -> Table:
    """Read a table in any of the `FORMATS`. The content tells which, not the file's name.

    `known_names` are texts that the file should hold: the column names that a user asked for, or the
    vertices of a graph. They help to tell a header from data. With `empty_rows`, rows of empty cells are kept.
    """
    with opened(source) as stream:
        return whole_table(stream, options, Expectation(known_names or (), empty_rows=empty_rows), notify)


def stream_table(
    source: PathOrDash,
    options: ReadOptions,
    notify: Notify,
    rows: int = 100_000,
    known_names: Container[str] = (),
) -> Iterator[Table]:
    """Read a table in parts of `rows` rows; the last may be shorter, and there is always one.

    Text and Parquet files take bounded memory. Each part has its own label codes, and its own `kind`.
    """
    if rows < 1:
        raise InputError(f"A part needs at least one row, not {rows}.")
    with opened(source) as stream:
        origin, parts = start_reading(stream, options, Expectation(known_names, whole=False), notify)
        held: list[Rows] = []
        given = False
        for part in parts:
            held.append(part)
            if sum(len(part.places) for part in held) >= rows:
                joined = _joined(held, origin)
                full = len(joined.places) // rows * rows
                for start in range(0, full, rows):
                    yield Table(origin, _sliced(joined, slice(start, start + rows)))
                held, given = [_sliced(joined, slice(full, None))], True
        if not given or any(len(part.places) for part in held):
            yield Table(origin, _joined(held, origin))


def whole_table(source: Source, options: ReadOptions, expected: Expectation, notify: Notify) -> Table:
    """All the rows of an open file."""
    origin, parts = start_reading(source, options, expected, notify)
    held = []
    cells = size = 0
    for part in parts:
        held.append(part)
        cells += len(part.places) * origin.width
        size += sum(column.nbytes - 4 * len(column) for column in part.cells)
        limits.check_table(origin.name, cells, size)
    return Table(origin, _joined(held, origin))


def start_reading(source: Source, options: ReadOptions, expected: Expectation, notify: Notify) -> Reading:
    """Hand an open file to the reader of its format."""
    found = format_of(source, FORMATS, "Give the table as CSV, xlsx, Parquet or GeoJSON.")
    origin, parts = found.read(source, options, expected, notify)
    if origin.width == 0:
        raise InputError(f"{source.name} has no columns. Check that it is the right file.")
    return origin, _watching_for_total(parts, origin)


def _watching_for_total(parts: Iterator[Rows], origin: Origin) -> Iterator[Rows]:
    """Pass on the parts that hold rows, and point out a last row that looks like a sum of the others."""
    last = None
    for part in parts:
        if len(part.places):
            last = part
            yield part
    if last is not None and _TOTAL.fullmatch(cell := tidy(last.cells[0][-1].as_py())):
        origin.notify(
            f"{origin.name}, {origin.unit} {last.places[-1]} starts with {shown(cell)} and is read as data. "
            "If it sums up the other rows, delete it."
        )


def _joined(parts: Sequence[Rows], origin: Origin) -> Rows:
    parts = parts or [rows_of([], [], origin.width)]
    columns = [
        pa.chunked_array([chunk for cells in column for chunk in arrow.chunks(cells)], pa.string())
        for column in zip(*(part.cells for part in parts), strict=True)
    ]
    return Rows(columns, np.concatenate([part.places for part in parts]))


def _sliced(rows: Rows, span: slice) -> Rows:
    return Rows([cells[span] for cells in rows.cells], rows.places[span])
