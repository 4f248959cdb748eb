"""Convex polygons on the sphere: membership, growth by one place, and the distance between two.

A polygon is its corners, counter-clockwise, and fits in an open hemisphere. It may be a point or an arc. A convex set
that does not fit holds two opposite places, and every place lies between those. So it is the whole sphere, which is
kept as the two poles.
"""

import math
from typing import NamedTuple

from weakhull.basics import Floats, Ints
from weakhull.engines.blocks._arcs import Vector, angle, cross, dot, minus, on_arc, opposite, pole_of, side
from weakhull.engines.jit._decorators import inline, step

SOUTH_POLE, NORTH_POLE = range(2)  # the first two rows of `places`


class SphericalRing(NamedTuple):
    places: Floats  # from `rays_and_units`
    corners: Ints  # rows of `places`, from `start` on
    start: int
    size: int


@inline
def _row(ring: SphericalRing, index: int) -> int:
    """For an index that has gone round at most once."""
    row: int = ring.corners[ring.start + (index if index < ring.size else index - ring.size)]
    return row


@inline
def ray(ring: SphericalRing, index: int) -> Vector:
    row = _row(ring, index)
    return ring.places[row, 0], ring.places[row, 1], ring.places[row, 2]


@inline
def unit(ring: SphericalRing, index: int) -> Vector:
    row = _row(ring, index)
    return ring.places[row, 3], ring.places[row, 4], ring.places[row, 5]


@inline
def is_whole(ring: SphericalRing) -> bool:
    return ring.size == 2 and ray(ring, 0) == opposite(ray(ring, 1))


@step
def _facing_edge(ring: SphericalRing, place: Vector) -> int:
    """An edge that has the place strictly outside, or -1. By the fan from the first of three or more corners."""
    first, low, high = ray(ring, 0), 1, ring.size - 1
    if side(first, ray(ring, low), place) < 0:
        return 0
    if side(first, ray(ring, high), place) > 0:
        return high
    while high - low > 1:
        middle = (low + high) >> 1
        if side(first, ray(ring, middle), place) >= 0:
            low = middle
        else:
            high = middle
    return low if side(ray(ring, low), ray(ring, high), place) < 0 else -1


@step
def holds(ring: SphericalRing, place: Vector) -> bool:
    if ring.size > 2:
        return _facing_edge(ring, place) < 0
    return is_whole(ring) or on_arc(ray(ring, 0), ray(ring, ring.size - 1), place)


@step
def grow(ring: SphericalRing, row: int) -> int:
    """Take in a place, with room for one more corner behind the ring. Returns the new size."""
    corners, start, place = (
        ring.corners,
        ring.start,
        (ring.places[row, 0], ring.places[row, 1], ring.places[row, 2]),
    )
    if holds(ring, place):
        return ring.size
    if holds(ring, opposite(place)):
        corners[start], corners[start + 1] = SOUTH_POLE, NORTH_POLE
        return 2
    if ring.size > 2:
        return _replace_facing_edges(ring, row, place)
    a, b = ray(ring, 0), ray(ring, ring.size - 1)
    way = side(a, b, place)
    if way == 0:
        corners[start + on_arc(a, place, b)] = row
        return 2
    corners[start + 2], corners[start + 1] = (
        (row, corners[start + 1]) if way > 0 else (corners[start + 1], row)
    )
    return 3


@inline
def _replace_facing_edges(ring: SphericalRing, row: int, place: Vector) -> int:
    corners, size, last = ring.corners[ring.start :], ring.size, _facing_edge(ring, place)
    first = (last + 1) % size  # the corners that stay run from `first` round to `last`
    while side(ray(ring, first), ray(ring, first + 1), place) <= 0:
        first = (first + 1) % size
    while side(ray(ring, last + size - 1), ray(ring, last), place) <= 0:
        last = (last + size - 1) % size
    source, target, count = (first, 0, last + 1 - first) if first < last else (first, last + 2, size - first)
    for moved in range(count):
        index = moved if target <= source else count - 1 - moved
        corners[target + index] = corners[source + index]
    corners[count if first < last else last + 1] = row
    return count + 1 if first < last else last + 2 + count


@step
def _from_edges(p: SphericalRing, q: SphericalRing, least: float) -> float:
    """The least angle from within an edge of p to a corner of q, if it is less than `least`."""
    for edge in range(p.size if p.size > 2 else p.size - 1):
        a, b = unit(p, edge), unit(p, edge + 1)
        pole = pole_of(a, b)
        square = dot(pole, pole)
        for index in range(q.size if square else 0):
            place = unit(q, index)
            height = dot(pole, minus(place, a))
            if height * height > least * least * square:
                continue
            if dot(cross(pole, a), minus(place, a)) > 0 > dot(cross(pole, b), minus(place, b)):
                across = cross(pole, place)
                found = math.atan2(abs(height), math.sqrt(dot(across, across)))
                least = found if found < least else least
    return least


@inline
def _from_corners(p: SphericalRing, q: SphericalRing) -> float:
    least, first, second = math.inf, 0, 0
    for index in range(p.size):
        for other in range(q.size):
            chord = minus(unit(p, index), unit(q, other))
            if dot(chord, chord) < least:
                least, first, second = dot(chord, chord), index, other
    return angle(unit(p, first), unit(q, second))


@inline
def _edges_cross(p: SphericalRing, q: SphericalRing) -> bool:
    for edge in range(p.size):
        a, b = ray(p, edge), ray(p, edge + 1)
        before = side(a, b, ray(q, 0))
        for other in range(q.size):
            c, d = ray(q, other), ray(q, other + 1)
            after = side(a, b, d)
            if before * after < 0 and side(c, d, a) == after and side(c, d, b) == before:
                return True
            before = after
    return False


@step
def angle_between(p: SphericalRing, q: SphericalRing, may_meet: bool, enough: float) -> float:
    """The least angle, which from a point is 0 only if that is inside. Any angle up to `enough` will do."""
    if may_meet and (holds(p, ray(q, 0)) or holds(q, ray(p, 0))):
        return 0.0
    least = _from_corners(p, q)
    if least > enough:
        least = _from_edges(p, q, _from_edges(q, p, least))
    if least > enough and may_meet and p.size > 1 and q.size > 1 and _edges_cross(p, q):
        return 0.0
    return least if least > 0 else 1e-300
