"""Algorithm 2 on a graph, without a distance matrix.

A set is θ-convex unless it has a *detour* of length at most θ: a shortest path between two members whose
inner vertices, at least one, are outside. Both ends are *boundary* vertices, with a neighbour outside.

Each boundary vertex has a key: no detour from it to an older member is shorter. The vertex of least key is
searched next, so small searches come first, and they bury most vertices before these need a large one.
θ rises only to the length of a detour that no key undercuts, which is the next level.

Small searches alone fill a large gap slowly, from its rim. So they earn credit, which now and then pays for an early
search as wide as θ. That cuts the gap into small holes.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, Ints
from weakhull.engines._heap import Heap, least_key, new_heap, pop, push
from weakhull.engines._tolerance import TOLERANCE, reach
from weakhull.engines.closure._growth import Growth, admit, is_over
from weakhull.engines.closure._search import (
    LaneSearch,
    Network,
    arc_length,
    distances,
    forget,
    measure,
    new_search,
)
from weakhull.engines.jit._decorators import LANES, inline, kernel
from weakhull.engines.jit._lanes import (
    Lanes,
    at_most,
    below,
    get_lanes,
    least,
    like,
    lowest_bit,
    only,
    scratch_ints,
    smaller,
)

OVER = -1

_WORK = 1 << 20  # vertices seen between returns to Python
_FIRST_RADIUS = 3.0  # a vertex's first radius, in mean lengths of its edges
_FIRST_RADIUS_IF_SMALL = 5.0  # buries more vertices, and is taken while first searches stay small
_SMALL_SEARCH = 300  # in vertices seen, on average
_GROWTH_BELOW = 3.0  # of a radius below θ
_GROWTH_TO_THETA = 6.0  # a radius goes straight to θ if that is at most so many times as far
_GROWTH_BEYOND = 1.4  # beyond θ, where the search may turn out not to be needed
_GROWTH_FAR_BEYOND = 2.0  # far beyond θ, where the next level may be a long way off
_LEAST_KEY_GAIN = 1.1  # a search takes along the sources whose keys it can raise by this factor
_ESCAPE_VISITS = 4  # vertices to visit in search of an escape, for each edge that the radius spans
_SOURCE_VISITS = 6  # members to look through for further sources, for each edge that the radius spans
_EARLY = 3.0  # vertices that smaller searches must see, for each that an early search as wide as θ sees

_TALLY = np.dtype(
    [
        ("usual", "f8"),  # a running mean of the vertices that first searches see
        ("credit", "f8"),  # for an early search, which is due if this is positive
    ]
)


class GraphWalk(NamedTuple):
    growth: Growth
    exits: Array  # for each vertex, its neighbours outside
    keys: Floats
    tally: Array
    heap: Heap  # of the keys of searched vertices; an entry that differs from `keys` is stale
    search: LaneSearch
    marks: Array  # for each vertex, the lanes that a trace has brought there; zero between traces
    marked: Array
    stack: Array
    stacked: Array


def new_graph_walk(network: Network, growth: Growth) -> GraphWalk:
    count = len(network.starts) - 1
    exits = np.diff(network.starts).astype(np.int32)
    marked, stack = np.empty((2, count + 1), np.uint32)
    marks, stacked = np.zeros(count, np.uint16), np.zeros(count, bool)
    heap = new_heap(2 * count + LANES)
    keys = np.zeros(count)
    tally = np.array([(2 * _SMALL_SEARCH, 0)], _TALLY)
    return GraphWalk(growth, exits, keys, tally, heap, new_search(network), marks, marked, stack, stacked)


@kernel
def advance(walk: GraphWalk, network: Network, wide: int) -> int:
    """Walk on for a while, or until a search sees over `wide` vertices. Return what the last saw, or OVER."""
    sources, work, seen = scratch_ints(LANES), 0, 0
    while work < _WORK and seen <= wide:
        count, radius = plan(walk, network, sources)
        if count == 0:
            return OVER
        seen, cut = measure(network, walk.search, sources, count, radius)
        if walk.keys[sources[0]] == 0:
            walk.tally[0].usual += (seen - walk.tally[0].usual) / 16
        settle(walk, network, sources, count, seen, cut, radius, False)
        work += seen + network.starts[sources[0] + 1] - network.starts[sources[0]]
    return seen


@inline
def plan(walk: GraphWalk, network: Network, sources: Any) -> tuple[int, float]:
    """Choose the sources of the next search, and return their number and its radius. None ends the walk."""
    count_exits(walk, network)
    state, tally, source = walk.growth.state[0], walk.tally[0], next_source(walk)
    if source < 0 or is_over(walk.growth):
        return 0, 0.0
    edge, key = _mean_edge(network, source), walk.keys[source]
    first = edge * (_FIRST_RADIUS_IF_SMALL if tally.usual < _SMALL_SEARCH else _FIRST_RADIUS)
    radius = _radius(key, first, state.level, state.limit)
    if key > 0 and tally.credit > 0:
        radius = max(radius, reach(state.level))
    patience = _SOURCE_VISITS * radius / edge
    return _gather(walk, network, source, radius / _LEAST_KEY_GAIN, patience, sources), radius


@kernel
def sweep(walk: GraphWalk, network: Network, origin: Ints) -> bool:
    """Leave the set as it is, and give each vertex on a detour within θ an end of that detour as its origin.

    Works for a while, and says whether all members are done.
    """
    state, work, sources = walk.growth.state[0], 0, scratch_ints(LANES)
    count_exits(walk, network)
    while work < _WORK:
        source = first_unsearched(walk)
        if source < 0:
            return True
        count = _gather(walk, network, source, 0.0, math.inf, sources)
        seen, _ = measure(network, walk.search, sources, count, reach(state.level))
        marked, _ = _trace(
            walk, network, _mark_ends(walk, network, seen, reach(state.level))[0], 0, 0.0, math.inf
        )
        for vertex in walk.marked[:marked]:
            origin[vertex], walk.marks[vertex] = sources[lowest_bit(walk.marks[vertex])], 0
        for lane in range(count):
            walk.keys[sources[lane]] = math.inf
        forget(walk.search, seen)
        work += seen
    return False


@inline
def count_exits(walk: GraphWalk, network: Network) -> None:
    state = walk.growth.state[0]
    for member in walk.growth.members[state.counted : state.size]:
        for arc in range(network.starts[member], network.starts[member + 1]):
            walk.exits[network.heads[arc]] -= 1
    state.counted = state.size


@inline
def least_live_key(walk: GraphWalk) -> float:
    """The least key of any searched boundary vertex. Interior vertices never become boundary again."""
    heap = walk.heap
    while heap.size[0] and (walk.exits[heap.items[0]] == 0 or walk.keys[heap.items[0]] != heap.keys[0]):
        pop(heap)
    return least_key(heap)


@inline
def first_unsearched(walk: GraphWalk) -> int:
    state = walk.growth.state[0]
    while state.handled < state.size:
        member: int = walk.growth.members[state.handled]
        if walk.exits[member] and walk.keys[member] == 0:
            return member
        state.handled += 1
    return -1


@inline
def next_source(walk: GraphWalk) -> int:
    source = first_unsearched(walk)
    if source < 0 and least_live_key(walk) <= reach(walk.growth.state[0].limit):
        source = walk.heap.items[0]
    return source


@inline
def _mean_edge(network: Network, vertex: int) -> float:
    total, degree = 0.0, 0
    for arc in range(network.starts[vertex], network.starts[vertex + 1]):
        total, degree = total + arc_length(network, arc), degree + 1
    return total / degree


@inline
def _radius(key: float, first: float, level: float, limit: float) -> float:
    radius = key * _GROWTH_BELOW
    if key == 0:
        radius = first
    elif key > _GROWTH_FAR_BEYOND * level:
        radius = _GROWTH_FAR_BEYOND * key
    elif _LEAST_KEY_GAIN * key >= level:
        radius = _GROWTH_BEYOND * (key if key > level else level)
    elif _GROWTH_TO_THETA * key > level:
        radius = level
    return reach(radius if radius < limit else limit)


@inline
def _gather(walk: GraphWalk, network: Network, source: int, key: float, patience: float, sources: Any) -> int:
    """Fill the lanes with the source and vertices near it along the boundary whose keys are at most `key`."""
    queue, queued, inside, exits = walk.stack, walk.stacked, walk.growth.inside, walk.exits
    queue[0], queued[source] = source, True
    taken, added, count = 0, 1, 0
    while taken < added and taken <= patience and count < LANES:
        vertex = sources[count] = queue[taken]
        count += (taken == 0) | ((exits[vertex] != 0) & (walk.keys[vertex] <= key))
        for arc in range(network.starts[vertex], network.starts[vertex + 1]):
            head = network.heads[arc]
            new = inside[head] & (not queued[head]) & ((exits[head] | exits[vertex]) != 0)
            queue[np.uint64(added)], queued[head], added = head, queued[head] | new, added + new
        taken += 1
    for vertex in queue[:added]:
        queued[vertex] = False
    return count


@inline
def settle(
    walk: GraphWalk,
    network: Network,
    sources: Any,
    count: int,
    seen: int,
    cut: int,
    radius: float,
    in_vain: bool,
) -> None:
    """Add the detours within θ that a search has found, raising θ if that is due, and give new keys."""
    growth, state, longer = walk.growth, walk.growth.state[0], get_lanes(walk.search.distance, 0)
    for lane in range(count):
        walk.keys[sources[lane]] = math.inf
    while not in_vain:
        marked, longer = _mark_ends(walk, network, seen, radius)
        shortest = least(longer)
        if marked:
            marked, _ = _trace(walk, network, marked, 0, 0.0, math.inf)
            for vertex in walk.marked[:marked]:
                admit(growth, vertex)
                walk.marks[vertex] = 0
            count_exits(walk, network)
            # One lane's new members may end another's detours. Where searches are small, it pays to look again.
            if is_over(growth) or walk.tally[0].usual >= _SMALL_SEARCH:
                break
        elif shortest > radius or first_unsearched(walk) >= 0 or shortest > least_live_key(walk):
            break
        else:
            state.level = shortest
    _renew_keys(walk, network, sources, count, seen, cut, radius, longer)


@inline
def _renew_keys(
    walk: GraphWalk,
    network: Network,
    sources: Any,
    count: int,
    seen: int,
    cut: int,
    radius: float,
    longer: Lanes,
) -> None:
    """End a search. `longer` has each lane's shortest detour beyond θ."""
    state, tally = walk.growth.state[0], walk.tally[0]
    tally.credit = -_EARLY * seen if radius >= state.level else tally.credit + seen
    unsure, marked, patience = 0, 0, seen / LANES + _ESCAPE_VISITS * radius / _mean_edge(network, sources[0])
    for lane in range(count):
        if cut >> lane & 1 and walk.exits[sources[lane]] and radius < reach(state.limit):
            unsure, marked = unsure | (1 << lane), _mark(walk, sources[lane], 1 << lane, marked)
    marked, escaped = _trace(walk, network, marked, unsure, radius, patience)
    for vertex in walk.marked[:marked]:
        walk.marks[vertex] = 0
    for lane in range(count):
        key = least(only(longer, 1 << lane))
        key = radius if escaped >> lane & 1 and radius < key else key
        if walk.exits[sources[lane]] and key < math.inf:
            set_key(walk, sources[lane], key)
    forget(walk.search, seen)


