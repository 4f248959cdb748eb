"""Convex polygons under the Euclidean distance.

A polygon is its extreme points, counter-clockwise from the lexicographically least. It may be a point or a
segment; a segment has two edges, one each way.
"""

import math
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, Ints
from weakhull.engines.blocks._boxes import axis_gaps
from weakhull.engines.blocks._convex_hull import convex_hull, put, take
from weakhull.engines.blocks._layout import Layout, Shapes, gather, one_each
from weakhull.engines.blocks._operations import (
    END,
    Blocks,
    Known,
    Tree,
    contains,
    distance,
    effort,
    gaps,
    join,
    join_corners,
    loose,
    release,
    width,
)
from weakhull.engines.blocks._order import spatial_order
from weakhull.engines.blocks._polygon_pairs import Ring, facing_edge, ring_contains, ring_distance, vertex
from weakhull.engines.blocks._splice import room_for, splice
from weakhull.engines.blocks._tree import build_tree
from weakhull.engines.jit._decorators import LANES, inline, pasted, step
from weakhull.engines.jit._lanes import Lanes, larger, load_row, magnitude, spread, square_root

_MANY, _SAMPLED = 48, 4
_SMALL = 8  # blocks are spliced into a polygon that has this many times their vertices
_LAPS = 4  # until it has slid this many times its length, which costs a fraction of a new hull
_SLACK = 1e-14  # more than the relative rounding error of any bound below
_UNDERFLOW = 1e-150  # more than what a bound gains when its squares underflow


class PolygonBlocks(NamedTuple):
    tree: Tree
    spans: Ints  # for each block, the numbers of its `Ring`
    rooms: Ints  # and the rows of `store` that `splice` has set aside for it
    store: Floats  # vertices; joins append, and unused rows are squeezed out when it is full
    marks: Ints  # the rows of `store` in use, and the first row of the work area at its end


@inline
def _ring(blocks: PolygonBlocks, block: int) -> Ring:
    return Ring(blocks.store, blocks.spans[block, 0], blocks.spans[block, 1], blocks.spans[block, 2])


@width.register(PolygonBlocks)
def _(blocks: Blocks) -> int:
    return 2


