"""`hull` and `learn` on Dask arrays and data frames: hull each partition, and merge the blocks."""

import math
from typing import Any, NamedTuple, cast

import numpy as np

from weakhull.basics import Array, InputError, Ints, require
from weakhull.engines._tolerance import reach
from weakhull.geometry._flats import is_solid, spanning
from weakhull.hulls._consistent import need_positives, no_hull
from weakhull.hulls._hull import Hull
from weakhull.hulls._lazy import is_partitioned, need_width, partitions_of
from weakhull.hulls._noise import MANY_BLOCKS
from weakhull.hulls._origins import Exact, Stop
from weakhull.protocols._space import Ascent, Region, Space
from weakhull.spaces._blockwise import BlockSpace, shapes_of
from weakhull.spaces._euclidean import EuclideanSpace

_FAN_IN = 8
_DESCENT = 1 / math.pi  # irrational, so that a probe is never tied with a distance in round data


class _Partitions:
    """The points of a collection, as tasks that give them in the engine's form."""

    def __init__(self, space: BlockSpace, points: Any, role: str) -> None:
        self.dask = require("dask", "dask", "Working on partitions")
        if not is_partitioned(points):
            self.tasks = [self.dask.delayed(space._read(points, role))]
            return
        self.tasks = [
            self.dask.delayed(space._read)(part, f"{role} in partition {place}")
            for place, part in enumerate(partitions_of(points))
        ]

    def each(self, function: Any, *arguments: Any) -> list[Any]:
        shared = [self.dask.delayed(argument, traverse=False) for argument in arguments]
        return [self.dask.delayed(function)(task, *shared) for task in self.tasks]

    def compute(self, function: Any, *arguments: Any) -> list[Any]:
        return list(self.dask.compute(*self.each(function, *arguments)))

    def hull(self, space: BlockSpace, theta: float) -> Region:
        regions = self.each(_hull_of, space, theta)
        while len(regions) > 1:
            groups = [regions[start : start + _FAN_IN] for start in range(0, len(regions), _FAN_IN)]
            regions = [self.dask.delayed(space._merge)(group, theta) for group in groups]
        region: Region = regions[0].compute()
        return region


def _bound(space: Space, points: Any, others: Any, role: str) -> BlockSpace:
    if not isinstance(space, BlockSpace) or not space._in_parts():
        raise InputError(
            "Dask collections work with Boxes, Polygons, Polytopes, Sphere, Hamming and LonLat(centre=...), "
            "and with a scale that is given as numbers.",
            advice=f"For {space!r}, call .compute() on the points first.",
        )
    if any(is_partitioned(one) and getattr(one, "ndim", 0) != 2 for one in (points, others)):
        raise InputError(
            "A Dask collection of points must be a data frame or a 2-D array, with one row a point."
        )
    if hasattr(points, "rechunk"):
        need_width(points)
        points = np.empty((0, points.shape[1]), points.dtype if points.dtype.kind in "mM" else float)
    return space._bind(getattr(points, "_meta", points), role)[0]


def _in_their_flat(space: BlockSpace, positives: Any, negatives: Any, role: str) -> BlockSpace:
    """The first partition shows that most tables lie in no flat. Otherwise a few rows of each stand for it."""
    if not isinstance(space, EuclideanSpace) or not space._takes_flats:
        return space
    inside = _Partitions(space, positives, role)
    if is_solid(inside.each(spanning)[0].compute()):
        return space
    parts = inside, _Partitions(space, negatives, "negatives")
    return space._spanned_by(*(np.vstack(one.compute(spanning)) for one in parts))[0]


def _hull_of(rows: Array, space: BlockSpace, theta: float) -> Region:
    return space._ascend(rows, theta, theta, rows[:0], 0).at(theta).region


class _Picked(NamedTuple):
    """Some rows of one partition."""

    size: int
    level: float
    rows: Ints
    first: Array


def _first_to_enter(rows: Array, ascent: Ascent) -> _Picked:
    entry = ascent.entry_of(rows)
    level = float(entry.min(initial=math.inf))
    first = np.flatnonzero((entry == level) & (level < math.inf))
    return _Picked(len(rows), level, first, rows[first[:1]])


def _to_blame(rows: Array, space: BlockSpace, block: Region, negative: Array) -> _Picked:
    """The positives that equal the negative, at level 0; or else those in its block, at level 1."""
    mates = np.flatnonzero(block.block_of(rows) >= 0)
    same = mates[space._equal(rows[mates], negative)] if len(mates) else mates
    return _Picked(len(rows), 0 if len(same) else 1, same if len(same) else mates, rows[:0])


def _least(parts: list[_Picked]) -> _Picked:
    """The rows at the least level, by their positions in the whole collection."""
    level = min(part.level for part in parts)
    starts = np.cumsum([0, *(part.size for part in parts)])
    best = [place for place, part in enumerate(parts) if part.level == level]
    rows = np.concatenate([parts[place].rows + starts[place] for place in best])
    return _Picked(int(starts[-1]), level, rows, parts[best[0]].first)


def partitioned_hull(space: Space, points: Any, theta: float) -> Hull:
    space = _in_their_flat(_bound(space, points, None, "points"), points, [], "points")
    region = _Partitions(space, points, "points").hull(space, theta)
    space._check_spread(shapes_of(region).points, "points")
    return Hull(space, region, Exact(theta=theta))


def partitioned_learn(space: Space, positives: Any, negatives: Any, tau: float) -> Hull:
    """Lower a starting θ until the chain from there has a level before the first negative.

    Only the blocks at the starting θ come to the driver. It walks their chain, and the workers replay that
    chain against their own negatives.
    """
    space = _in_their_flat(
        _bound(space, positives, negatives, "positives"), positives, negatives, "positives"
    )
    inside, outside = _Partitions(space, positives, "positives"), _Partitions(space, negatives, "negatives")
    top = inside.hull(space, math.inf)
    need_positives(len(top))
    corners = shapes_of(top).points
    space._check_spread(corners, "positives")
    start = float(space._width or 0) if corners.dtype.kind == "u" else float(np.ptp(corners, axis=0).sum())
    while True:
        start = max(start * _DESCENT, tau)
        region = inside.hull(space, start)
        shapes = shapes_of(region)
        if np.array_equal(shapes.firsts, shapes.lasts):  # nothing has joined, so this is the hull at τ too
            start = tau
        ascent = space._ascend(shapes, start, math.inf, corners[:0], 0)
        first = _least(outside.compute(_first_to_enter, ascent))
        if first.level > reach(start):
            theta, limit = ascent.levels_around(first.level)
            if theta > start or start == tau:
                stop = Stop(limit, tuple(first.rows.tolist()))
                return Hull(space, ascent.at(theta).region, Exact(theta=theta, stop=stop))
        elif start == tau:
            blamed = _least(
                inside.compute(_to_blame, space, region.take(region.block_of(first.first)), first.first)
            )
            raise no_hull(blamed.rows, first.rows, blamed.level == 0, tau, space.tau)


def _count_in_blocks(rows: Array, space: BlockSpace, region: Region) -> Ints:
    return np.bincount(region.block_of(rows[space._distinct(rows)]), minlength=len(region))


def partitioned_support(hull: Hull, positives: Any) -> Ints:
    """The positives of each block, or nothing if the blocks are few. Repeats count once within a partition."""
    if hull.n_blocks < MANY_BLOCKS:
        return np.empty(0, np.int64)
    space = cast(BlockSpace, hull._space)
    return np.asarray(
        sum(_Partitions(space, positives, "positives").compute(_count_in_blocks, space, hull._region))
    )
