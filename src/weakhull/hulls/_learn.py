"""Consistent hypothesis finding: the largest hull of the positives that holds no negative."""

import math
from typing import Any, Literal, NamedTuple

import numpy as np

from weakhull.basics import Array, InputError, Ints, NoConsistentHull, _arguments, flag_hint, warn
from weakhull.engines._tolerance import reach, tolerated
from weakhull.hulls._chain import checked_tau
from weakhull.hulls._hull import Hull, Strays
from weakhull.hulls._labels import read_negatives
from weakhull.hulls._lazy import is_partitioned
from weakhull.hulls._noise import Examples, count_confetti
from weakhull.hulls._partitioned import partitioned_learn, partitioned_support
from weakhull.hulls._refusals import need_positives, no_hull
from weakhull.hulls._selection import HULL, LIKELIHOOD, VOTES, choose
from weakhull.hulls._shapes import learn_from_shapes, shapes_among
from weakhull.protocols._choices import Block, Noise, SpaceOf, Strategy
from weakhull.protocols._space import Space, Stage
from weakhull.spaces._own import as_space


class Learned(NamedTuple):
    hull: Hull
    # The distinct positives of each block, if there may be too many blocks.
    support: Ints = np.empty(0, np.int64)


def learn(
    space: SpaceOf[Block],
    positives: Any,
    negatives: Any,
    tau: float | None = None,
    *,
    strategy: Strategy = "global",
    noise: Noise = 0.0,
    min_support: int = 1,
    learner: Literal["auto", "hull", "likelihood", "votes"] = "auto",
) -> Hull[Block]:
    """The largest weakly convex hull of the positives that holds no negative.

    Of all consistent hulls of the positives it has the fewest blocks. Where classes overlap, that may still be
    hundreds: it then warns, and `noise="auto"` is the way out.

    Parameters
    ----------
    space : space
        Where the points live: `Boxes()`, `Polygons()`, `Polytopes()`, `Sphere()`, `LonLat()`, `Hamming()`, a
        `Graph`, a `FiniteMetric`, or a `CustomSpace` of your own. Or a name, such as "boxes".
    positives : points
        The points to cover, in the form that `hull` takes.
    negatives : points
        The points to keep out, and not labels. There may be none.
    tau : float, optional
        The least θ to consider. The default is the space's.
    strategy : {"global", "local"}, default "global"
        "global" is the paper's learner, with one θ for all blocks. "local" goes on from there: it joins the
        nearest blocks first, and skips a join that would take in negatives. Its blocks may overlap.
    noise : float or "auto", default 0
        The share of the examples inside that may be negatives: inside the hull if the strategy is global,
        inside each block that is joined if it is local.
        "auto" is for real labels, of which some may be wrong. It finds the few regions that explain them best, and
        `Hull.set_aside` lists the examples on the wrong side. If the labels are clean and the paper's hull is
        small, that hull stays the answer; or the local strategy's, if that has fewer blocks.
    min_support : int, default 1
        Drop the blocks that were joined from fewer positives than this. `noise` holds for the blocks that stay.
    learner : {"auto", "hull", "likelihood", "votes"}, default "auto"
        With `noise="auto"`, name the learner that it would choose. "likelihood" is for spaces of coordinates, and
        "votes" for all others. `Hull.learner` says which it was.

    Returns
    -------
    Hull
        With the range of θ that gives it, and the negatives that stop it.

    Raises
    ------
    NoConsistentHull
        The hull at `tau` already holds too many negatives.
    InputError
        There is no positive, or the examples or settings do not fit the space.

    References
    ----------
    Stadtländer, Horváth and Wrobel, "Learning weakly convex sets in metric spaces".

    Examples
    --------
    >>> import weakhull as wh
    >>> h = wh.learn(wh.Boxes(), [[0], [1], [5], [7]], [[3]])
    >>> h, h.blockers
    (<Hull of 2 boxes for 2 ≤ θ < 4>, (0,))
    """
    found, support = learn_quietly(
        space, positives, negatives, tau, strategy, noise, min_support, learner, in_flat=True
    )
    if tiny := count_confetti(support):
        local = "; if they are clean, try strategy='local'" * (strategy == "global")
        warn(
            f"The hull has fallen apart: {tiny:,} of its {len(support):,} blocks hold fewer than five "
            "positives each, so it will miss many new ones.",
            advice=f"If the classes overlap or some labels are wrong, pass noise='auto'{local}.",
        )
    return found


