"""Driving the walk on a graph: small searches one by one in a kernel, and wide ones two at a time.

A search only measures distances, whatever the set is, so two can run side by side and be settled in turn.
They are paired in the same way on any number of threads.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, Ints
from weakhull.engines._threads import side_by_side
from weakhull.engines._tolerance import reach
from weakhull.engines.closure._graph_walk import (
    OVER,
    GraphWalk,
    advance,
    new_graph_walk,
    plan,
    settle,
)
from weakhull.engines.closure._growth import Growth, is_over, new_growth, run
from weakhull.engines.closure._pockets import DONE, NEEDS_BALL, advance_in_pockets, new_pockets
from weakhull.engines.closure._search import LaneSearch, Network, bar, measure, new_search
from weakhull.engines.closure._walls import NO_WALL, new_wall, shows_detour
from weakhull.engines.jit._decorators import LANES, kernel

WIDE = 8000  # a search that sees more vertices than this outlasts the hand-over to a thread
_TRUST = 0.5  # searches are walled while more than this share of the recent ones found no detour
_SURE, _LEAP = 0.97, 2.5  # above that share, a walled search goes so many times as far
_VAST = 0.2  # and all the way, once searches see this share of the graph
_WALL_LIFE = 8  # a wall is built anew after searches have seen this many times all vertices
_POCKET = 30  # outside vertices for each boundary vertex that is not done: fewer must lie in small pockets
_BALL_WORTH = 1  # arcs in the pockets, for each arc of a ball


class _Ball(NamedTuple):
    walk: GraphWalk
    sources: Ints
    radius: float


def grow(network: Network, growth: Growth, is_small_world: bool) -> None:
    """Walk to the end."""
    walk = new_graph_walk(network, growth)
    if is_small_world or not _with_balls(walk, network):
        _in_pockets(walk, network)


def _with_balls(walk: GraphWalk, network: Network) -> bool:
    """Returns whether the walk has ended. It stops early if the outside has fallen into pockets."""
    seen = 0
    pairs = None
    unchecked = 0

    def step() -> bool:
        nonlocal seen, pairs, unchecked
        if seen <= WIDE:
            seen = advance(walk, network, WIDE)
            return seen == OVER
        seen = (pairs := pairs or _PairedSearches(walk, network, apply)).search()
        unchecked = unchecked + seen if unchecked < len(network.starts) else 0
        return seen == OVER or (unchecked == 0 and _has_pockets(walk))

    with side_by_side() as apply:
        run(walk.growth, step)
    return seen == OVER


def _has_pockets(walk: GraphWalk) -> bool:
    waiting = np.count_nonzero(walk.growth.inside & (walk.exits != 0) & (walk.keys < math.inf))
    return bool(np.count_nonzero(~walk.growth.inside) < _POCKET * waiting)


def _in_pockets(walk: GraphWalk, network: Network) -> None:
    """Each ball that is searched buys as much work in the pockets, so neither way wastes much."""
    pockets = new_pockets(network)

    def step() -> bool:
        outcome = advance_in_pockets(walk, pockets, network)
        if outcome == NEEDS_BALL:
            seen = advance(walk, network, 0)
            pockets.state["credit"] += (
                _BALL_WORTH * (seen + 1) * len(network.heads) // len(network.starts) + 1
            )
        return outcome == DONE

    run(walk.growth, step)


def grow_with_every_kernel(network: Network) -> None:
    """Begin a hull in each way that a larger graph might need, so that its kernels get compiled."""
    count = len(network.starts) - 1
    ends = np.array([0, count // 2])
    grow(network, new_growth(count, ends, math.inf, math.inf, ends[:0], 0), True)
    walk = new_graph_walk(network, new_growth(count, ends, math.inf, math.inf, ends[:0], 0))
    pairs = _PairedSearches(walk, network, lambda work, jobs: list(map(work, jobs)))
    while pairs.search() != OVER:
        pass


class _PairedSearches:
    """`_in_vain` is the share of the recent searches that found no detour."""

    def __init__(self, walk: GraphWalk, network: Network, apply: Callable[..., list[Any]]) -> None:
        self._walks = (walk, walk._replace(search=new_search(network)))
        self._network = network
        self._apply = apply
        self._wall = NO_WALL
        self._in_vain = 1.0
        self._wall_age = math.inf
        self._widest = 0

    def search(self) -> int:
        """Do the next two searches, and return about the most vertices that one of them saw."""
        network = self._network
        sources = np.empty((2, LANES), np.int64)
        widest = OVER
        plans = zip(self._walks, sources, _plan_two(self._walks[0], network, sources), strict=True)
        jobs = [_Ball(walk, own[:count], radius) for walk, own, (count, radius) in plans if count]
        is_walled = jobs and self._in_vain > _TRUST
        if is_walled:
            jobs, widest = self._walled(jobs)
        for job, (seen, cut) in self._measured(jobs, NO_WALL.vertices):
            size = job.walk.growth.state["size"][0]
            _settle(job.walk, network, job.sources, seen, cut, job.radius, False)
            widest, self._wall_age = max(widest, seen), self._wall_age + seen
            if not is_walled:
                self._note(job.walk.growth.state["size"][0] == size)
        return widest

    def _walled(self, jobs: list[_Ball]) -> tuple[list[_Ball], int]:
        """The jobs that are left. The others change only their own keys, so they may be settled out of turn."""
        network = self._network
        left = []
        widest = OVER
        if self._wall_age > _WALL_LIFE * len(network.starts):
            self._wall, self._wall_age = new_wall(self._walks[0], network, jobs[0].sources), 0
        is_vast = self._widest > _VAST * len(network.starts)
        leap = (math.inf if is_vast else _LEAP) if self._in_vain > _SURE else 1
        limit = reach(float(self._walks[0].growth.state["limit"][0]))
        wider = [job._replace(radius=min(job.radius * leap, limit)) for job in jobs]
        for plain, job, (seen, cut, in_vain) in zip(jobs, wider, self._apply(self._try, wider), strict=True):
            self._note(in_vain)
            if in_vain:
                _settle(job.walk, network, job.sources, seen, cut, job.radius, True)
            else:
                left.append(plain)
            widest, self._wall_age = max(widest, 2 * seen), self._wall_age + seen
        self._widest = widest
        return left, widest

    def _try(self, job: _Ball) -> tuple[int, int, bool]:
        """Search behind the wall, and say too whether that was in vain."""
        seen, cut = _measure(self._network, job.walk.search, job.sources, job.radius, self._wall.vertices)
        return seen, cut, not shows_detour(job.walk, self._network, self._wall.is_open, seen, job.radius)

    def _note(self, in_vain: bool) -> None:
        self._in_vain += (in_vain - self._in_vain) / 6

    def _measured(self, jobs: list[_Ball], wall: Array) -> list[tuple[_Ball, tuple[int, int]]]:
        found = self._apply(
            lambda job: _measure(self._network, job.walk.search, job.sources, job.radius, wall), jobs
        )
        return list(zip(jobs, found, strict=True))


@kernel
def _plan_two(
    walk: GraphWalk, network: Network, sources: Ints
) -> tuple[tuple[int, float], tuple[int, float]]:
    first = plan(walk, network, sources[0])
    # The second search keeps its keys until its turn, so that the first cannot raise θ past them.
    for source in sources[0, : first[0]]:
        walk.keys[source] = math.inf
    return first, plan(walk, network, sources[1])


@kernel
def _measure(
    network: Network, search: LaneSearch, sources: Ints, radius: float, wall: Array
) -> tuple[int, int]:
    bar(search, wall, True)
    found = measure(network, search, sources, len(sources), radius)
    bar(search, wall, False)
    return found


@kernel
def _settle(
    walk: GraphWalk, network: Network, sources: Ints, seen: int, cut: int, radius: float, in_vain: bool
) -> None:
    if not is_over(walk.growth):
        settle(walk, network, sources, len(sources), seen, cut, radius, in_vain)
