"""The convex hull of rows of an array of points, in place."""

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.engines._threads import in_slices
from weakhull.engines.blocks._layout import Shapes, gather
from weakhull.engines.blocks._predicates import Point, before, turn
from weakhull.engines.jit._decorators import inline, kernel, pasted


@inline
def take(store: Floats, row: int) -> Point:
    return store[row, 0], store[row, 1]


@inline
def put(store: Floats, row: int, point: Point) -> None:
    store[row, 0], store[row, 1] = point


@inline
def _sort(store: Floats, source: int, count: int) -> int:
    """Sort `count` rows, with the next `count` as spare room, and return where they now start.

    A merge sort that takes a rise and the fall after it as one run, merged from both ends. The outline
    of a convex polygon is one such run, so joining two polygons takes linear time.
    """
    target = source + count
    while True:
        start, runs = 0, 0
        while start < count:
            stop = start + 1
            for falling in range(2):
                while stop < count:
                    last, this = take(store, source + stop - 1), take(store, source + stop)
                    if before(last, this) if falling else before(this, last):
                        break
                    stop += 1
            # Runs come out rising and falling in turn, so that each two form one run of the next pass.
            left, right = source + start, source + stop - 1
            for place in range(stop - start):
                from_right = before(take(store, right), take(store, left))
                row = stop - 1 - place if runs & 1 else start + place
                put(store, target + row, take(store, right if from_right else left))
                left, right = left + 1 - from_right, right - from_right
            start, runs = stop, runs + 1
        if runs == 1:
            return target
        source, target = target, source


@pasted
def convex_hull(store: Floats, source: int, count: int, target: int) -> int:
    """Write the extreme points of `count` rows from `target` on, and return their number.

    Andrew's monotone chain: along the sorted points and back again, keeping only left turns.
    """
    source = _sort(store, source, count)
    top, floor = target, target
    for place in range(2 * count - 1):
        point = take(store, source + (place if place < count else 2 * count - 2 - place))
        if place == count:
            floor = top - 1
        if top > target and point == take(store, top - 1):
            continue
        while top - floor > 1:
            pivot = take(store, top - 2)
            if turn(pivot, take(store, top - 1), pivot, point) > 0:
                break
            top -= 1
        put(store, top, point)
        top += 1
    return top - target - (top - target > 1)  # the way back ends on the first vertex


def convex_hulls(runs: Shapes) -> Shapes:
    """The convex polygon around each run of points. No run is empty."""
    points, sizes = np.array(runs.points, np.float64, order="C"), np.diff(runs.starts)

    def work(first: int, last: int) -> None:
        _reduce(points, runs.starts, sizes, np.empty((4 * int(sizes[first:last].max()), 2)), first, last)

    in_slices("Finding convex hulls", runs.size, runs.size // 16 + 1, work)
    return gather(points, runs.starts[:-1], sizes)


@kernel
def _reduce(points: Floats, starts: Ints, sizes: Ints, store: Floats, first: int, last: int) -> None:
    """Put the extreme points of each run at its start, and their number in `sizes`."""
    for run in range(first, last):
        count = sizes[run]
        for place in range(count):
            put(store, place, take(points, starts[run] + place))
        sizes[run] = convex_hull(store, 0, count, 2 * count)
        for place in range(sizes[run]):
            put(points, starts[run] + place, take(store, 2 * count + place))
