"""Dijkstra's search from one vertex, and from both ends of a way. Each costs only what it touches."""

import math
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, Ints
from weakhull.engines._heap import Heap, least_key, new_heap, pop, push
from weakhull.engines.closure._search import Network, arc_length
from weakhull.engines.jit._decorators import inline, step


class Front(NamedTuple):
    distance: Floats  # infinite between searches
    touched: Array
    size: Ints
    heap: Heap


class Meeting(NamedTuple):
    length: float
    near: int  # the ends of an edge of the way, one in each front; -1 if there is no way that short
    far: int
    work: int  # arcs looked at


def new_front(network: Network) -> Front:
    count = len(network.starts) - 1
    return Front(
        np.full(count, math.inf),
        np.empty(count + 1, np.uint32),
        np.zeros(1, np.int64),
        new_heap(len(network.heads)),
    )


@inline
def label(front: Front, vertex: int, length: float) -> None:
    front.touched[front.size[0]] = vertex
    front.size[0] += front.distance[vertex] == math.inf
    front.distance[vertex] = length
    push(front.heap, length, vertex)


@step
def restart(front: Front, source: int) -> None:
    for vertex in front.touched[: front.size[0]]:
        front.distance[vertex] = math.inf
    front.size[0] = front.heap.size[0] = 0
    label(front, source, 0.0)


@inline
def degree(network: Network, vertex: int) -> int:
    return int(np.int64(network.starts[vertex + 1]) - np.int64(network.starts[vertex]))


@inline
def edge_length(network: Network, tail: int, head: int) -> float:
    """Infinity if there is no such edge. A vertex's arcs are sorted."""
    low, size = np.int64(network.starts[tail]), degree(network, tail)
    while size > 1:
        half = size >> 1
        low, size = low + half * (network.heads[np.uint64(low + half)] <= head), size - half
    return arc_length(network, int(low)) if size and network.heads[np.uint64(low)] == head else math.inf


@step
def meet(
    network: Network, forth: Front, back: Front, start: int, end: int, bound: float, any_way: bool
) -> Meeting:
    """The shortest way that is shorter than a bound, or with `any_way` the first that is found."""
    restart(forth, start)
    restart(back, end)
    near, far, lead, work = -1, -1, 0, 0
    # A way that neither front has seen has an edge between two vertices that they have yet to scan.
    while least_key(forth.heap) + least_key(back.heap) + network.shortest < bound and not (
        any_way and near >= 0
    ):
        is_forth = lead + degree(network, forth.heap.items[0]) <= degree(network, back.heap.items[0])
        own, other = (forth, back) if is_forth else (back, forth)
        here, vertex, rest = least_key(own.heap), pop(own.heap), least_key(other.heap)
        if here > own.distance[vertex]:
            continue
        lead, work = lead + degree(network, vertex) * (2 * is_forth - 1), work + degree(network, vertex)
        for arc in range(network.starts[vertex], network.starts[vertex + 1]):
            head, there = np.int64(network.heads[arc]), here + arc_length(network, arc)
            if there + other.distance[head] < bound:
                bound = there + other.distance[head]
                near, far = (vertex, int(head)) if is_forth else (int(head), vertex)
            if there < own.distance[head] and there + rest < bound:
                label(own, int(head), there)
    return Meeting(bound, near, far, work)
