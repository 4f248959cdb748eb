"""What the examples around each example say of its class."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.engines._threads import thread_count

_MOST_VOTERS = 48  # the second round reaches further, at less cost than more neighbours
_CLOSEST = 4


class Votes(NamedTuple):
    """The share of each class around each example: [example, class]."""

    wide: Floats
    close: Floats


def count_voters(examples: int) -> int:
    return min(max(round(examples**0.4), _CLOSEST), _MOST_VOTERS, examples - 1)


def vote(neighbours: Ints, classes: Ints, n_classes: int) -> Votes:
    """`neighbours` lists the others around each example, nearest first, and then -1 if there are too few."""
    own = np.eye(n_classes)[classes]

    def mean(values: Floats, voters: Ints) -> Floats:
        padded, sums = np.vstack([values, np.zeros(n_classes)]), np.zeros_like(values)
        for voter in voters.T:
            sums += padded[voter]
        count = (voters >= 0).sum(axis=1, keepdims=True)
        return np.where(count > 0, sums / np.maximum(count, 1), values)

    first = mean(own, neighbours)
    return Votes((first + mean(first, neighbours)) / 2, mean(own, neighbours[:, :_CLOSEST]))


def vote_by_distances(distances: Iterable[Floats], classes: Ints, n_classes: int) -> Votes:
    """Given the distances from each example to all."""
    count, nearest = count_voters(len(classes)), []
    for example, row in enumerate(distances):
        order = np.argsort(row, kind="stable")[: count + 1]
        order = order[order != example][:count]
        nearest.append(np.where(row[order] < np.inf, order, -1))
    return vote(np.array(nearest), classes, n_classes)


def vote_by_neighbours(places: Floats, classes: Ints, n_classes: int) -> Votes:
    """Given places whose Euclidean distances are in the order of the space's."""
    from scipy.spatial import KDTree

    tree, count = KDTree(places), count_voters(len(places)) + 1
    parts = np.array_split(places, -(-len(places) // 50_000))  # the distances to all would take much memory
    nearest = np.vstack(
        [tree.query(part, count, workers=thread_count())[1].astype(np.int32) for part in parts]
    )
    return vote(others_first(nearest), classes, n_classes)


def others_first(nearest: Ints) -> Ints:
    """From lists of one more than is wanted, take out each example itself, or else the farthest."""
    is_self = nearest == np.arange(len(nearest))[:, None]
    is_self[:, -1] |= ~is_self.any(axis=1)
    return np.asarray(nearest[~is_self].reshape(len(nearest), -1))
