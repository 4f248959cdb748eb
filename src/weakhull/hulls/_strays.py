"""Finding the true regions of one class where some labels are wrong.

The examples around each example vote on its class. Those whose vote is clear give a first region, with a margin of
doubt around it. Each block then grows as far as it gains more positives than negatives, and takes in the positives
on its rim. A block stays only if chance cannot explain it. The examples on the wrong side of the result are strays.
"""

import math

import numpy as np

from weakhull.basics import Array, Bools, Floats
from weakhull.engines._tolerance import reach
from weakhull.engines._votes import Votes
from weakhull.protocols._space import Region, Space, Stage

_CLEAN_BLOCK_PRICE = 3.0  # labels count as clean unless setting this many aside saves a block
_DOUBT = (
    0.2  # how far a clear vote is from even, as a share of the way from one class's usual vote to the other's
)
_EVIDENT = 50  # lone strays, from which on the labels are not worth trying as clean
_SLOW_BLOCKS = 100  # in a finite space, joining more than these locally takes too long for a mere check
_MERGING = 0.01, 0.04  # the shares of negatives that a block may take in to swallow the slivers beside it


class Judge:
    """Of the examples `rows`, those that are `mine` are positive, and the `votes` are for that."""

    def __init__(
        self, space: Space, rows: Array, mine: Bools, votes: Votes, tau: float, worth: Floats | None = None
    ) -> None:
        self._space, self._rows, self._mine, self._tau = space, rows, mine, tau
        self._worth = np.ones(len(rows)) if worth is None else worth / worth.mean()  # of getting each right
        self._wide, self._close = votes
        against, favour = self._wide <= 0.5, self._wide > 0.5
        # The share of positives among the examples that the vote puts outside, and among those that it puts inside.
        self._low = (
            np.average(mine[against], weights=self._worth[against]) if self._worth[against].any() else 0
        )
        self._high = np.average(mine[favour], weights=self._worth[favour]) if self._worth[favour].any() else 1
        sides = ((self._low, against), (self._high, favour))
        self._is_chance = len(rows) > _EVIDENT and all(
            abs(share - 0.5) < 0.08 or not side.any() for share, side in sides
        )
        self._chance = (mine[against].sum() + 1) / (against.sum() + 2)  # that an example outside is positive

    def region(self) -> Region | None:
        """The true regions, or None if the labels are best taken as they are."""
        mine = self._mine
        if self._is_chance:
            return self._joined(mine & False, ~mine)
        lone = np.where(mine, self._close, 1 - self._close) <= 0.25
        lone &= np.where(mine, self._wide < self._between(0.2), self._wide > self._between(0.8))
        least = self._space._ascend(self._rows[mine], self._tau, self._tau, self._rows[~mine], len(mine))
        clashes = (least.entry < math.inf).any()
        if not (lone.any() or clashes or self._low > 0.25 or self._high < 0.75):
            return None
        found = self._cleaned()
        if lone.sum() >= _EVIDENT and 4 * lone.sum() > self._errors(found):
            return found
        exact = self._joined(
            mine, ~mine, _SLOW_BLOCKS if self._space._traits.is_finite and lone.any() else math.inf
        )
        saved = _CLEAN_BLOCK_PRICE * (len(exact) - len(found)) - (self._errors(found) - self._errors(exact))
        if saved > 1e-9 and (len(found) or len(exact) > _CLEAN_BLOCK_PRICE):
            return found
        return exact if clashes else None

    def _between(self, share: float) -> float:
        return float(self._low + share * (self._high - self._low))

    def _cleaned(self) -> Region:
        mine, wide, doubt = self._mine, self._wide, _DOUBT * (self._high - self._low)
        core = self._paying(self._joined(mine & (wide > 0.5 + doubt), ~mine & (wide < 0.5 - doubt)))
        grown = self._reach_of(core)
        best = self._paying(self._joined(mine & grown, ~mine & ~grown & (wide < 0.5 - doubt)))
        best = min(core, best, key=self._cost)
        # Positives on the rim, and in regions too small for a wide vote, join wherever no negative is in the way.
        hopeful = (self._close >= 0.75) | (wide > self._between(0.2))
        tried = [self._paying(self._joined_on(best, hopeful, 0.0))]
        tried += [self._paying(self._joined_on(tried[0], mine & False, noise)) for noise in _MERGING]
        return min(*tried, best, key=self._cost)

    def _joined(self, positives: Bools, negatives: Bools, most_blocks: float = math.inf) -> Region:
        """The local strategy, with no refusal; or the global one, if that leaves too many blocks to go on from."""
        space, inside, outside = self._space, self._rows[positives], self._rows[negatives]
        ascent = space._ascend(inside, self._tau, math.inf, outside, 0)
        limit = float(ascent.entry.min(initial=math.inf))
        stage = ascent.at(theta := self._tau if limit <= reach(self._tau) else ascent.levels_around(limit)[0])
        return (
            space._join_locally(stage, inside, outside, theta, 0.0)
            if 1 < len(stage.region) <= most_blocks
            else stage
        ).region

    def _joined_on(self, region: Region, more: Bools, noise: float) -> Region:
        """The local strategy from these blocks and some more positives. The negatives inside are forgiven."""
        space, rows, blocks = self._space, self._rows, region.block_of(self._rows)
        old, new = self._mine & (blocks >= 0), self._mine & more & (blocks < 0)
        added = space._ascend(rows[new], self._tau, self._tau, rows[:0], 0).at(self._tau)
        stage = Stage(region.plus(added.region), np.append(blocks[old], len(region) + added.labels))
        if len(stage.region) < 2:
            return stage.region
        positives, negatives = np.concatenate([rows[old], rows[new]]), rows[~self._mine & (blocks < 0)]
        return space._join_locally(stage, positives, negatives, self._tau, noise).region

    def _reach_of(self, region: Region) -> Bools:
        """The examples within that distance of their nearest block at which it holds most positives less negatives."""
        nearest, distance = region.nearest(self._rows)
        order, reached = np.lexsort([distance, nearest]), distance == 0
        for own in np.split(order, np.flatnonzero(np.diff(nearest[order])) + 1):
            ends = np.flatnonzero(np.append(distance[own[1:]] > distance[own[:-1]], True))
            gains = np.cumsum((2 * self._mine[own] - 1) * self._worth[own])[ends]
            reached[own[: ends[gains.argmax()] + 1]] |= nearest[own[0]] >= 0
        return np.asarray(reached)

    def _sums(self, region: Region, *amounts: Array) -> list[Floats]:
        """Of each kind of amount, over the examples of each block."""
        blocks = region.block_of(self._rows) + 1
        return [np.asarray(np.bincount(blocks, amount, len(region) + 1)[1:], float) for amount in amounts]

    def _paying(self, region: Region) -> Region:
        """The blocks with more positives than chance explains. Where strays are common, a block can pick its way."""
        right, wrong, net = self._sums(region, self._mine, ~self._mine, (2 * self._mine - 1) * self._worth)
        share, chance = np.clip(right / np.maximum(right + wrong, 1), 1e-9, 1 - 1e-9), self._chance
        gains = right * np.log(share / chance) + wrong * np.log((1 - share) / (1 - chance))
        price = math.log(len(self._rows)) + 3 + 40 * chance
        return region.take(np.flatnonzero((gains > price) & (share > chance) & (net > 0)))

    def _errors(self, region: Region) -> float:
        return float(self._worth[(region.block_of(self._rows) >= 0) != self._mine].sum())

    def _cost(self, region: Region) -> float:
        """A block that pays is always worth having, but less so than one that does the work of two."""
        (right,) = self._sums(region, self._mine * self._worth)
        return self._errors(region) + float(np.minimum(0.8 * right, 1.5 * math.log(len(self._rows))).sum())


def true_region(space: Space, inside: Array, outside: Array, tau: float) -> Region | None:
    """Of these positives and negatives, in which repeats count once. None for clean data."""
    own, other = inside[space._distinct(inside)], outside[space._distinct(outside)]
    if not len(other):
        return None
    order = np.random.default_rng(0).permutation(len(own) + len(other))  # so that ties favour neither class
    rows, mine = np.concatenate([own, other])[order], order < len(own)
    votes = space._vote(rows, mine.astype(np.int64), 2)
    return Judge(space, rows, mine, Votes(votes.wide[:, 1], votes.close[:, 1]), tau).region()
