"""The functions of `_lanes` for interpreted kernels, on NumPy arrays of sixteen. `_lanes_llvm` describes each."""

import functools
import math
from fractions import Fraction
from typing import Any

import numpy as np

from weakhull.basics import Array
from weakhull.engines.jit._decorators import LANES
from weakhull.engines.jit._values import ArrayView, single

__all__ = [
    "at_most", "below", "count_bits", "float_bits", "fma", "get_lanes", "lanes_from", "larger", "least", "like",
    "load", "load_row", "lowest_bit", "magnitude", "only", "scratch_floats", "scratch_ints", "set_lanes", "smaller",
    "spread", "square_root", "store", "without",
]  # fmt: skip

magnitude, square_root = np.abs, np.sqrt


@functools.cache
def _mask(flags: bytes) -> int:
    return sum(flag << lane for lane, flag in enumerate(flags))


@functools.cache
def _flags(mask: int) -> Array:
    return np.asarray(mask >> np.arange(LANES) & 1 == 1)


def scratch_floats(size: int) -> Any:
    return np.zeros(size).data


def scratch_ints(size: int) -> Any:
    return np.zeros(size, np.int64).data


def _filled(kind: Any, value: Any) -> Array:
    lanes = np.empty(LANES, kind)
    lanes.fill(value)  # several times as fast as np.full
    return lanes


def spread(value: Any) -> Array:
    return _filled(float, value) if isinstance(value, float) else _filled(np.uint64, value % 2**64)


def like(lanes: Array, value: float) -> Array:
    return _filled(lanes.dtype, value)


def load_row(tiles: ArrayView, tile: int, row: int) -> Any:
    return tiles.array[tile, row].copy()


def get_lanes(table: ArrayView, row: int) -> Any:
    return table.array[row].copy()


def lanes_from(table: ArrayView, row: int, start: int) -> Any:
    return table.array[row, start : start + LANES].copy()


def set_lanes(table: ArrayView, row: int, lanes: Array) -> None:
    table.array[row] = lanes


def load(memory: Any, offset: int) -> Any:
    return memory.obj[offset : offset + LANES].copy()


def store(memory: Any, offset: int, lanes: Array) -> None:
    memory.obj[offset : offset + LANES] = lanes


def larger(first: Array, second: Array) -> Array:
    return np.where(first > second, first, second)


def smaller(first: Array, second: Array) -> Array:
    return np.where(first < second, first, second)


def without(first: Array, second: Array) -> Array:
    return np.asarray(first & ~second)


def count_bits(words: Array) -> Array:
    return np.asarray(np.bitwise_count(words), float)


def at_most(lanes: Array, bound: float) -> int:
    if lanes.itemsize == 4:
        bound = math.floor(max(bound, -1)) if bound < 2**24 else 2**24
    return _mask((lanes <= bound).tobytes())


def below(first: Array, second: Array) -> int:
    return _mask((first < second).tobytes())


def only(lanes: Array, mask: int) -> Array:
    return np.where(_flags(mask & 0xFFFF), lanes, math.inf)


def least(lanes: Array) -> float:
    value: float = min(lanes.tolist())
    return single(value) if lanes.itemsize == 4 else value


def lowest_bit(mask: int) -> int:
    return (mask & -mask).bit_length() - 1


def float_bits(value: float) -> int:
    return int(np.float64(value).view(np.int64))


def fma(a: float, b: float, c: float) -> float:
    """By Dekker's exact product, from halves of 26 bits; or in fractions, where that would overflow or underflow."""
    if 1e-250 < abs(product := a * b) < 1e250 and abs(a) + abs(b) < 1e250:
        x, y = (2.0**27 + 1) * a, (2.0**27 + 1) * b
        x, y = x - (x - a), y - (y - b)
        return math.fsum((product, ((x * y - product) + x * (b - y) + (a - x) * y) + (a - x) * (b - y), c))
    if a and b and math.isfinite(product + c):
        return float(Fraction(a) * Fraction(b) + Fraction(c))
    return product + c
