"""Which points a page has room for."""

import json
import zlib

import numpy as np

from weakhull.basics import Bools, Ints
from weakhull.basics._wording import shortened
from weakhull.plotting._scenes._scene import MOST_COLUMNS, Marks

MOST_CELLS, LONGEST_CELL = 40, 200  # of a row
_BYTES = 5_000_000  # for the points, compressed
_MOST = 200_000
_MOST_VERTICES = 30_000
_KEPT = 2000  # of the points that matter most
_TRIED = 1000


def rows_of(points: Marks, chosen: Ints) -> list[list[str]]:
    return [
        [shortened(cell, LONGEST_CELL) for cell in row[: MOST_CELLS + 1]]
        for row in (points.listing.rows(chosen) if len(chosen) else [])
    ]


def _room(points: Marks, order: Ints) -> int:
    tried = np.sort(order[:_TRIED])
    size = len(zlib.compress(json.dumps(rows_of(points, tried)).encode())) / len(tried)
    return int(_BYTES / (size + 4 * min(points.places.shape[1], MOST_COLUMNS)))


def sample(points: Marks, notable: Bools, is_network: bool) -> Ints:
    """Ascending positions. Small groups stay whole, and so do the notable points unless they are many."""
    if not (count := len(points.group)):
        return np.arange(0)
    order = np.random.default_rng(0).permutation(count)
    most = min(_MOST_VERTICES if is_network else _MOST, _room(points, order))
    by_group = order[np.argsort(points.group[order], kind="stable")]
    rank = np.empty(count, int)
    rank[by_group] = np.arange(count) - np.searchsorted(points.group[by_group], points.group[by_group])
    rank[order[notable[order]][:_KEPT]] = -1
    return np.sort(np.argsort(rank, kind="stable")[:most])
