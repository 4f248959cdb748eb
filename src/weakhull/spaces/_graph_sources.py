"""Taking the edges out of the graph objects of other libraries, without importing those."""

import numbers
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, Bools, Floats, InputError, Ints, counted, suggestion, warn
from weakhull.files._edge_columns import either_way, way_back
from weakhull.files._options import StreetOptions
from weakhull.files._spelling import folded
from weakhull.spaces.inputs._coordinates import named_columns, objects
from weakhull.spaces.inputs._geometry import Geometries, geometries_of
from weakhull.spaces.inputs._rounding import as_decimals
from weakhull.spaces.inputs._times import is_missing
from weakhull.spaces.inputs._vertices import Vertices, as_names
from weakhull.spaces.streets._frames import are_lines, columns_of, drawn_edges
from weakhull.spaces.streets._lines import Lines
from weakhull.spaces.streets._sources import lines_of_networkx

LONGEST_EDGE = 1e290  # sums of lengths stay finite
_NUMERAL = re.compile(r" *[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)? *")


class Edges(NamedTuple):
    vertices: Vertices
    tails: Ints
    heads: Ints
    lengths: Floats | None
    directed: bool
    lines: Lines | None = None  # one for each edge, from its tail to its head


class _Named(NamedTuple):
    names: Array  # may lack the ends of edges
    tails: Array
    heads: Array
    lengths: Any
    directed: bool
    lines: Lines | None = None
    shares: Any = 1.0  # of those lengths, for edges that are parts of a row


def _is(graph: Any, module: str, kind: str) -> bool:
    return module in sys.modules and isinstance(graph, getattr(sys.modules[module], kind))


def _attribute(weight: Any, known: list[str], edges: int) -> str:
    name = "weight" if weight is True else weight
    if not isinstance(name, str) or (edges and name not in known):
        raise InputError(
            f"The edges have no attribute {name!r}.{suggestion(str(name), known)}",
            advice=f"Give weight as one of {known}, or as None to count hops.",
        )
    return name


def _from_sparse(graph: Any, weight: Any) -> _Named:
    if graph.ndim != 2 or graph.shape[0] != graph.shape[1]:
        raise InputError(f"An adjacency matrix must be square, but this one has shape {graph.shape}.")
    if weight is not None and weight is not True:
        raise InputError(
            "For a sparse matrix, give weight=True to use its entries as lengths, or None to count hops."
        )
    if graph.format == "bsr":  # its blocks are padded with zeros, which are no edges
        graph = graph.tocsr(copy=True)
        graph.eliminate_zeros()
    entries = graph.tocoo()
    # Without weights a stored zero is no edge; with them it is an edge of length zero.
    kept = slice(None) if weight else entries.data != 0
    pattern = graph.tocsr() if weight else graph.tocsr() != 0
    tails, heads = entries.row[kept].astype(np.int64), entries.col[kept].astype(np.int64)
    directed = bool((pattern != pattern.T).nnz)
    return _Named(np.arange(graph.shape[0]), tails, heads, entries.data if weight else None, directed)


def _from_networkx(graph: Any, weight: Any, options: StreetOptions) -> _Named:
    names = as_names(list(graph))
    is_directed = graph.is_directed()
    lines = lines_of_networkx(graph, options, "The graph", warn)
    if (
        weight is None and lines is None
    ):  # the lists of neighbours are many times faster to read than the edges
        adjacency = dict(graph.adjacency())
        place = {node: place for place, node in enumerate(graph)}
        neighbours = list(map(adjacency.__getitem__, graph))
        heads = np.fromiter(map(place.__getitem__, chain.from_iterable(neighbours)), np.int64)
        tails = np.repeat(np.arange(len(names)), list(map(len, neighbours)))
        kept = is_directed | (tails <= heads)
        return _Named(names, names[tails[kept]], names[heads[kept]], None, is_directed)
    edges = list(graph.edges(data=True))
    tails, heads = as_names([edge[0] for edge in edges]), as_names([edge[1] for edge in edges])
    if weight is None:
        return _Named(names, tails, heads, None, is_directed, lines)
    name = _attribute(weight, sorted({str(key) for *_, data in edges for key in data}), len(edges))
    return _Named(names, tails, heads, [data.get(name) for *_, data in edges], is_directed, lines)


