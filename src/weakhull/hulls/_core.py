"""The geodesic core of a network."""

import math
from typing import Any

import numpy as np

from weakhull.basics import InputError, _arguments, counted, warn
from weakhull.spaces._graph import as_graph


def core(graph: Any, *, seed: Any = None, theta: float = math.inf, size: int = 10) -> tuple[Any, ...]:
    """The vertices that lie in the hull of nearly any few vertices: the dense middle of a network.

    As Seiffarth, Horváth and Wrobel define it, this is the intersection of the hulls of random sets of vertices,
    drawn until one no longer makes it smaller. Of a graph with several components, the largest is taken.

    Parameters
    ----------
    graph : Graph or graph
        The space, or anything that `Graph` takes.
    seed : int or numpy.random.Generator, optional
        For a result that can be repeated. In a small world, nearly all seeds give the same.
    theta : float, default inf
        The θ of each hull. If it is less than the usual distance between the vertices drawn, the core is empty.
    size : int, default 10
        The number of vertices in each random set.

    Returns
    -------
    tuple
        The vertices' names, sorted.

    Raises
    ------
    InputError
        The graph or a setting is not valid.

    Examples
    --------
    >>> import networkx as nx
    >>> import weakhull as wh
    >>> wh.core(nx.complete_bipartite_graph(2, 10), seed=0)
    (0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11)
    """
    space = as_graph(graph)
    theta = _arguments.length(theta, "theta")
    size = _arguments.whole(size, "size")
    try:
        random = np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(
            f"seed is {seed!r}.", advice="Give a whole number that is 0 or more, or a NumPy generator."
        ) from None
    pool = space._largest_component()
    kept = None
    if len(pool) < len(space):
        count = counted(len(pool), "vertex", "vertices")
        warn(f"The graph is not connected. This is the core of its largest part, of {count}.")
    while True:
        inside = space._hull_mask(random.choice(pool, min(size, len(pool)), replace=False), theta)
        if kept is not None and not (kept & ~inside).any():
            return space._names_of(np.flatnonzero(kept))
        kept = inside if kept is None else kept & inside
