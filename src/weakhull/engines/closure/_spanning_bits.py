"""A smallest spanning set of a graph so small that any set of its vertices is one word of bits. Edges count as 1."""

import numpy as np

from weakhull.basics import Ints
from weakhull.engines._tolerance import reach
from weakhull.engines.jit._decorators import inline, kernel, step
from weakhull.engines.jit._lanes import lowest_bit

_MOST_VERTICES = 62
_MOST_HULLS = 20_000  # some milliseconds; beyond that, a search that learns from its failures is faster


def smallest_spanning(count: int, tails: Ints, heads: Ints, theta: float) -> list[int] | None:
    """None if the graph is too large, or the search too long."""
    if count > _MOST_VERTICES:
        return None
    rings, between = np.zeros((2, count + 1, count + 2), np.int64)
    _intervals(np.array(tails, np.int64), np.array(heads, np.int64), reach(theta), count, rings, between)
    found = _search(between, count, _MOST_HULLS, *np.zeros((4, count + 1), np.int64))
    return None if found < 0 else [vertex for vertex in range(count) if found >> vertex & 1]


@kernel
def _intervals(tails: Ints, heads: Ints, longest: float, count: int, rings: Ints, between: Ints) -> None:
    """`rings[a, d]` is the set at distance d from a, and `between[a, b]` the inside of their interval."""
    for edge in range(len(tails)):
        if tails[edge] != heads[edge]:
            rings[tails[edge], 1] |= 1 << heads[edge]
            rings[heads[edge], 1] |= 1 << tails[edge]
    for a in range(count):
        seen, distance = 1 << a | rings[a, 1], 1
        while rings[a, distance] and distance + 1 <= longest:
            left, reached = rings[a, distance], 0
            while left:
                reached, left = reached | rings[lowest_bit(left), 1], left & (left - 1)
            distance += 1
            rings[a, distance], seen = reached & ~seen, seen | reached
            left = rings[a, distance] & ((1 << a) - 1)
            while left:
                b, left = lowest_bit(left), left & (left - 1)
                for part in range(1, distance):
                    between[a, b] |= rings[a, part] & rings[b, distance - part]
                between[b, a] = between[a, b]


@step
def _hull(between: Ints, convex: int, added: int, everything: int) -> int:
    done, members = convex, convex | added
    while done != members != everything:
        member, left = lowest_bit(members & ~done), done
        while left:
            members, left = members | between[member, lowest_bit(left)], left & (left - 1)
        done |= 1 << member
    return members


@inline
def _demand(between: Ints, convex: int, everything: int) -> int:
    """The complement of a maximal convex set above this one."""
    left = everything & ~convex
    while left:
        larger = _hull(between, convex, left & -left, everything)
        convex = convex if larger == everything else larger
        left &= (left - 1) & ~convex
    return everything & ~convex


@kernel
def _search(
    between: Ints, count: int, effort: int, hulls: Ints, chosen: Ints, untried: Ints, banned: Ints
) -> int:
    """Depth first, with one vertex more each round; the last four are stacks. Gives -1 after `effort` hulls."""
    everything = forced = (1 << count) - 1
    for a in range(count):
        for b in range(a):
            forced &= ~between[a, b]
    hulls[0], chosen[0] = _hull(between, 0, forced, everything), forced
    if hulls[0] == everything:
        return forced
    demand = _demand(between, hulls[0], everything)
    for size in range(1, count + 1):
        depth, untried[0], banned[0] = 0, demand, 0
        while depth >= 0 and effort > 0:
            if not untried[depth]:
                depth -= 1
                continue
            vertex = untried[depth] & -untried[depth]
            untried[depth] ^= vertex
            banned[depth] |= vertex  # every set with it is tried below, so none with it is tried later
            hull, effort = _hull(between, hulls[depth], vertex, everything), effort - 1
            if hull == everything:
                return int(chosen[depth] | vertex)
            if depth + 1 < size:
                depth += 1
                hulls[depth], chosen[depth], banned[depth] = (
                    hull,
                    chosen[depth - 1] | vertex,
                    banned[depth - 1],
                )
                untried[depth] = everything & ~hull & ~banned[depth]
                if depth + 1 < size:  # for the last vertex, trying all costs no more than a demand
                    untried[depth] &= _demand(between, hull, everything)
                    effort -= count
    return -1
