"""Which points are equal, at a cost that suits a million of them."""

import numpy as np

from weakhull.basics import Array, Ints
from weakhull.protocols._space import Space
from weakhull.selection._folds import are_recurring
from weakhull.spaces._blockwise import BlockSpace
from weakhull.spaces.inputs._vertices import sorted_order

_ODD = np.uint64(0x9E3779B97F4A7C15)  # 2⁶⁴ over the golden ratio


def keys_of(rows: Array) -> Array:
    """A hash of 64 bits for each point in the engine's form. Sorting by it shuffles them, whatever their order.

    Points of a user's own space can be any objects, so they all count as different.
    """
    if rows.dtype == object:
        rows = np.argsort(sorted_order(list(rows)))
    keys = np.zeros(len(rows), np.uint64)
    for column in rows.T if rows.ndim > 1 else [rows]:
        keys ^= (column + 0.0).view(np.uint64) if column.dtype.kind == "f" else column.astype(np.uint64)
        for _ in range(2):
            keys ^= keys >> np.uint64(32)
            keys *= _ODD
    return keys


def count_distinct(keys: Array) -> int:
    return int(np.count_nonzero(np.diff(np.sort(keys)))) + (len(keys) > 0)


def units_of(space: Space, rows: Array) -> Ints:
    """The same number for copies of a point. Where points are bound to recur, as on a small grid, none is a copy."""
    keys = keys_of(rows)
    equal = np.unique(keys, return_inverse=True)[1]
    if rows.dtype != object and len(rows):
        columns = space._numbers(space._shown(rows)).T if isinstance(space, BlockSpace) else [rows]
        if are_recurring(columns, equal, np.zeros(len(rows), np.int64)):
            return np.argsort(np.argsort(keys, kind="stable"))
    return equal


def count_draws(space: Space, rows: Array) -> int:
    """The number of points, with all copies of one as one."""
    if count_distinct(keys_of(rows)) == len(rows):
        return len(rows)
    return int(units_of(space, rows).max()) + 1
