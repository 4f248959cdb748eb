"""A table with each cell reduced to one of 64 codes, so that a condition on a column is one word of bits.

A number's code is its bin, and a category's is its value. A box is one word for each column. A set of rows is
one bit a row.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Bools, Floats, Ints
from weakhull.engines.jit._decorators import inline, kernel
from weakhull.engines.jit._lanes import lowest_bit

CODES = 64
MISSING = CODES - 1  # the code of a missing value
ANY = -1  # the condition that every code meets


class Grid(NamedTuple):
    codes: Array  # [row, column]
    classes: Ints
    weights: Floats
    sizes: Ints  # each column's codes are those below its size, and `MISSING`
    members: Ints  # [column, code]: how many values of a category share the code
    ordered: Bools  # whether a column's codes are bins
    incomplete: Bools  # whether it has a missing value
    below: Ints  # [column, code]: the set of rows with a lower code


def listed(rows: Ints) -> Ints:
    """The numbers of the rows in a set."""
    return np.flatnonzero(np.unpackbits(rows.astype("<i8").view(np.uint8), bitorder="little"))


class Coded(NamedTuple):
    """One column, ready for a grid."""

    codes: Array
    members: Ints  # for each code
    numbers: Floats | None = None  # the values, if the codes are their bins


def new_grid(columns: Sequence[Coded], rows: Ints, classes: Ints, weights: Floats) -> Grid:
    """Of these rows, each with a class and a weight. A row may stand several times, with different classes."""
    codes = np.ascontiguousarray(np.column_stack([column.codes for column in columns])[rows], np.uint8)
    below = np.zeros((len(columns), CODES + 1, -(-len(rows) // 64)), np.int64)
    _mark_codes(codes, below)
    np.bitwise_or.accumulate(below, axis=1, out=below)
    sizes = np.array([len(column.members) for column in columns], np.int64)
    members = np.array([np.resize(column.members, CODES) for column in columns], np.int64)
    ordered, incomplete = (
        np.array([one.numbers is not None for one in columns]),
        (codes == MISSING).any(axis=0),
    )
    return Grid(
        codes, classes.astype(np.int64), weights.astype(float), sizes, members, ordered, incomplete, below
    )


def binned(numbers: Floats, weights: Floats) -> Coded:
    """Bins of about equal weight, or one for each value if those are few."""
    known, codes = ~np.isnan(numbers), np.full(len(numbers), MISSING, np.uint8)
    distinct, places = np.unique(numbers[known], return_inverse=True)
    bins = np.arange(len(distinct))
    if len(distinct) > MISSING:
        own = np.bincount(places, weights[known])
        middles = (np.cumsum(own) - own / 2) / own.sum()
        bins = np.unique(np.minimum(middles * MISSING, MISSING - 1).astype(int), return_inverse=True)[1]
    codes[known] = bins[places]
    return Coded(codes, np.ones(bins.max(initial=0) + 1, np.int64), numbers)


@kernel
def _mark_codes(codes: Array, below: Ints) -> None:
    for row in range(len(codes)):
        for column in range(codes.shape[1]):
            below[column, codes[row, column] + 1, row >> 6] |= 1 << (row & 63)


@inline
def without_lowest_bit(word: int) -> int:
    return int(np.int64(word & (word - 1)))  # the cast drops what the top bit borrows


@inline
def span(low: int, high: int) -> int:
    """The condition that the bins from `low` to `high` meet."""
    return (ANY << low) & ~(ANY << (high + 1))


@inline
def rows_meeting(grid: Grid, column: int, condition: int, rows: Ints) -> None:
    """Each run of bits is the difference of two sets in `below`."""
    for word in range(len(rows)):
        rows[word] = 0
    for code in range(CODES + 1):
        before = code > 0 and (condition >> (code - 1)) & 1 == 1
        if before != (code < CODES and (condition >> code) & 1 == 1):
            edge = grid.below[column, code]
            for word in range(len(rows)):
                rows[word] ^= edge[word]


def rows_in(grid: Grid, box: Ints) -> Ints:
    inside: Ints = grid.below[0, CODES].copy()
    _narrow(grid, box, inside, np.empty_like(inside))
    return inside


@kernel
def _narrow(grid: Grid, box: Ints, inside: Ints, spare: Ints) -> None:
    for column in range(len(box)):
        if box[column] != ANY:
            rows_meeting(grid, column, box[column], spare)
            for word in range(len(inside)):
                inside[word] &= spare[word]


@kernel
def decide(grid: Grid, sets: Ints, owner: Ints, counts: Floats) -> None:
    """Give each row the first set that holds it, or the number of sets; and count each one's rows by class."""
    for word in range(sets.shape[1]):
        left = grid.below[0, CODES, word]
        for rule in range(len(sets) + 1):
            taken = left & sets[rule, word] if rule < len(sets) else left
            left ^= taken
            while taken:
                row = 64 * word + lowest_bit(taken)
                taken = without_lowest_bit(taken)
                owner[row] = rule
                counts[rule, grid.classes[row]] += grid.weights[row]
            if not left:
                break


@kernel
def tally(grid: Grid, rows: Ints, owner: Ints, counts: Floats) -> None:
    """Count a set of rows by owner and class."""
    for word in range(len(rows)):
        left = rows[word]
        while left:
            row = 64 * word + lowest_bit(left)
            left = without_lowest_bit(left)
            counts[owner[row], grid.classes[row]] += grid.weights[row]
