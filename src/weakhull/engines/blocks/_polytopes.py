"""Convex polytopes in up to eight dimensions, under the Euclidean distance with a weight for each axis.

A polytope is kept as points that span it, and never as faces, of which there are far more. Inner points are thinned
out whenever the number has doubled, and are all gone once a block leaves the engine.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, Ints
from weakhull.engines._threads import in_slices
from weakhull.engines.blocks._boxes import axis_gaps
from weakhull.engines.blocks._extremes import INSIDE, keep_vertices, locate, thin
from weakhull.engines.blocks._layout import Layout, Shapes, one_each
from weakhull.engines.blocks._operations import (
    Blocks,
    Known,
    Tree,
    contains,
    corner,
    corners_contain,
    distance,
    effort,
    focus,
    gaps,
    join,
    join_corners,
    loose,
    release,
    width,
)
from weakhull.engines.blocks._order import settled_order
from weakhull.engines.blocks._runs import Run, Runs, gather_members, new_runs, read_runs, run_of, shorten_last
from weakhull.engines.blocks._sure_vertices import QHULL_AXES, sure_and_doubtful
from weakhull.engines.blocks._tree import NONE, build_tree
from weakhull.engines.blocks._wolfe import ROUNDING, WolfeSearch, exact_length, lowest, new_search, separate
from weakhull.engines.jit._decorators import LANES, inline, kernel, step
from weakhull.engines.jit._lanes import Lanes, at_most, get_lanes, larger, load_row, spread, square_root

_MANY = 1000  # vertices, from which on Qhull finds them faster
_FEW = 32  # points, which are not worth thinning
_KEEN = 0.7  # a plane that is kept for later must prove this share of a distance
_FAR = 1.5  # times the radius: a plane that proves less is unlikely to rule out other blocks
_SLACK = 1e-14  # more than the relative rounding error of any bound below
_UNDERFLOW = 1e-150  # more than what a bound gains when its squares underflow
_BLOCK, _COUNT = range(2)


class Fence(NamedTuple):
    """The latest planes that were found to touch the block in focus. Its bounding box alone rules out too little."""

    planes: Floats  # a lane for each: its normal by axis, and last its height above the block's lower corner
    state: Ints  # the block, and how many planes it has had


class PolytopeBlocks(NamedTuple):
    tree: Tree
    runs: Runs
    thinned: Ints  # each block's size when it was last thinned
    weights: Floats
    fence: Fence
    ways: Floats  # to each block, from the last that was in focus: a good first guess for the next time
    grain: Floats  # along each axis, how far outside a block a point may be and still count as inside
    slack: float  # no such point is farther away


@effort.register(PolytopeBlocks)
def _(blocks: PolytopeBlocks, block: int) -> int:
    size: int = width(blocks) * (LANES + blocks.runs.sizes[block])
    return size


@loose.register(PolytopeBlocks)
def _(blocks: PolytopeBlocks, block: int) -> bool:
    return bool(blocks.runs.sizes[block] > _FEW)


@release.register(PolytopeBlocks)
def _(blocks: PolytopeBlocks, block: int) -> None:
    blocks.runs.sizes[block] = 0


@focus.register(PolytopeBlocks)
def _(blocks: PolytopeBlocks, block: int) -> None:
    blocks.fence.state[_BLOCK], blocks.fence.state[_COUNT] = block, 0


@inline
def _count_planes(blocks: PolytopeBlocks, block: int) -> int:
    count: int = blocks.fence.state[_COUNT] if blocks.fence.state[_BLOCK] == block else 0
    return count if count < LANES else LANES


@gaps.register(PolytopeBlocks)
def _(blocks: PolytopeBlocks, tile: int, probes: PolytopeBlocks, probe: int) -> Lanes:
    axes, planes, square = width(blocks), probes.fence.planes, spread(0.0)
    for axis in range(axes):
        gap = axis_gaps(blocks, tile, probes, probe, axis) * spread(blocks.weights[axis])
        square = square + gap * gap
    bound = square_root(square)
    for plane in range(_count_planes(probes, probe)):
        height = spread(-planes[axes, plane])
        for axis in range(axes):
            side = load_row(blocks.tree.tiles, tile, axis if planes[axis, plane] > 0 else axes + axis)
            height = height + (side - spread(corner(probes.tree, probe, axis))) * spread(planes[axis, plane])
        bound = larger(height, bound)
    return bound * spread(1 - _SLACK) - spread(_UNDERFLOW + blocks.slack)


@inline
def _is_fenced_off(
    blocks: PolytopeBlocks, block: int, others: PolytopeBlocks, other: int, radius: float
) -> bool:
    """Whether a plane that was found since the last `gaps` shows that a single point is beyond a radius."""
    axes, planes, count = width(blocks), blocks.fence.planes, _count_planes(blocks, block)
    if count == 0 or others.runs.sizes[other] > 1:
        return False
    height = spread(0.0) - get_lanes(planes, axes)
    for axis in range(axes):
        offset = corner(others.tree, other, axis) - corner(blocks.tree, block, axis)
        height = height + get_lanes(planes, axis) * spread(offset)
    return bool(~at_most(height, radius * (1 + _SLACK)) & ((1 << count) - 1))


@step
def _add_plane(blocks: PolytopeBlocks, block: int, search: WolfeSearch) -> None:
    axes, planes, state = width(blocks), blocks.fence.planes, blocks.fence.state
    plane, square, slack = state[_COUNT] % LANES, 0.0, _UNDERFLOW
    for axis in range(axes):
        square += (search.normal[axis] / blocks.weights[axis]) ** 2
    if 1e-300 < square < 1e300:
        for axis in range(axes):
            search.origin[axis] = corner(blocks.tree, block, axis)
            planes[axis, plane] = search.normal[axis] = search.normal[axis] / math.sqrt(square)
            extent = corner(blocks.tree, block, axes + axis) - search.origin[axis]
            slack += 4 * _SLACK * extent * abs(search.normal[axis])
        planes[axes, plane] = (
            slack - lowest(run_of(blocks.runs, block), search.origin, search.normal, -1.0)[1]
        )
        state[_COUNT] += 1


@step
def _frame(
    search: WolfeSearch, tree: Tree, block: int, other_tree: Tree, other: int, weights: Floats
) -> float:
    """Prepare a search from one block to another. Returns the power of two by which its lengths are too long."""
    axes, size = len(weights), 0.0
    for axis in range(axes):
        low, high = corner(tree, block, axis), corner(tree, block, axes + axis)
        other_low, other_high = corner(other_tree, other, axis), corner(other_tree, other, axes + axis)
        search.origin[axis], search.shortest[axis] = low, (low - other_low) + (high - other_high)
        search.extent[axis] = (high if high > other_high else other_high) - (
            low if low < other_low else other_low
        )
        size += search.extent[axis] * weights[axis]
    unit = 1.0 if size > 1e-60 else 2.0**600
    for axis in range(axes):
        search.weights[axis] = weights[axis] * unit
        search.shortest[axis] *= search.weights[axis] / 2
    return unit


@distance.register(PolytopeBlocks)
def _(blocks: PolytopeBlocks, block: int, probes: PolytopeBlocks, probe: int, known: Known) -> float:
    if _is_fenced_off(probes, probe, blocks, block, known.radius + blocks.slack):
        return math.inf
    return _distance(blocks, block, probes, probe, known)


@step
def _distance(blocks: PolytopeBlocks, block: int, probes: PolytopeBlocks, probe: int, known: Known) -> float:
    search, a, b = new_search(), run_of(blocks.runs, block), run_of(probes.runs, probe)
    unit, length = _frame(search, blocks.tree, block, probes.tree, probe, blocks.weights), 5e-324
    has_point, is_watched = a.size == 1 or b.size == 1, probes.fence.state[_BLOCK] == probe and b.size > 1
    if known.radius > 0 or is_watched or not has_point:
        enough, recalls = known.enough * unit if known.enough > 0 else 0.0, is_watched and b.size > _FEW
        for axis in range(len(a.store) if recalls and blocks.ways[block, 0] else 0):
            search.shortest[axis] = blocks.ways[block, axis] * unit
        radius = (known.radius + blocks.slack) * unit
        found = separate(search, a, b, enough, radius, _KEEN * (is_watched and not recalls))
        for axis in range(len(a.store) if recalls else 0):
            blocks.ways[block, axis] = search.shortest[axis] / unit
        if found.lower > radius:
            if is_watched and found.lower > _FAR * radius:
                _add_plane(probes, probe, search)
            return math.inf
        if found.upper <= enough > 0:
            return known.enough
        length = exact_length(search, a, b, found.members) / unit
        if is_watched and found.lower > 0:
            _add_plane(probes, probe, search)
        if found.lower > blocks.slack * unit or not has_point:
            return length if found.lower > 0 or length * unit > _noise(search, len(a.store)) else 0.0
    if locate(search, a if a.size == 1 else b, b if a.size == 1 else a, 0.0, blocks.grain, 1.0) == INSIDE:
        return 0.0
    return length if length > 0 else 5e-324


@inline
def _noise(search: WolfeSearch, axes: int) -> float:
    """Two polytopes that seem no farther apart than this may as well touch."""
    size = 0.0
    for axis in range(axes):
        size += search.extent[axis] * search.weights[axis]
    return size * ROUNDING


@contains.register(PolytopeBlocks)
def _(blocks: PolytopeBlocks, block: int, others: PolytopeBlocks, other: int) -> bool:
    if not blocks.slack and not corners_contain(blocks, block, others, other):
        return False
    if others.runs.sizes[other] == 1:
        return distance(others, other, blocks, block, Known(0.0, 0.0, 0.0)) == 0
    search, inner = new_search(), run_of(others.runs, other)
    _frame(search, blocks.tree, block, others.tree, other, blocks.weights)
    vertex, stop = inner.start, inner.start + inner.size
    while (
        vertex < stop
        and locate(search, Run(inner.store, vertex, 1), run_of(blocks.runs, block), 0.0, blocks.grain, 1.0)
        == INSIDE
    ):
        vertex += 1
    return vertex == stop


@join.register(PolytopeBlocks)
def _(blocks: PolytopeBlocks, target: int, first: int, following: Ints) -> None:
    join_corners(blocks, target, first, following)
    gather_members(blocks.runs, target, first, following)
    if target == first and blocks.runs.sizes[target] > 2 * blocks.thinned[target] + _FEW:
        search = new_search()
        _frame(search, blocks.tree, target, blocks.tree, target, blocks.weights)
        run = run_of(blocks.runs, target)
        patience = _MANY if width(blocks) <= QHULL_AXES else run.size
        blocks.thinned[target] = thin(search, run, blocks.grain, np.int64(0), patience)  # type: ignore[arg-type]
        shorten_last(blocks.runs, target, blocks.thinned[target])


@kernel
def _keep_vertices(blocks: PolytopeBlocks, chosen: Ints, known: Ints, start: int, stop: int) -> None:
    search = new_search()
    for block in chosen[start:stop]:
        _frame(search, blocks.tree, block, blocks.tree, block, blocks.weights)
        blocks.runs.sizes[block] = keep_vertices(
            search, run_of(blocks.runs, block), blocks.grain, known[block]
        )


@kernel
def _feet(
    blocks: PolytopeBlocks, owners: Ints, probes: PolytopeBlocks, feet: Floats, start: int, stop: int
) -> None:
    search = new_search()
    for probe in range(start, stop):
        body = run_of(blocks.runs, owners[probe])
        _frame(search, probes.tree, probe, blocks.tree, owners[probe], blocks.weights)
        members = separate(search, run_of(probes.runs, probe), body, 0.0, math.inf, 0.0).members
        for axis in range(len(body.store)):
            first, offset = body.store[axis, search.ends[1]], 0.0
            for member in range(1, members):
                offset += search.shares[member] * (body.store[axis, search.ends[2 * member + 1]] - first)
            feet[probe, axis] = first + offset


class PolytopeLayout(Layout):
    _grain: Floats | None = None  # earlier pickles lack it
    many = _MANY

    def __init__(self, weights: Floats, grain: Floats | None = None) -> None:
        self._weights, self._grain = weights, grain

    def _blocks(self, shapes: Shapes, lower: Array, upper: Array) -> Blocks:
        fence = Fence(np.zeros((len(self._weights) + 1, LANES)), np.array([NONE, 0], np.int64))
        tree = build_tree(lower, upper, np.minimum, np.maximum)
        weights, sizes = self._weights.copy(), np.diff(shapes.starts)
        grain = np.zeros(len(weights)) if self._grain is None else self._grain.copy()
        return PolytopeBlocks(
            tree,
            new_runs(shapes),
            sizes,
            weights,
            fence,
            np.zeros(lower.shape),
            grain,
            float(grain @ weights),
        )

    def order(self, points: Array) -> Ints:
        return settled_order(points, points * self._weights)

    def singletons(self, points: Array) -> Blocks:
        return self._blocks(one_each(points), points, points)

    def index(self, shapes: Shapes) -> Blocks:
        return self._blocks(shapes, *shapes.corners)

    def shapes(self, blocks: Blocks, chosen: Ints) -> Shapes:
        """Each block's vertices, in lexicographic order."""
        joined = chosen[blocks.runs.sizes[chosen] > 1]
        runs, known = blocks.runs, np.zeros(len(blocks.runs.sizes), np.int64)
        for block in (
            joined[runs.sizes[joined] > self.many]
            if len(runs.store) <= QHULL_AXES and not blocks.slack
            else ()
        ):
            own = runs.store[:, runs.starts[block] :]
            sure, doubtful = sure_and_doubtful(own[:, : runs.sizes[block]].T)
            known[block], runs.sizes[block] = len(sure), len(sure) + len(doubtful)
            own[:, : runs.sizes[block]] = own[:, np.append(sure, doubtful)]
        work = partial(_keep_vertices, blocks, joined, known)
        in_slices("Finding vertices", len(joined), len(joined) // 64 + 1, work)
        found = read_runs(blocks.runs, chosen)
        return found._replace(points=found.points[np.lexsort((*found.points.T[::-1], found.owners))])

    def feet(self, shapes: Shapes, owners: Ints, points: Floats) -> Floats:
        """For each point, the nearest in its own block, within rounding."""
        feet = np.empty(points.shape)
        work = partial(_feet, self.index(shapes), np.array(owners, np.int64), self.singletons(points), feet)
        in_slices("Finding nearest points", len(points), 4096, work)
        return feet
