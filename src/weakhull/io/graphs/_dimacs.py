"""Reading the graphs of the DIMACS and PACE challenges."""

import re
from dataclasses import replace

from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source
from weakhull.io.graphs._edges import EdgeList, is_one_way
from weakhull.io.graphs._numbered import INDEX, ends_of, numbered_graph
from weakhull.io.tables._lines import check_count, read_lines

_PROBLEM = rf"p\s+(\w+)\s+({INDEX})\s+({INDEX})"


def read_dimacs(source: Source, weight: str | None, options: ReadOptions, notify: Notify) -> EdgeList:
    lines = read_lines(source, options, notify).without(r"c.*|n\s.*")  # remarks, and the weights of vertices
    lines[:1].require(_PROBLEM, "the line that names the problem and counts the vertices and edges")
    size, declared = map(int, re.findall(INDEX, lines.text(0))[-2:])
    lines = lines[1:]
    lines.require(rf"([ae]\s+)?{INDEX}\s+{INDEX}(\s+\S+)?", "an edge: two vertices, and perhaps a length")
    words = lines.rewritten("^[ae]").words()
    edges = ends_of(words.column(0), words.column(1))
    graph = numbered_graph(source.name, size, edges, words.column(2), lines.places, weight, notify)
    has_both_ways = not is_one_way(graph.edges, size)
    # Some files list each edge both ways, and count it once.
    if not (has_both_ways and len(edges) == 2 * declared):
        check_count(source.name, declared, len(edges), "edges")
    return replace(graph, directed=bool(lines.matching("a.*").any()) and not has_both_ways)