def _lengths_in(columns: Mapping[str, Any], name: str) -> tuple[Any, Bools, bool]:
    """A table's lengths; which of its rows have a way; and whether that depends on the direction."""
    if (back := way_back(name, columns)) is None:
        return columns[name], np.ones(len(columns[name]), bool), False
    forth, backwards = (np.array(list(map(_length, np.asarray(columns[one]))), float) for one in (name, back))
    found = either_way(forth, backwards, name, back)
    warn(f"In the table of edges, {found.notice}")
    return found.lengths, ~found.is_closed, found.is_directed


def _from_lines(frame: Any, geometries: Geometries, weight: Any, options: StreetOptions) -> _Named:
    columns = columns_of(frame)
    if isinstance(weight, str) and weight not in columns:
        weight = next((name for name in columns if folded(name) == folded(weight)), weight)
    is_measured = isinstance(weight, str) and folded(weight) == "length" and weight not in columns
    drawn = drawn_edges(frame, geometries, options, is_measured)
    if is_measured or weight is None:
        lengths = drawn.lengths if is_measured else None
        return _Named(np.empty(0, np.int64), *drawn[:2], lengths, drawn.is_directed, drawn.lines)
    is_open = np.ones(len(geometries), bool)
    is_directed = False
    if isinstance(weight, str) or weight is True:
        weight, is_open, is_directed = _lengths_in(
            columns, _attribute(weight, list({**columns, "length": 0}), 1)
        )
    if np.ndim(weight) != 1 or len(weight) != len(geometries):
        raise InputError(
            f"For {counted(len(geometries), 'line')}, give weight as that many lengths, or 'length'."
        )
    kept = np.flatnonzero(is_open[drawn.rows])
    return _Named(
        np.append(drawn.tails, drawn.heads),
        drawn.tails[kept],
        drawn.heads[kept],
        np.asarray(weight)[drawn.rows[kept]],
        drawn.is_directed or is_directed,
        drawn.lines.like(drawn.lines.shapes.take(kept)) if len(kept) else None,
        drawn.shares[kept],
    )


def _from_igraph(graph: Any, weight: Any) -> _Named:
    names = as_names(graph.vs["name"] if "name" in graph.vs.attributes() else np.arange(graph.vcount()))
    if len(set(names.tolist())) < len(names):
        raise InputError(
            "Two vertices of the igraph graph have the same name.",
            advice="Make the names unique, or delete them.",
        )
    tails, heads = np.array(graph.get_edgelist(), np.int64).reshape(-1, 2).T
    lengths = None
    if weight is not None:
        name = _attribute(weight, graph.es.attributes(), len(tails))
        lengths = graph.es[name] if len(tails) else []
    return _Named(names, names[tails], names[heads], lengths, graph.is_directed())


def _is_adjacency(frame: Any) -> bool:
    return set(frame.index) == set(frame.columns) != {0, 1}


