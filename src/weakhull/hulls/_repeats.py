"""Which points are equal, at a cost that suits a million of them."""

import numpy as np

from weakhull.basics import Array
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


def count_draws(space: Space, rows: Array) -> int:
    """All copies of a point count as one.

    Where points are bound to recur, as on a small grid, repeats are separate draws. But if each point is there a
    multiple of some number of times, the whole table has been copied so often.
    """
    keys = keys_of(rows)
    if np.diff(np.sort(keys)).all():
        return len(rows)
    _, equal, counts = np.unique(keys, return_inverse=True, return_counts=True)
    table = space._numbers(space._shown(rows)) if isinstance(space, BlockSpace) else rows
    if are_recurring(table.reshape(len(rows), -1).T, equal, np.zeros_like(equal)):
        return len(rows) // int(np.gcd.reduce(counts))
    return len(counts)
