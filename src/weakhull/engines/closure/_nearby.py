"""Questions that Dijkstra's search answers without going far: one short search from each of many vertices."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from weakhull.basics import Bools, Floats, Ints, progress
from weakhull.engines._heap import Heap, least_key, new_heap, pop, push
from weakhull.engines._tolerance import reach
from weakhull.engines.closure._links import Links
from weakhull.engines.closure._search import Network, arc_length
from weakhull.engines.jit._decorators import inline, kernel

_AT_A_TIME = 64


class _Dijkstra(NamedTuple):
    heap: Heap
    distance: Floats
    reached_in: Ints  # for each vertex, the last search that set its distance


def _new_search(network: Network) -> _Dijkstra:
    size = len(network.starts) - 1
    return _Dijkstra(new_heap(len(network.heads) + 1), np.full(size, math.inf), np.full(size, -1))


@inline
def _begin(search: _Dijkstra, turn: int, vertex: int) -> None:
    search.heap.size[0] = 0
    search.distance[vertex], search.reached_in[vertex] = 0.0, turn
    push(search.heap, 0.0, vertex)


@inline
def _settle(network: Network, search: _Dijkstra, turn: int, radius: float) -> int:
    """The next vertex by distance, or -1 if no more is nearer than the radius."""
    heap, distance, reached_in = search
    while heap.size[0] and least_key(heap) < radius:
        length, vertex = least_key(heap), pop(heap)
        if length <= distance[vertex]:
            for arc in range(network.starts[vertex], network.starts[vertex + 1]):
                head, further = int(network.heads[arc]), length + arc_length(network, arc)
                if reached_in[head] != turn or further < distance[head]:
                    distance[head], reached_in[head] = further, turn
                    push(heap, further, head)
            return vertex
    return -1


def _in_turns(job: str, count: int, work: Callable[[int, int], None]) -> None:
    with progress(job, count) as report:
        for start in range(0, count, _AT_A_TIME):
            work(start, min(start + _AT_A_TIME, count))
            report(start)


class _Occupants(NamedTuple):
    vertices: Ints
    first: Ints  # for each vertex, an example on it, or -1
    following: Ints  # for each example, another on the same vertex, or -1


def nearby(network: Network, vertices: Ints, count: int) -> Ints:
    """For the example on each of these vertices, so many of the others, nearest first; -1 where there are no more."""
    first, following = np.full(len(network.starts) - 1, -1), np.full(len(vertices), -1)
    for example, vertex in enumerate(vertices.tolist()):
        following[example], first[vertex] = first[vertex], example
    examples, found = _Occupants(vertices, first, following), np.full((len(vertices), count), -1)
    _in_turns(
        "Finding neighbours", len(vertices), partial(_find, network, _new_search(network), examples, found)
    )
    return found


@kernel
def _find(
    network: Network, search: _Dijkstra, examples: _Occupants, found: Ints, start: int, stop: int
) -> None:
    for example in range(start, stop):
        _begin(search, example, examples.vertices[example])
        count = 0
        while count < found.shape[1]:
            vertex = _settle(network, search, example, math.inf)
            if vertex < 0:
                break
            other = examples.first[vertex]
            while other >= 0 and count < found.shape[1]:
                found[example, count] = other if other != example else -1
                count, other = count + (other != example), examples.following[other]


class _Sums(NamedTuple):
    sources: Ints
    weights: Ints  # the examples on each vertex
    total: int
    squares: Floats
    reached: Ints


def squares_within(network: Network, vertices: Ints, radius: float) -> tuple[Floats, Ints]:
    """For each example, the sum of squared distances to those nearer than the radius, and the number of the others."""
    sources, back = np.unique(vertices, return_inverse=True)
    weights = np.bincount(vertices, minlength=len(network.starts) - 1)
    sums = _Sums(sources, weights, len(vertices), np.zeros(len(sources)), np.zeros(len(sources), np.int64))
    _in_turns("Ranking points", len(sources), partial(_add_up, network, _new_search(network), sums, radius))
    return sums.squares[back], len(vertices) - sums.reached[back]


@kernel
def _add_up(network: Network, search: _Dijkstra, sums: _Sums, radius: float, start: int, stop: int) -> None:
    for turn in range(start, stop):
        _begin(search, turn, sums.sources[turn])
        while sums.reached[turn] < sums.total:
            vertex = _settle(network, search, turn, radius)
            if vertex < 0:
                break
            sums.squares[turn] += sums.weights[vertex] * search.distance[vertex] ** 2
            sums.reached[turn] += sums.weights[vertex]


def are_shortest(network: Network, edges: Links) -> Bools:
    """Whether no path between the ends of each edge is shorter than the edge."""
    found = np.zeros(len(edges.tails), bool)
    _in_turns("Checking edges", len(found), partial(_compare, network, _new_search(network), edges, found))
    return found


@kernel
def _compare(network: Network, search: _Dijkstra, edges: Links, found: Bools, start: int, stop: int) -> None:
    for edge in range(start, stop):
        _begin(search, edge, edges.tails[edge])
        vertex = -2
        while vertex != -1 and vertex != edges.heads[edge]:
            vertex = _settle(network, search, edge, edges.levels[edge] / reach(1.0))
        found[edge] = vertex == -1
