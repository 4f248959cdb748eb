"""A model's blocks or classes as attributes of a graph's vertices."""

import io
import math
import re
from collections.abc import Sequence
from typing import Any

import networkx as nx
import numpy as np

from weakhull.basics import InputError, counted, require, warn
from weakhull.protocols._abilities import HasEdges, Original
from weakhull.protocols._model import Model, as_model

_NOT_XML = re.compile("[\\x00-\\x08\\x0b\\x0c\\x0e-\\x1f\\ud800-\\udfff\\ufffe\\uffff]")
_NESTED = "viz", "spells", "parents"  # parts of GEXF that NetworkX keeps as dicts and lists
_OWN = "weakhull_own_"  # hides a name from NetworkX while it writes


def graph_in(model: Model) -> HasEdges:
    if not isinstance(model.space, HasEdges):
        raise InputError("This format is for a model in a graph.", advice="Choose another, such as 'rules'.")
    return model.space


def _own_graph(space: HasEdges, positions: Sequence[Sequence[float | None]] | None) -> Any:
    ends, lengths = space._edge_list()
    points = space._point_names()
    graph = nx.Graph()
    graph.add_nodes_from(points)
    weights = [{}] * len(ends) if lengths is None else ({"weight": length} for length in lengths.tolist())
    graph.add_edges_from(
        (points[a], points[b], own) for (a, b), own in zip(ends.tolist(), weights, strict=True)
    )
    if not positions and (streets := space._street_map()):
        positions = streets.positions.tolist()
    for point, position in zip(points, np.array(positions or (), float).tolist(), strict=False):
        if not math.isnan(sum(position)):
            graph.nodes[point].update(zip("xy", position, strict=True))
    return graph


def _names(graph: Any) -> list[Any]:
    if isinstance(graph, nx.Graph):
        return list(graph)
    if not hasattr(graph, "vs"):
        raise InputError(
            f"graph is a {type(graph).__name__}.",
            advice="Give a graph of NetworkX or igraph, or leave it out.",
        )
    return list(graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount()))


def places_of(space: HasEdges, names: list[Any]) -> list[int | None]:
    """The position of each name among the model's vertices. Files know names only as text."""
    points = space._point_names()
    known = {str(point): place for place, point in enumerate(points)} | {
        point: place for place, point in enumerate(points)
    }
    found = [known.get(name, known.get(str(name))) for name in names]
    if (unknown := found.count(None)) == len(found) > 0:
        raise InputError(
            f"The model knows no vertex of this graph, such as {names[0]!r}.",
            advice="Give the graph that it is from.",
        )
    if unknown:
        warn(
            f"The model does not know {counted(unknown, 'vertex', 'vertices')} of this graph. They get no attributes."
        )
    return found


def _annotated(model: Model, graph: Any) -> Any:
    """A copy, of the same library."""
    space = graph_in(model)
    if graph is None:
        graph = space._original()
    if graph is None:
        graph = _own_graph(space, model.notes.positions)
    if isinstance(graph, Original):
        places = places_of(space, list(graph.names))
        graph = graph.graph.copy()
    else:
        places = places_of(space, _names(graph))
        graph = graph.copy()
    for key, values in model.vertex_values().items():
        column = [None if place is None else values[place] for place in places]
        if isinstance(graph, nx.Graph):
            known = {node: value for node, value in zip(graph, column, strict=True) if value is not None}
            nx.set_node_attributes(graph, known, f"weakhull_{key}")
        else:
            graph.vs[f"weakhull_{key}"] = column
    return graph


def _as_networkx(graph: Any) -> Any:
    if isinstance(graph, nx.Graph):
        return graph
    return nx.relabel_nodes(graph.to_networkx(), dict(enumerate(_names(graph))))


def to_networkx(model: Any, graph: Any = None) -> Any:
    """A NetworkX graph whose vertices carry a model's results.

    A hull gives `weakhull_block`, which is -1 outside, and `weakhull_inside`. A classifier gives `weakhull_class`,
    and `weakhull_covered` for whether a hull holds the vertex.

    Parameters
    ----------
    model : Hull or VertexClassifier
        In a `Graph`.
    graph : networkx.Graph or igraph.Graph, optional
        The graph whose own attributes to keep. The default is the one that the `Graph` was made or read from.
        A loaded model knows only the vertices, the edges and their lengths.

    Returns
    -------
    networkx.Graph
        A copy; `graph` is not changed.

    Raises
    ------
    InputError
        The model is not in a graph, or not in this one.

    Examples
    --------
    >>> import networkx as nx
    >>> import weakhull as wh
    >>> wh.to_networkx(wh.hull(wh.Graph(nx.karate_club_graph()), [0, 1], 1)).nodes[0]
    {'club': 'Mr. Hi', 'weakhull_block': 0, 'weakhull_inside': True}
    """
    return _as_networkx(_annotated(as_model(model, "exported"), graph))


