"""Spaces that are given by the paper's four operations in plain Python, as users' own are."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any, Protocol, Self, cast

import numpy as np

from weakhull.basics import Array, Bools, Floats, InputError, Ints, _arguments
from weakhull.basics._documents import Document, expect
from weakhull.engines import _plain
from weakhull.engines._plain_local import join_locally
from weakhull.engines._tolerance import reach
from weakhull.engines._union_find import roots
from weakhull.engines._votes import Votes, vote_by_distances
from weakhull.engines.cover._ranks import from_distances
from weakhull.protocols._pickling import State
from weakhull.protocols._registry import space_class, spaces_that
from weakhull.protocols._space import Ascent, Region, Space, Stage, levels_of_joins
from weakhull.protocols._traits import Traits
from weakhull.spaces.inputs._coordinates import named_columns, objects
from weakhull.spaces.inputs._vertices import sorted_order

_NEEDED = ("tau", "singleton", "distance", "join", "contains")


class CustomSpace(Protocol):
    """What an object needs to be a space. There is no need to inherit from this.

    Points and blocks may be any objects. To save a hull, add `to_json(block)` and `from_json(data)`.
    """

    @property
    def tau(self) -> float:
        """The least θ from which on every block is convex."""

    def singleton(self, point: Any, /) -> Any:
        """The block that holds one point.

        Parameters
        ----------
        point : point
            One of the points given to `hull` or `learn`.

        Returns
        -------
        block
            It holds that point alone.
        """

    def distance(self, first: Any, second: Any, /) -> float:
        """The least distance between points of two blocks.

        Parameters
        ----------
        first, second : block
            Blocks from `singleton` or `join`.

        Returns
        -------
        float
            0 or more. Infinity keeps them apart for good.
        """

    def join(self, first: Any, second: Any, /) -> Any:
        """The convex hull of two blocks, as a new block.

        Parameters
        ----------
        first, second : block
            Blocks from `singleton` or `join`.

        Returns
        -------
        block
            The least convex set that holds both. Neither of the two may be changed.
        """

    def contains(self, block: Any, point: Any, /) -> bool:
        """Whether a block holds a point.

        Parameters
        ----------
        block : block
            A block from `singleton` or `join`.
        point : point
            Any point.

        Returns
        -------
        bool
            True on the block's boundary too.
        """


def _are_alike(first: Any, second: Any) -> bool:
    """A user's blocks need not compare by value, and may hold arrays."""
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        return np.array_equal(first, second)
    if isinstance(first, list | tuple) and isinstance(second, list | tuple):
        return len(first) == len(second) and all(map(_are_alike, first, second))
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() == second.keys() and all(_are_alike(first[key], second[key]) for key in first)
    with suppress(ValueError):  # an array among its fields
        if first == second:
            return True
    state = first.__getstate__()
    return type(first) is type(second) and state is not None and _are_alike(state, second.__getstate__())


class PlainRegion(Region):
    def __init__(self, space: "PlainSpace", blocks: list[Any]) -> None:
        self.space = space
        self.blocks = blocks

    def __len__(self) -> int:
        return len(self.blocks)

    def block(self, index: int) -> Any:
        return self.blocks[index]

    def block_of(self, rows: Array) -> Ints:
        holds = self.space.contains
        found = (next((at for at, block in enumerate(self.blocks) if holds(block, row)), -1) for row in rows)
        return np.fromiter(found, np.int64)

    def nearest(self, rows: Array) -> tuple[Ints, Floats]:
        nearest = np.full(len(rows), -1)
        distances = np.full(len(rows), math.inf)
        for row, point in enumerate(map(self.space.singleton, rows)):
            for index, block in enumerate(self.blocks):
                if (length := self.space.distance(block, point)) < distances[row]:
                    nearest[row], distances[row] = index, length
        return nearest, distances

    def take(self, chosen: Ints) -> Region:
        return PlainRegion(self.space, [self.blocks[index] for index in chosen])

    def plus(self, other: Self) -> Region:
        return PlainRegion(self.space, self.blocks + other.blocks)

    def equals(self, other: Self) -> bool:
        return len(self) == len(other) and all(map(_are_alike, self.blocks, other.blocks))

    def document(self) -> Any:
        return list(map(self.space.to_json, self.blocks))

    def state(self) -> Any:
        return self.blocks


