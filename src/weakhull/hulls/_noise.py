"""`noise="auto"`: the paper's hull competes with regions that set some examples aside."""

import math

import numpy as np

from weakhull.basics import Array, Ints
from weakhull.engines._tolerance import reach
from weakhull.hulls._consistent import ConsistentWalk, LearnSettings
from weakhull.hulls._hull import Hull
from weakhull.hulls._one_class import OneClass
from weakhull.hulls._origins import Fitted, Stop, Strays
from weakhull.hulls._voted import VotedRegions
from weakhull.protocols._choices import HULL, LIKELIHOOD, VOTES
from weakhull.protocols._space import Region, Space
from weakhull.selection._choice import Attempt, Standing, choose, errors, race, winner
from weakhull.selection._folds import Fold, FoldRequest, fold_request, make_folds, remark_on_folds
from weakhull.spaces._blockwise import BlockSpace

MANY_BLOCKS = 6
_TINY = 5  # a block with fewer positives
_MANY_MISSED = 0.2


def fallen_apart(support: Ints) -> str:
    """From the distinct positives of each block: a sentence if tiny blocks would miss many new ones, or nothing.

    A tiny block needs nearly each of its positives, so the hull of the others would have missed that one.
    """
    tiny = support[support < _TINY]
    if len(tiny) < MANY_BLOCKS or (share := tiny.sum() / support.sum()) < _MANY_MISSED:
        return ""
    return (
        f"The hull has fallen apart: {len(tiny):,} of its {len(support):,} blocks hold fewer than five positives "
        f"each, so it may miss {share:.0%} of new positives{' or more' if share < 0.995 else ''}."
    )


def is_in_pieces(n_blocks: int, n_positives: int) -> bool:
    """Whether a hull has fewer than two distinct positives a block. Joining those locally would be long and futile."""
    return n_blocks >= MANY_BLOCKS and 2 * n_blocks > n_positives


def despite_noise(space: Space, inside: Array, outside: Array, settings: LearnSettings) -> Hull:
    """The paper's hull, or regions that set examples aside."""
    request = fold_request(
        settings.cv, settings.groups, None, np.arange(len(inside) + len(outside)) < len(inside)
    )
    if settings.learner == HULL or not len(outside):
        return _exact_hull(space, inside, outside, settings)
    examples = OneClass.of(space, inside, outside)
    is_open = settings.learner == "auto"
    if is_open and _best_learner(examples, request, settings) == HULL:
        return _exact_hull(space, inside, outside, settings)
    region = with_strays(examples, settings.start_in(space))
    # On few examples the other learner finds nothing at all. A hull of a few blocks is then still the better answer.
    if is_open and not len(region):
        walk = ConsistentWalk(space, inside, outside, settings)
        if len(walk.region()) < MANY_BLOCKS:
            return _fewest_blocks(walk, settings.strategy)
    return _fitted_hull(space, inside, outside, region, settings)


def _exact_hull(space: Space, inside: Array, outside: Array, settings: LearnSettings) -> Hull:
    return _fewest_blocks(ConsistentWalk(space, inside, outside, settings), settings.strategy)


def fitting_learner(space: Space) -> str:
    """The one that sets examples aside: by likelihood where there are coordinates, and otherwise by votes."""
    return LIKELIHOOD if isinstance(space, BlockSpace) else VOTES


def _best_learner(examples: OneClass, request: FoldRequest, settings: LearnSettings) -> str:
    """The size of an answer is its number of blocks. Of equals, the hull is the smaller: it sets nothing aside."""
    space = examples.space
    folds = make_folds(request, examples.sample(), examples.origins)
    if request.groups is not None or request.splits is not None:
        remark_on_folds(folds, request, ["negative", "positive"])

    def trial(region: Region, fold: Fold) -> Attempt:
        # A block is the least that an answer is good for, so finding none does not make it the smaller.
        return Attempt(region.block_of(examples.rows[fold.held]) >= 0, len(region) or 1)

    def exact(fold: Fold) -> Attempt | None:
        known = examples.take(fold.known)
        positives = known.rows[known.is_positive]
        if not len(positives):
            return trial(_no_blocks(examples), fold)
        walk = ConsistentWalk(space, positives, known.rows[~known.is_positive], settings)
        if is_in_pieces(len(walk.region()), len(space._distinct(positives))):
            return None
        return trial(_fewest_blocks(walk, settings.strategy)._region, fold)

    def fitted(fold: Fold) -> Attempt:
        answers, size = trial(with_strays(examples.take(fold.known), settings.start_in(space)), fold)
        return Attempt(answers, size + 0.5)

    if not folds.splits:
        return fitting_learner(space) if request.n_folds == 0 else HULL
    share = float(examples.is_positive.mean())
    of_guessing = min(share, 1 - share)
    trials = race([exact, fitted], folds, errors, until_decided=True)
    return [HULL, fitting_learner(space)][winner(trials, folds, errors, of_guessing)]


def _no_blocks(examples: "OneClass") -> Region:
    return examples.space._hull_of(examples.rows[:1], examples.space.tau).take(np.arange(0))


def _fewest_blocks(walk: ConsistentWalk, strategy: str) -> Hull:
    """By the strategy that was asked for, unless the local one has fewer blocks."""
    asked = walk.answer(strategy).hull
    if strategy == "local":
        return asked
    local = walk.answer("local").hull
    return asked if asked.n_blocks <= local.n_blocks else local


def _fitted_hull(
    space: Space, inside: Array, outside: Array, fitted: Region, settings: LearnSettings
) -> Hull:
    support = np.bincount(fitted.block_of(inside) + 1, minlength=len(fitted) + 1)[1:]
    region = fitted.take(np.flatnonzero(support >= settings.min_support))
    is_covered, is_clear = region.block_of(inside) >= 0, region.block_of(outside) < 0
    strays = Strays(tuple(np.flatnonzero(~is_covered).tolist()), tuple(np.flatnonzero(~is_clear).tolist()))
    # Without the strays these are other examples, whose chain gives the θ that such a hull reports.
    ascent = space._ascend(inside[is_covered], settings.start_in(space), math.inf, outside[is_clear], 0)
    theta, limit = ascent.levels_around(float(ascent.entry.min(initial=math.inf)))
    blockers = np.flatnonzero(is_clear)[(ascent.entry < math.inf) & (ascent.entry <= reach(limit))]
    stop = Stop(limit, tuple(blockers.tolist()))
    return Hull(space, region, Fitted(learner=fitting_learner(space), strays=strays, theta=theta, stop=stop))


def with_strays(examples: OneClass, tau: float) -> Region:
    from weakhull.hulls._likelihood import fitted_blocks, together

    space = examples.space
    rows, is_positive = examples.rows, examples.is_positive
    if is_positive.all() or not is_positive.any():
        return space._hull_of(rows, math.inf) if is_positive.any() else _no_blocks(examples)
    if isinstance(space, BlockSpace):
        order = np.lexsort([is_positive, *rows.T])  # samples are taken in steps along it
        blocks = fitted_blocks(space, rows[order], is_positive[order], np.ones(len(order)), is_tight=True)
        return together(space, [block.region for block in blocks])
    regions = VotedRegions(examples, tau).regions()[::-1]
    sample = examples.sample()
    standings = [Standing(errors(one.block_of(rows) >= 0, sample), len(one)) for one in regions]
    return regions[choose(standings, sample)]
