"""A binary min-heap of (key, item) pairs in fixed memory. Equal keys leave in the order of their items."""

import math
from typing import NamedTuple

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.engines.jit._decorators import inline


class Heap(NamedTuple):
    keys: Floats
    items: Ints
    size: Ints


def new_heap(capacity: int) -> Heap:
    return Heap(np.empty(capacity + 1), np.empty(capacity + 1, np.int64), np.zeros(1, np.int64))


@inline
def least_key(heap: Heap) -> float:
    return heap.keys[0] if heap.size[0] else math.inf


@inline
def precedes(key: float, item: int, other_key: float, other_item: int) -> bool:
    return (key < other_key) | ((key == other_key) & (item < other_item))


@inline
def _sift_up(heap: Heap, hole: int, key: float, item: int) -> None:
    keys, items = heap.keys, heap.items
    while hole > 0:
        above = (hole - 1) >> 1
        if not precedes(key, item, keys[above], items[above]):
            break
        keys[hole], items[hole] = keys[above], items[above]
        hole = above
    keys[hole], items[hole] = key, item


@inline
def push(heap: Heap, key: float, item: int) -> None:
    heap.size[0] += 1
    _sift_up(heap, heap.size[0] - 1, key, item)


@inline
def pop(heap: Heap) -> int:
    keys, items = heap.keys, heap.items
    least: int = items[0]
    heap.size[0] -= 1
    last, hole = heap.size[0], 0
    # Sinking the hole to the bottom first needs no unpredictable branch.
    while 2 * hole + 1 < last:
        child = 2 * hole + 1
        child += precedes(keys[child + 1], items[child + 1], keys[child], items[child]) & (child + 1 < last)
        keys[hole], items[hole] = keys[child], items[child]
        hole = child
    _sift_up(heap, hole, keys[last], items[last])
    return least
