"""The loop of Algorithm 1: raise θ to the least distance between blocks, and join until none is within θ.

No table of pairs is kept. Each block offers one pair: itself and its nearest block when it last grew.
Of any two blocks, the one that grew later saw the other as it is now, and joins only bring blocks nearer.
So the least offer between distinct blocks is the least distance, and no offer needs checking again.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, Ints
from weakhull.engines._heap import Heap, least_key, new_heap, pop, push
from weakhull.engines._tolerance import reach
from weakhull.engines._union_find import find
from weakhull.engines.blocks._operations import (
    END,
    Blocks,
    Known,
    Tree,
    contains,
    distance,
    effort,
    focus,
    join,
    loose,
    release,
)
from weakhull.engines.blocks._tree import (
    NONE,
    Cursor,
    new_cursor,
    next_block,
    remove,
    start_search,
    visits,
    widen,
)
from weakhull.engines.jit._decorators import inline, kernel, pasted

_WORK = 1 << 24  # steps between returns to Python
_HORIZON = 100  # times θ: with no block this close, search without a radius
_LOW = (1 << 32) - 1

_STATE = np.dtype(
    [
        ("level", "f8"),  # the present θ
        ("limit", "f8"),  # θ goes no higher
        ("searching", "i8"),  # 0 when replaying pairs that are known to be all there is
        ("allowed", "i8"),  # stop after the level at which more watched points than this have entered
        ("entered", "i8"),
        ("joins", "i8"),
        ("next_pair", "i8"),
        ("first_grown", "i8"),
        ("n_grown", "i8"),
    ]
)


class Pairs(NamedTuple):
    """Pairs of blocks, by ascending distance."""

    distances: Floats
    codes: Ints


class Groups(NamedTuple):
    """Which blocks are one. A root's geometry lags until it leaves the queue `grown`."""

    parent: Ints
    size: Ints
    following: Ints  # from a root, the list of the blocks that its geometry has yet to take in
    last: Ints  # the end of that list
    grown: Ints  # a ring buffer: taking turns keeps one polygon from eating its neighbours one by one
    waiting: Array  # whether a block is in `grown`


class Walk(NamedTuple):
    state: Array
    groups: Groups
    known: Pairs  # the offers made before the walk
    offers: Heap  # those made since
    log: Pairs  # every join so far: its level, the block that stays and the one that vanishes
    entry: Floats  # the level at which each watched point entered


@inline
def encode(a: Any, b: Any) -> Any:
    """Two blocks, or two arrays of them, as one number each."""
    return (a << 32) | b


def new_walk(
    count: int, known: Pairs, level: float, limit: float, searching: bool, entry: Floats, allowed: int
) -> Walk:
    state = np.zeros(1, _STATE)
    state[0] = (level, limit, searching, allowed, np.isfinite(entry).sum(), 0, 0, 0, 0)
    own = np.arange(count, dtype=np.int64)
    groups = Groups(
        own, np.ones_like(own), np.full_like(own, END), own.copy(), np.empty_like(own), np.zeros(count, bool)
    )
    return Walk(state, groups, known, new_heap(count), Pairs(np.empty(count), np.empty_like(own)), entry)


@kernel
def advance(walk: Walk, blocks: Blocks, watched: Blocks) -> bool:
    """Walk on for a while, and say whether the walk is over."""
    state, cursor, work = walk.state[0], new_cursor(), 0
    while work < _WORK:
        if state.n_grown == 0:
            least = _unite_nearest(walk, blocks.tree)
            if state.n_grown == 0:  # the level is complete
                if least > reach(state.limit) or state.entered > state.allowed:
                    return True
                state.level = least
                continue
        block = _next_grown(walk)
        if walk.groups.parent[block] == block:
            _join_group(walk.groups, blocks, block)
            _note_entries(walk, cursor, blocks, block, watched)
            if state.searching:
                _look_around(walk, cursor, blocks, block)
            work += visits(cursor) * effort(blocks, block)
    return False


