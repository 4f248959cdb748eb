"""The walk in a small world, where a ball of any use is most of the graph.

There a hull soon holds the dense middle, and the outside falls into small *pockets*. So a boundary vertex searches the
outside alone. A way through it to an older member is a detour unless a search from both ends finds a shorter one.
Keys mean what they do in the walk with balls, which takes over for one search whenever this has cost too much.
"""

import math
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array
from weakhull.engines._heap import least_key, pop
from weakhull.engines._tolerance import TOLERANCE, reach
from weakhull.engines.closure._fronts import Front, degree, edge_length, label, meet, new_front, restart
from weakhull.engines.closure._graph_walk import (
    GraphWalk,
    count_exits,
    first_unsearched,
    least_live_key,
    next_source,
    set_key,
)
from weakhull.engines.closure._growth import Growth, admit, is_over
from weakhull.engines.closure._search import Hops, Network, arc_length
from weakhull.engines.jit._decorators import inline, kernel, pasted, step

DONE, GOING_ON, NEEDS_BALL = range(3)

_WORK = 1 << 22  # arcs between returns to Python
_CHEAP = 300  # arcs, which a search may look at beyond what it must
_FIRST_CREDIT = 1  # times the arcs of the graph
_PATIENCE = 0.1  # likewise
_KEY_GAIN = 1.3  # a search beyond θ goes on until it has raised its key by this factor
_LOOKUP = 8  # arcs that can be looked at in the time that it takes to look one up
_LINKED = 16  # of the given points, so many are first joined by a shortest path
_PROBE, _PROBE_HOPS = 400, 6  # in a small world, so many vertices are within so many edges of the busiest

_STATE = np.dtype(
    [
        ("credit", "i8"),  # arcs that may yet be looked at before a ball is the cheaper way
        ("patience", "i8"),  # and the most that one search may look at
        ("ranked", "i8"),  # the members before this one have their rank
        ("spread", "i8"),  # and these have been shown to their neighbours
        ("linked", "i8"),
        ("clock", "i8"),
        ("since", "i8"),  # the time at which the set last grew
        ("counts_hops", "i8"),
    ]
)


class Pockets(NamedTuple):
    state: Array
    rank: Array  # of each member, in the order of entry
    anchor: Array  # for a vertex outside, one more than a member next to it; or 0
    sealed: Array  # whether a vertex is in a pocket that no shortest path between members ever enters
    stamp: Array  # when a vertex was last explored, by the clock
    queue: Array
    rim: Array  # the members around a pocket; or the ends of the detours that a search has found
    outward: Front
    forth: Front
    back: Front


def is_small_world(network: Network) -> bool:
    starts, count = network.starts.astype(np.int64), len(network.starts) - 1
    reached = set(front := [int(np.diff(starts).argmax())] if count > _PROBE else [])
    for _ in range(_PROBE_HOPS):
        heads = (
            network.heads[starts[vertex] : starts[vertex + 1]][: 2 * _PROBE].tolist() for vertex in front
        )
        front = list(set().union(*heads) - reached)
        reached.update(front)
        if len(reached) >= _PROBE:
            return True
    return False


def new_pockets(network: Network) -> Pockets:
    count, state = len(network.starts) - 1, np.zeros(1, _STATE)
    state["credit"], state["counts_hops"] = _FIRST_CREDIT * len(network.heads), isinstance(network, Hops)
    state["patience"] = _PATIENCE * len(network.heads)
    rank, anchor, queue, rim = (np.zeros(count + 1, np.int32) for _ in range(4))
    fronts = new_front(network), new_front(network), new_front(network)
    return Pockets(state, rank, anchor, np.zeros(count, bool), np.zeros(count, np.int64), queue, rim, *fronts)


