"""Driving the walk: from points to the joins of their chain, and from the joins back to any hull on it."""

import math

import numpy as np

from weakhull.basics import Array, Floats, Ints, progress
from weakhull.engines._threads import in_threads
from weakhull.engines._tolerance import reach
from weakhull.engines._union_find import roots
from weakhull.engines.blocks._layout import Layout, Shapes
from weakhull.engines.blocks._nearest import Question, nearest
from weakhull.engines.blocks._operations import Blocks
from weakhull.engines.blocks._tree import NONE
from weakhull.engines.blocks._walk import Pairs, Walk, advance, encode, new_walk

_WORTH_A_THREAD = 5000  # fewer watched points than this are not worth a thread


class Sorted:
    """Points or blocks in spatial order."""

    def __init__(self, layout: Layout, items: Array | Shapes) -> None:
        self._layout = layout
        self.order = layout.order(items.firsts if isinstance(items, Shapes) else items)
        self._items = (
            items.take(self.order) if isinstance(items, Shapes) else np.take(items, self.order, axis=0)
        )

    def index(self) -> Blocks:
        """A new index of them, for a walk to use up."""
        items = self._items
        return self._layout.index(items) if isinstance(items, Shapes) else self._layout.singletons(items)

    def restore(self, values: Array) -> Array:
        """Put one value for each point back in the order in which the points came."""
        restored = np.empty_like(values)
        restored[self.order] = values
        return restored


def _first_offers(blocks: Blocks, count: int, level: float, limit: float) -> Pairs:
    """Each block and the nearest after it: that covers every pair, at half the cost of looking both ways."""
    found = nearest(blocks, blocks, count, Question(reach(limit), reach(level), later_only=True))
    offering = np.flatnonzero(found.blocks != NONE)
    if limit > level:
        offering = offering[np.argsort(found.distances[offering])]
    return Pairs(found.distances[offering], encode(offering, found.blocks[offering]))


def _already_inside(blocks: Blocks, watched: Blocks, count: int, level: float) -> Floats:
    return np.where(nearest(blocks, watched, count, Question(0.0, 0.0)).blocks != NONE, level, math.inf)


def _prepare(layout: Layout, items: Array | Shapes) -> tuple[Sorted, Blocks]:
    ordered = Sorted(layout, items)
    return ordered, ordered.index()


def _run(walk: Walk, blocks: Blocks, watched: Blocks) -> Pairs:
    with progress("Joining blocks", len(walk.groups.parent)) as report:
        while not advance(walk, blocks, watched):
            report(int(walk.state["joins"][0]))
    joins = walk.state["joins"][0]
    return Pairs(walk.log.distances[:joins].copy(), walk.log.codes[:joins].copy())


class BlockAscent:
    """The chain of some points or blocks from θ = `start`, up to `limit` or until too many watched points are in.

    Attributes:
        count: The number of points or blocks at the start.
        join_levels: The level of each join, ascending.
        entry: For each watched point the level at which it entered, or infinity.
    """

    def __init__(
        self, layout: Layout, items: Array | Shapes, start: float, limit: float, watch: Array, allowed: int
    ) -> None:
        self._layout, self._start = layout, start
        (self._own, blocks), (others, watched) = in_threads(
            lambda rows: _prepare(layout, rows), [items, watch], len(watch) > _WORTH_A_THREAD
        )
        self.count = len(self._own.order)
        entry = _already_inside(blocks, watched, len(watch), start)
        walk = new_walk(
            self.count, _first_offers(blocks, self.count, start, limit), start, limit, True, entry, allowed
        )
        self._log = _run(walk, blocks, watched)
        self.join_levels: Floats = self._log.distances
        self.entry: Floats = others.restore(entry)
        # A hull that holds too many watched points is seldom asked for.
        self._top = self._survivors(walk, blocks) if np.isfinite(entry).sum() <= allowed else None

    def _survivors(self, walk: Walk, blocks: Blocks) -> tuple[Shapes, Ints]:
        root = roots(walk.groups.parent)
        is_root = root == np.arange(self.count)
        return self._layout.shapes(blocks, np.flatnonzero(is_root)), self._own.restore(
            (np.cumsum(is_root) - 1)[root]
        )

    def at(self, theta: float) -> tuple[Shapes, Ints]:
        """The blocks of the hull at a θ that the walk has reached, and the block of each point."""
        done = int(np.searchsorted(self.join_levels, theta, side="right"))
        if done == len(self.join_levels) and self._top is not None:
            return self._top
        # Just under a level, the tolerance may admit some of its joins, and only a search tells which.
        blocks, searching = self._own.index(), bool((self.join_levels[done : done + 1] <= reach(theta)).any())
        replayed = Pairs(np.zeros(done), self._log.codes[:done])
        known = _first_offers(blocks, self.count, theta, theta) if searching else replayed
        walk = new_walk(self.count, known, theta, theta, searching, np.empty(0), 0)
        _run(walk, blocks, blocks)
        return self._survivors(walk, blocks)

    def entry_of(self, points: Array) -> Floats:
        """The level at which each point enters, found by replaying the joins."""
        blocks, (others, watched) = self._own.index(), _prepare(self._layout, points)
        entry = _already_inside(blocks, watched, len(points), self._start)
        known = Pairs(self._log.distances.copy(), self._log.codes.copy())  # Dask may hand them over read-only
        walk = new_walk(self.count, known, self._start, math.inf, False, entry, len(points) - 1)
        _run(walk, blocks, watched)
        return others.restore(entry)