def to_igraph(model: Any, graph: Any = None) -> Any:
    """An igraph graph whose vertices carry a model's results, as in `to_networkx`.

    Parameters
    ----------
    model : Hull or VertexClassifier
        In a `Graph`.
    graph : igraph.Graph or networkx.Graph, optional
        As for `to_networkx`.

    Returns
    -------
    igraph.Graph
        A copy; `graph` is not changed.

    Raises
    ------
    InputError
        The model is not in a graph, or not in this one.
    MissingDependency
        The `igraph` extra is not installed.

    Examples
    --------
    >>> import weakhull as wh
    >>> wh.to_igraph(wh.hull(wh.Graph([("a", "b"), ("b", "c")]), ["a"], 1)).vs["weakhull_block"]
    [0, -1, -1]
    """
    igraph = require("igraph", "igraph", "Making an igraph graph")
    found = _annotated(as_model(model, "exported"), graph)
    if not isinstance(found, nx.Graph):
        return found
    is_free = not any("name" in own for own in found.nodes.values())
    return igraph.Graph.from_networkx(found, vertex_attr_hashable="name" if is_free else "_nx_name")


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    return value if isinstance(value, bool | int | float) else _NOT_XML.sub("\ufffd", str(value))


def _common_type(kinds: set[type]) -> type:
    if len(kinds) == 1:
        return next(iter(kinds))
    return float if kinds <= {int, float} else str


def _for_xml(model: Model, graph: Any, kept: tuple[str, ...] = ()) -> Any:
    """Each attribute gets one type that XML knows: a number, a boolean or text."""
    graph = _as_networkx(_annotated(model, graph))
    for holders in (list(graph.nodes.values()), [own for *_, own in graph.edges(data=True)]):
        for key in {key for own in holders for key in own} - set(kept):
            values = [None if own.get(key) is None else _plain(own[key]) for own in holders]
            kinds = set(map(type, values)) - {type(None)}
            convert = _common_type(kinds)
            for own, value in zip(holders, values, strict=True):
                own.pop(key, None)
                if value is not None:
                    own[key] = convert(value)
    if any(_NOT_XML.search(str(node)) for node in graph):
        raise InputError(
            "A vertex's name has a control character, which XML cannot hold.", advice="Rename it."
        )
    return graph


def _text(write: Any, graph: Any) -> str:
    write(graph, stream := io.BytesIO())
    return stream.getvalue().decode().rstrip()


def write_graphml(model: Model, graph: Any = None) -> str:
    graph = _for_xml(model, graph)
    graph.graph = {
        key: value if key.endswith("_default") else _plain(value) for key, value in graph.graph.items()
    }
    if (
        graph.is_directed() and "crs" in graph.graph
    ):  # as from OSMnx, which loads only attributes that are text
        for own in [*graph.nodes.values(), *(own for *_, own in graph.edges(data=True))]:
            own.update({key: str(value) for key, value in own.items()})
    return _text(nx.write_graphml_xml, graph)


def _clashes(graph: Any, holders: list[dict[str, Any]], always: set[str]) -> set[str]:
    """The attributes that NetworkX would write as parts of GEXF itself, though they are the user's own data."""
    natives = {"pid"} if "mode" in graph.graph else set()  # only a graph from GEXF has a mode
    natives |= {"start", "end"} if graph.graph.get("mode") == "dynamic" else set()
    plain = {
        key for own in holders for key in _NESTED if key in own and not isinstance(own[key], dict | list)
    }
    return always | plain | ({"pid", "start", "end", "slices"} - natives)


def write_gexf(model: Model, graph: Any = None) -> str:
    """Vertices with x and y get those as their place in Gephi."""
    graph = _for_xml(model, graph, _NESTED)
    vertices = list(graph.nodes.values())
    edges = [own for *_, own in graph.edges(data=True)]
    ids = [str(own["id"]) for own in edges if "id" in own]
    of_edges = {"type", "key"} | ({"id"} if len(set(ids)) < len(ids) else set())
    of_edges |= {"weight" for own in edges if isinstance(own.get("weight"), str | bool)}
    for holders, always in ((vertices, {"id", "key"}), (edges, of_edges)):
        for key in _clashes(graph, holders, always):
            for own in holders:
                if key in own:
                    own[_OWN + key] = _plain(own.pop(key))
    for own in graph.nodes.values():
        if "viz" not in own and all(
            isinstance(own.get(axis), int | float) and math.isfinite(own[axis]) for axis in "xy"
        ):
            own["viz"] = {"position": {"x": own["x"], "y": own["y"], "z": 0.0}}
    return _text(nx.write_gexf, graph).replace(f' title="{_OWN}', ' title="')