@inline
def set_key(walk: GraphWalk, source: int, key: float) -> None:
    heap = walk.heap
    if heap.size[0] >= 2 * len(walk.keys):  # full of stale entries: keep the others
        size, heap.size[0] = heap.size[0], 0
        for place in range(size):
            if walk.keys[heap.items[place]] == heap.keys[place]:
                push(heap, heap.keys[place], heap.items[place])
    walk.keys[source] = key
    push(heap, key, source)


@inline
def tight(near: Lanes, length: float, far: Lanes) -> int:
    """The lanes in which an edge from `near` to `far` is on a shortest path, or `far` was not reached."""
    mask: int = ~below(far * like(far, 1 + TOLERANCE), near + like(near, length))
    return mask


@inline
def _mark(walk: GraphWalk, vertex: int, lanes: int, marked: int) -> int:
    walk.marked[marked] = vertex
    new: int = (walk.marks[vertex] == 0) & (lanes != 0)
    walk.marks[vertex] |= lanes
    return marked + new


@inline
def _mark_ends(walk: GraphWalk, network: Network, seen: int, radius: float) -> tuple[int, Lanes]:
    """Mark the last outside vertex of each detour within θ. Also give each lane's shortest one beyond θ."""
    search, inside, within = walk.search, walk.growth.inside, reach(walk.growth.state[0].level)
    ends, marked, longer = 0, 0, get_lanes(search.distance, 0)
    for end in search.vertex[1:seen]:
        walk.stack[np.uint64(ends)], ends = end, ends + (inside[end] & (walk.exits[end] != 0))
    for end in walk.stack[:ends]:
        far = distances(search, end)
        exact = at_most(far, radius)
        for arc in range(network.starts[end], network.starts[end + 1] if exact else 0):
            last = network.heads[arc]
            lanes = exact & tight(distances(search, last), arc_length(network, arc), far)
            if (not inside[last]) & (lanes != 0):
                marked = _mark(walk, last, lanes & at_most(far, within), marked)
                longer = smaller(longer, only(far, lanes & ~at_most(far, within)))
    return marked, longer


