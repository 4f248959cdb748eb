"""The local strategy: join the nearest blocks first, and skip a join that would take in too many negatives.

Each block offers the nearest partner with which it may be joined. A pair that was refused is tried again only
when one of the two has grown, and then by that one. So the least offer is always the nearest allowed pair.
Distances that agree to nine digits go by rank, the least canonical position among a block's parts.
"""

from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, Ints, progress
from weakhull.engines._heap import Heap, least_key, new_heap, pop, precedes, push
from weakhull.engines._tolerance import LONGEST, TOLERANCE, coarse, tolerated
from weakhull.engines._union_find import roots
from weakhull.engines.blocks._layout import Layout, Shapes
from weakhull.engines.blocks._operations import (
    END,
    Blocks,
    Known,
    contains,
    distance,
    effort,
    focus,
    join,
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
from weakhull.engines.jit._decorators import inline, kernel, pasted, step

_WORK = 1 << 24  # steps between returns to Python
_FEW = 2000  # from up to this many blocks, every pair is tried
_PATIENCE = 36, 216  # from more, a block gives up after this many refusals: in a first round, and in a second

_STATE = np.dtype([("noise", "f8"), ("patience", "i8"), ("started", "i8"), ("clock", "i8"), ("gone", "i8")])
_LOW = (1 << 32) - 1


class Roster(NamedTuple):
    """What is known of each block. The block after the last is the spare in which joins are tried."""

    parent: Ints
    rank: Ints
    at_rank: Ints  # the inverse of `rank`
    support: Ints  # the positives that it was joined from
    grew: Ints  # when it last grew or vanished, by the clock
    following: Ints


class Offers(NamedTuple):
    """Each block's one standing offer."""

    heap: Heap  # of (distance, both ranks); an entry that is no block's standing offer is ignored
    code: Ints
    length: Floats
    made: Ints  # when, by the clock


class Local(NamedTuple):
    state: Array
    roster: Roster
    offers: Offers
    shortlist: Heap  # candidates, negated, so that the farthest is on top
    inner: Ints  # room for the blocks that lie inside a new one


def join_locally(
    layout: Layout, shapes: Shapes, support: Ints, negatives: Array, noise: float
) -> tuple[Shapes, Ints]:
    """The blocks that are left, and which of them took in each of the first ones."""
    watched = layout.singletons(np.take(negatives, layout.order(negatives), axis=0))
    labels = np.arange(shapes.size)
    for patience in _PATIENCE if shapes.size > _FEW else [_FEW]:
        supports = np.bincount(labels, support).astype(np.int64)
        shapes, merged = _round(layout, shapes, supports, watched, noise, patience)
        labels = merged[labels]
    return shapes, labels


def _round(
    layout: Layout, shapes: Shapes, support: Ints, watched: Blocks, noise: float, patience: int
) -> tuple[Shapes, Ints]:
    count, order = shapes.size, layout.order(shapes.firsts)
    blocks = layout.index(shapes.take(np.append(order, order[-1])))
    place, zeros = np.argsort(order), np.zeros(count + 1, np.int64)
    roster = Roster(np.arange(count), order, place.copy(), support[order], zeros, np.full(count + 1, END))
    offers = Offers(new_heap(2 * count), np.full(count, NONE), np.zeros(count), zeros.copy())
    local = Local(
        np.array([(noise, patience, 0, 0, 0)], _STATE), roster, offers, new_heap(patience), zeros.copy()
    )
    with progress("Joining locally", 2 * count) as report:
        while not _advance(local, blocks, watched):
            report(int(local.state["started"][0] + local.state["gone"][0]))
    ranks, labels = np.unique(roster.rank[roots(roster.parent)][place], return_inverse=True)
    return layout.shapes(blocks, roster.at_rank[ranks]), labels


@kernel
def _advance(local: Local, blocks: Blocks, watched: Blocks) -> bool:
    state, roster, offers = local.state[0], local.roster, local.offers
    count, cursor, work = len(roster.parent), new_cursor(), 0
    remove(blocks.tree, count)
    while work < _WORK:
        if state.started < count:
            owner = state.started
            state.started += 1
        elif offers.heap.size[0] == 0:
            return True
        else:
            length, code = least_key(offers.heap), pop(offers.heap)
            owner, partner = roster.at_rank[code >> 32], roster.at_rank[code & _LOW]
            if offers.code[owner] != code or offers.length[owner] != length:
                owner, partner = partner, owner
            if offers.code[owner] != code or offers.length[owner] != length:
                continue
            if roster.grew[partner] <= offers.made[owner]:
                owner = _commit(local, cursor, blocks, owner, partner)
        _make_offer(local, cursor, blocks, watched, owner)
        work += visits(cursor) * effort(blocks, owner)
    return False


@inline
def _pair_code(roster: Roster, a: int, b: int) -> int:
    first, second = roster.rank[a], roster.rank[b]
    code: int = (first << 32) | second if first < second else (second << 32) | first
    return code


@pasted
def _make_offer(local: Local, cursor: Cursor, blocks: Blocks, watched: Blocks, block: int) -> None:
    """Try ever more of a block's nearest, in order, and offer the first that may be joined."""
    state, roster, offers, shortlist = local.state[0], local.roster, local.offers, local.shortlist
    offers.code[block] = NONE
    tried, wanted = 0, 1
    while tried < state.patience:
        found = _list_nearest(local, cursor, blocks, block, wanted)
        for place in range(tried, found):
            length, code = -shortlist.keys[place], -shortlist.items[place]
            other = roster.at_rank[(code >> 32) + (code & _LOW) - roster.rank[block]]
            if _may_join(local, cursor, blocks, watched, block, other):
                offers.code[block], offers.length[block], offers.made[block] = code, length, state.clock
                push(offers.heap, length, code)
                return
        if found < wanted:
            return
        tried, wanted = found, 6 * wanted if 6 * wanted < state.patience else state.patience


@pasted
def _list_nearest(local: Local, cursor: Cursor, blocks: Blocks, block: int, wanted: int) -> int:
    """Put a block's nearest into the shortlist's arrays, nearest first, and return their number."""
    shortlist, radius = local.shortlist, LONGEST
    focus(blocks, block)
    start_search(cursor, blocks.tree, 0)
    while True:
        other, gap = next_block(cursor, blocks, blocks, block, radius)
        if other == NONE:
            break
        if other != block:
            key = -coarse(distance(blocks, other, blocks, block, Known(gap, -1.0, radius)))
            item = -_pair_code(local.roster, block, other)
            if shortlist.size[0] == wanted and precedes(shortlist.keys[0], shortlist.items[0], key, item):
                pop(shortlist)
            if shortlist.size[0] < wanted:
                push(shortlist, key, item)
            if shortlist.size[0] == wanted:
                radius = -least_key(shortlist) * (1 + 10 * TOLERANCE)  # all that round to it
    found: int = shortlist.size[0]
    for place in range(found - 1, -1, -1):  # a heap sort
        key, item = least_key(shortlist), pop(shortlist)
        shortlist.keys[place], shortlist.items[place] = key, item
    return found


@step
def _join_pair(blocks: Blocks, following: Ints, target: int, a: int, b: int) -> None:
    following[a], following[b] = b, END
    join(blocks, target, a, following)
    focus(blocks, target)


@pasted
def _may_join(local: Local, cursor: Cursor, blocks: Blocks, watched: Blocks, a: int, b: int) -> bool:
    roster = local.roster
    spare = len(roster.parent)
    allowed = tolerated(roster.support[a] + roster.support[b], local.state[0].noise)
    _join_pair(blocks, roster.following, spare, a, b)
    start_search(cursor, watched.tree, 0)
    while allowed >= 0:
        point, _ = next_block(cursor, watched, blocks, spare, 0.0)
        if point == NONE:
            break
        allowed -= contains(blocks, spare, watched, point)
    release(blocks, spare)
    return allowed >= 0


@pasted
def _commit(local: Local, cursor: Cursor, blocks: Blocks, a: int, b: int) -> int:
    """Join two blocks, along with all that lie inside the result, and return the block that stays."""
    state, roster = local.state[0], local.roster
    if roster.support[a] < roster.support[b]:
        a, b = b, a
    state.clock += 1
    roster.grew[a] = state.clock
    _join_pair(blocks, roster.following, a, a, b)
    widen(blocks, a)
    inner = 0
    start_search(cursor, blocks.tree, 0)
    while True:
        other, _ = next_block(cursor, blocks, blocks, a, 0.0)
        if other == NONE:
            break
        if other != a and contains(blocks, a, blocks, other):
            local.inner[inner] = other
            inner += 1
    for other in local.inner[:inner]:
        roster.parent[other], roster.grew[other], local.offers.code[other] = a, state.clock, NONE
        roster.support[a] += roster.support[other]
        if roster.rank[other] < roster.rank[a]:
            roster.rank[a], roster.rank[other] = roster.rank[other], roster.rank[a]
            roster.at_rank[roster.rank[a]], roster.at_rank[roster.rank[other]] = a, other
        remove(blocks.tree, other)
        release(blocks, other)
    state.gone += inner
    return a
