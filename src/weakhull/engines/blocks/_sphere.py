"""Convex polygons on the globe, under the distance along great circles, in kilometres.

The tree holds boxes in space around the blocks. A straight way through the globe is never longer than the way round.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, Ints
from weakhull.engines._threads import in_slices
from weakhull.engines.blocks._arcs import (
    RADIUS,
    axis_vector,
    dot,
    minus,
    opposite,
    pole_of,
    rays_and_units,
    units,
)
from weakhull.engines.blocks._boxes import axis_gaps
from weakhull.engines.blocks._layout import Layout, Shapes, one_each
from weakhull.engines.blocks._operations import (
    Blocks,
    Known,
    Tree,
    contains,
    distance,
    effort,
    gaps,
    join,
    loose,
    release,
    width,
)
from weakhull.engines.blocks._order import settled_order
from weakhull.engines.blocks._runs import Runs, gather_members, new_runs, read_runs, shorten_last
from weakhull.engines.blocks._spherical_rings import (
    SphericalRing,
    angle_between,
    grow,
    holds,
    is_whole,
    ray,
    unit,
)
from weakhull.engines.blocks._tree import build_tree, read_corners
from weakhull.engines.jit._decorators import LANE_BITS, LANES, inline, kernel, step
from weakhull.engines.jit._lanes import Lanes, larger, load_row, spread, square_root

POLES = np.array([[0.0, -90.0], [0.0, 90.0]])
_MANY = 48  # corners; beyond this, only some edges serve as bounds
_SLACK = 4e-15  # more than the error of a unit vector, and of what is computed from a few


class SphereBlocks(NamedTuple):
    tree: Tree
    runs: Runs  # of rows of `places`
    places: Floats
    degrees: Floats  # of each place, as given


@inline
def _ring(blocks: SphereBlocks, block: int) -> SphericalRing:
    return SphericalRing(
        blocks.places, blocks.runs.store[0], blocks.runs.starts[block], blocks.runs.sizes[block]
    )


@width.register(SphereBlocks)
def _(blocks: Blocks) -> int:
    return 3


@effort.register(SphereBlocks)
def _(blocks: SphereBlocks, block: int) -> int:
    return 3 + 4 * _ring(blocks, block).size


@loose.register(SphereBlocks)
def _(blocks: SphereBlocks, block: int) -> bool:
    return _ring(blocks, block).size > _MANY


@release.register(SphereBlocks)
def _(blocks: SphereBlocks, block: int) -> None:
    blocks.runs.sizes[block] = 0


@gaps.register(SphereBlocks)
def _(blocks: SphereBlocks, tile: int, probes: SphereBlocks, probe: int) -> Lanes:
    ring, square = _ring(probes, probe), spread(0.0)
    for axis in range(3):
        gap = axis_gaps(blocks, tile, probes, probe, axis)
        square = square + gap * gap
    bound = square_root(square)
    # A lane is also as far from the polygon as from the plane of any edge that has it outside.
    for edge in range(0, ring.size if ring.size > 1 else 0, 1 + ring.size // _MANY):
        pole = pole_of(unit(ring, edge), unit(ring, edge + 1))
        inverse = 1 / (math.sqrt(dot(pole, pole)) + 1e-100)
        height = spread(-_SLACK * inverse)
        for axis in range(3):
            face = load_row(blocks.tree.tiles, tile, axis if pole[axis] < 0 else 3 + axis)
            height = height - face * spread(pole[axis] * inverse)
        bound = larger(height, bound)
    return (bound - spread(_SLACK)) * spread(RADIUS)


@distance.register(SphereBlocks)
def _(blocks: SphereBlocks, block: int, probes: SphereBlocks, probe: int, known: Known) -> float:
    a, b = _ring(blocks, block), _ring(probes, probe)
    is_membership = known.radius == 0 and (a.size == 1 or b.size == 1)
    enough = math.inf if is_membership else known.enough / RADIUS * (1 - _SLACK)
    return RADIUS * angle_between(a, b, known.gap <= 0, enough)


@contains.register(SphereBlocks)
def _(blocks: SphereBlocks, block: int, others: SphereBlocks, other: int) -> bool:
    outer, inner, held = _ring(blocks, block), _ring(others, other), 0
    while held < inner.size and holds(outer, ray(inner, held)):
        held += 1
    return held == inner.size


@join.register(SphereBlocks)
def _(blocks: SphereBlocks, target: int, first: int, following: Ints) -> None:
    size = blocks.runs.sizes[first]
    gather_members(blocks.runs, target, first, following)
    shorten_last(blocks.runs, target, _wrap(blocks, target, size))


@step
def _wrap(blocks: SphereBlocks, block: int, size: int) -> int:
    """Grow the ring at the front of a run by the places behind it, set its box, and return its size."""
    run = _ring(blocks, block)
    for place in range(run.start + size, run.start + run.size):
        size = grow(SphericalRing(run.places, run.corners, run.start, size), run.corners[place])
    _enclose(
        SphericalRing(run.places, run.corners, run.start, size),
        blocks.tree.tiles[block >> LANE_BITS, :, block & (LANES - 1)],
    )
    return size


@inline
def _enclose(ring: SphericalRing, box: Floats) -> None:
    """An arc bulges out of its chord by at most the factor 1 / cos(half its angle)."""
    for row in range(6):
        box[row] = math.inf if row < 3 else -math.inf
    for edge in range(ring.size):
        a, b = unit(ring, edge), unit(ring, edge + 1)
        middle = minus(a, opposite(b))
        bulge = 2 / (math.sqrt(dot(middle, middle)) + 1e-100) * (1 + _SLACK / (dot(middle, middle) + 1e-100))
        for axis in range(3):
            for value in (a[axis], a[axis] * bulge, b[axis] * bulge):
                box[axis] = value if value < box[axis] else box[axis]
                box[3 + axis] = value if value > box[3 + axis] else box[3 + axis]
    for axis in range(3):  # the inside reaches farther than the edges only where an axis runs through it
        second, third = (axis + 1) % 3, (axis + 2) % 3
        is_near = is_whole(ring) or (
            box[second] <= 0 <= box[3 + second] and box[third] <= 0 <= box[3 + third]
        )
        if box[axis] < -1 or (is_near and holds(ring, opposite(axis_vector(axis)))):
            box[axis] = -1.0
        if box[3 + axis] > 1 or (is_near and holds(ring, axis_vector(axis))):
            box[3 + axis] = 1.0


@kernel
def _wrap_all(blocks: SphereBlocks, start: int, stop: int) -> None:
    for block in range(start, stop):
        blocks.runs.sizes[block] = _wrap(blocks, block, 1)


class SphereLayout(Layout):
    """Points are (longitude, latitude)."""

    def _blocks(self, shapes: Shapes) -> SphereBlocks:
        degrees = np.vstack([POLES, shapes.points])
        places, rows = rays_and_units(degrees), np.arange(len(POLES), len(degrees), dtype=np.int64)
        firsts = places[rows[shapes.starts[:-1]], 3:]
        tree = build_tree(firsts, firsts, np.minimum, np.maximum)
        return SphereBlocks(tree, new_runs(Shapes(rows[:, None], shapes.starts)), places, degrees)

    def order(self, points: Array) -> Ints:
        return settled_order(points, units(points))

    def singletons(self, points: Array) -> Blocks:
        return self._blocks(one_each(points))

    def index(self, shapes: Shapes) -> Blocks:
        """Each block is wrapped anew. On another machine, sines may differ in the last bit, and so may its corners."""
        blocks = self._blocks(shapes)
        in_slices("Indexing polygons", shapes.size, 1 << 16, partial(_wrap_all, blocks))
        return blocks._replace(
            tree=build_tree(*read_corners(blocks.tree, np.arange(shapes.size)), np.minimum, np.maximum)
        )

    def shapes(self, blocks: Blocks, chosen: Ints) -> Shapes:
        """Each polygon from its lexicographically least corner on."""
        rows, starts = read_runs(blocks.runs, chosen)
        points, sizes = blocks.degrees[rows[:, 0]], np.diff(starts)
        owners = np.repeat(np.arange(len(chosen)), sizes)
        least = np.lexsort((*points.T[::-1], owners))[starts[:-1]]
        turned = (np.arange(len(points)) + (least - 2 * starts[:-1])[owners]) % sizes[owners]
        return Shapes(points[starts[owners] + turned], starts)
