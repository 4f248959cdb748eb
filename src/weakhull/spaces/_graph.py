"""The vertices of a graph under the shortest-path distance."""

import copy
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any, Self, cast

import numpy as np

from weakhull.basics import Array, Bools, Floats, Ints, counted, warn
from weakhull.basics._documents import Document, expect, field, numbers
from weakhull.engines._votes import Votes, count_voters, vote
from weakhull.engines.blocks._layout import Shapes
from weakhull.engines.closure import _graph_pairs, _graph_walk, _pockets
from weakhull.engines.closure._extremes import extreme_members
from weakhull.engines.closure._growth import Growth, new_growth, run
from weakhull.engines.closure._links import Links, flood, graph_links, unite
from weakhull.engines.closure._nearby import nearby, squares_within
from weakhull.engines.closure._network import build_network, simplify
from weakhull.engines.cover._ranks import from_sums
from weakhull.files._options import StreetOptions
from weakhull.protocols._abilities import Original
from weakhull.protocols._pickling import State
from weakhull.protocols._traits import Traits
from weakhull.spaces._graph_sources import LONGEST_EDGE, Edges, read_edges
from weakhull.spaces._on_streets import WithStreets
from weakhull.spaces.inputs._memory import need_matrix
from weakhull.spaces.inputs._vertices import Vertices, read_names
from weakhull.spaces.streets._streets import Split, Streets
from weakhull.spaces.streets._survey import survey


