"""Reading a table from a file in any format, whole or in parts."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from weakhull.basics import InputError, Message, Option
from weakhull.files import _limits as limits
from weakhull.files._archives import opened_data
from weakhull.files._formats import GML, PAJEK, Format, after_remarks, format_of, xml_root
from weakhull.files._options import Notify, PathOrDash, ReadOptions
from weakhull.files._source import Source
from weakhull.files._spelling import shown, tidy
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._origin import Reading, Rows, TableOrigin, rows_of
from weakhull.io.columns._table import Table
from weakhull.io.columns._where import picked
from weakhull.io.tables._foreign import FOREIGN_FORMATS
from weakhull.io.tables._header import ANY_TABLE, Expectation
from weakhull.io.tables._matching import with_flags_matched
from weakhull.io.tables._places import with_wkt_points

_GRAPH = "|".join([xml_root("(?:graphml|gexf)"), PAJEK, GML])
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_LABEL = rf"{_NUMBER}(?:,\d+)*(?:[ \t]+qid:\d+)?"
# A number and then "12:30" may be a time of day, so a line with one such pair proves nothing.
_PROVES_NOTHING = rf"[ \t]*(?:{_LABEL}(?:[ \t]+\d+:[0-5]\d)?)?[ \t]*(?:#.*)?\n"
_PAIR = rf"(?:0|[1-9]\d*):(?![0-5]\d(?!\S)(?![ \t]+\d+:)){_NUMBER}(?!\S)"
_LIBSVM = rf"(?:{_PROVES_NOTHING})*+[ \t]*{_LABEL}[ \t]+{_PAIR}"
_JSON = r'\x1e?\{\s*["}]|\[\s*[\[{\]]|' + after_remarks("(?:#|//|```)", r'\{\s*"')
_WORKBOOK = "an xlsx workbook"
_WITH_SHEETS = _WORKBOOK, "a GeoPackage", "GPX", "KML"
_QIIME = after_remarks("#", r'(?i:#(?:sample|otu|feature) ?id\t|(?:.*\n){1,20}?"?#q2:)')
FORMATS = (
    *FOREIGN_FORMATS,
    Format("Parquet", rb"PAR1[^ -~]|PAR1.*[\0-\x08]", "tables._frames:read_parquet"),
    Format("Feather", b"ARROW1\0", "tables._frames:read_feather"),
    Format("a Stata file", b"<stata_dta>|[f-s][\x01\x02]\x01", "tables._frames:read_stata"),
    Format("a GeoPackage", b"SQLite format 3", "tables._gis:read_geopackage"),
    Format("a shapefile", b"\0\0\x27\x0a\0{20}", "tables._gis:read_shapefile"),
    Format("GPX", xml_root("gpx"), "tables._gis:read_gpx"),
    Format("KML", xml_root("kml"), "tables._gis:read_kml"),
    Format("a Darwin Core archive", xml_root("archive"), "tables._darwin_core:read_darwin_core"),
    Format("a graph", _GRAPH, "graphs._vertex_table:read_vertex_table"),
    Format(
        "ARFF or KEEL",
        after_remarks("%", "(?i:@relation|@attribute\\s)"),
        "tables._arff:read_arff",
        (".arff",),
        True,
    ),
    Format(
        "a PLA",
        after_remarks("#", r"\.(?:[io]\s+\d|type\s+[fdr]|model\s|name\s)"),
        "tables._pla:read_pla",
        (".pla",),
        True,
    ),
    Format("LIBSVM", _LIBSVM, "tables._libsvm:read_libsvm", (".libsvm", ".svm", ".svmlight"), True),
    Format("QIIME's metadata", _QIIME, "tables._described:read_qiime_metadata", (), True),
    Format(
        "TNTP's nodes",
        r"(?i)~?\s*node\w*[ \t]+[^;,\n]*;[ \t]*\n",
        "tables._described:read_tntp_nodes",
        (),
        True,
    ),
    Format(
        "DIMACS coordinates",
        after_remarks("c", r"p\s+aux\s+sp\s+co"),
        "tables._described:read_dimacs_coordinates",
        (),
        True,
    ),
    Format(_WORKBOOK, b"PK\x03\x04", "tables._workbook:read_workbook"),
    Format("JSON", _JSON, "tables._json:read_json", (".json", ".geojson")),
    Format("a web page or XML, not a table", r"(?i)<(\?xml|!doctype|!--|html|table|graphml)"),
    Format("delimited text", "", "tables._delimited:read_delimited"),
)
_TOTAL = re.compile(r"(grand )?totals?:?|sum:?", re.IGNORECASE)


def read_table(
    source: PathOrDash, options: ReadOptions, notify: Notify, expected: Expectation = ANY_TABLE
) -> Table:
    """Read a table in any of the `FORMATS`. The content tells which, not the file's name."""
    with opened_data(source, options, notify) as (stream, options):
        origin, parts = with_wkt_points(*start_reading(stream, options, expected, notify), expected)
        return _gathered(origin, with_flags_matched(origin, parts, options))


