"""Samples of the places at which a new run passes with the probability, however few those are."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from weakhull.basics import Bools, Floats
from weakhull.design._domain import Domain

Chances = Callable[[Floats], Floats]  # of some places
IsSafe = Callable[[Floats], Bools]

SAMPLE = 8192
_ENOUGH = 1500  # safe places of each kind
_CLIMBERS, _CLIMBS = 200, 25


class SafeSample(NamedTuple):
    safe: Floats
    weights: Floats  # which add up to 1
    unsafe: Floats


def climbed(
    chances: Chances, places: Floats, keep_in: Callable[[Floats], Floats], random: np.random.Generator
) -> Floats:
    """The best of these places, after random steps uphill that shrink. The highest comes first."""
    heights = chances(places)
    best = np.argsort(-heights, kind="stable")[:_CLIMBERS]
    places, heights = places[best], heights[best]
    for step in np.geomspace(0.15, 0.003, _CLIMBS):
        tried = keep_in(places + step * random.normal(size=places.shape))
        is_better = (found := chances(tried)) > heights
        places[is_better], heights[is_better] = tried[is_better], found[is_better]
    return places[np.argsort(-heights, kind="stable")]


def sample_of(
    domain: Domain, is_safe: IsSafe, even: Floats, summits: Floats, random: np.random.Generator
) -> SafeSample:
    """Half of the weight is on evenly spread places, and half on those near the runs. `summits` are safe."""
    near = domain.near_runs(SAMPLE, random)
    is_even_safe = is_safe(even)
    is_near_safe = is_safe(near)
    kinds = [_filled(domain, is_safe, even[is_even_safe], summits, random), near[is_near_safe]]
    kinds = [kind[:_ENOUGH] for kind in kinds]
    # A few stray places near the runs must not count for half.
    weights = np.concatenate([np.full(len(kind), 1 / max(len(kind), _ENOUGH / 10)) for kind in kinds])
    unsafe = np.vstack([even[~is_even_safe][:_ENOUGH], near[~is_near_safe][:_ENOUGH]])
    return SafeSample(np.vstack(kinds), weights / weights.sum(), unsafe)


def _filled(
    domain: Domain, is_safe: IsSafe, found: Floats, summits: Floats, random: np.random.Generator
) -> Floats:
    """Enough safe places, by random walks that stay safe. A step is as long as the walkers are apart."""
    if len(found) >= _ENOUGH:
        return found
    starts = found if len(found) >= _CLIMBERS / 10 else np.vstack([found, summits])
    places = starts[np.arange(_ENOUGH) % len(starts)]
    for length in np.tile([0.6, 0.3, 0.1], 5):
        apart = places[random.permutation(_ENOUGH)] - places
        tried = places + length * (apart + 0.03 * length * random.normal(size=places.shape))
        rows = np.flatnonzero(domain.holds(tried))
        rows = rows[is_safe(tried[rows])] if len(rows) else rows
        places[rows] = tried[rows]
    return places
