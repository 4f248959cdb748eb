"""Reading Gephi's GEXF, through NetworkX."""

import io
import re
from typing import Any

import networkx as nx

from weakhull.basics import InputError
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source, parsing
from weakhull.files._xml import xml_text
from weakhull.io.graphs._edges import EdgeList
from weakhull.io.graphs._networkx import edges_of, xml_edge_lines
from weakhull.io.graphs._vertex_attributes import labels_or_ids

_NAMESPACE = re.compile(r"https?://(?:www\.)?gexf\.net/1\.\d(?:draft)?")
# NetworkX would refuse edges of both kinds, or a bad number without saying where. Of parallel edges with one id it
# would keep one.
_IN_THE_WAY = re.compile(r"""\s(?:id|type)\s*=\s*(?:"[^"]*"|'[^']*')""")
_TAG = r"""<{}\s(?:[^<>"']|"[^"]*"|'[^']*')*+>"""
_TYPE = re.compile(
    r"""(\stype\s*=\s*)["'](?:integer|long|float|double|short|byte|bigdecimal|biginteger|char|anyURI|list\w+)["']"""
)


def read_gexf(source: Source, weight: str | None, options: ReadOptions, notify: Notify) -> EdgeList:
    """A vertex's name is its id, unless the ids merely count the vertices beside labels that tell them apart."""
    text = xml_text(source, "GEXF", options, notify)
    if re.search(r"<spell\s|<(?:node|edge|attvalue)\s[^<>]*\b(?:start|end|timestamp)\s*=", text):
        notify(f"{source.name} changes over time. All its vertices and edges are read as one graph.")
    plain = _NAMESPACE.sub("http://www.gexf.net/1.2draft", text)
    plain = re.sub(_TAG.format("edge"), lambda tag: _IN_THE_WAY.sub("", tag[0]), plain)
    plain = re.sub(_TAG.format("attribute"), lambda tag: _TYPE.sub(r'\1"string"', tag[0]), plain)
    with parsing(source.name, "GEXF"):
        graph = nx.read_gexf(io.BytesIO(plain.encode()))
    if None in graph:
        raise InputError(
            f"{source.name} has a node with no id, or an edge with one end.", advice="Mend or delete it."
        )
    for attributes in graph.nodes.values():
        attributes.update(attributes.pop("viz", {}).get("position", {}) | attributes)
    is_weighted = any("weight" in attributes for *_, attributes in graph.edges(data=True))
    defaults = {"weight": 1} if is_weighted else {}  # as the format has it: Gephi writes no weight of 1
    graph.graph["edge_default"] = defaults | graph.graph.get("edge_default", {})
    ids = list(map(str, graph))
    counting = any(
        ids == [form.format(number + first) for number in range(len(ids))]
        for form in ("{}", "{}.0", "n{}")
        for first in (0, 1)
    )
    names = labels_or_ids(ids, list(graph.nodes.values()), source.name, notify) if counting else ids

    def typed() -> Any:
        return nx.read_gexf(io.BytesIO(_NAMESPACE.sub("http://www.gexf.net/1.2draft", text).encode()))

    return edges_of(graph, names, weight, source.name, text, xml_edge_lines, options.streets, notify, typed)
