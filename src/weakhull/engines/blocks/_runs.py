"""The vertices of many blocks in one array. Each block has a run of its columns."""

from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Ints
from weakhull.engines.blocks._layout import Shapes, gather
from weakhull.engines.blocks._operations import END
from weakhull.engines.jit._decorators import LANES, inline, step


class Runs(NamedTuple):
    store: Array  # joins append, and unused columns are squeezed out when it is full
    starts: Ints
    sizes: Ints
    marks: Ints  # the columns in use, and the first of the work area behind them


class Run(NamedTuple):
    store: Array
    start: int
    size: int


def new_runs(shapes: Shapes) -> Runs:
    # Live blocks hold each vertex at most twice (once more in a trial join), and a join adds it once.
    count, height = shapes.points.shape
    store = np.zeros((height, 5 * count + 2 * LANES), shapes.points.dtype)
    store[:, :count] = shapes.points.T
    return Runs(
        store, shapes.starts[:-1].copy(), np.diff(shapes.starts), np.array([count, 3 * count], np.int64)
    )


def read_runs(runs: Runs, chosen: Ints) -> Shapes:
    return gather(runs.store[:, : runs.marks[0]].T, runs.starts[chosen], runs.sizes[chosen])


@inline
def run_of(runs: Runs, block: int) -> Run:
    return Run(runs.store, runs.starts[block], runs.sizes[block])


@inline
def _copy(store: Array, source: int, target: int, count: int) -> None:
    for row in range(len(store)):
        for column in range(count):
            store[row, np.uint64(target + column)] = store[row, np.uint64(source + column)]


@step
def gather_members(runs: Runs, target: int, first: int, following: Ints) -> None:
    """Give `target` a new run, the last in the store, with the vertices of `first` and those that follow it."""
    total, member = 0, first
    while member != END:
        total, member = total + runs.sizes[member], following[member]
    if runs.marks[0] + total > runs.marks[1]:
        _squeeze(runs)
    start, member = runs.marks[0], first
    if target == first and runs.starts[first] + runs.sizes[first] == start:
        start, member = runs.starts[first], following[first]
    while member != END:
        _copy(runs.store, runs.starts[member], runs.marks[0], runs.sizes[member])
        runs.marks[0] += runs.sizes[member]
        member = following[member]
    runs.starts[target], runs.sizes[target] = start, total


@inline
def shorten_last(runs: Runs, block: int, size: int) -> None:
    runs.sizes[block], runs.marks[0] = size, runs.starts[block] + size


@inline
def _squeeze(runs: Runs) -> None:
    used = 0
    for block in range(len(runs.starts)):
        _copy(runs.store, runs.starts[block], runs.marks[1] + used, runs.sizes[block])
        runs.starts[block] = used
        used += runs.sizes[block]
    _copy(runs.store, runs.marks[1], 0, used)
    runs.marks[0] = used
