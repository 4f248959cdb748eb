"""The vertices of a graph's file as a table, with a column for each of their attributes."""

from weakhull.files import _limits as limits
from weakhull.files._formats import format_of
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source
from weakhull.io.columns._origin import Reading, TableOrigin, number_text, rows_of, unused
from weakhull.io.graphs._edges import EdgeList
from weakhull.io.graphs._read import DOCUMENTS
from weakhull.io.tables._header import Expectation


def read_vertex_table(source: Source, options: ReadOptions, expected: Expectation, notify: Notify) -> Reading:
    """The first column, `vertex`, has the names that the same file has as a graph."""
    graph: EdgeList = format_of(source, DOCUMENTS, options).read(source, None, options, lambda _: None)
    keys = list(
        dict.fromkeys(
            key for own in graph.attributes for key, value in own.items() if not isinstance(value, dict)
        )
    )
    limits.check_columns(source.name, len(keys))
    limits.check_filled(source.name, len(keys) * len(graph.names))
    rows = [
        [name, *(_text(own.get(key), options) for key in keys)]
        for name, own in zip(graph.names, graph.attributes, strict=True)
    ]
    header = [unused("vertex", set(keys)), *map(str, keys)]
    origin = TableOrigin(source.name, header, len(header), "node", options, notify, typed=True)
    return origin, iter([rows_of(rows, range(1, len(rows) + 1), len(header))])


def _text(value: object, options: ReadOptions) -> str:
    if isinstance(value, float):
        return number_text(value, options)
    return "" if value is None else str(value)
