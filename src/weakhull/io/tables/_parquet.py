"""Reading Parquet, one batch of rows at a time."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from weakhull.files import _limits as limits
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source, parsing
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._arrow import Texts
from weakhull.io.columns._origin import Origin, Reading, Rows
from weakhull.io.tables._header import Expectation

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
    # A data frame's index comes last in Parquet, and first in every other format.
    order = sorted(range(len(names)), key=lambda position: bool(names[position]))
    header = [names[position] for position in order]
    origin = Origin(source.name, header, len(header), "row", options, notify, typed=True)
    return origin, _batches(file, order, origin)


def _batches(file: Any, order: list[int], origin: Origin) -> Iterator[Rows]:
    done = 0
    with parsing(origin.name, "Parquet"), file:
        for batch in file.iter_batches(max(_BATCH_CELLS // max(origin.width, 1), 1), use_threads=False):
            batch.validate(full=True)
            cells = [_as_texts(batch.column(position), origin) for position in order]
            yield Rows(cells, np.arange(done + 1, done + 1 + batch.num_rows))
            done += batch.num_rows


def _as_texts(column: Any, origin: Origin) -> Texts:
    if pa.types.is_dictionary(column.type):
        values = _as_texts(column.dictionary, origin)
        size = pc.sum(pc.binary_length(values).take(column.indices)).as_py() or 0
        limits.check_expansion(origin.name, column.nbytes, size)
        return arrow.as_texts(values.take(column.indices))
    try:
        cells = arrow.as_texts(column)
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):  # lists, structs and raw bytes, such as geometry
        values = column.to_pylist()
        return arrow.texts(["" if v is None else v.hex() if isinstance(v, bytes) else str(v) for v in values])
    fractional = pa.types.is_floating(column.type) or pa.types.is_decimal(column.type)
    return (
        pc.replace_substring(cells, ".", ",") if fractional and origin.options.decimal == "comma" else cells
    )
