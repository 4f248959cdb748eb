"""What the spaces of the closure engine share. Their points are numbers in `range(space._count)`."""

import math
from abc import abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from weakhull.basics import Array, Bools, Floats, Ints, listening, printable
from weakhull.basics._documents import expect, field, numbers
from weakhull.engines._plain_local import join_locally
from weakhull.engines._tolerance import reach
from weakhull.engines.blocks._layout import Shapes, concatenate, shapes_from
from weakhull.engines.closure._growth import Growth, new_growth
from weakhull.engines.closure._links import Links, spanning, unite
from weakhull.protocols._abilities import Extends, ListsPoints
from weakhull.protocols._pickling import State
from weakhull.protocols._space import Ascent, Region, Stage
from weakhull.spaces.inputs._coordinates import objects
from weakhull.spaces.inputs._vertices import as_names


def grouped(points: Ints, labels: Ints) -> Shapes:
    """The points with each label."""
    starts = np.concatenate([[0], np.cumsum(np.bincount(labels))]).astype(np.int64)
    if len(starts) - 1 == len(labels) and np.diff(starts).all():  # each is alone
        (order := np.empty(len(labels), np.int64))[labels] = np.arange(len(labels))
    else:  # NumPy sorts short integers in linear time
        order = np.argsort(labels.astype(np.min_scalar_type(len(starts))), kind="stable")
    return Shapes(points[order], starts)


def listed(blocks: Sequence[Ints]) -> Shapes:
    return shapes_from(blocks, np.empty(0, np.int64))


class FiniteRegion(Region):
    def __init__(self, space: "FiniteSpace", blocks: Shapes) -> None:
        self.space = space
        self.blocks = blocks

    def __len__(self) -> int:
        return self.blocks.size

    def members(self, index: int) -> Ints:
        return self.blocks.block(index)

    def block(self, index: int) -> tuple[Any, ...]:
        return self.space._names_of(self.members(index))

    @cached_property
    def _holder(self) -> Ints:
        holder = np.full(self.space._count, len(self))
        np.minimum.at(holder, self.blocks.points, self.blocks.owners)
        return np.where(holder < len(self), holder, -1)

    @cached_property
    def table(self) -> tuple[Ints, Floats]:
        """`nearest` for every point of the space."""
        return self.space._flood(self.blocks.points, self.blocks.owners)

    def block_of(self, rows: Array) -> Ints:
        return self._holder[rows]

    def holds(self, rows: Array) -> Bools:
        """Without a table of the whole space, since there may be thousands of hulls."""
        return np.isin(rows, self.blocks.points)

    def nearest(self, rows: Array) -> tuple[Ints, Floats]:
        return self.table[0][rows], self.table[1][rows]

    def take(self, chosen: Ints) -> Region:
        return FiniteRegion(self.space, self.blocks.take(chosen))

    def plus(self, other: Self) -> Region:
        return FiniteRegion(self.space, concatenate([self.blocks, other.blocks]))

    def equals(self, other: Self) -> bool:
        """Of two hulls at one θ, whose members decide their blocks."""
        return len(self) == len(other) and np.array_equal(self._holder < 0, other._holder < 0)

    def document(self) -> Any:
        members = [self.space._positions_of(self.members(index)).tolist() for index in range(len(self))]
        return {"members": members, **self.space._region_extras(self)}

    def volumes(self) -> Array:
        return np.array([len(self.block(index)) for index in range(len(self))], np.int64)

    def volume(self, may_overlap: bool) -> float:
        return len(self.space._positions_of(np.unique(self.blocks.points)))

    def is_quick(self, may_overlap: bool = False) -> bool:
        return True

    def extreme_points(self, theta: float) -> list[tuple[Any, ...]]:
        is_extreme = self.blocks._replace(points=self.space._extremes(self.blocks, theta))
        return [
            self.space._names_of(self.members(block)[is_extreme.block(block)]) for block in range(len(self))
        ]

    def _named(self, points: Ints) -> Array:
        """One name for each; None for -1."""
        names = objects([*self.space._point_names(), None])
        return np.asarray(names[np.where(points < 0, -1, self.space._ranks(points.clip(0)))])

    def nearest_points(self, rows: Array) -> Array:
        members = np.unique(self.blocks.points)
        members = members[np.argsort(self.space._ranks(members))]
        nearest = np.append(members, -1)[self.space._flood(members, np.arange(len(members)))[0][rows]]
        return self._named(np.where(self._holder[rows] < 0, nearest, rows))

    @cached_property
    def _depths(self) -> Floats:
        """The distance from each point to the nearest outside the hull."""
        return self.space._distances_from(np.flatnonzero(self._holder < 0))

    def depths(self, rows: Array, may_overlap: bool) -> Floats:
        return self._depths[rows]

    def deepest_points(self) -> Array:
        points = self.blocks.points
        order = np.lexsort((self.space._ranks(points), -self._depths[points], self.blocks.owners))
        return self._named(points[order[self.blocks.starts[:-1]]])

    def widened(self, negatives: Array) -> Region:
        """Each point joins its nearest block, if that is nearer than every negative."""
        nearest, distance = self.table
        joining = np.flatnonzero(
            (distance * reach(1.0) < self.space._distances_from(negatives)) & (self._holder < 0)
        )
        points = np.append(self.blocks.points, joining)
        owners = np.append(self.blocks.owners, nearest[joining])
        return FiniteRegion(self.space, grouped(points, owners)) if len(self) else self


