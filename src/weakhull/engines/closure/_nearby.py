"""The nearest examples to each example in a graph, by Dijkstra's search until enough are found."""

import math
from typing import NamedTuple

import numpy as np

from weakhull.basics import Floats, Ints, progress
from weakhull.engines._compile import kernel
from weakhull.engines._heap import Heap, least_key, new_heap, pop, push
from weakhull.engines.closure._search import Network, arc_length

_AT_A_TIME = 64


class _Search(NamedTuple):
    heap: Heap
    distance: Floats
    reached_from: Ints  # for each vertex, the last example whose search set its distance
    first: Ints  # for each vertex, an example on it, or -1
    following: Ints  # for each example, another on the same vertex, or -1


def nearby(network: Network, vertices: Ints, count: int) -> Ints:
    """For the example on each of these vertices, so many of the others, nearest first; -1 where there are no more."""
    size = len(network.starts) - 1
    first, following = np.full(size, -1), np.full(len(vertices), -1)
    for example, vertex in enumerate(vertices.tolist()):
        following[example], first[vertex] = first[vertex], example
    search = _Search(
        new_heap(len(network.heads) + 1), np.full(size, math.inf), np.full(size, -1), first, following
    )
    found = np.full((len(vertices), count), -1)
    with progress("Finding neighbours", len(vertices)) as report:
        for start in range(0, len(vertices), _AT_A_TIME):
            _find(network, search, vertices, found, start, min(start + _AT_A_TIME, len(vertices)))
            report(start)
    return found


@kernel
def _find(network: Network, search: _Search, vertices: Ints, found: Ints, start: int, stop: int) -> None:
    heap, distance, reached_from, first, following = search
    for example in range(start, stop):
        heap.size[0], count = 0, 0
        distance[vertices[example]], reached_from[vertices[example]] = 0.0, example
        push(heap, 0.0, vertices[example])
        while heap.size[0] and count < found.shape[1]:
            length, vertex = least_key(heap), pop(heap)
            if length > distance[vertex]:
                continue
            other = first[vertex]
            while other >= 0 and count < found.shape[1]:
                found[example, count] = other if other != example else -1
                count, other = count + (other != example), following[other]
            for arc in range(network.starts[vertex], network.starts[vertex + 1]):
                head, further = int(network.heads[arc]), length + arc_length(network, arc)
                if reached_from[head] != example or further < distance[head]:
                    distance[head], reached_from[head] = further, example
                    push(heap, further, head)
