"""Reading the files of data frames, one batch of rows at a time: Parquet and Feather by Arrow, Stata by pandas."""

import io
import json
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet

from weakhull.basics import require
from weakhull.basics._axes import WGS84, likeliest_axes
from weakhull.files import _limits as limits
from weakhull.files._crs import checked_crs
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source, parse_json, parsing
from weakhull.io.columns._arrow import texts
from weakhull.io.columns._origin import Reading, Rows, TableOrigin, stored_texts, unused
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._places import line_texts, point_texts, with_geometry

_BATCH_CELLS = 500_000


def read_parquet(source: Source, options: ReadOptions, expected: Expectation, notify: Notify) -> Reading:
    """Open a Parquet file. One that will be held whole must state a size within the limits."""
    # The index is at the end of the file, so a pipe has to be read through first.
    data: Any = source.path or pa.py_buffer(source.read_all(limits.MAX_TABLE_BYTES))
    with parsing(source.name, "Parquet"):
        file = pyarrow.parquet.ParquetFile(data)
        schema = file.schema_arrow
        metadata = file.metadata
        limits.check_columns(source.name, metadata.num_columns)
        if expected.whole:
            limits.check_table(source.name, cells=metadata.num_rows * metadata.num_columns)
        unpacked = sum(metadata.row_group(group).total_byte_size for group in range(metadata.num_row_groups))
        packed = source.path.stat().st_size if source.path else len(data)
        limits.check_expansion(source.name, packed, unpacked)
        # One long text repeated in every row is small on disk; as a dictionary it can be measured first.
        repeated = [field.name for field in schema if field.type in (pa.string(), pa.large_string())]
        file = pyarrow.parquet.ParquetFile(
            data,
            read_dictionary=repeated,
            buffer_size=limits.MIB,
            pre_buffer=False,
            page_checksum_verification=True,
        )

    def batches() -> Iterator[pa.RecordBatch]:
        with file:
            yield from file.iter_batches(max(_BATCH_CELLS // max(len(schema), 1), 1), use_threads=False)

    return _reading(
        schema, batches(), "Parquet", TableOrigin(source.name, None, 0, "row", options, notify), expected
    )


def read_feather(source: Source, options: ReadOptions, expected: Expectation, notify: Notify) -> Reading:
    """Feather is Arrow's own file format. It states no unpacked size, so that is checked after each batch."""
    data = source.read_all(limits.MAX_TABLE_BYTES)
    with parsing(source.name, "Feather"):
        file = pa.ipc.open_file(pa.py_buffer(data), options=pa.ipc.IpcReadOptions(use_threads=False))
        schema = file.schema

    def batches() -> Iterator[pa.RecordBatch]:
        unpacked = 0
        for batch in map(file.get_batch, range(file.num_record_batches)):
            # A column of nulls takes no bytes, however long it is.
            unpacked += max(batch.nbytes, batch.num_rows * batch.num_columns)
            limits.check_expansion(source.name, len(data), unpacked)
            yield batch

    return _reading(
        schema, batches(), "Feather", TableOrigin(source.name, None, 0, "row", options, notify), expected
    )


def read_stata(source: Source, options: ReadOptions, expected: Expectation, notify: Notify) -> Reading:
    """A value that has a label is read as that label. Stata does not say whether labels have an order."""
    pandas = require("pandas", "stata", "Reading a Stata file")
    data = source.read_all(limits.MAX_DOCUMENT_BYTES)
    with parsing(source.name, "a Stata file"), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UnicodeWarning)
        frame = pandas.read_stata(io.BytesIO(data), order_categoricals=False)
        for name in frame.select_dtypes("category"):  # some of its values may have no label
            frame[name] = frame[name].astype(object).map(str, na_action="ignore")
        table = pa.Table.from_pandas(frame, preserve_index=False)
    if any(one.category is UnicodeWarning for one in caught):
        notify(f"{source.name} has text that is not UTF-8, which is read as Latin-1.")
    origin = TableOrigin(source.name, None, 0, "row", options, notify)
    return _reading(table.schema, table.to_batches(), "a Stata file", origin, expected)


def _reading(
    schema: pa.Schema, batches: Iterable[pa.RecordBatch], form: str, file: TableOrigin, expected: Expectation
) -> Reading:
    """`file` is the origin, but for its columns."""
    with parsing(file.name, form):
        limits.check_columns(file.name, len(schema))
        names = ["" if name.startswith("__index_level_") else name for name in schema.names]
        geometry, crs = _geometry(schema, file.name, expected, file.notify)
    # A data frame's index comes last in these formats, and first in every other.
    order = sorted(
        (place for place, name in enumerate(names) if name != geometry), key=lambda place: bool(names[place])
    )
    origin = replace(file, header=[names[position] for position in order], width=len(order), typed=True)
    parts = _parts(batches, form, order, geometry, origin, expected)
    if geometry is not None and expected.edges:
        header = [*(origin.header or []), unused("geometry", set(names) - {geometry})]
        return replace(origin, header=header, width=len(header), crs=crs), parts
    return (origin, parts) if geometry is None else with_geometry(origin, parts, crs, expected)


def _geometry(schema: pa.Schema, name: str, expected: Expectation, notify: Notify) -> tuple[str | None, str]:
    """GeoParquet's main column of geometries, if those are of a kind that is wanted, and their coordinate system."""
    if (described := (schema.metadata or {}).get(b"geo")) is None:
        return None, ""
    geo = parse_json(described, name)
    column = geo["columns"][geo["primary_column"]]
    shapes = [kind for kind in column.get("geometry_types", ()) if "Point" not in kind]
    is_binary = column.get("encoding", "WKB") == "WKB"
    is_wanted = is_binary and expected.shapes == "wanted" and not likeliest_axes(schema.names)
    if expected.edges and not (
        is_binary and all("LineString" in kind for kind in column.get("geometry_types", ()))
    ):
        return None, ""
    if shapes and not (expected.edges or is_wanted):
        notify(
            f"{name} has geometries of type {shapes[0]}, which are read as text: "
            + (
                "its columns of coordinates come first."
                if likeliest_axes(schema.names)
                else "only points give coordinates here."
            )
        )
        return None, ""
    crs = column.get("crs", WGS84) or ""  # null means unknown
    if isinstance(crs, dict):
        crs = f"{crs['id']['authority']}:{crs['id']['code']}" if "id" in crs else json.dumps(crs)
    return geo["primary_column"], crs and checked_crs(crs, name)


def _parts(
    batches: Iterable[pa.RecordBatch],
    form: str,
    order: list[int],
    geometry: str | None,
    origin: TableOrigin,
    expected: Expectation,
) -> Iterator[Rows]:
    done = 0
    with parsing(origin.name, form):
        for batch in batches:
            batch.validate(full=True)
            origin.note_types([batch.column(one) for one in order])
            places = np.arange(done + 1, done + 1 + batch.num_rows)
            cells = [stored_texts(batch.column(one), origin.name, origin.options) for one in order]
            if geometry is not None and expected.edges:
                cells.append(texts(line_texts(batch.column(geometry))))
            elif geometry is not None:
                cells = [*point_texts(batch.column(geometry), places, origin, expected), *cells]
            yield Rows(cells, places)
            done += batch.num_rows