def _first_of_ties(levels: Floats) -> Floats:
    """Of ascending levels, those that are beyond the reach of the last one kept."""
    keep = np.ones(len(levels), bool)
    kept = 0.0
    for place in np.flatnonzero(levels[1:] <= levels[:-1] * reach(1.0)) + 1:
        kept = levels[place - 1] if keep[place - 1] else kept
        keep[place] = levels[place] > reach(kept)
    return levels[keep]


class FiniteAscent(Ascent):
    def __init__(
        self, space: "FiniteSpace", rows: Array, start: float, limit: float, watch: Array, allowed: int
    ) -> None:
        growth = new_growth(space._count, rows, start, limit, watch, allowed)
        space._grow(growth)
        self._space = space
        self._rows = rows
        self._start = start
        self._entry = growth.entry
        # A walk that a negative stopped has not finished its last level, which nobody asks about.
        stopped = growth.state["entered"][0] > allowed and growth.state["level"][0] > start
        last = growth.state["level"][0] if stopped else math.inf
        members = growth.members[: growth.state["size"][0]]
        self._links = space._links(growth.entry, members[growth.entry[members] < last])
        self.entry = growth.entry[watch]

    @cached_property
    def _levels(self) -> tuple[Floats, Ints]:
        self._links = spanning(self._space._count, self._links)
        entries = np.sort(self._entry[self._entry < math.inf])
        merges = self._links.levels
        levels = _first_of_ties(np.unique(np.concatenate([[self._start], entries, merges])))
        ends = np.append(levels[1:], math.inf)
        return levels, np.searchsorted(entries, ends) - np.searchsorted(merges, ends)

    def levels(self) -> tuple[Floats, Ints]:
        return self._levels

    def _level_of(self, entry: Floats) -> Floats:
        levels = self._levels[0]
        return np.where(entry < math.inf, levels[np.searchsorted(levels, entry, side="right") - 1], math.inf)

    def levels_around(self, limit: float) -> tuple[float, float]:
        return super().levels_around(float(self._level_of(np.array([limit]))[0]))

    def entry_of(self, rows: Array) -> Floats:
        return self._level_of(self._entry[rows])

    def at(self, theta: float) -> Stage:
        bound = max(theta, reach(theta))
        members = np.flatnonzero((self._entry <= bound) & (self._entry < math.inf))
        region = self._space._components(members, self._links.take(self._links.levels <= bound))
        return Stage(region, region.block_of(self._rows))


class _LocalBlock(NamedTuple):
    """A block of the local strategy: a θ-convex, θ-connected set, with its own θ."""

    members: Ints
    theta: float