@inline
def _trace(
    walk: GraphWalk, network: Network, marked: int, unsure: int, radius: float, patience: float
) -> tuple[int, int]:
    """Spread the marks along shortest paths through outside vertices, and return how many are marked.

    With no `unsure` lanes, go towards the sources. Else go away from them, and also return the lanes that
    escape the radius, or may do so when patience runs out. Only those can have longer detours.
    """
    search, stack, stacked, escaped = walk.search, walk.stack, walk.stacked, 0
    for place in range(marked):
        stack[place], stacked[walk.marked[place]] = walk.marked[place], True
    size = marked
    while size:
        size, patience = size - 1, patience - 1
        escaped = escaped if patience > 0 else unsure  # to assume so is safe: it only means another search
        vertex = stack[size]
        stacked[vertex], lanes, here = False, walk.marks[vertex] & ~escaped, distances(search, vertex)
        for arc in range(network.starts[vertex], network.starts[vertex + 1] if lanes else 0):
            head, length = network.heads[arc], arc_length(network, arc)
            there = distances(search, head)
            if unsure:
                escaped |= lanes & ~at_most(there, radius)
            fresh = lanes & ~escaped & ~walk.marks[head]
            fresh &= tight(here, length, there) if unsure else tight(there, length, here)
            if (fresh != 0) & (not walk.growth.inside[head]):
                marked = _mark(walk, head, fresh, marked)
                stack[size], size, stacked[head] = head, size + 1 - stacked[head], True
    return marked, escaped
