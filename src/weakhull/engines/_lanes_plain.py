"""The functions of `_lanes` in plain Numba, on arrays of sixteen: the same results, many times more slowly."""

from typing import Any

import numpy as np

from weakhull.engines._compile import LANES, inline

_BITS = 1 << np.arange(LANES)

scratch_floats = inline(lambda size: np.empty(size))
scratch_ints = inline(lambda size: np.empty(size, np.int64))
spread = inline(lambda value: np.full(LANES, value))
like = inline(lambda lanes, value: np.full(LANES, value, lanes.dtype))
load_row = inline(lambda tiles, tile, row: tiles[tile, row].copy())
get_lanes = inline(lambda table, row: table[row].copy())
lanes_from = inline(lambda table, row, start: table[row, start : start + LANES].copy())
load = inline(lambda memory, offset: memory[offset : offset + LANES].copy())
larger = inline(lambda first, second: np.where(first > second, first, second))
smaller = inline(lambda first, second: np.where(first < second, first, second))
magnitude, square_root = np.abs, np.sqrt
without = inline(lambda first, second: first & ~second)
at_most = inline(lambda lanes, bound: (_BITS * (lanes <= bound)).sum())
below = inline(lambda first, second: (_BITS * (first < second)).sum())
only = inline(lambda lanes, mask: np.where(_BITS & mask, lanes, like(lanes, np.inf)))
least = inline(lambda lanes: lanes.min())
lowest_bit = inline(lambda mask: int(np.log2(mask & -mask) + 0.5))


@inline
def set_lanes(table: Any, row: int, lanes: Any) -> None:
    for lane in range(LANES):
        table[row, lane] = lanes[lane]


@inline
def store(memory: Any, offset: int, lanes: Any) -> None:
    set_lanes(memory.reshape(-1, LANES), offset // LANES, lanes)


@inline
def count_bits(words: Any) -> Any:
    counts = np.zeros(LANES)
    for bit in range(64):
        counts += (words >> np.uint64(bit)) & np.uint64(1)
    return counts


@inline
def fma(a: float, b: float, c: float) -> float:
    """Dekker's exact product, from halves of 26 bits. Adding c to its head is exact, since they nearly cancel."""
    x, y = (2.0**27 + 1) * a, (2.0**27 + 1) * b
    x, y = x - (x - a), y - (y - b)
    return (a * b + c) + (((x * y - a * b) + x * (b - y) + (a - x) * y) + (a - x) * (b - y))