def learn_quietly(
    space: SpaceOf[Block],
    positives: Any,
    negatives: Any,
    tau: float | None = None,
    strategy: str = "global",
    noise: float | str = 0.0,
    min_support: int = 1,
    learner: str = "auto",
    in_flat: bool = False,
) -> Learned:
    """As `learn`, for callers that judge the number of blocks themselves.

    Blocks that are found `in_flat` hold their positives only in the hull's own space.
    """
    space = as_space(space)
    start = checked_tau(space, tau)
    strategy = _arguments.one_of(strategy, "strategy", ("global", "local"))
    noise, min_support = _arguments.noise(noise), _arguments.whole(min_support, "min_support")
    _check_learner(space, learner, noise)
    negatives = [] if negatives is None else negatives
    if is_partitioned(positives) or is_partitioned(negatives):
        if (strategy, noise, min_support) != ("global", 0, 1):
            raise InputError(
                "On Dask collections, learn takes only the global strategy, without noise or min_support.",
                advice="Call .compute() on the examples first.",
            )
        found = partitioned_learn(space, positives, negatives, start)
        return Learned(found, partitioned_support(found, positives))

    space, (positives, negatives) = space._holding(positives=positives, negatives=negatives)
    if any(shapes_among(space, side) is not None for side in (positives, negatives)):
        if (strategy, noise, min_support) != ("global", 0, 1):
            raise InputError(
                "From lines and polygons, learn takes only the global strategy, without noise or min_support.",
                advice="For those, use one point of each shape, such as its centroid.",
            )
        space, region, theta, limit, blockers = learn_from_shapes(space, positives, negatives, start)
        return Learned(Hull(space, region, theta, limit, tuple(blockers.tolist())))

    space, inside = space._bind(positives, "positives")
    need_positives(len(inside))
    outside = read_negatives(space, inside, negatives)
    if in_flat:
        space, inside, outside = space._spanned_by(inside, outside)
    space._remark_on(inside)
    return learn_from_rows(space, inside, outside, start, strategy, noise, min_support, learner)


def learn_from_rows(
    space: Space,
    inside: Array,
    outside: Array,
    start: float,
    strategy: str,
    noise: float | str,
    min_support: int,
    learner: str,
) -> Learned:
    """From checked settings, and examples in the engine's form."""
    if isinstance(noise, str):
        return Learned(_despite_noise(space, inside, outside, start, strategy, min_support, learner))
    return _learn(space, inside, outside, start, strategy, noise, min_support)


def _check_learner(space: Space, learner: str, noise: float | str) -> None:
    own = LIKELIHOOD if space._traits.source == "columns" and space._traits.rules else VOTES
    if _arguments.one_of(learner, "learner", ("auto", HULL, own)) == own and noise != "auto":
        raise InputError(
            f"The learner {own!r} sets examples aside.",
            advice="Pass noise='auto'" + flag_hint("noise", "auto") + " too.",
        )


def _despite_noise(
    space: Space, inside: Array, outside: Array, tau: float, strategy: str, least: int, learner: str
) -> Hull:
    clear, winner = np.ones(len(outside), bool), None
    if len(outside) and learner != HULL:
        examples = Examples(space, inside, outside, tau)
        winner = examples.with_strays()
        if learner == "auto":
            winner = choose(
                [examples.without_strays(winner, winner.answer.block_of(examples.rows) >= 0), winner]
            )
    if winner is None or winner.learner == HULL:
        clear = space._ascend(inside, tau, tau, outside, len(outside)).entry > reach(tau)
        local = _learn(space, inside, outside[clear], tau, "local", 0.0, least).hull
        plain = _learn(space, inside, outside[clear], tau, strategy, 0.0, least).hull
        found = plain if plain.n_blocks <= local.n_blocks else local
        found._blockers = tuple(np.flatnonzero(clear)[list(found.blockers)].tolist())
        found._strays = Strays((), tuple(np.flatnonzero(~clear).tolist()))
        return found
    support = np.bincount(winner.answer.block_of(inside) + 1, minlength=len(winner.answer) + 1)[1:]
    region = winner.answer.take(np.flatnonzero(support >= least))
    covered, clear = region.block_of(inside) >= 0, region.block_of(outside) < 0
    ascent = space._ascend(inside[covered], tau, math.inf, outside[clear], 0)
    theta, limit = ascent.levels_around(float(ascent.entry.min(initial=math.inf)))
    blockers = np.flatnonzero(clear)[(ascent.entry < math.inf) & (ascent.entry <= reach(limit))]
    found = Hull(space, region, theta, limit, tuple(blockers.tolist()), "local", _complete=False)
    found._strays = Strays(*(tuple(np.flatnonzero(~kept).tolist()) for kept in (covered, clear)))
    found._learner = winner.learner
    return found


