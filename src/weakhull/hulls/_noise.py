"""`noise="auto"`: the paper's hull competes with regions that set some examples aside."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from weakhull.basics import Array, Bools, Ints
from weakhull.basics._tuning import SELECTION
from weakhull.engines._tolerance import reach
from weakhull.engines._votes import Votes
from weakhull.hulls._selection import HULL, LIKELIHOOD, VOTES, Candidate, choose
from weakhull.hulls._voted import VotedRegions
from weakhull.protocols._space import Region, Space

MANY_BLOCKS = 6
_TINY = 5  # a block with fewer positives


def count_confetti(support: Ints) -> int:
    """Given the distinct positives of each block: the tiny blocks, if they are many and the most. Otherwise 0."""
    tiny = int((support < _TINY).sum())
    return tiny if tiny >= MANY_BLOCKS and 2 * tiny > len(support) else 0


class Examples:
    """The positives and negatives of one class. Repeats count once, and the order of the input does not matter."""

    def __init__(self, space: Space, inside: Array, outside: Array, tau: float) -> None:
        own, other = space._distinct(inside), space._distinct(outside)
        # Shuffled, so that ties favour neither class.
        order = np.random.default_rng(0).permutation(len(own) + len(other))
        self.space, self.tau = space, tau
        # Each row's position among the positives, and then the negatives.
        self.origins = np.append(own, len(inside) + other)[order]
        self.rows, self.is_positive = np.concatenate([inside, outside])[self.origins], order < len(own)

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
        from weakhull.spaces._blockwise import BlockSpace

        if not isinstance(space := self.space, BlockSpace):
            regions = VotedRegions(space, self.rows, self.is_positive, self._votes, self.tau).regions()
            return choose(self.candidate(VOTES, region) for region in reversed(regions))
        order = np.lexsort([self.is_positive, *self.rows.T])  # samples are taken in steps along it
        blocks = fitted_blocks(
            space, self.rows[order], self.is_positive[order], np.ones(len(order)), is_tight=True
        )
        return self.candidate(LIKELIHOOD, together(space, [block.region for block in blocks]))

    def without_strays(self, rival: Candidate[Any], is_in_rival: Bools) -> Candidate[Region] | None:
        """The paper's hull, unless it is in pieces of fewer than two positives each.

        It has no errors but the negatives that clash with a positive. But a block may be there only for a *lone*
        example, which both the rival and its neighbours take for the other class. That block is likely wrong.
        """
        space, inside, outside = self.space, self.rows[self.is_positive], self.rows[~self.is_positive]
        clashes = space._ascend(inside, self.tau, self.tau, outside, len(outside)).entry <= reach(self.tau)
        ascent = space._ascend(inside, self.tau, math.inf, outside[~clashes], 0)
        region = ascent.at(ascent.levels_around(float(ascent.entry.min(initial=math.inf)))[0]).region
        if len(region) >= MANY_BLOCKS and 2 * len(region) > len(inside):
            return None
        found, more_blocks = self.candidate(HULL, region), len(region) - max(rival.size, 1)
        if more_blocks <= 0 or choose([found, rival]) is rival:
            return found
        for_own = np.where(self.is_positive, self._votes, np.subtract(1, self._votes))
        is_wrong = is_in_rival != self.is_positive
        is_lone = is_wrong & (for_own <= SELECTION.lone_vote + is_wrong.mean()).all(axis=0)
        return found._replace(errors=found.errors + SELECTION.lone * min(int(is_lone.sum()), more_blocks))
