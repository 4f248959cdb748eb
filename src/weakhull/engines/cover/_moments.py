"""The remoteness of points that have coordinates, from the means and variances in the nodes of a k-d tree.

Only the points near a quantile need an exact value. So each point keeps a lower and an upper bound, and rounds with
ever less slack tighten the bounds of those points that may still fall on either side.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.engines._threads import in_slices
from weakhull.engines._tolerance import reach
from weakhull.engines.blocks._order import spatial_order
from weakhull.engines.cover._ranks import rank_of
from weakhull.engines.jit._decorators import LANES, inline, kernel

MANHATTAN, EUCLIDEAN, ARC = 1, 2, 3  # the last is the angle between unit vectors

_LOWER, _UPPER, _MEAN, _VARIANCE = range(4)
_SHRINK = 8  # the slack, from round to round
_PILOT = 1000  # points, on which the first slack is chosen
_PILOT_OPEN = 0.1  # the share of them that it may leave open
_WORK = 10**9  # numbers read by one call, at worst


class _KdTree(NamedTuple):
    """Node i has the children 2i and 2i + 1. The second half are leaves, each with a run of points."""

    points: Floats
    counts: Ints
    moments: Floats  # for each node and axis: the least value, the greatest, the mean and the variance
    norm: int
    cap: float  # θ²


class _MeanBounds(NamedTuple):
    lower: Floats
    upper: Floats


def _tree(points: Floats, norm: int, cap: float) -> _KdTree:
    starts = np.arange(0, len(points), LANES)
    half = 1 << (len(starts) - 1).bit_length()
    counts, moments = np.zeros(2 * half, np.int64), np.zeros((2 * half, points.shape[1], 4))
    moments[..., _LOWER], moments[..., _UPPER] = math.inf, -math.inf
    leaves, sizes = slice(half, half + len(starts)), np.diff(starts, append=len(points))
    means = np.add.reduceat(points, starts) / sizes[:, None]
    variances = np.add.reduceat((points - np.repeat(means, sizes, axis=0)) ** 2, starts) / sizes[:, None]
    corners = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
    counts[leaves], moments[leaves] = sizes, np.stack([*corners, means, variances], axis=2)
    while half := half // 2:
        pairs = moments[2 * half : 4 * half].reshape(half, 2, -1, 4)
        sizes, own = counts[2 * half : 4 * half].reshape(half, 2, 1), moments[half : 2 * half]
        counts[half : 2 * half] = sizes.sum(axis=(1, 2))
        shares = sizes / sizes.sum(axis=1, keepdims=True).clip(1)
        own[..., _LOWER], own[..., _UPPER] = pairs[..., _LOWER].min(axis=1), pairs[..., _UPPER].max(axis=1)
        own[..., _MEAN] = (shares * pairs[..., _MEAN]).sum(axis=1)
        offsets = pairs[..., _MEAN] - own[:, None, :, _MEAN]
        own[..., _VARIANCE] = (shares * (pairs[..., _VARIANCE] + offsets**2)).sum(axis=1)
    return _KdTree(points, counts, moments, norm, cap)


@inline
def _square(total: float, norm: int) -> float:
    """A squared distance, from the sum over the axes."""
    if norm == ARC:
        total = 2 * math.asin(min(math.sqrt(total) / 2, 1.0))
    return total if norm == EUCLIDEAN else total * total


@inline
def _on_chord(left: float, right: float, at_left: float, at_right: float, place: float) -> float:
    return at_left + (at_right - at_left) * (place - left) / (right - left) if right > left else at_left


@inline
def _in_node(tree: _KdTree, node: int, point: int) -> tuple[float, float]:
    """Bounds on the mean of min(d, θ)² to a node's points.

    A convex function's mean lies between its value at the mean and its chord; a concave one's the other way round.
    The cap is concave in d², and the squared angle is convex in the squared chord.
    """
    least = most = low = high = 0.0
    for axis in range(tree.points.shape[1]):
        value = tree.points[point, axis]
        below, above = tree.moments[node, axis, _LOWER] - value, value - tree.moments[node, axis, _UPPER]
        near, far = max(below, above, 0.0), -min(below, above)
        offset = abs(value - tree.moments[node, axis, _MEAN])
        square = offset * offset + tree.moments[node, axis, _VARIANCE]
        if tree.norm == MANHATTAN:  # by Jensen's and by Minkowski's inequality
            least, most, low, high = least + near, most + far, low + offset, high + math.sqrt(square)
        else:
            least, most, low, high = least + near * near, most + far * far, low + square, high + square
    nearest = _square(least, tree.norm)
    if nearest >= tree.cap:
        return tree.cap, tree.cap
    farthest, low = _square(most, tree.norm), _square(low, tree.norm)
    high = _on_chord(least, most, nearest, farthest, high) if tree.norm == ARC else _square(high, tree.norm)
    if farthest > tree.cap:
        return _on_chord(nearest, farthest, nearest, tree.cap, low), min(high, tree.cap)
    return low, high


@inline
def _in_leaf(tree: _KdTree, node: int, point: int) -> float:
    first, total = (node - len(tree.counts) // 2) * LANES, 0.0
    for other in range(first, first + tree.counts[node]):
        apart = 0.0
        for axis in range(tree.points.shape[1]):
            offset = tree.points[point, axis] - tree.points[other, axis]
            apart += abs(offset) if tree.norm == MANHATTAN else offset * offset
        total += min(_square(apart, tree.norm), tree.cap)
    return total


@kernel
def _tighten(tree: _KdTree, chosen: Ints, slack: float, bounds: _MeanBounds) -> None:
    """Walk down the tree for each chosen point, as far as a node's sum is uncertain by more than the slack."""
    for point in chosen:
        node, lower, upper = 1, 0.0, 0.0
        while node:
            count = tree.counts[node]
            if count:
                low, high = _in_node(tree, node, point)
                if (high - low) * count <= slack:
                    lower, upper = lower + low * count, upper + high * count
                elif 2 * node < len(tree.counts):
                    node *= 2
                    continue
                else:
                    exact = _in_leaf(tree, node, point)
                    lower, upper = lower + exact, upper + exact
            while node & 1:
                node >>= 1
            node += node > 0
        bounds.lower[point], bounds.upper[point] = lower, upper


