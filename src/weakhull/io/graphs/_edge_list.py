"""Reading a graph from a file with one row an edge."""

import re
from collections.abc import Sequence
from dataclasses import replace

from weakhull.files._decoding import opening
from weakhull.files._edge_columns import has_one_way
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source
from weakhull.io.graphs._edge_table import cells_of, edges_in, line_column
from weakhull.io.graphs._edges import EdgeList
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._read import whole_table

_SAYS_DIRECTED = re.compile(r"^(# Directed graph|% asym\b)", re.MULTILINE)


def read_edge_list(
    source: Source, weight: str | None, options: ReadOptions, notify: Notify, ends: Sequence[str]
) -> EdgeList:
    named = [name for name in (weight, *ends) if name and (name == weight or not name.isdigit())]
    table = whole_table(source, options, Expectation(named, edges=True), notify)
    if column := line_column(table):
        from weakhull.io.graphs._streets import streets_in

        graph = streets_in(table, column, weight, ends, options.streets)
    else:
        graph = edges_in(table, weight, ends, _SAYS_DIRECTED.search(opening(source)) is not None)
    return replace(graph, directed=graph.directed or has_one_way(cells_of(table)))