class FiniteSpace(ListsPoints, Extends):
    """A space that lists its points. A block is the tuple of its members."""

    _block_type: tuple[Any, ...]
    _count: int

    @abstractmethod
    def _grow(self, growth: Growth) -> None:
        """Run the closure engine."""

    @abstractmethod
    def _origins(self, growth: Growth, first_only: bool) -> Ints:
        """For each outside point between two members within θ one of the two, else -1. Adds nothing."""

    @abstractmethod
    def _links(self, entry: Floats, members: Array) -> Links:
        """Enough links to connect the blocks of every hull of these members, which come in the order of entry."""

    @abstractmethod
    def _flood(self, sources: Ints, labels: Ints) -> tuple[Ints, Floats]:
        """For each point the least label among its nearest sources, or -1, and their distance."""

    def _connections(self, members: Ints) -> Links:
        """Enough links to find the θ-connected parts of a set, convex or not."""
        return self._links(np.zeros(self._count), np.unique(members))

    @abstractmethod
    def _extremes(self, blocks: Shapes, theta: float) -> Bools:
        """For each member of each block, whether it lies between no two others that are within θ."""

    def _longest_detour(self, length: float) -> float:
        """How long a way through a point may be, for that to lie between two points this far apart."""
        return length

    def _positions_of(self, points: Ints) -> Ints:
        """The places, ascending, of some points in the user's list of them."""
        return np.sort(points)

    def _points_at(self, positions: Ints) -> Ints:
        return positions

    def _all(self) -> Ints:
        return self._points_at(np.arange(len(self)))

    def _positions_in(self, region: Region, block: int) -> Ints:
        assert isinstance(region, FiniteRegion)
        return self._positions_of(region.members(block))

    def _describe(self, block: tuple[Any, ...]) -> str:
        return "{" + printable(", ".join(map(str, block))) + "}"

    def _ranks(self, points: Ints) -> Ints:
        """The first place of each point in the user's list."""
        return points

    @abstractmethod
    def _names_of(self, points: Ints) -> tuple[Any, ...]:
        """Points as the user knows them, in the order of the user's list."""

    def _representatives(self, rows: Ints) -> Ints:
        """The same number for rows that are the same point."""
        return rows

    def _distinct(self, rows: Array) -> Ints:
        return super()._distinct(self._representatives(rows))

    def _equal(self, rows: Array, point: Array) -> Bools:
        return super()._equal(self._representatives(rows), self._representatives(point))

    def _region_extras(self, region: FiniteRegion) -> dict[str, Any]:
        return {}

    def _distances_from(self, points: Ints) -> Floats:
        return self._flood(points, np.zeros_like(points))[1]

    def _nearest_among(self, sources: Array, rows: Array) -> tuple[Ints, Floats]:
        nearest, distances = self._flood(sources, np.arange(len(sources)))
        return nearest[rows], distances[rows]

    def _components(self, members: Ints, links: Links) -> FiniteRegion:
        root = unite(self._count, links)[0][members]
        least = np.full(self._count, np.iinfo(np.int64).max)
        np.minimum.at(least, root, self._ranks(members))
        firsts = np.sort(least[least < np.iinfo(np.int64).max])
        return FiniteRegion(self, grouped(members, np.searchsorted(firsts, least[root])))

    def _ascend(self, rows: Array, start: float, limit: float, watch: Array, allowed: int) -> Ascent:
        return FiniteAscent(self, rows, start, limit, watch, allowed)

    def _ascend_again(self, seeds: State, start: float) -> Ascent:
        members = self._read_region(seeds["blocks"]).blocks.points
        return self._ascend(members, start, math.inf, members[:0], 0)

    def _listed(self, points: Any) -> Array:
        return as_names(points if isinstance(points, Iterable) and not isinstance(points, str) else [points])

    def _hull_of(self, rows: Array, theta: float) -> Region:
        """Without the tables of the whole space, since there may be thousands of hulls."""
        region = super()._hull_of(rows, theta)
        return region.take(np.arange(len(region)))

    def _extend(self, region: Region, rows: Array, theta: float) -> Region:
        assert isinstance(region, FiniteRegion)
        return self._hull_of(np.append(region.blocks.points, rows), theta)

    def _join_locally(
        self, stage: Stage, positives: Array, negatives: Array, theta: float, noise: float
    ) -> Stage:
        def distances(block: _LocalBlock, others: list[_LocalBlock]) -> list[float]:
            distance = self._distances_from(block.members)
            return [float(distance[other.members].min()) for other in others]

        def attempt(a: _LocalBlock, b: _LocalBlock, length: float, allowed: int) -> _LocalBlock | None:
            level = max(a.theta, b.theta, length)
            growth = new_growth(
                self._count, np.append(a.members, b.members), level, level, negatives, allowed
            )
            with listening(None):
                self._grow(growth)
            too_many = growth.state["entered"][0] > allowed
            return None if too_many else _LocalBlock(np.flatnonzero(growth.inside), level)

        assert isinstance(stage.region, FiniteRegion)
        first = [_LocalBlock(stage.region.members(index), theta) for index in range(len(stage.region))]
        patches, merged = join_locally(first, np.bincount(stage.labels), noise, distances, attempt)
        order = np.argsort([self._ranks(patch.members).min() for patch in patches], kind="stable")
        region = FiniteRegion(self, listed([patches[index].members for index in order]))
        return Stage(region, np.argsort(order)[merged[stage.labels]])

    def _read_region(self, document: Any) -> FiniteRegion:
        blocks = [
            numbers(block, "the members", (None,), len(self)) for block in field(document, "members", list)
        ]
        expect(all(map(len, blocks)), "a block is empty")
        return FiniteRegion(self, listed([np.unique(self._points_at(block)) for block in blocks]))

    def __len__(self) -> int:
        return self._count

    def __sklearn_clone__(self) -> "FiniteSpace":
        return self  # it never changes, and a copy for each fold would be large
