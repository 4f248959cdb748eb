"""Finding the true regions of one class where some labels are wrong.

The examples around each example vote on its class. Those whose vote is clear give a first region, with a margin of
doubt around it. Each block then grows as far as it gains more positives than negatives. A block stays only if chance
cannot explain it. The examples on the wrong side of the result are the strays.
"""

import math

import numpy as np

from weakhull.basics import Array, Bools, Floats
from weakhull.engines._tolerance import reach
from weakhull.engines._votes import Votes
from weakhull.protocols._space import Region, Space

_BLOCK_PRICE = 3.0  # a block more is as bad as this many strays
_DOUBT = 0.2  # a vote is clear if it is this far from even, as a share of the way from one class's level to the other's
_EVIDENT = 50  # lone strays, from which on the data is not worth trying as clean


class Judge:
    """Of the examples `rows`, those that are `mine` are positive, and the `votes` are for that."""

    def __init__(
        self, space: Space, rows: Array, mine: Bools, votes: Votes, tau: float, worth: Floats | None = None
    ) -> None:
        self._worth = np.ones(len(rows)) if worth is None else worth / worth.mean()  # of getting each right
        self._space, self._rows, self._mine, self._tau = space, rows, mine, tau
        self._wide, self._close = votes
        sides = self._wide <= 0.5, self._wide > 0.5
        self._low, self._high = (
            np.average(mine[side], weights=self._worth[side]) if self._worth[side].any() else end
            for end, side in enumerate(sides)
        )
        self._chance = (mine[sides[0]].sum() + 1) / (sides[0].sum() + 2)  # of a stray positive

    def region(self) -> Region | None:
        """The true regions, or None if the labels are best taken as they are."""
        mine, lone = self._mine, np.where(self._mine, self._close, 1 - self._close) <= 0.25
        lone &= np.where(mine, self._wide < self._above_low(0.2), self._wide > self._above_low(0.8))
        # Even without a lone example, the least hull may hold a negative. Then the labels cannot all be right.
        least = self._space._ascend(self._rows[mine], self._tau, self._tau, self._rows[~mine], len(mine))
        clashes = (least.entry < math.inf).any()
        if not lone.any() and not clashes:
            return None
        found = self._cleaned()
        if lone.sum() >= _EVIDENT and 4 * lone.sum() > self._errors(found):
            return found
        exact = self._joined(mine, ~mine)
        is_all_lost = not len(found) and len(exact) <= _BLOCK_PRICE
        is_exact_better = self._cost(exact) <= self._cost(found) + 1e-9 or is_all_lost
        return found if not is_exact_better else exact if clashes else None

    def _above_low(self, share: float) -> float:
        return float(self._low + share * (self._high - self._low))

    def _cleaned(self) -> Region:
        mine, wide, doubt = self._mine, self._wide, _DOUBT * (self._high - self._low)
        core = self._paying(self._joined(mine & (wide > 0.5 + doubt), ~mine & (wide < 0.5 - doubt)))
        grown = self._reach_of(core)
        tried = [core, self._paying(self._joined(mine & grown, ~mine & ~grown & (wide < 0.5 - doubt)))]
        tried.append(self._paying(self._joined(mine & (wide > 0.5), ~mine & (wide <= 0.5))))
        best = min(tried, key=self._cost)
        # Positives on the rim, and in regions too small for a wide vote, join wherever no negative is in the way.
        inside = best.block_of(self._rows) >= 0
        hopeful = inside | (self._close >= 0.75) | (wide > self._above_low(0.2))
        return min(self._paying(self._joined(mine & hopeful, ~mine & ~inside)), best, key=self._cost)

    def _joined(self, positives: Bools, negatives: Bools) -> Region:
        """The local strategy, with no refusal."""
        space, inside, outside = self._space, self._rows[positives], self._rows[negatives]
        ascent = space._ascend(inside, self._tau, math.inf, outside, 0)
        limit = float(ascent.entry.min(initial=math.inf))
        stage = ascent.at(theta := self._tau if limit <= reach(self._tau) else ascent.levels_around(limit)[0])
        return (
            space._join_locally(stage, inside, outside, theta, 0.0) if len(stage.region) > 1 else stage
        ).region

    def _reach_of(self, region: Region) -> Bools:
        """The examples within that distance of their nearest block at which it holds most positives less negatives."""
        nearest, distance = region.nearest(self._rows)
        order, reached = np.lexsort([distance, nearest]), distance == 0
        for own in np.split(order, np.flatnonzero(np.diff(nearest[order])) + 1):
            ends = np.flatnonzero(np.append(distance[own[1:]] > distance[own[:-1]], True))
            gains = np.cumsum((2 * self._mine[own] - 1) * self._worth[own])[ends]
            reached[own[: ends[gains.argmax()] + 1]] |= nearest[own[0]] >= 0
        return np.asarray(reached)

    def _paying(self, region: Region) -> Region:
        """The blocks whose positives are too many for the share of strays outside."""
        blocks = region.block_of(self._rows) + 1
        right, wrong = (
            np.bincount(blocks[side], minlength=len(region) + 1)[1:] for side in (self._mine, ~self._mine)
        )
        chance = self._chance
        share = np.clip(right / np.maximum(right + wrong, 1), 1e-9, 1 - 1e-9)
        gains = right * np.log(share / chance) + wrong * np.log((1 - share) / (1 - chance))
        net = np.bincount(blocks, (2 * self._mine - 1) * self._worth, len(region) + 1)[1:]
        return region.take(np.flatnonzero((gains > math.log(len(blocks)) + 3) & (share > chance) & (net > 0)))

    def _errors(self, region: Region) -> float:
        return float(self._worth[(region.block_of(self._rows) >= 0) != self._mine].sum())

    def _cost(self, region: Region) -> float:
        return self._errors(region) + _BLOCK_PRICE * len(region)


def true_region(space: Space, inside: Array, outside: Array, tau: float) -> Region | None:
    """Of these positives and negatives, in which repeats count once. None for clean data."""
    own, other = inside[space._distinct(inside)], outside[space._distinct(outside)]
    rows, mine = np.concatenate([own, other]), np.arange(len(own) + len(other)) < len(own)
    if not len(other):
        return None
    order = np.random.default_rng(0).permutation(len(rows))  # so that ties in distance favour neither class
    rows, mine = rows[order], mine[order]
    votes = space._vote(rows, mine.astype(np.int64), 2)
    return Judge(space, rows, mine, Votes(votes.wide[:, 1], votes.close[:, 1]), tau).region()
