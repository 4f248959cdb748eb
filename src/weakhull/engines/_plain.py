"""Algorithm 1 in plain Python, for a user's own space: O(m²) calls of `distance`, O(m) memory.

It is the loop of `blocks._walk`, with a scan where that has an index.
"""

import heapq
import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Floats, progress
from weakhull.engines._tolerance import LONGEST, reach
from weakhull.engines._union_find import find


class Join(NamedTuple):
    level: float
    kept: int
    gone: int
    block: Any


def walk(
    space: Any, points: Sequence[Any], level: float, limit: float, watch: Sequence[Any], allowed: int
) -> tuple[list[Join], Floats]:
    """The joins from θ = `level` up, and the level at which each watched point entered."""
    level = min(level, LONGEST)  # an infinite entry level would mean never
    blocks = {index: space.singleton(point) for index, point in enumerate(points)}
    parent = np.arange(len(points))
    joins = []
    entry = np.full(len(watch), math.inf)
    offers: list[tuple[float, int, int]] = []

    def offer(index: int, others: Iterable[int]) -> None:
        pairs = [(space.distance(blocks[index], blocks[other]), index, other) for other in others]
        if pairs:
            heapq.heappush(offers, min(pairs))

    with progress("Joining blocks", 2 * len(points)) as report:
        for index in blocks:
            offer(index, range(index + 1, len(points)))
            note_entries(space, blocks[index], level, watch, entry)
            report(index)
        while offers:
            length, a, b = heapq.heappop(offers)
            a, b = sorted((int(find(parent, a)), int(find(parent, b))))
            if a == b:
                continue
            if length > reach(level):
                if length > reach(limit) or np.isfinite(entry).sum() > allowed:
                    break
                level = length
            parent[b], blocks[a] = a, space.join(blocks[a], blocks.pop(b))
            joins.append(Join(level, a, b, blocks[a]))
            note_entries(space, blocks[a], level, watch, entry)
            offer(a, (other for other in blocks if other != a))
            report(len(points) + len(joins))
    return joins, entry


def note_entries(space: Any, block: Any, level: float, watch: Sequence[Any], entry: Floats) -> None:
    """Give `level` to the watched points that this block is the first to hold."""
    for index in np.flatnonzero(np.isinf(entry)).tolist():
        if space.contains(block, watch[index]):
            entry[index] = level