class PlainAscent(Ascent):
    def __init__(
        self, space: "PlainSpace", rows: Array, start: float, limit: float, watch: Array, allowed: int
    ) -> None:
        self._space = space
        self._start = start
        self._order = sorted_order(list(rows))
        self._points = list(rows[self._order])
        self._joins, self.entry = _plain.walk(space, self._points, start, limit, list(watch), allowed)

    def seeds(self) -> State:
        """The points themselves, since a user's blocks need have no document."""
        return {"points": self._points}

    def levels(self) -> tuple[Floats, Ints]:
        return levels_of_joins(self._start, len(self._points), np.array([join.level for join in self._joins]))

    def at(self, theta: float) -> Stage:
        joins = [join for join in self._joins if join.level <= reach(theta)]
        if joins and joins[-1].level > theta:  # the tolerance may admit only some joins of that level
            joins = _plain.walk(self._space, self._points, theta, theta, [], 0)[0]
        blocks = dict(enumerate(map(self._space.singleton, self._points)))
        parent = np.arange(len(self._points))
        for join in joins:
            blocks[join.kept] = join.block
            parent[join.gone] = join.kept
            del blocks[join.gone]
        labels = np.empty_like(parent)
        labels[self._order] = np.unique(roots(parent), return_inverse=True)[1]
        return Stage(PlainRegion(self._space, list(blocks.values())), labels)

    def entry_of(self, rows: Array) -> Floats:
        entry = np.full(len(rows), math.inf)
        watch = list(rows)
        for point in self._points:
            _plain.note_entries(self._space, self._space.singleton(point), self._start, watch, entry)
        for join in self._joins:
            _plain.note_entries(self._space, join.block, join.level, watch, entry)
        return entry


class PlainSpace(Space):
    """A subclass has the methods of `CustomSpace`, and `to_json` and `from_json` for a block."""

    singleton: Callable[..., Any]
    distance: Callable[..., float]
    join: Callable[..., Any]
    contains: Callable[..., bool]
    to_json: Callable[..., Any]
    from_json: Callable[..., Any]

    def _ascend(self, rows: Array, start: float, limit: float, watch: Array, allowed: int) -> Ascent:
        return PlainAscent(self, rows, start, limit, watch, allowed)

    def _ascend_again(self, seeds: State, start: float) -> Ascent:
        rows = objects(seeds["points"])
        return self._ascend(rows, start, math.inf, rows[:0], 0)

    def _join_locally(
        self, stage: Stage, positives: Array, negatives: Array, theta: float, noise: float
    ) -> Stage:
        def distances(block: Any, others: list[Any]) -> list[float]:
            return [self.distance(block, other) for other in others]

        def attempt(a: Any, b: Any, length: float, allowed: int) -> Any:
            joined = self.join(a, b)
            inside = (point for point in negatives if self.contains(joined, point))
            return joined if len(list(islice(inside, allowed + 1))) <= allowed else None

        blocks = [stage.region.block(index) for index in range(len(stage.region))]
        blocks, merged = join_locally(blocks, np.bincount(stage.labels), noise, distances, attempt)
        return Stage(PlainRegion(self, blocks), merged[stage.labels])

    def _effort(self, count: int) -> int:
        return count * count

    def _distances(self, rows: Array) -> Iterable[Floats]:
        blocks = list(map(self.singleton, rows))
        return (np.array([self.distance(block, other) for other in blocks], float) for block in blocks)

    def _vote(self, rows: Array, classes: Ints, n_classes: int) -> Votes:
        return vote_by_distances(self._distances(rows), classes, n_classes)

    def _remoteness(self, rows: Array, theta: float, shares: Sequence[float]) -> Floats:
        return from_distances(self._distances(rows), theta)

    def _listed(self, points: Any) -> Array:
        return self._read(points, "points")

    def _distinct(self, rows: Array) -> Ints:
        kept: list[int] = []
        for index in sorted_order(list(rows)):
            block = self.singleton(rows[index])
            if not any(self.contains(block, rows[other]) for other in kept):
                kept.append(index)
        return np.array(kept, np.int64)

    def _equal(self, rows: Array, point: Array) -> Bools:
        return np.array([self.contains(self.singleton(row), point[0]) for row in rows], bool)

    def _read_region(self, document: Any) -> Region:
        expect(isinstance(document, list), "the blocks are not a list")
        return PlainRegion(self, list(map(self.from_json, document)))

    def _region_from_state(self, state: Any) -> Region:
        return PlainRegion(self, state)


