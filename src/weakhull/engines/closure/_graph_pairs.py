"""Driving the walk on a graph: small searches one by one in a kernel, and wide ones two at a time.

A search only measures distances, whatever the set is, so two can run side by side and be settled in turn.
They are paired in the same way on any number of threads.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from weakhull.basics import Ints
from weakhull.engines._compile import LANES, kernel
from weakhull.engines._threads import side_by_side
from weakhull.engines.closure._graph_walk import OVER, GraphWalk, advance, new_graph_walk, plan, settle
from weakhull.engines.closure._growth import Growth, is_over, run
from weakhull.engines.closure._pockets import DONE, NEEDS_BALL, advance_in_pockets, new_pockets
from weakhull.engines.closure._search import Network, Search, measure, new_search

WIDE = 8000  # a search that sees more vertices than this outlasts the hand-over to a thread
_BALL_WORTH = 1  # arcs in the pockets, for each arc of a ball


class _Job(NamedTuple):
    walk: GraphWalk
    sources: Ints
    radius: float


def grow(network: Network, growth: Growth) -> None:
    """Walk to the end."""
    walks, seen = [new_graph_walk(network, growth)], 0

    def step() -> bool:
        nonlocal seen
        if seen <= WIDE:
            seen = advance(walks[0], network, WIDE)
        else:
            if len(walks) == 1:
                walks.append(walks[0]._replace(search=new_search(network)))
            seen = _pair(walks, network, apply)
        return seen == OVER

    with side_by_side() as apply:
        run(growth, step)


def grow_in_small_world(network: Network, growth: Growth) -> None:
    """Walk to the end. Each ball that is searched buys as much work in the pockets, so neither way wastes much."""
    walk, pockets = new_graph_walk(network, growth), new_pockets(network)

    def step() -> bool:
        outcome = advance_in_pockets(walk, pockets, network)
        if outcome == NEEDS_BALL:
            seen = advance(walk, network, 0)
            pockets.state["credit"] += (
                _BALL_WORTH * (seen + 1) * len(network.heads) // len(network.starts) + 1
            )
        return outcome == DONE

    run(growth, step)


def _pair(walks: list[GraphWalk], network: Network, apply: Callable[..., list[tuple[int, int]]]) -> int:
    """Do the next two searches, and return the most vertices that one of them saw."""
    sources = np.empty((2, LANES), np.int64)
    plans = _plan_two(walks[0], network, sources)
    jobs = [
        _Job(walk, own[:count], radius)
        for walk, own, (count, radius) in zip(walks, sources, plans, strict=True)
        if count
    ]
    found = apply(lambda job: _measure(network, job.walk.search, job.sources, job.radius), jobs)
    for job, (seen, cut) in zip(jobs, found, strict=True):
        _settle(job.walk, network, job.sources, seen, cut, job.radius)
    return max((seen for seen, _ in found), default=OVER)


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
def _measure(network: Network, search: Search, sources: Ints, radius: float) -> tuple[int, int]:
    return measure(network, search, sources, len(sources), radius)


@kernel
def _settle(walk: GraphWalk, network: Network, sources: Ints, seen: int, cut: int, radius: float) -> None:
    if not is_over(walk.growth):
        settle(walk, network, sources, len(sources), seen, cut, radius)
