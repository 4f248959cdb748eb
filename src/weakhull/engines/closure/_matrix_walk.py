"""Algorithm 2 on a distance matrix, for (θ, ε)-convexity: O(n³) time at worst, and O(n) further memory.

Each outside point keeps the least distance of any two members that it lies between. Pairs are looked at once
each, and only up to a *horizon* that doubles when θ reaches it, so a walk that ends early never sees the far ones.
"""

import math
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, Ints
from weakhull.engines._tolerance import reach
from weakhull.engines.closure._growth import Growth, admit, is_over
from weakhull.engines.jit._decorators import inline, kernel

_WORK = 1 << 27  # triples between returns to Python
_BAND = np.dtype([("previous", "f8"), ("horizon", "f8"), ("beyond", "f8")])


class Detour(NamedTuple):
    """A point is between two others if the way through it is at most `factor` times the direct one, plus `slack`."""

    factor: float
    slack: float


class MatrixWalk(NamedTuple):
    growth: Growth
    band: Array  # the last horizon, this one, and the least distance between members beyond it
    need: Floats  # for each outside point, the least θ known to bring it in
    origin: Ints  # and one of the two members that do so
    near: Array


def new_matrix_walk(growth: Growth) -> MatrixWalk:
    count = len(growth.members)
    band = np.array([(-1.0, reach(float(growth.state["level"][0])), math.inf)], _BAND)
    return MatrixWalk(growth, band, np.full(count, math.inf), np.full(count, -1), np.empty(count, np.uint32))


@kernel
def advance(walk: MatrixWalk, matrix: Floats, detour: Detour, frozen: bool) -> bool:
    """Walk on for a while, and say whether the walk is over. A frozen set only notes what it would take in."""
    growth, state, band, work = walk.growth, walk.growth.state[0], walk.band[0], 0
    while not is_over(growth):
        if work > _WORK:
            return False
        if state.handled < state.size:
            work += _pair_with_earlier(walk, matrix, detour, state.handled)
            state.handled += 1
        elif frozen:
            break
        elif _least_need(walk) < math.inf:
            state.level = _least_need(walk)
        elif band.beyond <= reach(state.limit):
            wider = 2 * band.beyond
            band.previous, band.horizon = band.horizon, reach(wider if wider < state.limit else state.limit)
            band.beyond, state.counted, state.handled = math.inf, state.size, 0
        else:
            break
        if (
            not frozen and reach(state.level) > band.horizon
        ):  # pairs tied with the horizon belong to this level
            band.previous = band.horizon
            band.horizon, band.beyond = reach(state.level), math.inf
            state.counted, state.handled = state.size, 0
        for point in range(0 if frozen else len(walk.need)):
            if walk.need[point] <= reach(state.level):
                walk.need[point] = math.inf
                admit(growth, point)
        work += len(walk.need)
    return True


@inline
def _least_need(walk: MatrixWalk) -> float:
    least = math.inf
    for need in walk.need:
        least = need if need < least else least
    return least


@inline
def _pair_with_earlier(walk: MatrixWalk, matrix: Floats, detour: Detour, place: int) -> int:
    """Look at the pairs of one member with itself and those before it, and return the triples that took."""
    growth, band, x = walk.growth, walk.band[0], walk.growth.members[place]
    done = band.previous if place < growth.state[0].counted else -1.0
    count, work, farthest = 0, 0, reach(band.horizon * detour.factor + detour.slack)
    for z in range(len(walk.need)):
        walk.near[count] = z
        count += (matrix[x, z] <= farthest) & (not growth.inside[z])
    for y in growth.members[: place + 1]:
        length = matrix[x, y]
        if length > band.horizon:
            band.beyond = length if length < band.beyond else band.beyond
        elif length > done:
            work += count
            bound = reach(length * detour.factor + detour.slack)
            for z in walk.near[:count]:
                if matrix[x, z] + matrix[y, z] <= bound and length < walk.need[z]:
                    walk.need[z], walk.origin[z] = length, x
    return work
