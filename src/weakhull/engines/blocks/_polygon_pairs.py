"""Membership in a convex polygon, and the distance between two."""

import math
from typing import NamedTuple

from weakhull.basics import Floats, Ints
from weakhull.engines.blocks._convex_hull import take
from weakhull.engines.blocks._predicates import Point, before, is_past, point_distance, segment_distance, turn
from weakhull.engines.jit._decorators import inline, kernel, pasted, step

_LOPSIDED = 32  # against a polygon with this many times fewer vertices, most edges can be skipped


class Ring(NamedTuple):
    """The vertices of one polygon."""

    store: Floats
    start: int
    size: int
    first: int  # which of its rows holds the least vertex; the others follow, round the end


@inline
def vertex(ring: Ring, index: int) -> Point:
    """A vertex, for an index that has gone round at most once."""
    index = ring.first + (index if index < ring.size else index - ring.size)
    return take(ring.store, ring.start + (index if index < ring.size else index - ring.size))


@step
def facing_edge(ring: Ring, point: Point) -> int:
    """An edge that has the point strictly outside, or -1. Takes O(log size), by the fan from the first vertex."""
    first, low, high = vertex(ring, 0), 1, ring.size - 1
    if turn(first, vertex(ring, low), first, point) < 0:
        return 0
    if turn(first, vertex(ring, high), first, point) > 0:
        return high
    while high - low > 1:
        middle = (low + high) >> 1
        if turn(first, vertex(ring, middle), first, point) >= 0:
            low = middle
        else:
            high = middle
    return low if turn(vertex(ring, low), vertex(ring, high), vertex(ring, low), point) < 0 else -1


@pasted
def ring_contains(ring: Ring, point: Point) -> bool:
    if ring.size < 3 and (before(point, vertex(ring, 0)) or before(vertex(ring, ring.size - 1), point)):
        return False
    return ring.size == 1 or facing_edge(ring, point) < 0


@step
def _nearest_edge(ring: Ring, point: Point) -> int:
    """The edge nearest to a point outside, or -1.

    From an edge that faces the point, bisect along those that do for the last before it falls behind.
    """
    edge = facing_edge(ring, point)
    if edge < 0:
        return edge
    a, b = vertex(ring, edge), vertex(ring, edge + 1)
    forward = is_past(a, b, point)
    if not forward and not is_past(b, a, point):
        return edge
    low, high = 0, ring.size
    while high - low > 1:
        middle = (low + high) >> 1
        other = (edge + middle if forward else edge + ring.size - middle) % ring.size
        c, d = vertex(ring, other), vertex(ring, other + 1)
        # The edges that face a point turn through less than half a circle, which tells ahead from behind.
        ahead = (
            turn(a, b, c, d) > 0 and is_past(c, d, point)
            if forward
            else turn(a, b, c, d) < 0 and is_past(d, c, point)
        )
        if ahead and turn(c, d, c, point) < 0:
            low = middle
        else:
            high = middle
    return (edge + high if forward else edge + ring.size - high) % ring.size


@step
def ring_distance(p: Ring, q: Ring) -> float:
    """The distance: in O(log size) from a point, else by a walk round the Minkowski difference p − q.

    Each edge of the difference pairs an edge of one polygon with the vertex of the other that reaches
    farthest behind it. The polygons meet, even if they only cross, when no such vertex is outside its edge.
    """
    if p.size < q.size:
        p, q = q, p
    if p.size == 1:
        return point_distance(vertex(p, 0), vertex(q, 0))
    if q.size == 1:
        edge = _nearest_edge(p, vertex(q, 0)) if p.size > 2 else 0
        if edge < 0:
            return 0.0
        return segment_distance(vertex(p, edge), vertex(p, edge + 1), vertex(q, 0))
    top = 0
    while top + 1 < q.size and before(vertex(q, top), vertex(q, top + 1)):
        top += 1
    i, j = 0, 0
    least, apart, flat = math.inf, False, True
    while i < p.size or j < q.size:
        if p.size > _LOPSIDED * q.size:
            i = _skip(p, i, vertex(q, top + j), vertex(q, top + j + (j < q.size)))
            if i < 0:
                return 0.0
            if i == p.size and j == q.size:
                break
        a, c = vertex(p, i), vertex(q, top + j)
        on_p = j == q.size
        if not on_p and i < p.size:
            on_p = _comes_first(a, vertex(p, i + 1), vertex(q, top + j + 1), c)
        tail, head, point = (a, vertex(p, i + 1), c) if on_p else (c, vertex(q, top + j + 1), a)
        i, j = i + on_p, j + 1 - on_p
        side = turn(tail, head, tail, point)
        apart, flat = apart | (side < 0), flat & (side == 0)
        if side <= 0 and _box_gap(tail, head, point) <= least:
            length = segment_distance(tail, head, point)
            least = length if length < least else least
    return least if apart or flat else 0.0


@pasted
def _skip(ring: Ring, edge: int, c: Point, d: Point) -> int:
    """From an edge on, the first that is at or beside the nearest to c, or comes after d→c. -1 if c is inside.

    The difference comes nearest to the origin at such edges, and if any has the origin outside, one of them has.
    """
    nearest = _nearest_edge(ring, c)
    ahead = (nearest - 1 - edge) % ring.size
    if nearest < 0 or ahead >= ring.size - 2:
        return edge if nearest >= 0 else -1
    stop = edge + ahead if edge + ahead < ring.size else ring.size
    while edge < stop:
        middle = (edge + stop) >> 1
        if c == d or _comes_first(vertex(ring, middle), vertex(ring, middle + 1), d, c):
            edge = middle + 1
        else:
            stop = middle
    return edge


@pasted
def _comes_first(a: Point, b: Point, c: Point, d: Point) -> bool:
    """Whether the direction a→b comes no later than c→d, counter-clockwise from just past straight down."""
    if before(a, b) != before(c, d):
        return before(a, b)
    return turn(a, b, c, d) >= 0


@inline
def _box_gap(a: Point, b: Point, point: Point) -> float:
    """A cheap lower bound on the distance from a point to a segment."""
    gap = 0.0
    for to_a, to_b in ((a[0] - point[0], b[0] - point[0]), (a[1] - point[1], b[1] - point[1])):
        if (to_a > 0) == (to_b > 0):
            nearer = abs(to_a) if abs(to_a) < abs(to_b) else abs(to_b)
            gap = nearer if nearer > gap else gap
    return gap


@kernel
def are_canonical(points: Floats, starts: Ints) -> bool:
    """Whether each run of points turns left throughout, rising from its first point and then falling, once."""
    for block in range(len(starts) - 1):
        ring, peaks = Ring(points, starts[block], starts[block + 1] - starts[block], 0), 0
        for index in range(1, ring.size + 1 if ring.size > 1 else 0):
            a, b, c = vertex(ring, index - 1), vertex(ring, index), vertex(ring, index + 1)
            peaks += before(a, b) and before(c, b)
            if before(b, vertex(ring, 0)) or a == b or peaks > 1 or (ring.size > 2 and turn(a, b, a, c) <= 0):
                return False
    return True