@kernel
def advance_in_pockets(walk: GraphWalk, pockets: Pockets, network: Network) -> int:
    growth, state, work = walk.growth, pockets.state[0], 0
    while work < _WORK:
        if state.counts_hops and reach(growth.state[0].level) >= 2:
            _link_first_points(growth, pockets, network)
            _spread(growth, pockets, network)
        count_exits(walk, network)
        state.since = state.clock if state.ranked < growth.state[0].size else state.since
        for place in range(state.ranked, growth.state[0].size):
            pockets.rank[growth.members[place]] = place
        state.ranked, source = growth.state[0].size, next_source(walk)
        if source < 0 or is_over(growth):
            return DONE
        if state.credit < 0:
            return NEEDS_BALL
        old_key, size, budget = walk.keys[source], growth.state[0].size, min(state.credit, state.patience)
        sealing = _seal_around(walk, pockets, network, source) if old_key == 0 else 0
        spent = _search_outside(walk, pockets, network, source, budget) if walk.exits[source] else 0
        state.credit += _CHEAP + 2 * degree(network, source) - sealing - spent
        work += _CHEAP + sealing + spent
        if spent > max(budget, _CHEAP) and growth.state[0].size == size and walk.keys[source] < math.inf:
            set_key(walk, source, old_key)  # so that the ball is searched from this source
            return NEEDS_BALL
    return GOING_ON


@pasted
def _link_first_points(growth: Growth, pockets: Pockets, network: Network) -> None:
    """A few shortest paths are enough to start `_spread`."""
    state, bound = pockets.state[0], reach(growth.state[0].level)
    for place in range(1, 1 if state.linked else min(growth.state[0].size, _LINKED)):
        ends = np.int64(growth.members[place - 1]), np.int64(growth.members[place])
        found = meet(network, pockets.forth, pockets.back, int(ends[0]), int(ends[1]), bound, False)
        for front, vertex in ((pockets.forth, found.near), (pockets.back, found.far)):
            if vertex >= 0 and not growth.inside[vertex]:
                admit(growth, vertex)
                _admit_ways(growth, network, front, vertex)
    state.linked = 1


@pasted
def _spread(growth: Growth, pockets: Pockets, network: Network) -> None:
    """A vertex next to two members that are not next to each other lies between them. This finds most, at no search."""
    state = pockets.state[0]
    while state.spread < growth.state[0].size and not is_over(growth):
        member = growth.members[state.spread]
        for arc in range(network.starts[member], network.starts[member + 1]):
            head = network.heads[arc]
            if not growth.inside[head]:
                anchor = pockets.anchor[head] - 1
                if anchor >= 0 and edge_length(network, member, anchor) == math.inf:
                    admit(growth, head)
                elif anchor < 0 or degree(network, member) < degree(network, anchor):
                    pockets.anchor[head] = (
                        member + 1
                    )  # the fewer its neighbours, the likelier the next is not one
        state.spread += 1


@step
def _admit_ways(growth: Growth, network: Network, front: Front, end: int) -> None:
    """Take in the outside vertices on the front's shortest paths to a member."""
    place, vertex = growth.state[0].size, end
    while True:
        far = front.distance[vertex] * (1 + TOLERANCE)
        for arc in range(network.starts[vertex], network.starts[vertex + 1]):
            head = network.heads[arc]
            if front.distance[head] + arc_length(network, arc) <= far and not growth.inside[head]:
                admit(growth, head)
        if place == growth.state[0].size:
            return
        vertex, place = np.int64(growth.members[place]), place + 1  # type: ignore[assignment]


@pasted
def _seal_around(walk: GraphWalk, pockets: Pockets, network: Network, source: int) -> int:
    """Seal each pocket at a member if the members around it are all joined by edges shorter than any way through."""
    state, work = pockets.state[0], 0
    since = state.since
    for arc in range(network.starts[source], network.starts[source + 1]):
        head = network.heads[arc]
        if not (walk.growth.inside[head] or pockets.sealed[head] or pockets.stamp[head] > since):
            state.clock += 1
            work += _seal(walk, pockets, network, np.int64(head), since)  # type: ignore[arg-type]
            if walk.exits[source] == 0:
                break
    return work