class OwnSpace(PlainSpace):
    """Makes a user's object a `Space`. Blocks are in the order of their least points."""

    _traits = Traits("custom")

    def __init__(self, own: Any) -> None:
        if isinstance(own, type):
            raise InputError(
                f"The space is the class {own.__name__}.", advice=f"Give an instance: {own.__name__}()."
            )
        if hasattr(own, "tocoo") or type(own).__module__.startswith(("networkx", "igraph")):
            raise InputError(
                "The first argument is a graph of another library.", advice="Wrap it: weakhull.Graph(graph)."
            )
        if missing := [name for name in _NEEDED if not hasattr(own, name)]:
            raise InputError(
                f"The first argument must be a space, such as weakhull.Boxes(), but is a {type(own).__name__}.",
                advice=f"To be a space of your own it lacks: {', '.join(missing)}.",
            )
        self.own = own
        self.tau = own.tau
        self.singleton = own.singleton
        self.join = own.join
        self.contains = own.contains

    def __repr__(self) -> str:
        return repr(self.own)

    def distance(self, first: Any, second: Any) -> float:
        length = self.own.distance(first, second)
        if length is None or not length >= 0:
            raise InputError(
                f"The space's distance({first!r}, {second!r}) is {length!r}. It must be 0 or more."
            )
        return float(length)

    def to_json(self, block: Any) -> Any:
        return self._codec("to_json")(block)

    def from_json(self, data: Any) -> Any:
        return self._codec("from_json")(data)

    def _codec(self, name: str) -> Any:
        if not hasattr(self.own, name):
            raise InputError(
                f"{type(self.own).__name__} has no method {name}.",
                advice="For model files a space of your own needs to_json(block), giving lists, dicts, numbers "
                "and text, and its inverse from_json(data).",
            )
        return getattr(self.own, name)

    def _check_theta(self, theta: float, name: str) -> None:
        if reach(theta) < self.tau:
            raise InputError(
                f"{name} is {theta}, but the blocks of this space are convex only from its tau on.",
                advice=f"Give at least {self.tau}.",
            )

    def _read(self, points: Any, role: str) -> Array:
        if (named := named_columns(points)) is not None:
            return objects(zip(*(np.asarray(column).tolist() for column in named.values()), strict=True))
        if not isinstance(points, Iterable) or isinstance(points, str):
            raise InputError(
                f"The {role} must be a collection of points.", advice=f"Write [{points!r}] for a single one."
            )
        return objects(np.asarray(points) if hasattr(points, "columns") else points)

    def _document(self) -> Document:
        return {"class": type(self.own).__name__}

    @classmethod
    def _from_document(cls, document: Document) -> Self:
        raise InputError(
            f"This hull lives in a space of your own ({document.get('class')}).",
            advice="Open it in Python, with that space: weakhull.load(path, space=...).",
        )

    def _state(self) -> State:
        return {"own": self.own}

    @classmethod
    def _from_state(cls, state: State) -> Self:
        return cls(state["own"])


def as_space(space: Any) -> Space:
    if not isinstance(space, str):
        return space if isinstance(space, Space) else OwnSpace(space)
    if space in ("graph", "metric"):
        raise InputError(
            f"The space {space!r} is made from your data.",
            advice="Give a Graph(edges) or a FiniteMetric(distances).",
        )
    name = _arguments.one_of(space, "space", spaces_that(lambda traits: traits.source == "columns"))
    return cast(Space, space_class(name)())
