"""The members of a block that lie between no two others. One that does lies between two of its own neighbours."""

from itertools import pairwise

import numpy as np

from weakhull.basics import Bools, Ints, progress
from weakhull.engines._compile import kernel
from weakhull.engines._tolerance import TOLERANCE, reach
from weakhull.engines.closure._fronts import Front, edge_length, meet, new_front
from weakhull.engines.closure._search import Network, arc_length

_AT_ONCE = 1 << 22  # pairs of neighbours


def extreme_members(network: Network, members: Ints, theta: float) -> Bools:
    if len(members) < 3:
        return np.ones(len(members), bool)
    inside, found = np.zeros(len(network.starts), bool), np.empty(len(members), bool)
    inside[members], fronts = True, (new_front(network), new_front(network))
    pairs = np.cumsum((network.starts[members + 1] - network.starts[members]).astype(float) ** 2)
    starts = [0, *np.flatnonzero(np.diff(pairs // _AT_ONCE)) + 1, len(members)]
    with progress("Finding extreme vertices", len(members)) as report:
        for start, stop in pairwise(starts):
            if start:
                report(int(start))
            part = np.array(members[start:stop], np.int64)
            _find(network, *fronts, inside, part, reach(theta), found[start:stop])
    return found


@kernel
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
