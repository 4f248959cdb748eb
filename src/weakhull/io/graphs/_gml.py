"""Reading GML, through NetworkX."""

import re
from collections.abc import Iterator

import networkx as nx

from weakhull.files._decoding import whole_text
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source, check_brackets, parsing
from weakhull.io.graphs._edges import EdgeList
from weakhull.io.graphs._networkx import edges_of
from weakhull.io.graphs._vertex_attributes import labels_or_ids

_GML_TEXT = re.compile(r'"[^"]*"|#.*')
_GML_EDGE = re.compile(r"\bedge\s*\[[^\]]*")
_GML_QUIRK = re.compile(
    rf"{_GML_TEXT.pattern}|(?<![\w.])([0-9]++)([eE][-+]?[0-9]+)|(\bmultigraph\s+[01])|(\bgraph\s*\[)"
)


def read_gml(source: Source, weight: str | None, options: ReadOptions, notify: Notify) -> EdgeList:
    """Read GML. The vertices' names are their labels, if each has one of its own, and else their ids."""
    text = whole_text(source, options.encoding, notify)
    check_brackets(_GML_TEXT.sub("", text).encode(), source.name)
    with parsing(source.name, "GML"):
        graph = nx.parse_gml(_GML_QUIRK.sub(_for_networkx, text).split("\n"), label=None)
    names = labels_or_ids(list(graph), list(graph.nodes.values()), source.name, notify)
    return edges_of(graph, names, weight, source.name, text, _edge_lines, options.streets, notify)


def _edge_lines(text: str) -> Iterator[tuple[int, set[str]]]:
    for edge in _GML_EDGE.finditer(text):
        yield edge.start(), set(re.findall(r'\b(?:source|target)\s+"?([^\s"]+)', edge[0]))


def _for_networkx(found: re.Match[str]) -> str:
    """NetworkX reads 1e-05 as 1, and refuses parallel edges unless the graph announces them."""
    if found[1]:
        return f"{found[1]}.0{found[2]}"
    if found[3]:
        return ""
    return f"{found[4]} multigraph 1 " if found[4] else found[0]
