"""Ordering points so that each aligned run of 16, 256, ... of them fills a compact cell, as in a k-d tree."""

import math

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.engines.jit._decorators import LANES, inline, kernel

_SAMPLE = 32
_RUN = 1 << 16  # a run this long is finished in one call, while it is in the processor's cache


def spatial_order(points: Floats) -> Ints:
    """A permutation of the rows."""
    points = np.require(points, np.float64, ["C", "W", "A"])
    order, keys = np.arange(len(points), dtype=np.int64), np.empty(len(points))
    size = 1 << max(len(points) - 1, 1).bit_length()
    while size > LANES:
        least = size // 2 if size > _RUN else LANES
        for start in range(0, len(points), size):
            _halve(points, order, keys, start, min(start + size, len(points)), size, least)
        size = least
    return order


def settled_order(points: Floats, places: Floats) -> Ints:
    """A `spatial_order` of the points' places that does not depend on the order in which the points came."""
    first = np.argsort(points[:, 0])
    if (np.diff(points[first, 0]) == 0).any():
        first = np.lexsort(points.T[::-1])
    return first[spatial_order(places[first])]


@kernel
def _halve(points: Floats, order: Ints, keys: Floats, first: int, last: int, size: int, least: int) -> None:
    """Split each run of `size` places in two along its widest axis, again and again, down to `least`."""
    while size > least:
        for start in range(first, last - size // 2, size):
            stop = start + size if start + size < last else last
            axis = _widest_axis(points, order, start, stop)
            for place in range(start, stop):
                keys[place] = points[order[place], axis]
            _select(order, keys, start, stop, start + size // 2)
        size //= 2


@inline
def _widest_axis(points: Floats, order: Ints, start: int, stop: int) -> int:
    widest, most = 0, -1.0
    for axis in range(points.shape[1]):
        lower, upper = math.inf, -math.inf
        for place in range(start, stop, 1 + (stop - start) // _SAMPLE):
            value = points[order[place], axis]
            lower, upper = value if value < lower else lower, value if value > upper else upper
        if upper - lower > most:
            widest, most = axis, upper - lower
    return widest


@inline
def _select(order: Ints, keys: Floats, start: int, stop: int, middle: int) -> None:
    """Quickselect: afterwards no key before `middle` exceeds one from there on."""
    seed = middle
    while start < middle < stop:
        seed = (seed * 48271 + 1) & 0x7FFFFFFF
        pivot = keys[start + ((seed * (stop - start)) >> 31)]
        split = _partition(order, keys, start, stop, pivot, False)
        if split == start:  # the pivot is the least key: set its equals aside, or ties would never end
            start = _partition(order, keys, start, stop, pivot, True)
        elif split < middle:
            start = split
        else:
            stop = split


@inline
def _partition(order: Ints, keys: Floats, start: int, stop: int, pivot: float, with_equals: bool) -> int:
    split = start
    for place in range(start, stop):  # swaps always, so that there is no branch to mispredict
        here, there = np.uint64(place), np.uint64(split)
        key, item = keys[here], order[here]
        keys[here], order[here] = keys[there], order[there]
        keys[there], order[there] = key, item
        split += (key <= pivot) if with_equals else (key < pivot)
    return split
