"""The fewest vertices whose hull is a whole graph.

A set spans the graph exactly if it has a vertex outside every convex set but the whole. Each trial that fails lies in
a maximal convex set, whose complement is a new *demand*. The smallest set that meets the demands so far bounds the
answer from below, and is the answer once it spans the graph.
"""

import math
import time
from contextlib import nullcontext
from typing import Any

import numpy as np

from weakhull.basics import Bools, Ints, Message, _arguments, listening
from weakhull.basics._errors import OutOfTime
from weakhull.engines._tolerance import reach
from weakhull.engines.blocks._layout import Shapes
from weakhull.engines.closure._maximal import enlarge, new_closure, spans
from weakhull.engines.closure._spanning_bits import smallest_spanning
from weakhull.spaces._graph import Graph, edges_of, graph_of

_LARGE = 2000  # vertices, from which on a matrix of distances is worth avoiding
_AT_ONCE = (
    1 << 28
)  # steps between looks at the clock; trying a vertex takes up to one for each vertex and arc


class _TimeIsUp(Exception):
    pass


class _HullSetSearch:
    def __init__(self, graph: Graph, theta: float, deadline: float) -> None:
        self._graph = graph
        self._theta = theta
        self._deadline = deadline
        self._network = graph._network
        self._count = graph._count
        self._random = np.random.default_rng(0)
        self._demands: Bools = np.zeros((0, self._count), bool)
        self.best = np.arange(self._count)
        self.lower = min(self._count, 2)

    def _time_left(self) -> float:
        if (left := self._deadline - time.monotonic()) <= 0:
            raise _TimeIsUp
        return left

    def _look_at_clock(self, done: int) -> None:
        self._time_left()

    def run(self) -> None:
        with listening(lambda job, total: nullcontext(self._look_at_clock)):
            everything = Shapes(np.arange(self._count), np.array([0, self._count]))
            self._forced = forced = np.flatnonzero(self._graph._extremes(everything, self._theta))
            self.lower = max(self.lower, len(forced))
            if self.lower == self._count:
                return
            if self._count > _LARGE and self._graph._hull_mask(forced, self._theta).all():
                self.best = forced
                return
        self._closure = new_closure(self._graph._point_distances(self._time_left), reach(self._theta))
        trial = forced[:0]
        while not self._spans(trial):
            trial = np.append(trial, self._most_remote(self._demand()))
        self._offer(trial)
        self.lower = max(self.lower, len(forced) + self._disjoint_demands())
        while self.lower < len(self.best):
            trial = self._smallest() if (mended := self._mended(trial)) is None else mended
            if self.lower == len(self.best):
                break
            if self._spans(trial):
                self._offer(trial)
            else:
                self._demand()

    def _spans(self, trial: Ints) -> bool:
        self._time_left()
        return bool(spans(self._closure, self._network, np.append(self._forced, trial)))

    def _demand(self) -> Bools:
        """From the hull that was just found."""
        order = self._random.permutation(self._count)
        size = _AT_ONCE // (self._count * len(self._network.heads) + 1) + 1
        for start in range(0, self._count, size):
            self._time_left()
            enlarge(self._closure, self._network, order[start : start + size])
        self._demands = np.vstack([self._demands, ~self._closure.inside])
        return np.asarray(self._demands[-1])

    def _most_remote(self, demand: Bools) -> int:
        """Of a demand's vertices, the one that is farthest from the others of the graph."""
        rows = self._closure.distances[demand]
        return int(np.flatnonzero(demand)[np.where(rows < math.inf, rows, 0).sum(axis=1).argmax()])

    def _offer(self, trial: Ints) -> None:
        """Keep a spanning trial, less the vertices that it can do without."""
        self.best = np.append(self._forced, trial)
        for vertex in trial:
            rest = trial[trial != vertex]
            if len(self.best) > self.lower and self._demands[:, rest].any(axis=1).all() and self._spans(rest):
                trial = rest
                self.best = np.append(self._forced, rest)

    def _disjoint_demands(self) -> int:
        used = np.zeros(self._count, bool)
        count = 0
        for demand in self._demands[np.argsort(self._demands.sum(axis=1), kind="stable")]:
            if not (demand & used).any():
                used, count = used | demand, count + 1
        return count

    def _mended(self, trial: Ints) -> Ints | None:
        """A set smaller than the best that meets all demands, if a short walk of swaps finds one."""
        size = len(self.best) - len(self._forced) - 1
        demands = self._demands
        if not size:
            return None
        trial = np.resize(trial, size)
        weights = np.ones(len(demands), np.float32)
        for _ in range(10 + 4 * size):
            hits = demands[:, trial]
            met = hits.sum(axis=1)
            if met.all():
                return np.unique(trial)
            weights += met == 0
            leaving = int((weights[met == 1] @ hits[met == 1] + self._random.random(size)).argmin())
            unmet = met - hits[:, leaving] == 0
            gains = (weights[unmet] @ demands[unmet] + self._random.random(self._count)) * demands[
                met.argmin()
            ]
            trial[leaving] = gains.argmax()
        return None

    def _smallest(self) -> Ints:
        """A smallest set that meets all demands, by HiGHS. It raises the lower bound."""
        from scipy.optimize import LinearConstraint, milp

        # Vertices that meet the same demands are alike here.
        vertices = np.unique(np.packbits(self._demands, axis=0), axis=1, return_index=True)[1]
        ones = np.ones(len(vertices))
        rows = LinearConstraint(self._demands[:, vertices].astype(float), 1)
        options = {"time_limit": min(self._time_left(), 1e9), "mip_rel_gap": 0}
        solved = milp(ones, constraints=rows, integrality=ones, bounds=(0, 1), options=options)
        if math.isfinite(bound := solved.get("mip_dual_bound") or 0):
            self.lower = max(self.lower, len(self._forced) + math.ceil(bound - 1e-6))
        if solved.status != 0:
            raise _TimeIsUp
        return np.asarray(vertices[solved.x > 0.5])