def _still_open(bounds: _MeanBounds, points: Ints, shares: Sequence[float]) -> Ints:
    """Those of the points whose bounds are not tight, and reach a quantile's own bounds."""
    lower, upper = bounds.lower[points], bounds.upper[points]
    ranks, is_open = [rank_of(share, len(points)) for share in shares], np.zeros(len(points), bool)
    for least, most in zip(np.partition(lower, ranks)[ranks], np.partition(upper, ranks)[ranks], strict=True):
        is_open |= (upper >= least) & (lower <= reach(most))
    return points[is_open & (upper - lower > 1e-13 * upper)]


def remoteness(places: Floats, norm: int, theta: float, shares: Sequence[float]) -> Floats:
    """Values in some unit that are exact near these quantiles, and elsewhere on the right side of each."""
    if norm == EUCLIDEAN and theta == math.inf:  # the tree's root alone is exact
        offsets = (places - places[0]) / (np.ptp(places, axis=0).max() or 1)
        squares = ((offsets - offsets.mean(axis=0)) ** 2).sum(axis=1)
        return np.asarray(squares + squares.mean())
    order = spatial_order(places)
    unit = 1.0 if norm == ARC else 2.0 ** math.frexp(float(np.ptp(places, axis=0).max()))[1]
    origin = 0.0 if norm == ARC else places[order[0]]
    points = np.ascontiguousarray((np.take(places, order, axis=0) - origin) / unit)
    cap = min(theta / unit, math.pi if norm == ARC else float(points.shape[1])) ** 2
    tree, bounds = _tree(points, norm, cap), _MeanBounds(np.zeros(len(points)), np.zeros(len(points)))

    def tighten(chosen: Ints, slack: float) -> None:
        def work(start: int, stop: int) -> None:
            _tighten(tree, chosen[start:stop], slack, bounds)

        in_slices("Ranking points", len(chosen), max(_WORK // points.size, 2000 // points.shape[1], 16), work)

    everyone = np.arange(len(points))
    slack, pilot = cap * len(points), np.arange(0, len(points), len(points) // _PILOT + 1)
    while True:
        tighten(pilot, slack := slack / _SHRINK)
        if len(_still_open(bounds, pilot, shares)) <= _PILOT_OPEN * len(pilot) + len(shares):
            break
    chosen = everyone
    while len(chosen):
        tighten(chosen, slack)
        chosen, slack = _still_open(bounds, everyone, shares), slack / _SHRINK
    (values := np.empty(len(points)))[order] = bounds.upper
    return values
