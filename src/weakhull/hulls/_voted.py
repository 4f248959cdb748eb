"""The regions of one class where some labels are wrong, in a space without coordinates.

The examples around each example vote on its class, as in Wilson (1972), "Asymptotic properties of nearest neighbor
rules using edited data". Those whose vote is clear give a first region, with a margin of doubt around it. Each block
then grows as far as it gains more positives than negatives, and takes in the positives on its rim. A block stays only
if a likelihood-ratio test rules out chance. Only the `Space` protocol is used, so this serves a new space too.
"""

import math

import numpy as np

from weakhull.basics import Bools, Floats
from weakhull.basics._tuning import VOTES
from weakhull.engines._tolerance import reach
from weakhull.hulls._one_class import OneClass
from weakhull.protocols._space import Region, Stage


class VotedRegions:
    def __init__(self, examples: OneClass, tau: float) -> None:
        is_positive = examples.is_positive
        self._space = examples.space
        self._rows = examples.rows
        self._is_positive = is_positive
        self._tau = tau
        votes = self._space._vote(self._rows, is_positive.astype(np.int64), 2)
        self._wide, self._close = votes.wide[:, 1], votes.close[:, 1]
        outside, inside = is_positive[self._wide <= 0.5], is_positive[self._wide > 0.5]
        # The share of positives among the examples that the vote puts outside, and among those that it puts inside.
        self._low = outside.mean() if len(outside) else 0
        self._high = inside.mean() if len(inside) else 1
        self._stray_rate = (outside.sum() + 1) / (len(outside) + 2)

    def regions(self) -> list[Region]:
        """Each grows from the one before."""
        positive = self._is_positive
        wide = self._wide
        doubt = VOTES.doubt * (self._high - self._low)
        negative = ~positive & (wide < 0.5 - doubt)
        core = self._significant(self._joined(positive & (wide > 0.5 + doubt), negative))
        reached = self._reach_of(core)
        grown = self._significant(self._joined(positive & reached, negative & ~reached))
        # Positives on the rim, and in regions too small for a wide vote, join wherever no negative is in the way.
        hopeful = (self._close >= VOTES.sure) | (wide > self._low + doubt)
        rimmed = self._significant(self._joined_on(grown, hopeful, 0.0))
        merged = (
            self._significant(self._joined_on(rimmed, positive & False, noise)) for noise in VOTES.merging
        )
        return [core, grown, rimmed, *merged]

    def _joined(self, positives: Bools, negatives: Bools) -> Region:
        """The local strategy, with no refusal."""
        space = self._space
        inside = self._rows[positives]
        outside = self._rows[negatives]
        ascent = space._ascend(inside, self._tau, math.inf, outside, 0)
        limit = float(ascent.entry.min(initial=math.inf))
        stage = ascent.at(theta := self._tau if limit <= reach(self._tau) else ascent.levels_around(limit)[0])
        return (
            space._join_locally(stage, inside, outside, theta, 0.0) if len(stage.region) > 1 else stage
        ).region

    def _joined_on(self, region: Region, more: Bools, noise: float) -> Region:
        """The local strategy from these blocks and some more positives. The negatives inside are forgiven."""
        space = self._space
        rows = self._rows
        blocks = region.block_of(self._rows)
        old, new = self._is_positive & (blocks >= 0), self._is_positive & more & (blocks < 0)
        added = space._ascend(rows[new], self._tau, self._tau, rows[:0], 0).at(self._tau)
        stage = Stage(region.plus(added.region), np.append(blocks[old], len(region) + added.labels))
        if len(stage.region) < 2:
            return stage.region
        positives = np.concatenate([rows[old], rows[new]])
        negatives = rows[~self._is_positive & (blocks < 0)]
        return space._join_locally(stage, positives, negatives, self._tau, noise).region

    def _reach_of(self, region: Region) -> Bools:
        """The examples within that distance of their nearest block at which it holds most positives less negatives."""
        nearest, distance = region.nearest(self._rows)
        order = np.lexsort([distance, nearest])
        reached = distance == 0
        for own in np.split(order, np.flatnonzero(np.diff(nearest[order])) + 1):
            ends = np.flatnonzero(np.append(distance[own[1:]] > distance[own[:-1]], True))
            gains = np.cumsum(2 * self._is_positive[own] - 1)[ends]
            reached[own[: ends[gains.argmax()] + 1]] |= nearest[own[0]] >= 0
        return np.asarray(reached)

    def _significant(self, region: Region) -> Region:
        """The blocks with more positives than chance explains."""
        blocks = region.block_of(self._rows) + 1
        rate = self._stray_rate
        right, wrong = (
            np.bincount(blocks, side, len(region) + 1)[1:] for side in (self._is_positive, ~self._is_positive)
        )
        share: Floats = np.clip(right / np.maximum(right + wrong, 1), 1e-9, 1 - 1e-9)
        gains = right * np.log(share / rate) + wrong * np.log((1 - share) / (1 - rate))
        penalty = math.log(len(self._rows)) + VOTES.evidence + VOTES.evidence_by_noise * rate
        return region.take(np.flatnonzero((gains > penalty) & (share > rate) & (right > wrong)))
