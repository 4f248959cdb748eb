"""Random grids and Delaunay graphs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree
from scipy.spatial import Delaunay

from weakhull.basics import Floats, InputError, Ints, _arguments, counted
from weakhull.spaces._graph import Graph
from weakhull.study._seeds import Seed, generator


@dataclass(frozen=True, eq=False, repr=False)
class EmbeddedGraph:
    """A connected graph whose vertices 0, 1, 2, ... have places in the plane.

    Attributes
    ----------
    positions : numpy.ndarray
        A row of x and y for each vertex.
    edges : numpy.ndarray
        A row for each edge, with its two ends.
    lengths : numpy.ndarray or None
        The length of each edge, or None if distances count hops.
    """

    positions: Floats
    edges: Ints
    lengths: Floats | None = None

    @cached_property
    def space(self) -> Graph:
        """The graph as a space for `hull`, `learn` and `chain`."""
        return Graph(self.edges, self.lengths, vertices=np.arange(len(self.positions)))

    def __repr__(self) -> str:
        vertices = counted(len(self.positions), "vertex", "vertices")
        kind = "edge" if self.lengths is None else "weighted edge"
        return f"<EmbeddedGraph of {vertices} and {counted(len(self.edges), kind)}>"


def grid_graph(
    side: int, *, periodic: bool = False, removed: float = 0.0, seed: Seed = None
) -> EmbeddedGraph:
    """A square grid, with some of its edges removed at random.

    Parameters
    ----------
    side : int
        The number of vertices in a row.
    periodic : bool, default False
        Whether the last row and column are joined to the first, which makes a torus.
    removed : float, default 0
        The share of the edges to remove. They go one at a time, each drawn uniformly from those whose loss
        leaves the graph connected.
    seed : int or numpy.random.Generator, optional
        For a result that can be repeated.

    Returns
    -------
    EmbeddedGraph
        Its `space` is the `Graph`.

    Raises
    ------
    InputError
        An argument is out of range, or the graph cannot stay connected.

    Examples
    --------
    >>> grid_graph(50, periodic=True, removed=0.2, seed=0)
    <EmbeddedGraph of 2,500 vertices and 4,000 edges>
    """
    side, removed = _arguments.whole(side, "side", 3 if periodic else 2), _arguments.share(removed, "removed")
    vertices = np.arange(side * side)
    rows, columns = np.divmod(vertices, side)
    across = np.column_stack([vertices, rows * side + (columns + 1) % side])
    upward = np.column_stack([vertices, (vertices + side) % len(vertices)])
    edges = np.vstack([across, upward] if periodic else [across[columns < side - 1], upward[rows < side - 1]])
    count, spare = round(removed * len(edges)), len(edges) - len(vertices) + 1
    if count > spare:
        raise InputError(
            f"removed is {removed!r}, or {counted(count, 'edge')}, but this grid falls apart if it loses more "
            f"than {spare:,}.",
            advice=f"Give at most {1000 * spare // len(edges) / 1000}.",
        )
    order = generator(seed).permutation(len(edges))
    kept = np.delete(edges, removable(len(vertices), edges, order)[:count], axis=0)
    return EmbeddedGraph(np.column_stack([columns, rows]).astype(float), kept)


def removable(count: int, edges: Ints, order: Ints) -> Ints:
    """The edges that go if each is tried in `order`, and stays only if it is a bridge by then.

    A bridge stays a bridge, so under a random order each removal is uniform among those possible. The trial
    is the reverse-delete algorithm: what stays is the spanning tree that prefers the late edges.
    """
    from_last = np.arange(len(order), 0, -1, dtype=float)
    tree = minimum_spanning_tree(
        coo_array((from_last, tuple(edges[order].T.astype(np.int32))), (count, count))
    )
    return np.delete(order, len(order) - tree.data.astype(np.int64))


def delaunay_graph(
    size: int, *, weighted: bool = False, cut: float = 0.05, seed: Seed = None
) -> EmbeddedGraph:
    """The Delaunay triangulation of uniform points in the unit square, without its longest edges.

    Only the largest component that the cut leaves is kept, so a few vertices may be missing.

    Parameters
    ----------
    size : int
        The number of points to draw.
    weighted : bool, default False
        Whether an edge has its Euclidean length, and not length 1.
    cut : float, default 0.05
        The share of the edges to remove, longest first.
    seed : int or numpy.random.Generator, optional
        For a result that can be repeated.

    Returns
    -------
    EmbeddedGraph
        Its `space` is the `Graph`.

    Raises
    ------
    InputError
        An argument is out of range.

    Examples
    --------
    >>> delaunay_graph(1000, seed=0).positions.shape[1]
    2
    """
    size, cut = _arguments.whole(size, "size", 3), _arguments.share(cut, "cut")
    positions = generator(seed).random((size, 2))
    # Qhull is faster when neighbours in the plane are neighbours in memory.
    positions = positions[np.lexsort((positions[:, 0], (positions[:, 1] * size**0.5 / 4).astype(np.int64)))]
    starts, heads = Delaunay(positions).vertex_neighbor_vertices
    tails = np.repeat(np.arange(size), np.diff(starts))
    edges = np.column_stack([tails, heads])[tails < heads]
    edges = edges[np.argsort(edges[:, 0] * size + edges[:, 1])]  # Qhull's order may differ between versions
    lengths = np.hypot(*(positions[edges[:, 0]] - positions[edges[:, 1]]).T)
    short = lengths <= np.quantile(lengths, 1 - cut)

    adjacency = coo_array((lengths[short], tuple(edges[short].T.astype(np.int32))), (size, size))
    component = connected_components(adjacency, directed=False)[1]
    stays = component == np.bincount(component).argmax()
    kept = short & stays[edges[:, 0]]
    return EmbeddedGraph(
        positions[stays], (np.cumsum(stays) - 1)[edges[kept]], lengths[kept] if weighted else None
    )
