"""The members of a block that lie between no two others. One that does lies between two of its own neighbours."""

from itertools import pairwise

import numpy as np

from weakhull.basics import Bools, Ints, progress
from weakhull.engines._tolerance import TOLERANCE, reach
from weakhull.engines.blocks._layout import Shapes
from weakhull.engines.closure._fronts import Front, edge_length, meet, new_front
from weakhull.engines.closure._search import Network, arc_length
from weakhull.engines.jit._decorators import inline, kernel

_AT_ONCE = 1 << 22  # pairs of neighbours


def extreme_members(network: Network, blocks: Shapes, theta: float) -> Bools:
    """For each member of each block."""
    members, owners = blocks.points.astype(np.int64), blocks.owners
    inside, found = np.zeros(len(network.starts), bool), np.ones(len(members), bool)
    fronts = (new_front(network), new_front(network))
    is_large = np.diff(blocks.starts) > 2
    pairs = np.cumsum(
        (network.starts[members + 1] - network.starts[members]).astype(float) ** 2 * is_large[owners]
    )
    with progress("Finding extreme vertices", len(members)) as report:
        for start, stop in pairwise(
            [0, *(np.flatnonzero(np.diff(pairs // _AT_ONCE)) + 1).tolist(), len(members)]
        ):
            if start:
                report(start)
            if start < stop:
                own = Shapes(members, blocks.starts[owners[start] : owners[stop - 1] + 2].copy())
                _find_in_blocks(network, *fronts, inside, own, start, stop, reach(theta), found)
    return found


@kernel
def _find_in_blocks(
    network: Network,
    forth: Front,
    back: Front,
    inside: Bools,
    blocks: Shapes,
    start: int,
    stop: int,
    longest: float,
    found: Bools,
) -> None:
    """For the members from `start` to `stop`."""
    for block in range(len(blocks.starts) - 1):
        first, last = blocks.starts[block], blocks.starts[block + 1]
        for member in blocks.points[first:last]:
            inside[member] = True
        own = max(first, start), min(last, stop) if last - first > 2 else 0
        _find(network, forth, back, inside, blocks.points[own[0] : own[1]], longest, found[own[0] : own[1]])
        for member in blocks.points[first:last]:
            inside[member] = False


@inline
def _find(
    network: Network, forth: Front, back: Front, inside: Bools, members: Ints, longest: float, found: Bools
) -> None:
    for place, member in enumerate(members):
        found[place], first, stop = (
            True,
            np.int64(network.starts[member]),
            np.int64(network.starts[member + 1]),
        )
        for arc in range(first, stop):
            for other in range(first, arc if found[place] and inside[network.heads[arc]] else first):
                a, b = np.int64(network.heads[arc]), np.int64(network.heads[other])
                length = arc_length(network, arc) + arc_length(network, other)
                bound = length / (1 + TOLERANCE)
                if inside[b] and length <= longest and edge_length(network, int(a), int(b)) >= bound:
                    found[place] = meet(network, forth, back, int(a), int(b), bound, True).near >= 0
                    if not found[place]:
                        break
