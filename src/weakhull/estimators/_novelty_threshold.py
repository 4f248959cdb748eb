"""The threshold beyond which a given share of ordinary points counts as novel.

Levels cannot be compared between the chains of different samples. In many dimensions each chain has one level at
which nearly all blocks join and most points enter, and where that lies is chance. So a held-out point is placed by
the share of blocks that are left when it enters, or by its distance if it never does.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from weakhull.basics import Floats
from weakhull.hulls._chain import Chain


class Threshold(NamedTuple):
    level: float
    distance: float = (
        math.inf
    )  # a point that enters at just that level is novel if it is this far from all others


def distance_to_sample(hulls: Chain, points: Floats) -> Floats:
    return hulls.at(hulls.levels[0]).distance(points)


def _left(hulls: Chain) -> tuple[Floats, Floats]:
    """The share of blocks that are left just before each level, and at it."""
    after = hulls.n_blocks / hulls.n_blocks[0]
    return np.append(2.0, after[:-1]), after


def _held_out(hulls: Chain, points: Floats) -> Floats:
    """Those two shares where each point enters, and its distance. Outside the convex hull the shares are 0."""
    entry = hulls.entry(points)
    never = entry == math.inf
    level = np.searchsorted(hulls.levels, entry)
    distance = distance_to_sample(hulls, points)
    distance[never] = hulls.at(math.inf).distance(points)[never]
    return np.array([*(np.append(shares, 0.0)[level] for shares in _left(hulls)), distance])


def threshold(hulls: Chain, folds: Iterable[tuple[Chain, Floats]], share: float) -> Threshold:
    """`folds` are chains of most of the same points, each with the points that it lacks."""
    before, after, distance = np.hstack([_held_out(*fold) for fold in folds])
    never = after == 0
    if never.mean() >= share:
        return Threshold(float(hulls.levels[-1] + np.quantile(distance * never, 1 - share)))
    before, after, distance = before[~never], after[~never], distance[~never]
    low = 0.0
    high = 2.0
    wanted = share * len(never) - never.sum()
    for _ in range(40):  # the points of one level are spread evenly over the blocks that join there
        left = (low + high) / 2
        low, high = (
            (left, high) if np.clip((left - after) / (before - after), 0, 1).sum() < wanted else (low, left)
        )
    own_before, own_after = _left(hulls)
    level = min(int((own_after >= high).sum()), len(own_after) - 1)
    part = np.clip((high - own_after[level]) / (own_before[level] - own_after[level]), 0, 1)
    tied = distance[(after < high) & (high <= before)]
    return Threshold(
        float(hulls.levels[level]), float(np.quantile(tied, 1 - part)) if len(tied) else math.inf
    )
