"""The local strategy in plain Python, for spaces in which one join costs far more than this loop.

It follows `blocks._local`: each block offers the nearest partner with which it may be joined.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Ints, progress
from weakhull.engines._tolerance import coarse, tolerated
from weakhull.engines._union_find import roots

_FEW = 100  # up to this many blocks, every pair is tried
_PATIENCE = 16  # beyond that, a block gives up after this many refusals


class _JoinOffer(NamedTuple):
    length: float
    first: int
    second: int
    joined: Any


def join_locally(
    blocks: Sequence[Any],
    support: Ints,
    noise: float,
    distances: Callable[[Any, list[Any]], Sequence[float]],
    attempt: Callable[[Any, Any, float, int], Any],
) -> tuple[list[Any], Ints]:
    """The blocks that are left, and which of them took in each of the first ones.

    `distances(block, others)` measures. `attempt(a, b, distance, allowed)` gives the join, or None if that
    holds more negatives than allowed.
    """
    live = dict(enumerate(blocks))
    parent = np.arange(len(blocks))
    support = support.copy()
    offers: dict[int, _JoinOffer] = {}
    refused: dict[int, set[int]] = {index: set() for index in live}

    def make_offer(a: int) -> None:
        offers.pop(a, None)
        others = [b for b in live if b != a and not (b in refused[a] and a in refused[b])]
        lengths = distances(live[a], [live[b] for b in others]) if others else []
        pairs = [
            (length, min(a, b), max(a, b))
            for length, b in zip(lengths, others, strict=True)
            if length < math.inf
        ]
        for length, first, second in sorted(pairs, key=_turn)[: _FEW if len(live) <= _FEW else _PATIENCE]:
            joined = attempt(
                live[first], live[second], length, tolerated(support[first] + support[second], noise)
            )
            if joined is not None:
                offers[a] = _JoinOffer(length, first, second, joined)
                return
            refused[first].add(second)
            refused[second].add(first)

    with progress("Joining locally", 2 * len(blocks)) as report:
        for index in live:
            make_offer(index)
            report(index)
        while offers:
            _, a, b, live[a] = min(offers.values(), key=_turn)
            parent[b] = a
            support[a] = support[a] + support[b]
            refused[a] = set()
            del live[b]
            offers.pop(b, None)
            stale = {a, *(owner for owner, offer in offers.items() if {a, b} & {offer.first, offer.second})}
            for owner in sorted(live if len(live) == _FEW else stale):
                make_offer(owner)
            report(2 * len(blocks) - len(live))
    return list(live.values()), np.unique(roots(parent), return_inverse=True)[1]


def _turn(pair: tuple[Any, ...]) -> tuple[float, int, int]:
    return coarse(pair[0]), pair[1], pair[2]