@effort.register(PolygonBlocks)
def _(blocks: PolygonBlocks, block: int) -> int:
    size = _ring(blocks, block).size
    return 2 + (size if size < _MANY else _MANY + size // 256)  # few steps go all round a large polygon


@loose.register(PolygonBlocks)
def _(blocks: PolygonBlocks, block: int) -> bool:
    return _ring(blocks, block).size > _MANY


@release.register(PolygonBlocks)
def _(blocks: PolygonBlocks, block: int) -> None:
    blocks.spans[block, 1] = 0


@gaps.register(PolygonBlocks)
def _(blocks: PolygonBlocks, tile: int, probes: PolygonBlocks, probe: int) -> Lanes:
    dx, dy = axis_gaps(blocks, tile, probes, probe, 0), axis_gaps(blocks, tile, probes, probe, 1)
    bound = square_root(dx * dx + dy * dy)
    # A polygon may fill little of its bounding box. A lane is also as far from it as from any edge's half-plane.
    ring, tiles = _ring(probes, probe), blocks.tree.tiles
    for choice in range(_SAMPLED if ring.size > _MANY else ring.size if ring.size > 1 else 0):
        edge = choice
        if ring.size > _MANY:  # take only the edges that face a few of the lanes
            box = tiles[tile, :, choice * (LANES - 1) // (_SAMPLED - 1)]
            edge = facing_edge(ring, ((box[0] + box[2]) / 2, (box[1] + box[3]) / 2))
            if edge < 0:
                continue
        a, b = vertex(ring, edge), vertex(ring, edge + 1)
        out_x, out_y = b[1] - a[1], a[0] - b[0]
        inverse = 1 / (math.sqrt(out_x * out_x + out_y * out_y) + _UNDERFLOW)
        x = (load_row(tiles, tile, 0 if out_x > 0 else 2) - spread(a[0])) * spread(out_x * inverse)
        y = (load_row(tiles, tile, 1 if out_y > 0 else 3) - spread(a[1])) * spread(out_y * inverse)
        bound = larger(x + y - (magnitude(x) + magnitude(y)) * spread(_SLACK), bound)
    return bound * spread(1 - _SLACK) - spread(_UNDERFLOW)


@distance.register(PolygonBlocks)
def _(blocks: PolygonBlocks, block: int, probes: PolygonBlocks, probe: int, known: Known) -> float:
    return ring_distance(_ring(blocks, block), _ring(probes, probe))


@contains.register(PolygonBlocks)
def _(blocks: PolygonBlocks, block: int, others: PolygonBlocks, other: int) -> bool:
    outer, inner = _ring(blocks, block), _ring(others, other)
    held = 0
    while held < inner.size and ring_contains(outer, vertex(inner, held)):
        held += 1
    return held == inner.size


@join.register(PolygonBlocks)
def _(blocks: PolygonBlocks, target: int, first: int, following: Ints) -> None:
    join_corners(blocks, target, first, following)
    size, added, member = blocks.spans[first, 1], 0, following[first]
    while member != END:
        added, member = added + blocks.spans[member, 1], following[member]
    rest = following[first]
    if target == first and size > _MANY and size > _SMALL * added:
        rest = _splice_members(blocks, first, following)
    if rest != END or target != first:
        _reserve(blocks, size + added)
        _hull_members(blocks, target, first, rest, following)


@pasted
def _splice_members(blocks: PolygonBlocks, block: int, following: Ints) -> int:
    """Add the blocks after this one to it while that is cheap, and return the first that is left."""
    spans, marks = blocks.spans, blocks.marks
    member: int = following[block]
    budget = _LAPS * spans[block, 1]
    while member != END and budget > 0:
        for index in range(spans[member, 1]):
            _reserve(blocks, room_for(spans[block, 1]))
            point = vertex(_ring(blocks, member), index)
            ring, marks[0] = splice(_ring(blocks, block), blocks.rooms[block], marks[0], point)
            slid = abs(ring.start - spans[block, 0])
            budget -= slid if slid < ring.size else ring.size
            spans[block, 0], spans[block, 1], spans[block, 2] = ring.start, ring.size, ring.first
        member = following[member]
    return member


@pasted
def _hull_members(blocks: PolygonBlocks, target: int, first: int, rest: int, following: Ints) -> None:
    spans, store, (free, work) = blocks.spans, blocks.store, blocks.marks
    base, member, count = _ring(blocks, first), first, 0
    while member != END:
        start, size, _ = spans[member]
        # In an avalanche most members are points deep inside the first, and not worth sorting.
        if size > 1 or base.size < 4 or not ring_contains(base, take(store, start)):
            for row in range(start, start + size):
                put(store, work + count, take(store, row))
                count += 1
        member = rest if member == first else following[member]
    spans[target, 0], spans[target, 1], spans[target, 2] = free, convex_hull(store, work, count, free), 0
    blocks.marks[0] += spans[target, 1]


@inline
def _reserve(blocks: PolygonBlocks, rows: int) -> None:
    if blocks.marks[0] + rows >= blocks.marks[1]:
        _squeeze(blocks.spans, blocks.rooms, blocks.store, blocks.marks)


@step
def _squeeze(spans: Ints, rooms: Ints, store: Floats, marks: Ints) -> None:
    used = 0
    for block in range(len(spans)):
        for row in range(spans[block, 1]):
            put(store, marks[1] + used + row, take(store, spans[block, 0] + row))
        spans[block, 0] = used
        used += spans[block, 1]
        if rooms[block, 1]:  # pages that are never written take no memory
            rooms[block, 1] = 0
    for row in range(used):
        put(store, row, take(store, marks[1] + row))
    marks[0] = used


class PolygonLayout(Layout):
    def _blocks(self, shapes: Shapes, lower: Array, upper: Array) -> Blocks:
        # Live polygons hold each vertex at most twice (once more in a trial join), and a join adds it once.
        count = len(shapes.points)
        store = np.empty((6 * count + 4, 2))
        store[:count] = shapes.points
        spans, rooms = np.zeros((shapes.size, 3), np.int64), np.zeros((shapes.size, 2), np.int64)
        spans[:, 0], spans[:, 1] = shapes.starts[:-1], np.diff(shapes.starts)
        marks = np.array([count, 4 * count + 2], np.int64)
        return PolygonBlocks(build_tree(lower, upper, np.minimum, np.maximum), spans, rooms, store, marks)

    def order(self, points: Array) -> Ints:
        return spatial_order(points)

    def singletons(self, points: Array) -> Blocks:
        return self._blocks(one_each(points), points, points)

    def index(self, shapes: Shapes) -> Blocks:
        return self._blocks(shapes, *shapes.corners)

    def shapes(self, blocks: Blocks, chosen: Ints) -> Shapes:
        starts, sizes, firsts = blocks.spans[chosen].T
        shapes = gather(blocks.store, starts, sizes)
        for block in np.flatnonzero(firsts):
            ring = shapes.points[shapes.starts[block] : shapes.starts[block + 1]]
            ring[:] = np.roll(ring, -firsts[block], axis=0)
        return shapes
