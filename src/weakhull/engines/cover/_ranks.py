"""Which points a share covers.

A point's *remoteness* is its mean of min(d, θ)² to all the points. A share covers the points up to that quantile.
"""

import math
from collections.abc import Iterable

import numpy as np

from weakhull.basics import Bools, Floats, Ints
from weakhull.engines._tolerance import reach


def rank_of(share: float, count: int) -> int:
    """The last place in the order that lies at or below the quantile, as NumPy and R interpolate that."""
    return min(math.floor(reach(share * (count - 1))), count - 1)


def covered(remoteness: Floats, share: float) -> Bools:
    """Points that tie with the last one are covered too."""
    rank = rank_of(share, len(remoteness))
    return remoteness <= reach(float(np.partition(remoteness, rank)[rank]))


def from_sums(squares: Floats, beyond: Ints, theta: float) -> Floats:
    """From each point's sum of d² to the points within θ, and its number of others.

    At θ = ∞ those others cannot be reached, and each counts for more than any sum.
    """
    far = theta * theta if theta < 1e100 else 2 * squares.max(initial=0) + 1
    return np.asarray((squares + beyond * far) / len(squares))


def from_distances(rows: Iterable[Floats], theta: float) -> Floats:
    """`rows` has the distances from each point to all."""
    squares, beyond = [], []
    for distances in rows:
        near = distances[distances < theta]
        squares.append(near @ near)
        beyond.append(len(distances) - len(near))
    return from_sums(np.array(squares, float), np.array(beyond, np.int64), theta)
