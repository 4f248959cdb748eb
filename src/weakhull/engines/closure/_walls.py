"""A wall a little way inside the set, which keeps a wide search out of the set's interior.

A detour lies outside, so it is still a shortest path when the interior is taken away. Hence a walled search that
finds none proves that there is none, for half the work or less. What it does find may be false, and is searched again.

The set is full of small holes, all of whose neighbours are done. No detour is left in those, so they count as interior.
"""

import math
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Bools
from weakhull.engines.closure._graph_walk import GraphWalk, count_exits, tight
from weakhull.engines.closure._search import Network, arc_length, distances, forget
from weakhull.engines.jit._decorators import inline, kernel
from weakhull.engines.jit._lanes import at_most

_DEPTH = 6  # in edges from the boundary. With less, ways around a corner of the set often pass for detours.


class Wall(NamedTuple):
    """It stays valid as the set grows, since all growth is in its open parts."""

    vertices: Array
    is_open: Bools  # whether a vertex is in a part of the outside that may still have a detour


NO_WALL = Wall(np.empty(0, np.uint32), np.empty(0, bool))


def new_wall(walk: GraphWalk, network: Network, sources: Array) -> Wall:
    """`sources` are those of the searches under way, whose keys may not show that they are not done."""
    is_open = np.zeros(len(walk.keys), bool)
    start, stop = _layer(walk, network, sources, is_open, _DEPTH)
    return Wall(walk.stack[start:stop].copy(), is_open)


@kernel
def _layer(walk: GraphWalk, network: Network, sources: Array, is_open: Bools, depth: int) -> tuple[int, int]:
    """Mark the open parts, put the vertices at this depth behind their rim on the walk's stack, and say where."""
    count_exits(walk, network)
    queue, queued, start, stop = walk.stack, walk.stacked, 0, 0
    opened = _open_parts(walk, network, sources, is_open)
    for layer in range(depth + 1):
        start, behind = stop, queue[start:stop] if layer else walk.marked[:opened]
        for vertex in behind:
            for arc in range(network.starts[vertex], network.starts[vertex + 1]):
                head = network.heads[arc]
                if not (is_open[head] or queued[head]):
                    queue[stop], queued[head], stop = head, True, stop + 1
    for vertex in queue[:stop]:
        queued[vertex] = False
    return start, stop


@inline
def _open_parts(walk: GraphWalk, network: Network, sources: Array, is_open: Bools) -> int:
    """Flood the outside from the members that are not done. Lists what it opens in `marked`, and says how many."""
    queue, taken, size = walk.marked, 0, 0
    for source in sources:
        walk.stacked[source] = True
    for member in walk.growth.members[: walk.growth.state[0].size]:
        if walk.exits[member] and (walk.keys[member] < math.inf or walk.stacked[member]):
            queue[size], size = member, size + 1
        walk.stacked[member] = False
    members = size
    while taken < size:
        for arc in range(network.starts[queue[taken]], network.starts[queue[taken] + 1]):
            head = network.heads[arc]
            if not (walk.growth.inside[head] or is_open[head]):
                queue[size], is_open[head], size = head, True, size + 1
        taken += 1
    for place in range(members, size):
        queue[place - members] = queue[place]
    return size - members


@kernel
def shows_detour(walk: GraphWalk, network: Network, is_open: Bools, seen: int, radius: float) -> bool:
    """Whether a search has a shortest path that enters the set from an open part. If so, it is forgotten."""
    search, inside = walk.search, walk.growth.inside
    for end in search.vertex[1:seen]:
        if inside[end] and walk.exits[end]:
            far = distances(search, end)
            for arc in range(network.starts[end], network.starts[end + 1]):
                last = network.heads[arc]
                lanes = at_most(far, radius) & tight(distances(search, last), arc_length(network, arc), far)
                if lanes and is_open[last] and not inside[last]:
                    forget(search, seen)
                    return True
    return False