@inline
def _unite_nearest(walk: Walk, tree: Tree) -> float:
    """Unite every offered pair within θ, and return the least offer left."""
    state, known, parent = walk.state[0], walk.known, walk.groups.parent
    while True:
        least, code = least_key(walk.offers), walk.offers.items[0]
        is_known = state.next_pair < len(known.codes) and known.distances[state.next_pair] <= least
        if is_known:
            least, code = known.distances[state.next_pair], known.codes[state.next_pair]
        if least == math.inf or (state.n_grown > 0 and least > reach(state.level)):
            return least
        a, b = find(parent, code >> 32), find(parent, code & _LOW)
        if a != b:
            if least > reach(state.level):
                return least
            _unite(walk.state, walk.groups, walk.log, tree, a, b)
        if is_known:
            state.next_pair += 1
        else:
            pop(walk.offers)


@inline
def _unite(states: Array, groups: Groups, log: Pairs, tree: Tree, a: int, b: int) -> None:
    state = states[0]
    if groups.size[a] < groups.size[b]:
        a, b = b, a
    groups.parent[b] = a
    groups.size[a] += groups.size[b]
    groups.following[groups.last[a]] = b
    groups.last[a] = groups.last[b]
    remove(tree, b)
    log.distances[state.joins], log.codes[state.joins] = state.level, encode(a, b)
    state.joins += 1
    if not groups.waiting[a]:
        groups.waiting[a] = True
        groups.grown[(state.first_grown + state.n_grown) % len(groups.grown)] = a
        state.n_grown += 1


@inline
def _next_grown(walk: Walk) -> int:
    state, groups = walk.state[0], walk.groups
    block: int = groups.grown[state.first_grown]
    state.n_grown -= 1
    state.first_grown = (state.first_grown + 1) % len(groups.grown) if state.n_grown else 0
    groups.waiting[block] = False
    return block


@pasted
def _join_group(groups: Groups, blocks: Blocks, block: int) -> None:
    join(blocks, block, block, groups.following)
    widen(blocks, block)
    focus(blocks, block)
    member = groups.following[block]
    while member != END:
        release(blocks, member)
        member = groups.following[member]
    groups.following[block], groups.last[block] = END, block


@pasted
def _note_entries(walk: Walk, cursor: Cursor, blocks: Blocks, block: int, watched: Blocks) -> None:
    start_search(cursor, watched.tree, 0)
    while len(walk.entry):
        point, _ = next_block(cursor, watched, blocks, block, 0.0)
        if point == NONE:
            break
        if walk.entry[point] == math.inf and contains(blocks, block, watched, point):
            remove(watched.tree, point)
            walk.entry[point] = walk.state[0].level
            walk.state[0].entered += 1


@pasted
def _look_around(walk: Walk, cursor: Cursor, blocks: Blocks, block: int) -> None:
    """Unite a block with all those within θ at once, or else offer its nearest."""
    state, parent = walk.state[0], walk.groups.parent
    within, limit, nearest, joins = reach(state.level), reach(state.limit), NONE, state.joins
    # With loose gaps, a first find that lies far off would prune little. So look close by first.
    radius = 2 * within if loose(blocks, block) and 0 < 2 * within < limit else limit
    start_search(cursor, blocks.tree, 0)
    while True:
        other, gap = next_block(cursor, blocks, blocks, block, radius)
        if other == NONE:
            if nearest != NONE or state.joins > joins or radius == limit:
                break
            radius = 4 * radius if radius < _HORIZON * within and 4 * radius < limit else limit
            start_search(cursor, blocks.tree, 0)
        elif other != block:
            length = distance(blocks, other, blocks, block, Known(gap, within, radius))
            if length <= within:
                _unite(walk.state, walk.groups, walk.log, blocks.tree, find(parent, block), other)
                radius = within
            elif length <= radius:
                nearest, radius = other, length
    if state.joins == joins and nearest != NONE:
        push(walk.offers, radius, encode(block, nearest))
