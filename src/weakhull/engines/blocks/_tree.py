"""The index of blocks: building it, keeping it true as blocks grow and vanish, and searching it."""

import itertools
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array
from weakhull.engines.blocks._operations import Blocks, Tree, gaps, include
from weakhull.engines.jit._decorators import LANE_BITS, LANES, inline, pasted
from weakhull.engines.jit._lanes import (
    aligned,
    at_most,
    least,
    load,
    lowest_bit,
    only,
    scratch_floats,
    scratch_ints,
    store,
)

NONE = -1
_HEIGHTS = 10  # 16^10 blocks


def _fill(tiles: Array, rows: Array) -> None:
    """Write one row to each lane. Spare lanes repeat the last row, so that they widen nothing."""
    whole, rest = divmod(len(rows), LANES)
    tiles[:whole] = rows[: whole * LANES].reshape(whole, LANES, rows.shape[1]).transpose(0, 2, 1)
    if rest:
        tiles[whole] = rows[-1][:, None]
        tiles[whole, :, :rest] = rows[-rest:].T


def _fold(operation: np.ufunc, tiles: Array) -> Array:
    """Combine the lanes of each tile. This is twice as quick as `reduce` along so short an axis."""
    rows = tiles.reshape(len(tiles), -1)
    return operation.reduceat(rows, np.arange(0, rows.shape[1], LANES), axis=1)


def build_tree(lower: Array, upper: Array, meet: np.ufunc, cover: np.ufunc) -> Tree:
    """Index blocks by their corners. Searches are quick if blocks near in order are near in space."""
    count, size = lower.shape
    counts = [max(1, -(-count // LANES))]
    while counts[-1] > 1:
        counts.append(-(-counts[-1] // LANES))
    floors = np.cumsum([0, *counts], dtype=np.int64)
    tiles = aligned((int(floors[-1]), 2 * size, LANES), lower.dtype)
    alive = np.full(floors[-1], (1 << LANES) - 1, np.int64)
    for start, stop in itertools.pairwise(floors):
        lowers, uppers = tiles[start:stop, :size], tiles[start:stop, size:]
        _fill(lowers, lower)
        _fill(uppers, upper)
        alive[stop - 1] >>= (stop - start) * LANES - len(lower)
        lower, upper = _fold(meet, lowers), _fold(cover, uppers)
    return Tree(tiles, alive, floors[:-1].copy())


def read_corners(tree: Tree, blocks: Array) -> tuple[Array, Array]:
    """The lower and the upper corners of some blocks, one a row."""
    lower, upper = np.hsplit(tree.tiles[blocks >> LANE_BITS, :, blocks & (LANES - 1)], 2)
    return lower, upper


@inline
def widen(blocks: Blocks, block: int) -> None:
    """Make the tiles above a grown block hold it again."""
    place = block
    for height in range(1, len(blocks.tree.floors)):
        place >>= LANE_BITS
        if not include(blocks, blocks.tree.floors[height] + (place >> LANE_BITS), place & (LANES - 1), block):
            break


@inline
def remove(tree: Tree, block: int) -> None:
    """Hide a block from searches. Its corners stay readable."""
    place = block
    for height in range(len(tree.floors)):
        tile = tree.floors[height] + (place >> LANE_BITS)
        tree.alive[tile] &= ~(1 << (place & (LANES - 1)))
        if tree.alive[tile]:
            break
        place >>= LANE_BITS


class Cursor(NamedTuple):
    """A search under way: the path from the root to the present tile."""

    gaps: Any  # for each height, the gaps of its lanes
    pending: Any  # for each height, a bit for each lane still to visit
    state: Any


_HEIGHT, _PLACE, _FIRST, _VISITS = range(4)
_GAP_SLOTS = _HEIGHTS * LANES


@pasted
def new_cursor() -> Cursor:
    state = scratch_ints(4)
    state[_VISITS] = 0
    return Cursor(scratch_floats(_GAP_SLOTS), scratch_ints(_HEIGHTS), state)


@inline
def visits(cursor: Cursor) -> int:
    """How many tiles the cursor has measured since this was last asked."""
    count: int = cursor.state[_VISITS]
    cursor.state[_VISITS] = 0
    return count


@inline
def start_search(cursor: Cursor, tree: Tree, first: int) -> None:
    """Begin a search among the blocks numbered `first` or higher."""
    cursor.state[_HEIGHT], cursor.state[_PLACE], cursor.state[_FIRST] = len(tree.floors) - 1, 0, first
    cursor.pending[len(tree.floors) - 1] = NONE


@pasted
def next_block(
    cursor: Cursor, blocks: Blocks, probes: Blocks, probe: int, radius: float
) -> tuple[int, float]:
    """The next block that may lie within `radius` of the probe, and its gap; NONE after the last.

    Nearer lanes come first, and the radius may shrink between calls.
    """
    tree, height, place = blocks.tree, cursor.state[_HEIGHT], cursor.state[_PLACE]
    pending = cursor.pending[height]
    while True:
        if pending == NONE:  # a tile not yet measured
            tile = tree.floors[height] + place
            lanes = gaps(blocks, tile, probes, probe)
            store(cursor.gaps, height * LANES, lanes)
            skipped = (cursor.state[_FIRST] >> (LANE_BITS * height)) - place * LANES
            pending = tree.alive[tile] & (-1 << (skipped if skipped > 0 else 0))
            cursor.state[_VISITS] += 1
        else:
            lanes = load(cursor.gaps, height * LANES)
        pending &= at_most(lanes, radius)
        if pending:
            gap = least(only(lanes, pending))
            lane = lowest_bit(pending & at_most(lanes, gap))
            cursor.pending[height] = pending ^ (1 << lane)
            if height == 0:
                cursor.state[_HEIGHT], cursor.state[_PLACE] = 0, place
                return place * LANES + lane, gap
            height, place, pending = height - 1, place * LANES + lane, NONE
        elif height + 1 < len(tree.floors):
            height, place = height + 1, place >> LANE_BITS
            pending = cursor.pending[height]
        else:
            return NONE, 0.0