def hull_set(graph: Any, theta: float = math.inf, *, time_limit: float | None = 60) -> tuple[Any, ...]:
    """A smallest set of vertices whose hull is the whole graph.

    The problem is NP-hard. It takes a matrix of all distances, unless the extreme vertices alone span the graph.

    Parameters
    ----------
    graph : Graph or graph
        The space, or anything that `Graph` takes. Each component needs vertices of its own.
    theta : float, default inf
        The θ of the hull.
    time_limit : float or None, default 60
        In seconds; None for no limit. Reading the graph, and compiling the kernels on first use, count too, but
        are not cut short.

    Returns
    -------
    tuple
        The vertices' names, sorted. The same graph always gives the same set.

    Raises
    ------
    OutOfTime
        The time ran out. It has the bounds that were reached, and the best set that was found.
    InputError
        The graph is not valid, or its distances would not fit in memory.

    Examples
    --------
    >>> import networkx as nx
    >>> import weakhull as wh
    >>> wh.hull_set(nx.path_graph(5))
    (0, 4)
    """
    limit = math.inf if time_limit is None else _arguments.length(time_limit, "time_limit")
    deadline = time.monotonic() + limit
    edges = edges_of(graph)
    theta = _arguments.length(theta, "theta")
    if edges.lengths is None:
        found = smallest_spanning(len(edges.vertices.names), edges.tails, edges.heads, theta)
        if found is not None:
            return tuple(edges.vertices.names[found].tolist())
    space = graph if isinstance(graph, Graph) else graph_of(edges)
    search = _HullSetSearch(space, theta, deadline)

    def names() -> tuple[Any, ...]:
        return tuple(space._vertices.names[np.sort(space._ranks(search.best))].tolist())

    try:
        search.run()
    except _TimeIsUp:
        if search.lower < len(search.best):
            raise OutOfTime(
                Message(
                    f"After {limit:g} s, the hull number is known to be from {search.lower:,} to "
                    f"{len(search.best):,}.",
                    advice="Raise time_limit, or take the set in this error's `best`.",
                ),
                search.lower,
                names(),
            ) from None
    return names()


def hull_number(graph: Any, theta: float = math.inf, *, time_limit: float | None = 60) -> int:
    """The fewest vertices whose hull is the whole graph.

    Parameters
    ----------
    graph : Graph or graph
        The space, or anything that `Graph` takes.
    theta : float, default inf
        The θ of the hull.
    time_limit : float or None, default 60
        In seconds, as for `hull_set`.

    Returns
    -------
    int
        The exact size of a `hull_set`.

    Raises
    ------
    OutOfTime
        The time ran out. It has the bounds that were reached.
    InputError
        The graph is not valid, or its distances would not fit in memory.

    Examples
    --------
    >>> import networkx as nx
    >>> import weakhull as wh
    >>> wh.hull_number(nx.cycle_graph(9)), wh.hull_number(nx.cycle_graph(9), theta=2)
    (3, 5)
    """
    return len(hull_set(graph, theta, time_limit=time_limit))
