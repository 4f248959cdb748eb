"""Very many hulls in one small graph, from its matrix of distances, and the maximal convex sets above them."""

from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Bools, Floats, Ints
from weakhull.engines._tolerance import TOLERANCE
from weakhull.engines.closure._search import Network, arc_length
from weakhull.engines.jit._decorators import inline, kernel, step

_SIZE, _DONE, _BOUNDARY = range(3)


class Closure(NamedTuple):
    distances: Floats
    longest: float  # the reach of θ
    counts: Ints  # the members, those that have had their turn, and the boundary among those
    members: Ints
    inside: Bools
    boundary: Ints  # the members that may have a neighbour outside
    saved: Ints  # the boundary before a trial
    completing: Bools  # vertices of which any one is known to bring in all


def new_closure(distances: Floats, longest: float) -> Closure:
    members, boundary, saved = np.empty((3, len(distances)), np.int64)
    inside, completing = np.zeros((2, len(distances)), bool)
    return Closure(distances, longest, np.zeros(3, np.int64), members, inside, boundary, saved, completing)


@inline
def _admit(closure: Closure, vertex: int) -> None:
    closure.members[closure.counts[_SIZE]], closure.inside[vertex] = vertex, True
    closure.counts[_SIZE] += 1


@step
def _brings_all(closure: Closure, network: Network) -> bool:
    """Each member in turn looks at the older boundary: does a shortest path from there to it start outside?"""
    counts, boundary = closure.counts, closure.boundary
    while counts[_DONE] < counts[_SIZE] < len(closure.inside):
        member, kept = closure.members[counts[_DONE]], 0
        row = closure.distances[member]
        for older in boundary[: counts[_BOUNDARY]]:
            has_exit, far = False, row[older] * (1 + TOLERANCE) if row[older] <= closure.longest else -1.0
            for arc in range(network.starts[older], network.starts[older + 1]):
                head = network.heads[arc]
                if not closure.inside[head]:
                    if row[head] + arc_length(network, arc) > far:
                        has_exit = True
                    elif closure.completing[head]:
                        return True
                    else:
                        _admit(closure, head)
            boundary[kept], kept = older, kept + has_exit
        boundary[kept], counts[_BOUNDARY] = member, kept + 1
        counts[_DONE] += 1
    return bool(counts[_SIZE] == len(closure.inside))


@kernel
def spans(closure: Closure, network: Network, points: Array) -> bool:
    """Start anew with the hull of some distinct points, and say whether it is everything."""
    for vertex in range(len(closure.inside)):
        closure.inside[vertex] = closure.completing[vertex] = False
    closure.counts[_SIZE] = closure.counts[_DONE] = closure.counts[_BOUNDARY] = 0
    for point in points:
        _admit(closure, point)
    return _brings_all(closure, network)


@kernel
def enlarge(closure: Closure, network: Network, order: Ints) -> None:
    """Add each of these vertices with its hull, unless that brings in everything."""
    counts = closure.counts
    for vertex in order:
        if closure.inside[vertex]:
            continue
        size, boundary = counts[_SIZE], counts[_BOUNDARY]
        for place in range(boundary):
            closure.saved[place] = closure.boundary[place]
        _admit(closure, vertex)
        if _brings_all(closure, network):
            for member in closure.members[size : counts[_SIZE]]:
                closure.inside[member] = False
            for place in range(boundary):
                closure.boundary[place] = closure.saved[place]
            counts[_SIZE], counts[_DONE], counts[_BOUNDARY], closure.completing[vertex] = (
                size,
                size,
                boundary,
                True,
            )
