"""Which members of a finite space are linked into blocks, and from which θ on."""

import math
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Bools, Floats, Ints
from weakhull.engines._heap import Heap, least_key, new_heap, pop, push
from weakhull.engines._union_find import find, roots
from weakhull.engines.closure._search import Network, arc_length
from weakhull.engines.jit._decorators import kernel


class Links(NamedTuple):
    """Pairs of points, each with the least θ at which both are members and within θ of each other."""

    tails: Ints
    heads: Ints
    levels: Floats

    def take(self, chosen: Array) -> "Links":
        return Links(self.tails[chosen], self.heads[chosen], self.levels[chosen])


def unite(count: int, links: Links) -> tuple[Ints, Bools]:
    """Unite the linked points in the order given. Returns each point's root, and which links united anything."""
    parent, useful = np.arange(count, dtype=np.int64), np.empty(len(links.tails), bool)
    _unite(parent, links.tails.astype(np.int64), links.heads.astype(np.int64), useful)
    return roots(parent), useful


def spanning(count: int, links: Links) -> Links:
    """The links that unite anything, by ascending level: Kruskal's algorithm."""
    small = np.minimum(links.levels, 2**16 - 1).astype(np.uint16)
    # Counts of hops sort by radix, several times faster than as floats.
    order = (
        np.argsort(small, kind="stable") if np.array_equal(small, links.levels) else np.argsort(links.levels)
    )
    links = links.take(order)
    return links.take(np.flatnonzero(unite(count, links)[1]))


@kernel
def _unite(parent: Ints, tails: Ints, heads: Ints, useful: Bools) -> None:
    for link in range(len(tails)):
        a, b = find(parent, tails[link]), find(parent, heads[link])
        useful[link] = a != b
        parent[a if a > b else b] = b if a > b else a


def graph_links(network: Network, entry: Floats, members: Array) -> Links:
    """Of the edges among members, which come in the order of entry, those that may be the first to link anything."""
    most = len(network.heads) // 2
    links = Links(np.empty(most, np.int64), np.empty(most, np.int64), np.empty(most))
    count = _graph_links(network, entry, members, np.full(len(entry), -1, np.int32), links)
    return Links(links.tails[:count].copy(), links.heads[:count].copy(), links.levels[:count].copy())


@kernel
def _graph_links(network: Network, entry: Floats, members: Array, parent: Array, links: Links) -> int:
    count = 0
    for member in members:
        parent[member] = member
        own, level = parent[member], entry[member]
        for arc in range(network.starts[member], network.starts[member + 1]):
            head, length = network.heads[arc], arc_length(network, arc)
            if parent[head] < 0 or parent[head] == own:
                continue
            other = find(parent, parent[head])
            if other != own:
                links.tails[count], links.heads[count] = head, member
                links.levels[count] = length if length > level else level
                count += 1
                if length <= level:
                    parent[own if own > other else other] = other if own > other else own
                    own = parent[own]
    return count


def matrix_links(matrix: Floats, entry: Floats, members: Ints) -> Links:
    """A spanning tree of least levels over the members, by Prim's algorithm."""
    floor = entry[members]
    best = np.full(len(members), math.inf)
    tails = members.copy()
    levels = best.copy()
    waiting = np.ones(len(members), bool)
    newest = 0
    for _ in range(len(members) - 1):
        waiting[newest], best[newest] = False, math.inf
        offered = np.maximum(np.maximum(matrix[members[newest], members], floor), floor[newest])
        better = waiting & (offered < best)
        best[better], tails[better] = offered[better], members[newest]
        newest = int(best.argmin()) if best.min() < math.inf else int(waiting.argmax())
        levels[newest] = best[newest]
    return Links(tails, members, levels).take(levels < math.inf)


def flood(network: Network, sources: Ints, labels: Ints) -> tuple[Ints, Floats]:
    """For each vertex the least label among its nearest sources (-1 if none is reachable), and their distance."""
    count = len(network.starts) - 1
    nearest, distance = np.full(count, np.iinfo(np.int64).max), np.full(count, math.inf)
    np.minimum.at(nearest, sources, labels)
    distance[sources] = 0
    _flood(network, nearest, distance, new_heap(count + len(network.heads)))
    return np.where(distance < math.inf, nearest, -1), distance


@kernel
def _flood(network: Network, nearest: Ints, distance: Floats, heap: Heap) -> None:
    for vertex in range(len(distance)):
        if distance[vertex] == 0:
            push(heap, 0.0, vertex)
    while heap.size[0]:
        here, vertex = least_key(heap), pop(heap)
        for arc in range(
            network.starts[vertex], network.starts[vertex + 1] if here == distance[vertex] else 0
        ):
            head, there = network.heads[arc], here + arc_length(network, arc)
            if there < distance[head]:
                distance[head], nearest[head] = there, nearest[vertex]
                push(heap, there, head)
            elif there == distance[head] and nearest[vertex] < nearest[head]:
                nearest[head] = nearest[vertex]
