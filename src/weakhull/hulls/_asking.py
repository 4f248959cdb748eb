"""Active learning: which points to label next.

Each candidate has a *doubt*, and a distance to the nearest label. A question is worth the distance that it would take
off the candidates around it, weighted by their doubt and by its own. So questions go to the middle of what is
undecided, and not to corners or dead ends; and once the edges are sharp, they go where no label is near.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, InputError, Ints, _arguments, flag_hint, progress, warn
from weakhull.basics._tuning import ASKING
from weakhull.hulls._consistent import LearnSettings
from weakhull.hulls._guards import read_negatives
from weakhull.hulls._hull import Hull
from weakhull.hulls._lazy import is_partitioned
from weakhull.hulls._learn import learn_from_rows
from weakhull.hulls._new_settings import SettingRanges, remark_on_ranges, settings_within
from weakhull.hulls._noise import fallen_apart
from weakhull.hulls._origins import Exact
from weakhull.protocols._abilities import holding, points_of
from weakhull.protocols._space import Space
from weakhull.spaces._own import as_space
from weakhull.spaces._remarks import remark_on_points

_WEIGHED = 30_000  # candidates, or a quarter of them if that is more, whose doubt is worked out
_POOL = 4000  # of those, drawn by doubt, which stand for all
_FEW_LABELS = 32
_ROUNDS, _FEWEST_TRIALS = 12, 8  # of trial questions; and in each


class Questions(NamedTuple):
    positions: Ints
    hull: Hull
    inside: float  # the share of the unlabelled candidates
    undecided: float  # the share of them that are outside, but nearer to the hull than to any negative


def new_settings(
    space: Any, positives: Any, negatives: Any, ranges: SettingRanges, count: int, noise: Any
) -> Floats:
    """`questions` among new settings."""
    ranges = ranges.like(positives, negatives)
    new = settings_within(space, ranges, 1, 0)
    sides = new.placed(positives, "positives"), new.placed(negatives, "negatives")
    turn = sum(map(len, _bound(new.space, new.points, *sides)[2:]))
    new = settings_within(space, ranges, count, turn)
    return np.asarray(
        new.rows[questions(new.space, *sides, new.points, count, noise, are_new=True).positions]
    )


def questions(
    given: Any,
    positives: Any,
    negatives: Any,
    candidates: Any,
    count: int,
    noise: float | str,
    pending: Any = None,
    are_new: bool = False,
) -> Questions:
    """`pending` are points that have been asked about, but have no label yet. New settings `are_new`."""
    count, noise = _arguments.whole(count, "count"), _arguments.noise(noise)
    space, rows, inside, outside = _bound(as_space(given), candidates, positives, negatives)
    if len(inside):
        hull, support = learn_from_rows(space, inside, outside, LearnSettings(noise=noise))
        if fallen_apart(support):
            slanted = ""
            if space._traits.name == "boxes":
                slanted = "If the region is round or tilted, use polygons or polytopes. "
            warn(
                f"The hull has fallen apart into {len(support):,} mostly tiny blocks, so these questions teach little.",
                advice=f"{slanted}If the region is not convex, or labels may be wrong, pass noise='auto'"
                + flag_hint("noise", "auto")
                + ".",
            )
    else:
        no_blocks = space._hull_of(rows[:1], space.tau).take(np.arange(0))
        hull = Hull(space, no_blocks, Exact(theta=space.tau))
    labelled = np.concatenate([inside, outside])
    if pending is not None:
        labelled = np.concatenate([labelled, space._read(pending, "points")])
    rounding = 0.0  # a new setting this near a label is the same one, in single precision or after arithmetic
    if are_new:
        remark_on_ranges(list(space._features().kinds), space._shown(labelled), space._shown(rows))
        rounding = 1e-6 * _distances(space, rows[:1], rows[:100]).max()
    # Strays among the negatives lie inside, and say nothing of where the edge is.
    outside = outside[hull._region.block_of(outside) < 0] if noise else outside
    random = np.random.default_rng(len(labelled))
    order = random.permutation(len(rows))
    for chosen in (order[: max(_WEIGHED, len(rows) // 4, 2 * count)], None):
        chosen = order[np.sort(space._distinct(rows[order]))] if chosen is None else chosen
        gaps = _distances(space, labelled, rows[chosen])
        chosen, gaps = chosen[gaps > rounding], gaps[gaps > rounding]
        if not len(chosen):
            found = Questions(chosen, hull, 0.0, 0.0)
            continue
        to_hull = hull._region.nearest(rows[chosen])[1]
        to_negative = _distances(space, outside, rows[chosen])
        best = _best(space, rows[chosen], _doubts(to_hull, to_negative), gaps, count, len(labelled), random)
        is_undecided = (to_hull > 0) & ((to_hull <= to_negative) | (not len(hull._region)))
        found = Questions(chosen[best], hull, float((to_hull == 0).mean()), float(is_undecided.mean()))
        if len(best) == count:  # else the sample had too few, for its repeats and its labelled points
            break
    return found


def _bound(
    space: Space, candidates: Any, positives: Any, negatives: Any
) -> tuple[Space, Array, Array, Array]:
    """The space of the candidates, and in its form the candidates, the positives and the negatives."""
    if any(map(is_partitioned, (candidates, positives, negatives))):
        raise InputError(
            "ask takes no Dask collections.",
            advice="Call .compute() on them, or on a sample of the candidates.",
        )
    if candidates is None and not space._traits.is_finite:
        raise InputError(
            "Give the candidates that could be labelled, or for each column its range, as ranges=."
        )
    positives, negatives = ([] if side is None else side for side in (positives, negatives))
    first = space
    everything = candidates is None
    space, (positives, negatives, candidates) = holding(
        space, positives=positives, negatives=negatives, candidates=[] if everything else candidates
    )
    space, rows = space._bind(points_of(first) if everything else candidates, "candidates")
    if not len(rows):
        raise InputError("There are no candidates.", advice="Give the points that could be labelled.")
    remark_on_points(space, rows)
    inside = space._read(positives, "positives")
    return space, rows, inside, read_negatives(space, inside, negatives)


def _distances(space: Space, sources: Array, rows: Array) -> Floats:
    return space._nearest_among(sources, rows)[1] if len(sources) else np.full(len(rows), math.inf)


def _doubts(to_hull: Floats, to_negative: Floats) -> Floats:
    """Greatest a little way out from the hull. Never 0, since a block may be missing, or two may be wrongly joined."""
    with np.errstate(invalid="ignore"):
        way = to_hull / (to_hull + np.minimum(to_negative, _widest(to_hull, to_negative)))
    way = np.nan_to_num(way, nan=1.0)  # from 0 at the hull to 1 at a negative
    peak = ASKING.rise / (ASKING.rise + ASKING.fall)
    return np.asarray(
        (way / peak) ** ASKING.rise * ((1 - way) / (1 - peak)) ** ASKING.fall + ASKING.least_doubt
    )


def _widest(*lengths: Floats) -> float:
    """What stands for an infinite distance."""
    return max(float(one[one < math.inf].max(initial=0)) for one in lengths) or math.inf


def _best(
    space: Space,
    rows: Array,
    doubts: Floats,
    gaps: Floats,
    count: int,
    n_labels: int,
    random: np.random.Generator,
) -> Ints:
    """Greedily, among trial points that are drawn by doubt and distance. One search measures a whole round of them."""
    each = max(count, n_labels // 4, _FEWEST_TRIALS)
    if (widest := _widest(gaps)) == math.inf:  # no label is in reach
        widest = min(_widest(_distances(space, rows[:each], rows)), 1e300)
    gaps = np.minimum(gaps, widest)
    rates = doubts * (gaps / widest) + 1e-300
    times = random.exponential(size=len(rows)) / rates
    pool = np.argsort(times)[: max(_POOL, 2 * count)]
    end = times[pool[-1]] if len(pool) < len(rows) else math.inf
    rows = rows[pool]
    gaps = gaps[pool]
    doubts = doubts[pool]
    # Each point of the pool stands for those like it that were not drawn.
    weights = doubts / -np.expm1(-rates[pool] * end)
    trials = np.sort(space._distinct(rows))[: _ROUNDS * each]
    served = []
    for start in range(0, len(trials), each):
        nearest, lengths = space._nearest_among(rows[trials[start : start + each]], rows)
        near = np.flatnonzero(lengths < gaps)
        served.append((start + nearest[near], near, lengths[near]))
    owners, near, lengths = map(np.concatenate, zip(*served, strict=True))
    # A trial's worth also falls with its own gap, which keeps a question away from one of another round.
    priorities = doubts[trials] ** ASKING.own / gaps[trials]
    best = list[int]()
    count = min(count, len(trials))
    with progress("Choosing questions", count) as report:
        for _ in range(count):
            taken_off = np.bincount(owners, weights[near] * (gaps[near] - lengths).clip(0), len(trials))
            worth = priorities * gaps[trials] * taken_off
            worth[best] = -1
            best.append(int(worth.argmax()))
            if n_labels + len(best) <= _FEW_LABELS:  # then it serves far more than its share of a round
                gaps = np.minimum(gaps, _distances(space, rows[trials[best[-1:]]], rows))
            own = np.flatnonzero(owners == best[-1])
            gaps[near[own]] = np.minimum(gaps[near[own]], lengths[own])
            report(len(best))
    return pool[trials[best]]
