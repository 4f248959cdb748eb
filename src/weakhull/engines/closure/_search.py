"""Shortest paths in a graph from up to sixteen sources at once, one to a lane.

Sources that are near each other have nearly the same shortest paths, so one pass over a vertex serves all.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, Floats
from weakhull.engines._tolerance import LONGEST
from weakhull.engines.jit._decorators import LANES, Operation, inline, pasted
from weakhull.engines.jit._lanes import (
    Lanes,
    aligned,
    at_most,
    below,
    get_lanes,
    like,
    only,
    set_lanes,
    smaller,
)

BATCH = 8  # arcs looked at in one go, whatever the degree: so many spare ones follow the last


class Hops(NamedTuple):
    """A graph whose edges count 1. The arcs of vertex v are `starts[v]:starts[v + 1]`."""

    starts: Array
    heads: Array
    shortest: float


class Roads(NamedTuple):
    """A graph whose edges have positive lengths."""

    starts: Array
    heads: Array
    shortest: float
    lengths: Floats


Network = Any  # Hops or Roads


@Operation
def arc_length(network: Network, arc: int) -> float:
    return 1.0


@arc_length.register(Roads)
def _(network: Roads, arc: int) -> float:
    length: float = network.lengths[np.uint64(arc)]
    return length


class LaneSearch(NamedTuple):
    """Vertices get rows as they are reached, which keeps the front of a search in the processor's cache."""

    row: Array  # for each vertex; 0 if unseen, as all are between searches
    vertex: Array  # for each row from 1 on
    distance: Array  # [row, lane]; row 0 stays infinite, and the last, which is for walls, stays 0
    waiting: Array  # for each row, whether it is due to be scanned
    again: Array  # the rows to scan once more
    offers: Array  # each a row and, in the low half, an arc along which it lowers some distance


def new_search(network: Network) -> LaneSearch:
    count = len(network.starts) - 1
    distance = aligned(
        (count + 2, LANES), np.float32 if isinstance(network, Hops) and count < 2**24 else np.float64
    )
    distance[0], distance[-1] = math.inf, 0
    row, vertex, again = (np.zeros(size, np.uint32) for size in (count, count + 2, count + 1))
    return LaneSearch(
        row, vertex, distance, np.zeros(count + 1, bool), again, np.empty(len(network.heads), np.int64)
    )


@inline
def distances(search: LaneSearch, vertex: int) -> Lanes:
    return get_lanes(search.distance, search.row[vertex])


@inline
def measure(network: Network, search: LaneSearch, sources: Any, count: int, radius: float) -> tuple[int, int]:
    """Make every distance up to the radius exact. Returns the rows in use, and the lanes that the radius cut short.

    Pallottino's two-queue method: scanned vertices whose distances fall are scanned again before any new one,
    so that corrections never trail far behind the front. A whole queue is scanned before any distance is
    lowered, which leaves both loops with hardly a branch to mispredict.
    """
    for lane in range(count):
        search.row[sources[lane]], search.vertex[lane + 1] = lane + 1, sources[lane]
        set_lanes(search.distance, lane + 1, only(like(get_lanes(search.distance, 0), 0.0), 1 << lane))
    inner, used, scanned, fallen, cut = radius * (1 + 1e-15) - network.shortest, count + 1, 1, 0, 0
    while scanned < used or fallen:
        found = 0
        for place in range(fallen if fallen else used - scanned):
            row = np.uint64(search.again[np.uint64(place)] if fallen else scanned + place)
            here, search.waiting[row] = get_lanes(search.distance, row), False
            useful = at_most(here, inner)
            cut |= at_most(here, LONGEST) & ~useful
            if useful:
                found = _scan(network, search, row, only(here, useful), found)
        scanned = scanned if fallen else used
        used, fallen = _lower(network, search, found, used)
    return used, cut


@pasted
def _scan(network: Network, search: LaneSearch, row: Any, here: Lanes, found: int) -> int:
    """Add a row's offers to the `found` so far."""
    vertex = search.vertex[row]
    first: Any = np.int64(network.starts[vertex])
    stop = network.starts[vertex + 1]
    while first < stop:
        for step in range(BATCH):
            arc = first + step
            old = distances(search, network.heads[np.uint64(arc)])
            search.offers[np.uint64(found)] = np.int64(row) << 32 | arc
            found += (below(here + like(here, arc_length(network, arc)), old) != 0) & (arc < stop)
        first += BATCH
    return found


@pasted
def _lower(network: Network, search: LaneSearch, found: int, used: int) -> tuple[int, int]:
    """Take up the offers. Returns the rows now in use, and how many scanned ones have fallen."""
    rows, vertices, distance, waiting, again, offers = search
    fallen = 0
    for place in range(found):
        offer = offers[np.uint64(place)]
        arc, here = offer & 0xFFFFFFFF, get_lanes(distance, offer >> 32)
        head, new = network.heads[np.uint64(arc)], here + like(here, arc_length(network, arc))
        known = rows[head]
        row = np.uint64(known + used * (known == 0))
        set_lanes(distance, row, smaller(new, get_lanes(distance, known)))
        rows[head], vertices[np.uint64(used)], used = row, head, used + (known == 0)
        again[np.uint64(fallen)], fallen = row, fallen + ((known != 0) & ~waiting[row])
        waiting[row] = True
    return used, fallen


@inline
def forget(search: LaneSearch, used: int) -> None:
    for vertex in search.vertex[1:used]:
        search.row[vertex] = 0


@inline
def bar(search: LaneSearch, wall: Array, is_up: bool) -> None:
    """No way is short enough to enter a vertex that is barred."""
    for vertex in wall:
        search.row[vertex] = (len(search.distance) - 1) * is_up
