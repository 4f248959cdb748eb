"""How a space's blocks pass between plain arrays and the engine."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Ints
from weakhull.engines.blocks._operations import Blocks


class Shapes(NamedTuple):
    """Blocks as the points that span them: block i is the convex hull of `points[starts[i]:starts[i + 1]]`."""

    points: Array
    starts: Ints

    @property
    def size(self) -> int:
        return len(self.starts) - 1

    @property
    def firsts(self) -> Array:
        return np.take(self.points, self.starts[:-1], axis=0)

    @property
    def lasts(self) -> Array:
        return np.take(self.points, self.starts[1:] - 1, axis=0)

    @property
    def owners(self) -> Ints:
        """The block of each row."""
        return np.repeat(np.arange(self.size), np.diff(self.starts))

    @property
    def corners(self) -> tuple[Array, Array]:
        """The least and the greatest coordinates of each block."""
        starts = self.starts[:-1]
        return np.minimum.reduceat(self.points, starts), np.maximum.reduceat(self.points, starts)

    def block(self, index: int) -> Array:
        return self.points[self.starts[index] : self.starts[index + 1]]

    def take(self, chosen: Ints) -> "Shapes":
        return gather(self.points, self.starts[chosen], self.starts[chosen + 1] - self.starts[chosen])


def one_each(points: Array) -> Shapes:
    """A block for each point."""
    return Shapes(points, np.arange(len(points) + 1, dtype=np.int64))


def gather(points: Array, starts: Ints, sizes: Ints) -> Shapes:
    """Copy runs of rows, one run a block."""
    ends = np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64)
    return Shapes(np.take(points, np.repeat(starts - ends[:-1], sizes) + np.arange(ends[-1]), axis=0), ends)


def shapes_from(blocks: Sequence[Array], blank: Array) -> Shapes:
    """`blank` has no rows, and the type and width of those in the blocks."""
    return Shapes(np.concatenate([blank, *blocks]), np.cumsum([0, *map(len, blocks)], dtype=np.int64))


def concatenate(parts: Sequence[Shapes]) -> Shapes:
    sizes = np.concatenate([[0], *(np.diff(part.starts) for part in parts)])
    return Shapes(np.concatenate([part.points for part in parts]), np.cumsum(sizes, dtype=np.int64))


class Layout(ABC):
    """The Python half of a space. Its compiled half is registered with the operations."""

    @abstractmethod
    def order(self, points: Array) -> Ints:
        """An order of the rows in which neighbours are near."""

    @abstractmethod
    def singletons(self, points: Array) -> Blocks:
        """Index one block for each point, in the order given."""

    @abstractmethod
    def index(self, shapes: Shapes) -> Blocks:
        """Index blocks, in the order given."""

    @abstractmethod
    def shapes(self, blocks: Blocks, chosen: Ints) -> Shapes:
        """Copy some blocks out of an index."""
