"""Consistent hypothesis finding: the largest hull of the positives that holds no negative."""

import math
from typing import Any

import numpy as np

from weakhull.basics import Array, InputError, Ints, NoConsistentHull, _arguments
from weakhull.engines._tolerance import reach, tolerated
from weakhull.hulls._chain import checked_tau
from weakhull.hulls._hull import Hull
from weakhull.hulls._partitioned import is_partitioned, partitioned_learn
from weakhull.hulls._refusals import need_positives, no_hull
from weakhull.protocols._space import Space, Stage
from weakhull.spaces._own import CustomSpace, as_space


def learn(
    space: Space | CustomSpace,
    positives: Any,
    negatives: Any,
    tau: float | None = None,
    *,
    strategy: str = "global",
    noise: float = 0.0,
    min_support: int = 1,
) -> Hull:
    """The largest weakly convex hull of the positives that holds no negative.

    Of all consistent hulls of the positives it has the fewest blocks. Other consistent sets may have fewer.

    Parameters
    ----------
    space : space
        Where the points live: `Boxes()`, `Polygons()`, `LonLat()`, `Hamming()`, a `Graph`, a `FiniteMetric`, or
        a `CustomSpace` of your own.
    positives : points
        The points to cover, in the form that `hull` takes.
    negatives : points
        The points to keep out. There may be none.
    tau : float, optional
        The least θ to consider. The default is the space's.
    strategy : {"global", "local"}, default "global"
        "global" is the paper's learner, with one θ for all blocks. "local" goes on from there: it joins the
        nearest blocks first, and skips a join that would take in negatives. Its blocks may overlap.
    noise : float, default 0
        The share of the examples inside that may be negatives: inside the hull if the strategy is global,
        inside each block that is joined if it is local.
    min_support : int, default 1
        Drop the blocks that were joined from fewer positives than this.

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

    Examples
    --------
    >>> import weakhull as wh
    >>> h = wh.learn(wh.Boxes(), [[0], [1], [5], [7]], [[3]])
    >>> h, h.blockers
    (<Hull of 2 boxes for 2 ≤ θ < 4>, (0,))
    """
    space = as_space(space)
    start = checked_tau(space, tau)
    strategy = _arguments.one_of(strategy, "strategy", ("global", "local"))
    noise, min_support = _arguments.share(noise, "noise"), _arguments.whole(min_support, "min_support")
    negatives = [] if negatives is None else negatives
    if is_partitioned(positives) or is_partitioned(negatives):
        if (strategy, noise, min_support) != ("global", 0, 1):
            raise InputError(
                "On Dask collections, learn takes only the global strategy, without noise or min_support. "
                "Call .compute() on the examples first."
            )
        return partitioned_learn(space, positives, negatives, start)

    space, inside = space._bind(positives, "positives")
    need_positives(len(inside))
    outside = space._read(negatives, "negatives")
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
    limit = float(np.partition(ascent.entry[entered], spent)[spent]) if len(entered) > spent else math.inf
    theta, limit = (start, start) if len(clashing) > spent else ascent.levels_around(limit)
    blockers = _positions(other, entered[ascent.entry[entered] >= limit])

    stage = ascent.at(theta)
    if strategy == "local" and len(stage.region) > 1:
        stage = space._join_locally(stage, inside, outside, theta, noise)
    region = stage.region
    if min_support > 1:
        region = region.take(np.flatnonzero(np.bincount(stage.labels) >= min_support))
    complete = strategy == "global" and len(region) == len(stage.region)
    return Hull(space, region, theta, limit, tuple(blockers.tolist()), strategy, _complete=complete)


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
    return no_hull(_positions(kept, same if len(same) else mates), clashing, bool(len(same)), tau)
