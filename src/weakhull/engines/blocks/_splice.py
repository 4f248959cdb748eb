"""Adding one point to a large polygon, in place.

The polygon's rows slide through spare rows on either side of them, until the place of the new vertex is at
their end. So a polygon that keeps growing at one spot pays for its new vertices, and not for its old ones.
"""

from weakhull.basics import Floats, Ints
from weakhull.engines.blocks._convex_hull import put, take
from weakhull.engines.blocks._polygon_pairs import Ring, facing_edge, vertex
from weakhull.engines.blocks._predicates import Point, before, turn
from weakhull.engines.jit._decorators import inline, pasted


@inline
def room_for(size: int) -> int:
    """The most rows that `splice` claims for a polygon."""
    return size + size // 2 + 1


@inline
def _copy(store: Floats, source: int, target: int, count: int) -> None:
    for row in range(count):
        put(store, target + row, take(store, source + row))


@pasted
def _kept_run(ring: Ring, edge: int, point: Point) -> tuple[int, int]:
    """The first of the vertices that a point outside an edge leaves extreme, and their number."""
    ends, kept = (edge, edge + 1), ring.size
    for forward in range(2):
        while True:
            edge = ends[1] % ring.size if forward else (ends[0] - 1) % ring.size
            if turn(vertex(ring, edge), vertex(ring, edge + 1), vertex(ring, edge), point) > 0:
                break
            ends, kept = (ends[0] - 1 + forward, ends[1] + forward), kept - 1
    return ends[1] % ring.size, kept


@pasted
def splice(ring: Ring, room: Ints, free: int, point: Point) -> tuple[Ring, int]:
    """The hull of a polygon of three or more vertices and a point, and the first free row afterwards.

    `room` holds the ends of the rows that are set aside for the polygon, if it lies between them.
    """
    edge = facing_edge(ring, point)
    if edge < 0:
        return ring, free
    (index, kept), store = _kept_run(ring, edge, point), ring.store
    first = kept if before(point, vertex(ring, 0)) else (ring.size - index) % ring.size
    # The kept rows are `early` from `start` on, and then `late` from the polygon's first row on.
    start, stop = ring.start + (ring.first + index) % ring.size, ring.start + ring.size
    early = stop - start if stop - start < kept else kept
    late = kept - early
    target = start if late <= early else ring.start - early
    if target < room[0] or target + kept >= room[1] or ring.start >= room[1]:
        target, room[0], room[1] = free + ring.size // 4, free, free + room_for(ring.size)
        free = room[1]
    _copy(store, start, target, early if target != start else 0)
    _copy(store, ring.start, target + early, late if target + early != ring.start else 0)
    put(store, target + kept, point)
    return Ring(store, target, kept + 1, first), free
