"""Checking that a hull comes from some examples, and bounding its error by them. docs/bounds.md has the proof."""

import math
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, InputError, Ints, Text, _arguments, listening, rounded
from weakhull.basics._errors import NoGuarantee
from weakhull.engines._tolerance import LONGEST, as_given, reach
from weakhull.hulls._guarantee import Guarantee
from weakhull.hulls._lazy import is_partitioned
from weakhull.hulls._origins import Exact, Origin, Stop
from weakhull.hulls._repeats import count_draws
from weakhull.hulls._shapes import shapes_among
from weakhull.hulls._support import support_of
from weakhull.protocols._abilities import FitsExamples, refined
from weakhull.protocols._space import Region, Space
from weakhull.selection._shares import compression_bound, upper_bound
from weakhull.spaces._own import PlainSpace


class _Certified(NamedTuple):
    """A hull and its examples, in the engine's form."""

    space: Space
    region: Region
    theta: float  # the greatest that gives it
    positives: Array
    negatives: Array


def certify(
    space: Space, region: Region, origin: Origin, positives: Any, negatives: Any, confidence: float
) -> Guarantee:
    doubt = 1 - _arguments.probability(confidence, "confidence")
    if not isinstance(origin, Exact):
        raise _refusal(f"A guarantee is for an exact hull, but {origin.inexactness}.")
    given = _read(space, region, origin.longest_way, positives, [] if negatives is None else negatives)
    with listening(None):
        support = np.union1d(
            support_of(given.space, given.region, given.positives, given.theta), _settling(given, origin)
        )
        n_wrong = _check(given, support, origin.stop)

    n_positives = count_draws(given.space, given.positives)
    n_negatives = count_draws(given.space, given.negatives)
    let_in = error = None
    if n_negatives:
        n_blockers = 1 if origin.stop and origin.stop.blockers else 0
        # With copies, the share inside counts them all, and only its margin goes by the distinct ones.
        n_wrong = math.ceil(n_wrong * n_negatives / len(given.negatives) - 1e-9)
        let_in = upper_bound(n_wrong, n_negatives, doubt)
        error = compression_bound(len(support) + n_blockers + n_wrong, n_positives + n_negatives, doubt)
    return Guarantee(
        missed=compression_bound(len(support), n_positives, doubt),
        let_in=let_in,
        error=error,
        support=support.tolist(),
        confidence=float(confidence),
        n_positives=n_positives,
        n_negatives=n_negatives,
        theta_was_given=origin.stop is None and as_given(origin.theta) < math.inf,
    )


def _refusal(cause: Text) -> NoGuarantee:
    return NoGuarantee(cause, advice="To test it on examples that it has not seen, use score.")


def _strangers(finding: str) -> NoGuarantee:
    return NoGuarantee(
        f"These examples do not give this hull: {finding}.",
        advice="Give just those that it was made from. For new examples, use score.",
    )


def _read(space: Space, region: Region, theta: float, positives: Any, negatives: Any) -> _Certified:
    if is_partitioned(positives) or is_partitioned(negatives):
        raise InputError("A guarantee needs all examples in memory.", advice="Call .compute() on them first.")
    if any(shapes_among(space, side, is_new=False) is not None for side in (positives, negatives)):
        raise _refusal("A guarantee is for examples that are points, but here are lines or polygons.")
    space, (region,), positives = refined(space, [(region, theta)], positives, are_examples=True)
    space, (region,), negatives = refined(space, [(region, theta)], negatives, are_examples=True)
    inside = space._read(positives, "positives")
    if not len(inside) or not len(region):
        raise _strangers("there are no positives" if len(region) else "it is empty")
    return _Certified(space, region, theta, inside, space._read(negatives, "negatives"))


def _settling(given: _Certified, origin: Exact) -> Ints:
    """The positives that decide the space itself belong to the support."""
    none = np.empty(0, np.int64)
    if not isinstance(given.space, FitsExamples):
        return none
    if (found := given.space._settled_by(given.positives)) is not None:
        return found
    if origin.stop is None and as_given(origin.theta) == math.inf:  # a convex hull is the same at any scale
        return none
    raise _refusal(
        "The scale 'std' moves with every new example, so no few examples give this hull. A scale of 'range', "
        "or of fixed lengths, has a guarantee."
    )


def _check(given: _Certified, support: Ints, stop: Stop | None) -> int:
    """Gives the number of negatives inside, which only a hull with a given θ may have."""
    space, region, theta, positives, negatives = given
    # A user's blocks may keep the points that they were joined from, and then only all give equal ones.
    spanning = positives if isinstance(space, PlainSpace) else positives[support]
    is_stopped = stop is not None and len(negatives) > 0
    if is_stopped:
        theta = min(theta, LONGEST)  # an entry at infinity would mean none
        ascent = space._ascend(spanning, theta, math.inf, negatives, 0)
        own = ascent.at(theta).region
    else:
        own = space._hull_of(spanning, theta)
    if not own.equals(region):
        outside = np.flatnonzero(region.block_of(positives) < 0)
        raise _strangers(
            f"row {outside[0]} of the positives is outside it"
            if len(outside)
            else "their own hull is smaller"
        )
    if stop is None or not is_stopped:
        return int((region.block_of(negatives) >= 0).sum())

    first = float(ascent.entry.min())
    if first <= reach(theta) and len(inside := np.flatnonzero(region.block_of(negatives) >= 0)):
        raise _refusal(
            f"The hull holds row {inside[0]} of the negatives. So either it was not learned from these, or noise "
            "was allowed, which has no guarantee."
        )
    limit = as_given(stop.limit)
    if not math.isclose(as_given(ascent.levels_around(first)[1]), limit, rel_tol=1e-7):
        raise _strangers(f"these negatives do not stop it at θ = {rounded(limit)}")
    return 0