def _learn(
    space: Space, inside: Array, outside: Array, start: float, strategy: str, noise: float, min_support: int
) -> Learned:
    # Repeats change nothing until examples are counted.
    own = np.sort(space._distinct(inside)) if noise or min_support > 1 else None
    other = np.sort(space._distinct(outside)) if noise else None
    inside, outside = inside if own is None else inside[own], outside if other is None else outside[other]

    allowed = tolerated(len(inside), noise)
    ascent = space._ascend(inside, start, math.inf, outside, 0 if strategy == "local" else allowed)
    entered = np.flatnonzero(ascent.entry < math.inf)
    clashing = entered[ascent.entry[entered] <= reach(start)]
    if len(clashing) > allowed:
        raise _refusal(
            space, ascent.at(start), inside, outside[clashing[:1]], own, _positions(other, clashing), start
        )

    # Local joins are judged block by block, so they start before the first negative and not after the last.
    spent = 0 if strategy == "local" else allowed
    while True:
        limit = float(np.partition(ascent.entry[entered], spent)[spent]) if len(entered) > spent else math.inf
        theta, limit = (start, start) if len(clashing) > spent else ascent.levels_around(limit)
        stage = ascent.at(theta)
        if strategy == "local" and len(stage.region) > 1:
            stage = space._join_locally(stage, inside, outside, theta, noise)
        support = np.bincount(stage.labels)
        region = (
            stage.region.take(np.flatnonzero(support >= min_support)) if min_support > 1 else stage.region
        )
        if not noise or len(region) == len(stage.region) or (strategy == "local" and not len(clashing)):
            break
        # The positives of dropped blocks earn no allowance, so θ may have to come down.
        wrong = np.flatnonzero(region.block_of(outside) >= 0)
        excess = len(wrong) - tolerated(int((region.block_of(inside) >= 0).sum()), noise)
        if excess <= 0:
            break
        if spent <= len(clashing):
            wrong = np.intersect1d(wrong, clashing) if np.isin(wrong, clashing).any() else wrong
            raise _refusal(space, stage, inside, outside[wrong[:1]], own, _positions(other, wrong), start)
        spent = max(int((ascent.entry < limit).sum()) - excess, len(clashing))
    blockers = _positions(
        other, entered[(ascent.entry[entered] >= limit) & (ascent.entry[entered] <= reach(limit))]
    )
    complete = strategy == "global" and len(region) == len(stage.region)
    found = Hull(space, region, theta, limit, tuple(blockers.tolist()), strategy, _complete=complete)
    if own is None and len(support) > len(inside) / 100:  # repeats may hide tiny blocks
        support = np.bincount(stage.labels[space._distinct(inside)])
    return Learned(found, support[support >= min_support])


def _positions(kept: Ints | None, chosen: Ints) -> Ints:
    return chosen if kept is None else kept[chosen]


def _refusal(
    space: Space,
    stage: Stage,
    positives: Array,
    negative: Array,
    kept: Ints | None,
    clashing: Ints,
    tau: float,
) -> NoConsistentHull:
    """The answer "No", naming the positives to blame for the first of the clashing negatives."""
    mates = np.flatnonzero(stage.labels == stage.region.block_of(negative)[0])
    same = mates[space._equal(positives[mates], negative)]
    return no_hull(_positions(kept, same if len(same) else mates), clashing, bool(len(same)), tau, space.tau)
