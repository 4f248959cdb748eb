"""The edges of a graph that NetworkX has read from a file."""

import html
import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from weakhull.basics import InputError, Option, suggestion
from weakhull.files._options import Notify, StreetOptions
from weakhull.files._spelling import folded, listed, shown, tidy
from weakhull.io.graphs._edges import EdgeList, check_lengths, tell_hops
from weakhull.io.graphs._vertex_attributes import as_number, coordinates_in
from weakhull.spaces.streets._sources import lines_of_networkx

_XML_EDGE = re.compile(r"<(?:\w+:)?edge\s[^>]*>")
_NO_LENGTH = re.compile(r"(?i)(.*[ _.]|osm)?(id|key)")

EdgeLines = Callable[[str], Iterator[tuple[int, set[str]]]]
"""Finds the edges in the text again, since NetworkX forgets their lines: each one's offset and ends."""


def xml_edge_lines(text: str) -> Iterator[tuple[int, set[str]]]:
    for tag in _XML_EDGE.finditer(text):
        ends = re.findall(r"""\s(?:source|target)\s*=\s*("[^"]*"|'[^']*')""", tag[0])
        yield tag.start(), {html.unescape(end[1:-1]) for end in ends}


def edges_of(
    graph: Any,
    names: list[str],
    weight: str | None,
    name: str,
    text: str,
    edge_lines: EdgeLines,
    streets: StreetOptions,
    notify: Notify,
    typed: Callable[[], Any] | None = None,
) -> EdgeList:
    """`typed` reads the file again with the types of its attributes, which `graph` may have as text."""
    names = [tidy(vertex) for vertex in names]
    if not names:
        raise InputError(f"{name} has no vertices.", advice="Check that it is the right file.")
    vertex, count = Counter(names).most_common(1)[0]
    if count > 1 or not all(names):
        raise InputError(
            f"{name} has an unnamed vertex, or two like {shown(vertex)}.", advice="Give each its own name."
        )
    position = {node: number for number, node in enumerate(graph)}
    node_default, edge_default = (
        given if isinstance(given := graph.graph.get(key), dict) else {}
        for key in ("node_default", "edge_default")
    )
    triples = [(u, v, edge_default | own) for u, v, own in graph.edges(data=True)]
    edges = np.array([(position[u], position[v]) for u, v, _ in triples], np.int64).reshape(-1, 2)
    vertices = [node_default | own for own in graph.nodes.values()]
    hops = EdgeList(
        names,
        edges,
        None,
        graph.is_directed(),
        coordinates_in(vertices),
        vertices,
        document=partial(_document, graph, typed),
        lines=lines_of_networkx(graph, streets, name, notify),
    )
    if weight is None:
        values = ((key, as_number(value)) for *_, own in triples[:1000] for key, value in own.items())
        tell_hops(
            name,
            sorted({key for key, value in values if 0 <= value != 1 and not _NO_LENGTH.fullmatch(key)}),
            notify,
        )
        return hops
    key = _attribute(weight, sorted({key for *_, attributes in triples for key in attributes}), name)
    written = [str(attributes.get(key, "")).strip() for *_, attributes in triples]

    def where(edge: int) -> str:
        ends = {str(end) for end in triples[edge][:2]}
        offsets = [offset for offset, found in edge_lines(text) if found == ends][:5]
        lines = " or ".join(str(text.count("\n", 0, offset) + 1) for offset in offsets)
        return f"{name}, line {lines}" if lines else name

    lengths = np.array(list(map(as_number, written)), np.float64)
    return check_lengths(replace(hops, lengths=lengths), written.__getitem__, where)


def _document(graph: Any, typed: Callable[[], Any] | None) -> Any:
    with suppress(Exception), warnings.catch_warnings(action="ignore"):  # a value that is not of its type
        if typed and list(again := typed()) == list(graph) and again.size() == graph.size():
            return again
    plain = graph.__class__(**graph.graph)  # with edge keys that can be written
    plain.add_nodes_from(graph.nodes(data=True))
    plain.add_edges_from(graph.edges(data=True))
    return plain


def _attribute(weight: str, keys: list[str], name: str) -> str:
    found = [weight] if weight in keys else [key for key in keys if folded(key) == folded(weight)]
    if len(found) != 1:
        others = (
            ("Pass " + Option("weight") + f" with one of {listed(keys)}.")
            if keys
            else ("Leave out " + Option("weight") + " to count hops.")
        )
        raise InputError(
            f"The edges of {name} have no attribute {shown(weight)}.{suggestion(weight, keys)}", advice=others
        )
    return found[0]
