"""Reading GraphML, through NetworkX."""

import io
import re
import warnings
from functools import partial

import networkx as nx

from weakhull.basics import InputError
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source, parsing
from weakhull.files._xml import xml_text
from weakhull.io.graphs._edges import EdgeList
from weakhull.io.graphs._networkx import edges_of, xml_edge_lines
from weakhull.io.graphs._vertex_attributes import labels_or_ids

_KEY = re.compile(r"(?s)<key\s[^<>]*[^/]>.*?</key>")
_SCOPE = re.compile(r"""\sfor\s*=\s*["'](\w+)["']""")
_GRAPHML_NUMERIC = re.compile(
    r"""(<key\s[^<>]*?attr\.type\s*=\s*)["'](?:int|integer|long|float|double)["']"""
)


def read_graphml(source: Source, weight: str | None, options: ReadOptions, notify: Notify) -> EdgeList:
    """Read GraphML. A vertex's name is its id, unless the ids merely count n0, n1, ... beside real names."""
    text = xml_text(source, "GraphML", options, notify)
    with parsing(source.name, "GraphML"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # they concern ports and untyped keys, which do not matter here
        if len(re.findall(r"<graph[\s>]", text)) > 1:
            raise InputError(
                f"{source.name} holds several graphs, or nested ones.", advice="Save one flat graph a file."
            )
        # NetworkX would refuse a bad number without saying where, even in an attribute that is not used.
        untyped = _KEY.sub(_for_both, _GRAPHML_NUMERIC.sub(r'\1"string"', text))
        graph = nx.read_graphml(io.BytesIO(untyped.encode()), force_multigraph=True, edge_key_type=_unique)

    if "None" in graph and not re.search(r"""["']None["']""", text):  # how NetworkX spells a missing id
        raise InputError(
            f"{source.name} has a node with no id, or an edge with one end.", advice="Mend or delete it."
        )
    made_up = all(node == f"n{number}" for number, node in enumerate(graph))
    names = (
        labels_or_ids(list(graph), list(graph.nodes.values()), source.name, notify)
        if made_up
        else list(graph)
    )
    return edges_of(
        graph,
        names,
        weight,
        source.name,
        text,
        xml_edge_lines,
        options.streets,
        notify,
        partial(nx.parse_graphml, text),
    )


def _for_both(key: re.Match[str]) -> str:
    """NetworkX ignores the default of a key that is for all elements, so nodes and edges each get a copy."""
    if (scope := _SCOPE.search(key[0])) and scope[1] != "all":
        return key[0]
    bare = _SCOPE.sub("", key[0], 1)
    named = re.sub(r"""\sid\s*=\s*["']""", r"\g<0>edge-default-", bare, count=1)
    return bare.replace("<key", '<key for="node"', 1) + named.replace("<key", '<key for="edge"', 1)


def _unique(_: str) -> object:
    """An edge key. NetworkX would let a parallel edge replace another that has the same id."""
    return object()
