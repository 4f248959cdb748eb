"""The functions of `_lanes` for stock Numba, on new arrays of sixteen. `_lanes_llvm` describes each."""

import math
from typing import Any

import numpy as np
from numba import types
from numba.extending import overload

from weakhull.basics import Array, Floats, Ints
from weakhull.engines.jit._decorators import LANES, step

fma = types.ExternalFunction("fma", types.float64(types.float64, types.float64, types.float64))  # C's


@step
def scratch_floats(size: int) -> Floats:
    return np.empty(size, np.float64)


@step
def scratch_ints(size: int) -> Ints:
    return np.empty(size, np.int64)


def spread(value: Any) -> Array:
    raise NotImplementedError("Only kernels can call this.")


def _spread(value: Any) -> Any:
    element = np.float64 if isinstance(value, types.Float) else np.uint64
    return lambda value: np.full(LANES, value, element)


overload(spread, strict=False)(_spread)


@step
def like(lanes: Array, value: float) -> Array:
    return np.full(LANES, value, lanes.dtype)


@step
def _copy(source: Array, start: int) -> Array:
    lanes = np.empty(LANES, source.dtype)
    for lane in range(LANES):
        lanes[lane] = source[start + lane]
    return lanes


@step
def load_row(tiles: Array, tile: int, row: int) -> Array:
    return _copy(tiles[tile, row], 0)


@step
def get_lanes(table: Array, row: int) -> Array:
    return _copy(table[row], 0)


@step
def lanes_from(table: Array, row: int, start: int) -> Array:
    return _copy(table[row], start)


@step
def load(memory: Floats, offset: int) -> Array:
    return _copy(memory, offset)


@step
def store(memory: Array, offset: int, lanes: Array) -> None:
    for lane in range(LANES):
        memory[offset + lane] = lanes[lane]


@step
def set_lanes(table: Array, row: int, lanes: Array) -> None:
    store(table[row], 0, lanes)


@step
def larger(first: Array, second: Array) -> Array:
    lanes = _copy(second, 0)
    for lane in range(LANES):
        if first[lane] > second[lane]:
            lanes[lane] = first[lane]
    return lanes


@step
def smaller(first: Array, second: Array) -> Array:
    lanes = _copy(second, 0)
    for lane in range(LANES):
        if first[lane] < second[lane]:
            lanes[lane] = first[lane]
    return lanes


@step
def magnitude(lanes: Array) -> Any:
    return np.abs(lanes)


@step
def square_root(lanes: Array) -> Any:
    return np.sqrt(lanes)


@step
def without(first: Array, second: Array) -> Any:
    return first & ~second


@step
def count_bits(words: Array) -> Floats:
    counts = np.zeros(LANES)
    for lane in range(LANES):
        word = words[lane]
        while word:
            word &= word - np.uint64(1)
            counts[lane] += 1
    return counts


@step
def at_most(lanes: Array, bound: float) -> int:
    if lanes.itemsize == 4 and not bound < 2.0**24:
        bound = 2.0**24
    mask = 0
    for lane in range(LANES):
        if lanes[lane] <= bound:
            mask |= 1 << lane
    return mask


@step
def below(first: Array, second: Array) -> int:
    mask = 0
    for lane in range(LANES):
        if first[lane] < second[lane]:
            mask |= 1 << lane
    return mask


@step
def only(lanes: Array, mask: int) -> Array:
    kept = _copy(lanes, 0)
    for lane in range(LANES):
        if not mask >> lane & 1:
            kept[lane] = math.inf
    return kept


@step
def least(lanes: Array) -> Any:
    value = lanes[0]
    for lane in range(1, LANES):
        if lanes[lane] < value:
            value = lanes[lane]
    return value


@step
def lowest_bit(mask: int) -> int:
    return math.frexp(float(mask & -mask))[1] - 1


@step
def float_bits(value: float) -> Any:
    return np.float64(value).view(np.int64)