@pasted
def _seal(walk: GraphWalk, pockets: Pockets, network: Network, first: int, since: int) -> int:
    """Explore a pocket until it proves unfit, or runs into one that has since `since`. Returns the work done."""
    queue, rim, stamp, now = pockets.queue, pockets.rim, pockets.stamp, pockets.state[0].clock
    queue[0], stamp[first], taken, size, members, work, is_fit = first, now, 0, 1, 0, 0, True
    while taken < size and is_fit:
        vertex, taken = queue[taken], taken + 1
        work += degree(network, vertex)
        for arc in range(network.starts[vertex], network.starts[vertex + 1]):
            head = network.heads[arc]
            if stamp[head] == now:
                continue
            if walk.growth.inside[head]:
                is_fit = _joins_all(walk, pockets, network, head, members)
                rim[members], members, work = head, members + 1, work + members
            else:
                queue[size], size, is_fit = head, size + 1, is_fit and stamp[head] <= since
            stamp[head] = now
            if not is_fit:
                break
    for vertex in queue[: size if is_fit else 0]:
        pockets.sealed[vertex] = True
        for arc in range(network.starts[vertex], network.starts[vertex + 1]):
            walk.exits[network.heads[arc]] -= 1
    return 0 if is_fit else work  # each pocket is sealed once, so that is linear in all


@inline
def _joins_all(walk: GraphWalk, pockets: Pockets, network: Network, member: int, count: int) -> bool:
    """Whether a member has such a short edge to each on the rim so far. Looks at its arcs, or else looks each up."""
    bound, now, joined = 2 * network.shortest / (1 + 2 * TOLERANCE), pockets.state[0].clock, 0
    if degree(network, member) < _LOOKUP * count:
        for arc in range(network.starts[member], network.starts[member + 1]):
            head = network.heads[arc]
            joined += (
                (pockets.stamp[head] == now) & walk.growth.inside[head] & (arc_length(network, arc) < bound)
            )
    else:
        while joined < count and edge_length(network, pockets.rim[joined], member) < bound:
            joined += 1
    return joined == count


@pasted
def _search_outside(walk: GraphWalk, pockets: Pockets, network: Network, source: int, budget: int) -> int:
    """Add the source's detours within θ, raising θ if that is due, and give it a new key. Returns the work done."""
    growth, front, state, old_key = walk.growth, pockets.outward, walk.growth.state[0], walk.keys[source]
    walk.keys[source], key, ends, work = math.inf, math.inf, 0, 0
    restart(front, source)
    while front.heap.size[0] and pockets.rank[source]:
        here, vertex = least_key(front.heap), pop(front.heap)
        if here > front.distance[vertex]:
            continue
        has_done_enough = ends > 0 or here > max(reach(state.level), _KEY_GAIN * old_key)
        if here > 0 and work > _CHEAP and (has_done_enough or work > budget):
            key = here if here > old_key else old_key
            break
        if vertex == source or not growth.inside[vertex]:
            work += _scan_outside(walk, pockets, network, vertex, here)
            continue
        front.distance[vertex] = _known_way(front, network, source, vertex)
        if pockets.rank[vertex] > pockets.rank[source] or front.distance[vertex] * (1 + TOLERANCE) < here:
            continue
        shorter = meet(network, pockets.forth, pockets.back, source, vertex, here / (1 + TOLERANCE), True)
        work, front.distance[vertex] = work + shorter.work, here if shorter.near < 0 else shorter.length
        if shorter.near < 0:
            if here > reach(state.level):
                if ends or first_unsearched(walk) >= 0 or here > least_live_key(walk):
                    key = here
                    break
                state.level = here
            pockets.rim[ends], ends = vertex, ends + 1
    for end in pockets.rim[:ends]:
        _admit_ways(growth, network, front, np.int64(end))  # type: ignore[arg-type]
    if key < math.inf:
        set_key(walk, source, key)
    return work


@inline
def _known_way(front: Front, network: Network, source: int, member: int) -> float:
    """The shortest way that takes no search: an edge, or one more after a way that the front knows."""
    length = min(front.distance[member], edge_length(network, member, source))
    if degree(network, member) <= _LOOKUP:
        for arc in range(network.starts[member], network.starts[member + 1]):
            length = min(length, front.distance[network.heads[arc]] + arc_length(network, arc))
    return length


@inline
def _scan_outside(walk: GraphWalk, pockets: Pockets, network: Network, vertex: int, here: float) -> int:
    front, limit = pockets.outward, reach(walk.growth.state[0].limit)
    if here + network.shortest > limit:
        return 0
    for arc in range(network.starts[vertex], network.starts[vertex + 1]):
        head, there = network.heads[arc], here + arc_length(network, arc)
        is_open = not pockets.sealed[head] and (here > 0 or not walk.growth.inside[head])
        if is_open and there < front.distance[head] and there <= limit:
            label(front, head, there)
    return degree(network, vertex)
