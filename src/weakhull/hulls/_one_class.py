"""The positives and negatives of one class, in an order of their own."""

from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Bools, Ints
from weakhull.protocols._space import Space
from weakhull.selection._folds import Sample, are_recurring
from weakhull.spaces._blockwise import BlockSpace
from weakhull.spaces._finite import FiniteSpace


def same_points(space: Space, rows: Array) -> Ints:
    """The same number for rows that are the same point, whatever their order."""
    distinct = space._distinct(rows)
    if len(distinct) == len(rows):
        return np.argsort(distinct)
    return space._nearest_among(rows[distinct], rows)[0]


def sample_of(space: Space, rows: Array, classes: Ints, points: Ints) -> Sample:
    """Equal `points` are copies, unless there are so few points that they recur by chance."""
    if isinstance(space, BlockSpace):
        recur = are_recurring(space._numbers(rows).T, points, classes)
    else:
        recur = isinstance(space, FiniteSpace) and 2 * len(np.unique(points)) > space._count
    units = np.arange(len(rows)) if recur else points
    return Sample(classes, np.ones(len(rows)), units, np.ones(len(rows), np.int64))


class OneClass(NamedTuple):
    """A repeated example is a vote, and counts each time."""

    space: Space
    rows: Array
    is_positive: Bools
    points: Ints  # as `same_points` gives them
    origins: Ints  # each row's position among the positives, and then the negatives

    @classmethod
    def of(cls, space: Space, inside: Array, outside: Array) -> "OneClass":
        rows = np.concatenate([inside, outside])
        is_positive = np.arange(len(rows)) < len(inside)
        points = same_points(space, rows)
        # Shuffled, so that ties favour neither class.
        order = np.random.default_rng(0).permutation(np.lexsort([is_positive, points]))
        return cls(space, rows, is_positive, points, np.arange(len(rows))).take(order)

    def take(self, rows: Ints) -> "OneClass":
        return OneClass(
            self.space, self.rows[rows], self.is_positive[rows], self.points[rows], self.origins[rows]
        )

    def sample(self) -> Sample:
        return sample_of(self.space, self.rows, self.is_positive.astype(np.int64), self.points)
