"""Reading GraphML, through NetworkX."""

import html
import io
import re
import warnings
from collections.abc import Iterator

import networkx as nx

from weakhull.basics import InputError
from weakhull.files._decoding import opening, whole_text
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source, parsing
from weakhull.files._xml import check_xml
from weakhull.io.graphs._edges import EdgeList
from weakhull.io.graphs._networkx import edges_of, labels_or_ids

_XML_DECLARATION = re.compile(r"""<\?xml[^>]*?(?:encoding\s*=\s*["']([\w.-]+)["'][^>]*)?>""")
_GRAPHML_EDGE = re.compile(r"<(?:\w+:)?edge\s[^>]*>")
_GRAPHML_NUMERIC = re.compile(
    r"""(<key\s[^<>]*?attr\.type\s*=\s*)["'](?:int|integer|long|float|double)["']"""
)


def read_graphml(source: Source, weight: str | None, options: ReadOptions, notify: Notify) -> EdgeList:
    """Read GraphML. A vertex's name is its id, unless the ids merely count n0, n1, ... beside real names."""
    declaration = _XML_DECLARATION.match(opening(source))
    declared = declaration[1] if declaration else None
    if declared and declared.lower().startswith(("utf-16", "utf-32")):
        declared = None  # if it is true the bytes show it, and editors leave it behind when it is not
    with parsing(source.name, "GraphML"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # they concern ports and untyped keys, which do not matter here
        text = whole_text(source, options.encoding or declared, notify)
        text = _XML_DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), text, 1)
        check_xml(text, source.name)
        if len(re.findall(r"<graph[\s>]", text)) > 1:
            raise InputError(
                f"{source.name} holds several graphs, or nested ones. Save one flat graph a file."
            )
        # NetworkX would refuse a bad number without saying where, even in an attribute that is not used.
        untyped = _GRAPHML_NUMERIC.sub(r'\1"string"', text)
        graph = nx.read_graphml(io.BytesIO(untyped.encode()), force_multigraph=True, edge_key_type=_unique)

    def edge_lines() -> Iterator[tuple[int, set[str]]]:
        for tag in _GRAPHML_EDGE.finditer(text):
            ends = re.findall(r"""\s(?:source|target)\s*=\s*("[^"]*"|'[^']*')""", tag[0])
            yield tag.start(), {html.unescape(end[1:-1]) for end in ends}

    if "None" in graph and not re.search(r"""["']None["']""", text):  # how NetworkX spells a missing id
        raise InputError(f"{source.name} has a node with no id, or an edge with one end. Mend or delete it.")
    for attributes in graph.nodes.values():
        attributes.update(graph.graph.get("node_default", {}) | attributes)
    for *_, attributes in graph.edges(data=True):
        attributes.update(graph.graph.get("edge_default", {}) | attributes)
    made_up = all(node == f"n{number}" for number, node in enumerate(graph))
    names = labels_or_ids(graph, source.name, notify) if made_up else list(graph)
    return edges_of(graph, names, weight, source.name, text, edge_lines)


def _unique(_: str) -> object:
    """An edge key. NetworkX would let a parallel edge replace another that has the same id."""
    return object()