def stream_table(
    source: PathOrDash,
    options: ReadOptions,
    notify: Notify,
    rows: int = 100_000,
    expected: Expectation = ANY_TABLE,
) -> Iterator[Table]:
    """Read a table in parts of `rows` rows; the last may be shorter, and there is always one.

    Text and Parquet files take bounded memory. Each part has its own label codes, and its own `kind`.
    """
    if rows < 1:
        raise InputError(f"A part needs at least one row, not {rows}.")
    with opened_data(source, options, notify) as (stream, options):
        reading = start_reading(stream, options, replace(expected, whole=False), notify)
        origin, parts = with_wkt_points(*reading, expected)
        parts = with_flags_matched(origin, parts, options)
        for part in _picked(origin, _in_parts(origin, parts, rows)):
            yield Table(origin, part)


def _in_parts(origin: TableOrigin, parts: Iterator[Rows], rows: int) -> Iterator[Rows]:
    held: list[Rows] = []
    given = False
    for part in parts:
        held.append(part)
        if sum(len(part.places) for part in held) >= rows:
            joined = _joined(held, origin)
            full = len(joined.places) // rows * rows
            for start in range(0, full, rows):
                yield _sliced(joined, slice(start, start + rows))
            held = [_sliced(joined, slice(full, None))]
            given = True
    if not given or any(len(part.places) for part in held):
        yield _joined(held, origin)


def _picked(origin: TableOrigin, parts: Iterator[Rows]) -> Iterator[Rows]:
    """Those of the parts that still have rows after --where."""
    if not origin.options.where:
        return parts
    return (part for part in picked(origin, parts, origin.options.where) if len(part.places))


def whole_table(source: Source, options: ReadOptions, expected: Expectation, notify: Notify) -> Table:
    """All the rows of an open file."""
    return _gathered(*start_reading(source, options, expected, notify))


def _gathered(origin: TableOrigin, parts: Iterator[Rows]) -> Table:
    held = []
    cells = size = 0
    for part in parts:
        held.append(part)
        cells += len(part.places) * origin.width
        size += sum(column.nbytes - 4 * len(column) for column in part.cells)
        limits.check_table(origin.name, cells, size)
    return Table(origin, _joined(list(_picked(origin, iter([_joined(held, origin)]))), origin))


def start_reading(source: Source, options: ReadOptions, expected: Expectation, notify: Notify) -> Reading:
    """Hand an open file to the reader of its format."""
    found = format_of(source, FORMATS, options, "Give the table as CSV, xlsx, Parquet or GeoJSON.")
    origin, parts = found.read(source, options, expected, notify)
    if options.sheet is not None and found.name not in _WITH_SHEETS and not source.archive:
        notify(Option("sheet") + f" does nothing, since {source.name} is {found.name}.")
    if options.hidden and found.name != _WORKBOOK:
        notify(Option("hidden") + f" does nothing, since {source.name} is {found.name}.")
    if origin.width == 0:
        raise InputError(f"{source.name} has no columns.", advice="Check that it is the right file.")
    return origin, _watching_for_total(parts, origin)


def _watching_for_total(parts: Iterator[Rows], origin: TableOrigin) -> Iterator[Rows]:
    """Pass on the parts that hold rows, and point out a last row that looks like a sum of the others."""
    last = None
    for part in parts:
        if len(part.places):
            last = part
            yield part
    if last is not None and _TOTAL.fullmatch(cell := tidy(last.cells[0][-1].as_py())):
        origin.notify(
            Message(
                f"{origin.name}, {origin.unit} {last.places[-1]} starts with {shown(cell)} and is read as data.",
                advice="If it sums up the other rows, delete it.",
            )
        )


def _joined(parts: Sequence[Rows], origin: TableOrigin) -> Rows:
    parts = parts or [rows_of([], [], origin.width)]
    columns = [
        pa.chunked_array([chunk for cells in column for chunk in arrow.chunks(cells)], pa.string())
        for column in zip(*(part.cells for part in parts), strict=True)
    ]
    return Rows(columns, np.concatenate([part.places for part in parts]))


def _sliced(rows: Rows, span: slice) -> Rows:
    return Rows([cells[span] for cells in rows.cells], rows.places[span])
