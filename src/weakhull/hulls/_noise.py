"""`noise="auto"`: the paper's hull competes with regions that set some examples aside."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from weakhull.basics import Array, Bools, Ints
from weakhull.basics._tuning import SELECTION
from weakhull.engines._tolerance import reach
from weakhull.engines._votes import Votes
from weakhull.hulls._consistent import ConsistentWalk, LearnSettings
from weakhull.hulls._hull import Hull
from weakhull.hulls._origins import Fitted, Stop, Strays
from weakhull.hulls._selection import HULL, LIKELIHOOD, VOTES, Candidate, choose
from weakhull.hulls._voted import VotedRegions
from weakhull.protocols._space import Region, Space
from weakhull.spaces._blockwise import BlockSpace

MANY_BLOCKS = 6
_TINY = 5  # a block with fewer positives


def count_confetti(support: Ints) -> int:
    """Given the distinct positives of each block: the tiny blocks, if they are many and the most. Otherwise 0."""
    tiny = int((support < _TINY).sum())
    return tiny if tiny >= MANY_BLOCKS and 2 * tiny > len(support) else 0


def despite_noise(space: Space, inside: Array, outside: Array, settings: LearnSettings) -> Hull:
    """The regions that set examples aside, unless the labels are clean enough for the paper's hull."""
    if settings.learner == HULL or not len(outside):
        return _fewest_blocks(ConsistentWalk(space, inside, outside, settings), settings.strategy)
    examples = OneClass(space, inside, outside, settings.start_in(space))
    fitted = examples.with_strays()
    if settings.learner == "auto":
        walk = ConsistentWalk(space, inside, outside, settings)
        exact = examples.without_strays(walk.region(), fitted, fitted.answer.block_of(examples.rows) >= 0)
        if choose([exact, fitted]) is exact:
            return _fewest_blocks(walk, settings.strategy)
    return _fitted_hull(space, inside, outside, fitted, settings)


def _fewest_blocks(walk: ConsistentWalk, strategy: str) -> Hull:
    """By the strategy that was asked for, unless the local one has fewer blocks."""
    asked = walk.answer(strategy).hull
    if strategy == "local":
        return asked
    local = walk.answer("local").hull
    return asked if asked.n_blocks <= local.n_blocks else local


def _fitted_hull(
    space: Space, inside: Array, outside: Array, fitted: Candidate[Region], settings: LearnSettings
) -> Hull:
    support = np.bincount(fitted.answer.block_of(inside) + 1, minlength=len(fitted.answer) + 1)[1:]
    region = fitted.answer.take(np.flatnonzero(support >= settings.min_support))
    is_covered, is_clear = region.block_of(inside) >= 0, region.block_of(outside) < 0
    strays = Strays(tuple(np.flatnonzero(~is_covered).tolist()), tuple(np.flatnonzero(~is_clear).tolist()))
    # Without the strays these are other examples, whose chain gives the θ that such a hull reports.
    ascent = space._ascend(inside[is_covered], settings.start_in(space), math.inf, outside[is_clear], 0)
    theta, limit = ascent.levels_around(float(ascent.entry.min(initial=math.inf)))
    blockers = np.flatnonzero(is_clear)[(ascent.entry < math.inf) & (ascent.entry <= reach(limit))]
    stop = Stop(limit, tuple(blockers.tolist()))
    return Hull(space, region, Fitted(learner=fitted.learner, strays=strays, theta=theta, stop=stop))


class OneClass:
    """The positives and negatives of one class. Repeats count once, and the order of the input does not matter."""

    def __init__(self, space: Space, inside: Array, outside: Array, tau: float) -> None:
        own, other = space._distinct(inside), space._distinct(outside)
        # Shuffled, so that ties favour neither class.
        order = np.random.default_rng(0).permutation(len(own) + len(other))
        self.space, self.tau = space, tau
        # Each row's position among the positives, and then the negatives.
        self.origins = np.append(own, len(inside) + other)[order]
        self.rows = np.concatenate([inside, outside])[self.origins]
        self.is_positive = order < len(own)

    @cached_property
    def _votes(self) -> Votes:
        votes = self.space._vote(self.rows, self.is_positive.astype(np.int64), 2)
        return Votes(votes.wide[:, 1], votes.close[:, 1])

    def candidate(self, learner: str, region: Region) -> Candidate[Region]:
        errors = int(((region.block_of(self.rows) >= 0) != self.is_positive).sum())
        return Candidate(learner, region, errors, len(region))

    def with_strays(self) -> Candidate[Region]:
        """By likelihood where there are coordinates, and otherwise by votes."""
        from weakhull.hulls._likelihood import fitted_blocks, together

        if not isinstance(space := self.space, BlockSpace):
            regions = VotedRegions(space, self.rows, self.is_positive, self._votes, self.tau).regions()
            return choose(self.candidate(VOTES, region) for region in reversed(regions))
        order = np.lexsort([self.is_positive, *self.rows.T])  # samples are taken in steps along it
        blocks = fitted_blocks(
            space, self.rows[order], self.is_positive[order], np.ones(len(order)), is_tight=True
        )
        return self.candidate(LIKELIHOOD, together(space, [block.region for block in blocks]))

    def without_strays(
        self, region: Region, rival: Candidate[Any], is_in_rival: Bools
    ) -> Candidate[Region] | None:
        """The region of the paper's hull, unless it is in pieces of fewer than two positives each.

        It has no errors but the negatives that clash with a positive. But a block may be there only for a *lone*
        example, which both the rival and its neighbours take for the other class. That block is likely wrong.
        """
        if len(region) >= MANY_BLOCKS and 2 * len(region) > self.is_positive.sum():
            return None
        found = self.candidate(HULL, region)
        more_blocks = len(region) - max(rival.size, 1)
        if more_blocks <= 0 or choose([found, rival]) is rival:
            return found
        for_own = np.where(self.is_positive, self._votes, np.subtract(1, self._votes))
        is_wrong = is_in_rival != self.is_positive
        is_lone = is_wrong & (for_own <= SELECTION.lone_vote + is_wrong.mean()).all(axis=0)
        return found._replace(errors=found.errors + SELECTION.lone * min(int(is_lone.sum()), more_blocks))
