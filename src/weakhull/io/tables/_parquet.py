"""Reading Parquet, one batch of rows at a time."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet

from weakhull.basics._axes import WGS84
from weakhull.files import _limits as limits
from weakhull.files._crs import checked_crs
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source, parse_json, parsing
from weakhull.io.columns._origin import Origin, Reading, Rows, stored_texts
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._places import point_texts, with_geometry

_BATCH_CELLS = 500_000


def read_parquet(source: Source, options: ReadOptions, expected: Expectation, notify: Notify) -> Reading:
    """Open a Parquet file. One that will be held whole must state a size within the limits."""
    # The index is at the end of the file, so a pipe has to be read through first.
    data: Any = source.path or pa.py_buffer(source.read_all(limits.MAX_TABLE_BYTES))
    with parsing(source.name, "Parquet"):
        file = pyarrow.parquet.ParquetFile(data)
        schema, metadata = file.schema_arrow, file.metadata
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
        names = ["" if name.startswith("__index_level_") else name for name in schema.names]
        geometry, crs = _geometry(file, source.name, notify)
    # A data frame's index comes last in Parquet, and first in every other format.
    order = sorted(
        (place for place, name in enumerate(names) if name != geometry), key=lambda place: bool(names[place])
    )
    header = [names[position] for position in order]
    origin = Origin(source.name, header, len(header), "row", options, notify, typed=True)
    batches = _batches(file, order, geometry, origin)
    return (origin, batches) if geometry is None else with_geometry(origin, batches, crs, expected)


def _geometry(file: Any, name: str, notify: Notify) -> tuple[str | None, str]:
    """GeoParquet's main column of geometries, if those are points, and their coordinate system."""
    if (described := (file.schema_arrow.metadata or {}).get(b"geo")) is None:
        return None, ""
    geo = parse_json(described, name)
    column = geo["columns"][geo["primary_column"]]
    if shapes := [kind for kind in column.get("geometry_types", ()) if "Point" not in kind]:
        notify(
            f"{name} has geometries of type {shapes[0]}, and only points give coordinates. They are read as text."
        )
        return None, ""
    crs = column.get("crs", WGS84) or ""  # null means unknown
    if isinstance(crs, dict):
        crs = f"{crs['id']['authority']}:{crs['id']['code']}" if "id" in crs else json.dumps(crs)
    return geo["primary_column"], crs and checked_crs(crs, name)


def _batches(file: Any, order: list[int], geometry: str | None, origin: Origin) -> Iterator[Rows]:
    done = 0
    with parsing(origin.name, "Parquet"), file:
        for batch in file.iter_batches(max(_BATCH_CELLS // max(origin.width, 1), 1), use_threads=False):
            batch.validate(full=True)
            origin.note_types([batch.column(one) for one in order])
            places = np.arange(done + 1, done + 1 + batch.num_rows)
            cells = [] if geometry is None else point_texts(batch.column(geometry), places, origin)
            yield Rows(
                [*cells, *(stored_texts(batch.column(one), origin.name, origin.options) for one in order)],
                places,
            )
            done += batch.num_rows
