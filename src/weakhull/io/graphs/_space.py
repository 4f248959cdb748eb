"""Making the space of a graph that was read."""

from weakhull.basics import Array, Ints
from weakhull.files._options import Notify
from weakhull.io.graphs._edges import EdgeList
from weakhull.spaces._graph import Graph, graph_of
from weakhull.spaces._vertices import Vertices
from weakhull.spaces.inputs._graph_sources import Edges


def as_graph(edges: EdgeList, names: Array, file: str, notify: Notify) -> tuple[Graph, Ints]:
    """The space, and the position in it of each of the file's vertices. `names` are theirs, and then any more."""
    if edges.directed:
        notify(f"{file} is a directed graph. It is read as undirected.")
    vertices = Vertices(names)
    place = vertices.places(names[: len(edges.names)])
    tails, heads = place[edges.edges].T
    return graph_of(Edges(vertices, tails, heads, edges.lengths, False)), place
