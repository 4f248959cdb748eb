"""Making the space of a graph that was read."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from weakhull.basics import Array, Ints, Message, Notice, Option, Text
from weakhull.basics._messages import in_one
from weakhull.files._options import Notify
from weakhull.io.graphs._edges import EdgeList
from weakhull.protocols._abilities import Original
from weakhull.spaces._graph import Graph, graph_of
from weakhull.spaces._graph_sources import Edges
from weakhull.spaces._on_streets import streets_of
from weakhull.spaces.inputs._vertices import Vertices
from weakhull.spaces.streets._survey import survey


def as_graph(edges: EdgeList, names: Array, file: str, notify: Notify) -> tuple[Graph, Ints]:
    """The space, and the position in it of each of the file's vertices. `names` are theirs, and then any more."""
    vertices = Vertices(names)
    place = vertices.places(names[: len(edges.names)])
    tails, heads = place[edges.edges].T
    own = Edges(vertices, tails, heads, edges.lengths, False, edges.lines)
    graph = graph_of(own, partial(original_of, edges, names))
    if remarks := _remarks(edges, graph, file):
        notify(in_one(remarks))
    return graph, place


def _remarks(edges: EdgeList, graph: Graph, file: str) -> list[Notice]:
    remarks: list[Notice] = []
    if edges.directed:
        remarks.append(f"{file} is a directed graph. It is read as undirected.")
    if streets := streets_of(graph):
        found = survey(streets)
        advice: Text = ""
        if edges.is_noded and not found.is_sound:
            advice = "To join ends across such gaps, raise " + Option("tolerance") + "."
        if len(found.sizes) > 1 or edges.is_noded or edges.remarks:
            remarks.append(Message(f"{file}: the {found.text()}", advice))
    return [*remarks, *edges.remarks]


def original_of(edges: EdgeList, names: Sequence[Any] | Array) -> Original:
    import networkx as nx

    crs = edges.lines.ground.crs if edges.lines else ""
    if edges.document:
        return Original(edges.document(), edges.names, edges.coordinates, crs)
    names = [name.item() if isinstance(name, np.generic) else name for name in names[: len(edges.names)]]
    graph = nx.MultiDiGraph() if edges.directed else nx.MultiGraph()
    for place, name in enumerate(names):
        position = (
            {}
            if edges.coordinates is None
            else dict(zip("xy", edges.coordinates[place].tolist(), strict=True))
        )
        graph.add_nodes_from([(name, position | dict(edges.attributes[place] if edges.attributes else {}))])
    columns = edges.edge_attributes() or ({} if edges.lengths is None else {"weight": edges.lengths.tolist()})
    for edge, (tail, head) in enumerate(edges.edges.tolist()):
        own = {key: values[edge] for key, values in columns.items() if values[edge] is not None}
        graph.edges[names[tail], names[head], graph.add_edge(names[tail], names[head])].update(own)
    simple = nx.DiGraph(graph) if edges.directed else nx.Graph(graph)
    return Original(simple if simple.size() == graph.size() else graph, edges.names, edges.coordinates, crs)