def _from_pairs(graph: Any, weight: Any) -> _Named:
    if _is(graph, "networkx.classes.reportviews", "OutEdgeView"):
        graph = [edge[:2] for edge in graph]
    elif isinstance(graph, Iterator):
        graph = list(graph)
    if hasattr(graph, "iloc") and graph.ndim == 2 and len(graph) > 1 and _is_adjacency(graph):
        raise InputError(
            "This frame's rows and columns have the same names, as in an adjacency matrix.",
            advice="Give a frame with one row an edge, or networkx.from_pandas_adjacency(frame).",
        )
    if not isinstance(graph, Mapping) and (named := named_columns(graph)) is not None and len(named) >= 2:
        tails, heads = map(as_names, list(named.values())[:2])
        if isinstance(weight, str) or weight is True:
            weight, is_open, is_directed = _lengths_in(named, _attribute(weight, list(named)[2:], 1))
            if is_directed or not is_open.all():
                return _Named(
                    np.append(tails, heads), tails[is_open], heads[is_open], weight[is_open], is_directed
                )
    else:
        pairs = np.asarray(graph) if hasattr(graph, "__array__") else graph
        is_array = isinstance(pairs, np.ndarray)
        if is_array and pairs.ndim == 2 and pairs.shape[1] == 2:
            tails, heads = as_names(pairs[:, 0]), as_names(pairs[:, 1])
        elif isinstance(pairs, list | tuple | set) and all(
            isinstance(pair, list | tuple | np.ndarray) and len(pair) == 2 for pair in pairs
        ):
            tails, heads = as_names([pair[0] for pair in pairs]), as_names([pair[1] for pair in pairs])
        elif isinstance(pairs, list) and all(isinstance(edge, tuple) and len(edge) == 3 for edge in pairs):
            raise InputError(
                "These edges are triples, but must be pairs.",
                advice="For (u, v, length), write Graph([edge[:2] for edge in edges], weight=[edge[2] for edge "
                "in edges]).",
            )
        else:
            raise InputError(
                "A graph must be a SciPy sparse matrix, a NetworkX or igraph graph, or edges as pairs of "
                "vertices, but this is a "
                f"{type(graph).__name__}{f' of shape {pairs.shape}' if is_array else ''}.",
                advice="Wrap a dense adjacency matrix in scipy.sparse.csr_array, and give lengths of pairs as "
                "weight=[...].",
            )
    if weight is not None and (np.ndim(weight) != 1 or len(weight) != len(tails)):
        raise InputError(
            f"For {counted(len(tails), 'pair')} of vertices, give weight as that many lengths, or None."
        )
    return _Named(np.empty(0, np.int64), tails, heads, weight, False)


def _length(given: Any) -> float:
    """NaN for what is no number. Graphs from OpenStreetMap and from GraphML often hold numbers as text."""
    if isinstance(given, np.float32):
        return float(str(given))
    is_numeral = isinstance(given, str) and _NUMERAL.fullmatch(given)
    return float(given) if is_numeral or isinstance(given, numbers.Real | Decimal) else np.nan


def _lengths(named: _Named) -> Floats:
    is_array = hasattr(named.lengths, "__array__")
    given = np.asarray(named.lengths) if is_array else objects(named.lengths)
    if given.dtype.kind in "biuf":
        lengths = given.astype(np.float64)
        if given.dtype == np.float32:  # or 0.1 + 0.2 would not tie with 0.3
            lengths = as_decimals(lengths)
    else:
        lengths = np.array(list(map(_length, given)), np.float64)
    if (wrong := ~((lengths >= 0) & (lengths <= LONGEST_EDGE))).any():
        edge = slice(int(wrong.argmax()), int(wrong.argmax()) + 1)
        tail, head, length = (column[edge].tolist()[0] for column in (named.tails, named.heads, given))
        what = "as its length the text" if isinstance(length, str) else "length"
        raise InputError(
            f"Edge {edge.start}, from {tail!r} to {head!r}, has {what} {length!r}.",
            advice="Give every edge a finite length that is 0 or more, or count hops with weight=None.",
        )
    return lengths


def read_edges(graph: Any, weight: Any, extra: Any, options: StreetOptions) -> Edges:
    """The edges of a graph object, with `extra` vertices that may have none."""
    weight = None if weight is False else weight
    if hasattr(graph, "tocoo"):
        named = _from_sparse(graph, weight)
    elif _is(graph, "networkx", "Graph"):
        named = _from_networkx(graph, weight, options)
    elif (geometries := geometries_of(graph)) is not None and are_lines(graph, geometries):
        named = _from_lines(graph, geometries, weight, options)
    elif _is(graph, "igraph", "Graph"):
        named = _from_igraph(graph, weight)
    else:
        named = _from_pairs(graph, weight)
    if named.lines is None:
        options.need_none("The graph")
    if isinstance(extra, str) or not isinstance(extra, Iterable | None):
        raise InputError(f"vertices is {extra!r}.", advice="Give a list of names, such as range(n).")
    listed = [named.names] if len(named.names) else [named.tails, named.heads]
    vertices = Vertices(np.concatenate([*listed, as_names([] if extra is None else extra)]))
    if vertices.names.dtype == object and any(map(is_missing, vertices.names)):
        raise InputError("A vertex name is missing (None or NaN).", advice="Drop the edges that lack an end.")
    lengths = None if named.lengths is None else _lengths(named) * named.shares
    tails, heads = vertices.places(named.tails), vertices.places(named.heads)
    return Edges(vertices, tails, heads, lengths, named.directed, named.lines)