class Graph(WithStreets):
    """An undirected graph as a metric space. Points are the graph's own vertex names.

    Building the space sorts and renumbers the graph, so build it once and query it often. Components are
    infinitely far apart. Self-loops are ignored, the shortest of parallel edges counts, and the ends of an
    edge of length zero are one point. A directed graph is read as undirected, with a warning.

    A graph of lines, or from OSMnx, has *streets*. Its points may then also be places: a GeoDataFrame, a frame with
    columns such as `longitude` and `latitude`, or an array of (x, y). Each lies on its nearest street.

    Parameters
    ----------
    graph : graph
        A SciPy sparse adjacency matrix, a NetworkX or igraph graph, or edges: an array or list of pairs, or a
        data frame whose first two columns are the ends. Or a GeoDataFrame or GeoSeries of lines.
    weight : bool, str or array-like, optional
        The default counts hops. True takes the matrix entries, or the attribute "weight", as lengths. A string
        names an edge attribute or column. For pairs, it may be the lengths themselves. For lines, "length"
        measures along them, unless a column has that name.
    vertices : iterable, optional
        Further vertices, which need have no edge.
    tolerance : float, default 0.1
        For lines: the end of one meets another that is within so many metres.
    max_distance : float, default 1000
        For streets: a place farther than so many metres from all is on none.
    join_crossings : bool, default False
        For lines: whether they meet where they cross without sharing a point.
    crs : str, optional
        For streets: their coordinate system, such as "EPSG:25832", in place of their own; or "none".
    lonlat : bool, default False
        For streets: whether to convert them to degrees, so that lengths are true metres.

    Raises
    ------
    InputError
        The graph is in none of those forms, or a length is missing, negative or infinite.

    Examples
    --------
    >>> import weakhull as wh
    >>> ring = wh.Graph([(vertex, (vertex + 1) % 12) for vertex in range(12)])
    >>> list(wh.hull(ring, [0, 2, 7], theta=2).blocks)
    [(0, 1, 2), (7,)]
    """

    _traits = Traits(
        "graph", shape="members", point_noun=("vertex", "vertices"), source="graph", rules="vertices"
    )
    _source: Any = None  # what it was made from, or a function that gives an `Original`: for exports alone

    def __init__(
        self,
        graph: Any,
        weight: Any = None,
        *,
        vertices: Any = None,
        tolerance: float | None = None,
        max_distance: float | None = None,
        join_crossings: bool = False,
        crs: str | None = None,
        lonlat: bool = False,
    ) -> None:
        options = StreetOptions(tolerance, max_distance, join_crossings, crs, lonlat)
        self._build(_undirected(graph, weight, vertices, options))
        if self._streets and len((found := survey(self._streets)).sizes) > 1:
            warn(f"The {found.text()}")
        if type(graph).__module__.partition(".")[0] in ("networkx", "igraph") and hasattr(
            graph, "is_directed"
        ):
            self._source = graph

    def _state(self) -> State:
        """Without the graph that it was made from."""
        return {
            "vertices": self._vertices.names,
            "tails": self._edges.tails,
            "heads": self._edges.heads,
            "lengths": self._edges.levels if self._weighted else None,
            "streets": self._streets.state() if self._streets else None,
        }

    @classmethod
    def _from_state(cls, state: State) -> Self:
        vertices = Vertices.as_ordered(state["vertices"])
        graph = cls.__new__(cls)
        graph._build(Edges(vertices, state["tails"], state["heads"], state["lengths"], False))
        if state["streets"]:
            graph._streets = Streets.from_state(state["streets"], len(graph))
        return graph

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        """Also without that graph, which can be far larger."""
        memo[id(self)] = other = copy.copy(self)
        other._source = None
        vars(other).update(copy.deepcopy(dict(vars(other)), memo))
        return other

    def _build(self, edges: Edges) -> None:
        self._vertices = edges.vertices
        self._weighted = edges.lengths is not None
        lengths = np.ones(len(edges.tails)) if edges.lengths is None else edges.lengths
        self._edges = simplify(len(self), Links(edges.tails, edges.heads, lengths))
        if edges.lines is not None:
            self._streets = Streets.distinct(edges.lines, Links(edges.tails, edges.heads, lengths), len(self))
        zero = self._edges.take(self._edges.levels == 0)
        point = np.arange(len(self))
        if len(zero.tails):
            point = np.unique(unite(len(self), zero)[0], return_inverse=True)[1]
        self._count = int(point.max(initial=-1)) + 1
        links = Links(point[self._edges.tails], point[self._edges.heads], self._edges.levels)
        links = simplify(self._count, links) if len(zero.tails) else links
        self._network, number = build_network(self._count, links, self._weighted)
        self._point = number[point]

    def __len__(self) -> int:
        return len(self._vertices.names)

    def __repr__(self) -> str:
        kind = "weighted edge" if self._weighted else "edge"
        return f"<Graph of {counted(len(self), 'vertex', 'vertices')} and {counted(len(self._edges.tails), kind)}>"

    @property
    def vertices(self) -> list[Any]:
        """The names of the vertices, sorted."""
        return list(self._vertices.names.tolist())

    def adjacency(self) -> Any:
        """The graph as a matrix.

        Returns
        -------
        scipy.sparse.csr_array
            The edges' lengths, symmetric, with rows in the order of `vertices`.
        """
        from scipy.sparse import csr_array

        tails, heads, lengths = self._edges
        ends = np.concatenate([[tails, heads], [heads, tails]], axis=1).astype(np.int32)
        return csr_array((np.tile(lengths, 2), tuple(ends)), shape=(len(self), len(self)))

    def distances(self) -> Floats:
        """The distances between all vertices, as input for `FiniteMetric`.

        Returns
        -------
        numpy.ndarray of shape (n, n)
            With rows in the order of `vertices`.

        Raises
        ------
        InputError
            The matrix would not fit in memory.
        """
        from scipy.sparse.csgraph import dijkstra

        need_matrix(len(self))
        return np.asarray(dijkstra(self.adjacency()))

    @cached_property
    def _point_edges(self) -> Links:
        network = self._network
        tails = np.repeat(np.arange(self._count), np.diff(network.starts))
        heads = network.heads[: len(tails)].astype(np.int64)
        lengths = network.lengths[: len(tails)] if self._weighted else np.ones(len(tails))
        return Links(tails, heads, lengths).take(tails < heads)

    def _along(self, split: Split) -> Self:
        graph = graph_of(Edges(split.vertices, *split.streets.edges, False), self._source)
        graph._streets = split.streets
        return cast(Self, graph)

    def _positions_of(self, points: Ints) -> Ints:
        return np.sort(self._members.take(points).points)

    def _points_at(self, positions: Ints) -> Ints:
        return self._point[positions]

    def _ranks(self, points: Ints) -> Ints:
        return self._members.points[self._members.starts[points]]

    def _names_of(self, points: Ints) -> tuple[Any, ...]:
        return tuple(self._vertices.names[self._positions_of(points)].tolist())

    def _point_names(self) -> list[Any]:
        return self.vertices

    def _edge_list(self) -> tuple[Ints, Floats | None]:
        ends = np.column_stack([self._edges.tails, self._edges.heads])
        return ends, self._edges.levels if self._weighted else None

    def _original(self) -> Any:
        return self._source() if callable(self._source) else self._source

    @cached_property
    def _is_small_world(self) -> bool:
        return _pockets.is_small_world(self._network)

    def _hull_mask(self, points: Ints, theta: float) -> Bools:
        self._grow(growth := new_growth(self._count, points, theta, theta, points[:0], 0))
        return growth.inside

    def _largest_component(self) -> Ints:
        """The point of each of its vertices, in the order of their names."""
        root = unite(self._count, self._point_edges)[0][self._point]
        return self._point[root == root[np.bincount(root)[root].argmax()]] if len(root) else root

    def _point_distances(self, between_rows: Callable[[], object]) -> Floats:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        need_matrix(count := self._count)
        starts = self._network.starts.astype(np.int32)
        arcs = int(self._network.starts[-1])
        lengths = self._network.lengths[:arcs] if self._weighted else np.ones(arcs)
        adjacency = csr_array((lengths, self._network.heads[:arcs].astype(np.int32), starts), (count, count))
        distances = np.empty((count, count))
        for rows in np.array_split(np.arange(count), count * arcs // 10**7 + 1):
            between_rows()
            distances[rows] = dijkstra(adjacency, indices=rows)
        return distances

    def _effort(self, count: int) -> int:
        return self._count

    def _extremes(self, blocks: Shapes, theta: float) -> Bools:
        return extreme_members(self._network, blocks, theta)

    def _grow(self, growth: Growth) -> None:
        _graph_pairs.grow(self._network, growth, self._is_small_world)

    def _origins(self, growth: Growth, first_only: bool) -> Ints:
        walk = _graph_walk.new_graph_walk(self._network, growth)
        origin = np.full(self._count, -1)
        sweep = partial(_graph_walk.sweep, walk, self._network, origin)
        run(growth, lambda: sweep() or (first_only and origin.max() >= 0))
        return origin

    def _links(self, entry: Floats, members: Array) -> Links:
        return graph_links(self._network, entry, members.astype(np.uint32))

    def _connections(self, members: Ints) -> Links:
        # A shortest path between members passes from the zone nearest one member to that of the next.
        nearest, distance = self._flood(members, members)
        tails, heads, lengths = self._point_edges
        links = Links(nearest[tails], nearest[heads], distance[tails] + lengths + distance[heads])
        return links.take(links.tails >= 0)

    def _vote(self, rows: Array, classes: Ints, n_classes: int) -> Votes:
        return vote(nearby(self._network, rows, count_voters(len(rows))), classes, n_classes)

    def _remoteness(self, rows: Array, theta: float, shares: Sequence[float]) -> Floats:
        return from_sums(*squares_within(self._network, rows, theta), theta)

    def _flood(self, sources: Ints, labels: Ints) -> tuple[Ints, Floats]:
        return flood(self._network, sources, labels)

    def _document(self) -> Document:
        return {
            "vertices": self.vertices,
            "tails": self._edges.tails.tolist(),
            "heads": self._edges.heads.tolist(),
            "lengths": self._edges.levels.tolist() if self._weighted else None,
            **({"streets": self._streets.document()} if self._streets else {}),
        }

    @classmethod
    def _from_document(cls, document: Document) -> "Graph":
        names = read_names(field(document, "vertices", list))
        vertices = Vertices(names)
        expect(len(vertices.names) == len(names), "two vertices have one name")
        tails = numbers(field(document, "tails", list), "the edges", (None,), len(names))
        heads = numbers(field(document, "heads", list), "the edges", tails.shape, len(names))
        lengths = field(document, "lengths", list, None)
        if lengths is not None:
            lengths = numbers(lengths, "the lengths", tails.shape)
            expect(((lengths >= 0) & (lengths <= LONGEST_EDGE)).all(), "a length is out of range")
        expect(np.array_equal(vertices.places(names), np.arange(len(names))), "the vertices are not in order")
        graph = graph_of(Edges(vertices, tails, heads, lengths, False))
        if "streets" in document:
            graph._streets = Streets.read(field(document, "streets", dict), len(names))
        return graph


def _undirected(graph: Any, weight: Any, vertices: Any, options: StreetOptions) -> Edges:
    edges = read_edges(graph, weight, vertices, options)
    if edges.directed:
        warn("The graph is directed. It is read as undirected.")
    return edges


def edges_of(graph: Any) -> Edges:
    """Those of a `Graph`, or of what would make one, at far less than the cost of making it."""
    if not isinstance(graph, Graph):
        return _undirected(graph, None, None, StreetOptions())
    tails, heads, lengths = graph._edges
    return Edges(graph._vertices, tails, heads, lengths if graph._weighted else None, False)


def as_graph(graph: Any) -> Graph:
    return graph if isinstance(graph, Graph) else Graph(graph)


def graph_of(edges: Edges, source: Callable[[], Original] | None = None) -> Graph:
    """A graph of edges that are checked already."""
    graph = Graph.__new__(Graph)
    graph._build(edges)
    graph._source = source
    return graph
